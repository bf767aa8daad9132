"""False alarms and power of the comparisons of trends, on the real stations and gaps."""

from common import arguments, header, real_table, row, wanted

# isort: split
from dataclasses import replace

import numpy as np
from false_alarms import WithExtra, station_steps, wandering_stations

from ionotrend.core import compare_trends
from ionotrend.core.simulation.no_trend import NoTrend

# In MHz/year. One season, each in its turn, has a trend that much above the other three; and Europe above the rest.
IN_A_SEASON, IN_EUROPE = 0.004, 0.015


def found_in_a_season(comparison, run):
    """A planted trend shifts the estimates and leaves their errors, so one fit gives both the level and the power."""
    test = comparison._joint
    planted = IN_A_SEASON * (np.arange(4) == run % 4)
    return replace(test, trends=test.trends + planted).p_value < 0.05


def found_in_europe(comparison, run):
    pair = comparison.differences.iloc[0]
    return (pair["lower"] + IN_EUROPE) * (pair["upper"] + IN_EUROPE) > 0


def rates(source, way, found, runs, seed):
    """The share of false alarms, and that of the runs in which a planted difference is `found`."""
    random, outcomes = np.random.default_rng(seed), []
    for run in range(runs):
        comparison = compare_trends(source.draw(random), way)
        outcomes.append((comparison.p_value < 0.05, found(comparison, run) if found else np.nan))
    return np.mean(outcomes, axis=0)


def main():
    options = arguments(__doc__, runs=500)
    real = real_table(options)
    codes = np.array(real.stations)
    europe = {"Europe": codes[(real.longitude > -15) & (real.longitude < 40)]}
    ten = real.select(codes[np.argsort(-real.observed.sum(axis=1), kind="stable")[:10]])
    noises = {
        "B": NoTrend,
        "C": lambda records: NoTrend(records, "C"),
        "B + a step at every station": lambda records: WithExtra(records, station_steps),
        "B + stations that wander": lambda records: WithExtra(records, wandering_stations),
    }
    b, c, steps, wander = noises
    cases = {
        "Seasons": (real, "season", found_in_a_season, (b, c)),
        "Latitudes": (real, "latitude", None, (steps, b, c, wander)),
        "Europe and the rest": (real, europe, found_in_europe, (steps, b, c, wander)),
        "A change of slope in 1987": (real, 1987, None, (b, c)),
        "Ten fullest stations, latitudes": (ten, "latitude", None, (steps,)),
        "Ten fullest stations, one and the rest": (ten, {"One": ["JR055"]}, None, (steps,)),
        "Ten fullest stations, months": (ten, "month", None, (b,)),
        "Ten fullest stations, 1960-1989, seasons": (ten.select(years=(1960, 1989)), "season", None, (b,)),
        "Ten fullest stations, 1970-1984, seasons": (ten.select(years=(1970, 1984)), "season", None, (b,)),
    }
    header("Comparison", "Noise", "False alarms", "Planted difference found", "P on the real table")
    for name, (records, way, found, chosen) in cases.items():
        for noise in chosen:
            if wanted(options, f"{name}: {noise}"):
                seed = list(noises).index(noise)
                alarms, power = rates(noises[noise](records), way, found, options.runs, seed)
                on_real = compare_trends(records, way).p_value
                row(name, noise, f"{alarms:.1%}", f"{power:.1%}" if found else "", f"{on_real:.2g}")


if __name__ == "__main__":
    main()
