"""Several proxies, the steady error bar, and the comparisons of trends, on the real stations and gaps."""

from common import arguments, header, real_table, row, wanted

# isort: split
from dataclasses import replace

import numpy as np

from ionotrend.core import Terms, compare_trends, fit_trend, read_solar, station_trends
from ionotrend.core.geophysics.solar import solar_series
from ionotrend.core.simulation.no_trend import NoTrend
from ionotrend.core.trend.solving.standard_errors import jackknife_error

PLANTED, DIFFERENCE = -0.005, 0.015  # MHz/year


def as_flux(proxy, months):
    """The proxy on the scale of F10.7, by a quadratic. Its gaps are bridged."""
    own, flux = proxy.at(months), solar_series().at(months)
    known = ~np.isnan(own)
    return np.interp(months, months[known], np.polyval(np.polyfit(own[known], flux[known], 2), own[known]))


def driven_by(source, driver):
    """Noise B, with its response to the Sun and its growing seasons following this driver in place of F10.7."""
    flux, angle = solar_series().at(source.records.months), 2 * np.pi * source.records.time
    response = 2.0 + 0.4 * (0.9 * np.cos(angle) - 0.5 * np.cos(2 * angle))
    source.expected = source.expected + response * (driver - flux) / flux.std()
    return source


def proxies(real, options):
    three = Terms(["F10.7", "sunspots", read_solar(options.data / "proxies" / "f30.csv")])
    drivers = {proxy.name: as_flux(proxy, real.months) for proxy in three.proxies}
    drivers["An even mix"] = np.mean(list(drivers.values()), axis=0)
    header("True driver", "False alarms, all three", "Mean error (kHz/year)", "False alarms, F10.7 alone")
    for seed, (name, driver) in enumerate(drivers.items()):
        source, random, runs = driven_by(NoTrend(real, "B"), driver), np.random.default_rng(seed), []
        for run in range(options.runs):
            records = source.draw(random)
            # A planted trend shifts the estimate and leaves the interval as wide, so one fit answers both questions.
            fit = fit_trend(replace(records, values=records.values + PLANTED * (real.time - 1987)), terms=three)
            alone = fit_trend(records).p_value < 0.05 if run % 5 == 0 else np.nan
            runs.append((not fit.interval[0] < PLANTED < fit.interval[1], fit.trend - PLANTED, alone))
        alarms, error, alone = np.nanmean(runs, axis=0)
        row(name, f"{alarms:.1%}", f"{1000 * error:+.2f}", f"{alone:.0%}")
    print(f"\n{fit_trend(real, terms=three)}")


def error_bar(real, options):
    header("Noise", "False alarms", "Mean width, against the jackknife's alone")
    for seed, noise in enumerate("ABC"):
        source, random, runs = NoTrend(real, noise), np.random.default_rng(seed), []
        for _ in range(options.runs):
            fit = fit_trend(source.draw(random))
            jackknife = jackknife_error(fit._spread.replicates)[-1] * fit._design.trend_scale
            runs.append((fit.p_value < 0.05, fit.standard_error, jackknife))
        alarms, steady, jackknife = np.mean(runs, axis=0)
        row(noise, f"{alarms:.1%}", f"{steady / jackknife:.3f}")
    intervals = np.array([fit_trend(real.select(years=(1958, last))).interval for last in range(1996, 2016)])
    widths, whole = np.ptp(intervals, axis=1), intervals[-1].mean()
    holding = ((intervals[:, 0] < whole) & (whole < intervals[:, 1])).sum()
    print(f"\nTo 1996-2015: widest / narrowest is {widths.max() / widths.min():.2f}, and {holding} hold the whole.")


def comparisons(real, options):
    in_europe = (real.longitude > -15) & (real.longitude < 40)
    europe = {"Europe": np.array(real.stations)[in_europe]}
    ways = {
        "Seasons": "season",
        "Latitudes": "latitude",
        "Europe and the rest": europe,
        "A change of slope in 1987": 1987,
    }
    header("Comparison", "False alarms, B", "False alarms, C")
    for name, way in ways.items():
        rates = (share_significant(NoTrend(real, noise), way, 0, options.runs, seed) for seed, noise in enumerate("BC"))
        row(name, *(f"{rate:.1%}" for rate in rates))
    planted = DIFFERENCE * np.outer(in_europe, real.time - 1987)
    power = share_significant(NoTrend(real, "C"), europe, planted, options.runs, 2)
    print(f"\nEurope's planted difference is found in {power:.1%} of the runs.")


def share_significant(source, way, planted, runs, seed):
    random = np.random.default_rng(seed)
    draws = (source.draw(random) for _ in range(runs))
    return np.mean([compare_trends(replace(each, values=each.values + planted), way).p_value < 0.05 for each in draws])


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
    for study in (error_bar, proxies, comparisons, average):
        if wanted(options, study.__name__):
            study(real_table(options), options)
