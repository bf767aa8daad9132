"""How steady the calibrated error bar is, and the average of the stations' own trends."""

from common import arguments, header, real_table, row, wanted

# isort: split
from itertools import product

import numpy as np

from ionotrend.core import ReadOptions, fit_trend, read_records, station_trends
from ionotrend.core.simulation.no_trend import NoTrend


def error_bar(real, options):
    header("Noise", "False alarms", "Mean width, against the jackknife's alone")
    for seed, noise in enumerate("ABC"):
        source, random, runs = NoTrend(real, noise), np.random.default_rng(seed), []
        for _ in range(options.runs):
            fit = fit_trend(source.draw(random))
            jackknife = fit._spread.runs.error(fit._spread.shifts)[-1] * fit._design.trend_scale
            runs.append((fit.p_value < 0.05, fit.standard_error, jackknife))
        alarms, steady, jackknife = np.mean(runs, axis=0)
        row(noise, f"{alarms:.1%}", f"{steady / jackknife:.3f}")


def ends(real, options):
    """The same record, with a few years more or fewer at each end."""
    stanley = read_records(options.data / "stanley_hourly_1957_2009.csv.gz", options=ReadOptions(quantity="foF2"))
    cases = {
        "Stanley, 1957-59 to 2006-09": (stanley, product(range(1957, 1960), range(2006, 2010))),
        "The network, 1958-60 to 2012-15": (real, product(range(1958, 1961), range(2012, 2016))),
    }
    header("Record", "Smallest error (kHz/year)", "Largest", "Ratio")
    for name, (records, spans) in cases.items():
        errors = [1000 * fit_trend(records.select(years=span)).standard_error for span in spans]
        row(name, f"{min(errors):.2f}", f"{max(errors):.2f}", f"{max(errors) / min(errors):.2f}")
    intervals = np.array([fit_trend(real.select(years=(1958, last))).interval for last in range(1996, 2016)])
    widths, whole = np.ptp(intervals, axis=1), intervals[-1].mean()
    holding = ((intervals[:, 0] < whole) & (whole < intervals[:, 1])).sum()
    print(f"\nTo 1996-2015: widest / narrowest is {widths.max() / widths.min():.2f}, and {holding} hold the whole.")


def average(real, options):
    """Every third station, since each run fits them one by one."""
    source, random = NoTrend(real.select(real.stations[::3]), "B"), np.random.default_rng(0)
    results = (station_trends(source.draw(random)) for _ in range(options.runs))
    alarms, scatter = np.mean([(np.prod(each.interval) > 0, each.scatter_p_value < 0.05) for each in results], axis=0)
    print(
        f"\nFalse alarms of the stations' weighted average: {alarms:.1%}; of the test of their scatter: {scatter:.1%}."
    )


if __name__ == "__main__":
    options = arguments(__doc__, runs=500)
    for study in (ends, error_bar, average):
        if wanted(options, study.__name__):
            study(real_table(options), options)
