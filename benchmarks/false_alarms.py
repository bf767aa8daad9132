"""False alarms of the trend methods at a nominal 5%, with no trend planted, on the real stations and gaps."""

from common import arguments, header, real_table, row, wanted

# isort: split
from dataclasses import replace

import numpy as np

from ionotrend.core.simulation.error_bars import error_bar_runs
from ionotrend.core.simulation.no_trend import NoTrend
from ionotrend.core.spatial.gaussian_fields import autoregressive


class WithExtra(NoTrend):
    """Noise B, and a kind of noise that the method was not designed on."""

    def __init__(self, records, extra):
        super().__init__(records, "B")
        self.extra = extra

    def draw(self, random):
        records = super().draw(random)
        return replace(records, values=records.values + self.extra(random, records))


def persistent_years(random, records):
    return 0.15 * np.repeat(autoregressive(random, (58,), 0.8), 12)


def shared_walk(random, records):
    return 0.05 * np.repeat(random.standard_normal(58).cumsum(), 12)


def wandering_stations(random, records):
    return 0.2 * np.repeat(autoregressive(random, (len(records.stations), 58), 0.8), 12, axis=1)


def station_steps(random, records):
    shape = (len(records.stations), 1)
    return 0.3 * random.standard_normal(shape) * (records.time > random.uniform(1958, 2016, shape))


def growing_noise(random, records):
    return 0.5 * (1 + np.cos(2 * np.pi * (records.time - 1958) / 11)) * autoregressive(random, (696,), 0.7)


def main():
    options = arguments(__doc__, runs=500)
    real = real_table(options)
    by_length = np.array(real.stations)[np.argsort(-real.observed.sum(axis=1), kind="stable")]
    both = ("calibrated", "ols")
    cases = {
        "A": (NoTrend(real, "A"), both),
        "B": (NoTrend(real, "B"), both),
        "C": (NoTrend(real, "C"), both),
        "B, 1958-1987": (NoTrend(real.select(years=(1958, 1987))), both),
        "B, 1972-2001": (NoTrend(real.select(years=(1972, 2001))), both),
        "B, 1986-2015": (NoTrend(real.select(years=(1986, 2015))), both),
        "B, 1970-1989": (NoTrend(real.select(years=(1970, 1989))), both),
        "B, 1975-1985": (NoTrend(real.select(years=(1975, 1985))), both),
        "B, ten fullest stations": (NoTrend(real.select(by_length[:10])), both),
        "B, every eighth station (ten)": (NoTrend(real.select(real.stations[::8])), both),
        "B, one station (JR055)": (NoTrend(real.select(["JR055"])), both),
        "B, one station (OT945, 36 years)": (NoTrend(real.select(["OT945"])), both),
        "B, heavy tails (t, 3 d.f.)": (NoTrend(real, "B", tails=3), both),
        "B + a shared term with yearly correlation 0.8": (WithExtra(real, persistent_years), both),
        "B + a shared random walk, 0.05 MHz a year": (WithExtra(real, shared_walk), both),
        "B + stations that wander": (WithExtra(real, wandering_stations), both),
        "B + a step at every station": (WithExtra(real, station_steps), both),
        "B + noise that follows the solar cycle": (WithExtra(real, growing_noise), both),
    }
    calibrated = ("`calibrated`", "Bias / SD", "RMS error (kHz/year)", "Mean half-width")
    header("Noise", *calibrated, "`ols` model 1", "Its RMS error")
    for name, (source, methods) in cases.items():
        if wanted(options, name):
            check = error_bar_runs(source, options.runs, methods).run()
            ours, plain = check.to_frame().itertuples()
            half_widths = check.runs.groupby("method")["half_width"].mean()
            row(
                name,
                f"{ours.false_alarms:.1%} ± {100 * ours.monte_carlo_error:.1f}",
                f"{ours.bias / ours.standard_deviation:+.2f}",
                f"{1000 * ours.rms_error:.2f}",
                f"{1000 * half_widths['calibrated']:.2f}",
                f"{plain.false_alarms:.0%}",
                f"{1000 * plain.rms_error:.2f}",
            )
    if wanted(options, "published"):
        result = error_bar_runs(NoTrend(real, "A"), options.runs // 5, ("published",)).run().to_frame().iloc[0]
        print(f"\n`published` model 1 under A, {result.runs} runs: {result.false_alarms:.0%} false alarms")


if __name__ == "__main__":
    main()
