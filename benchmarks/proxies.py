"""Several solar proxies, and what no fit can see, on the real stations and gaps."""

from common import arguments, header, real_table, row, wanted

# isort: split
from dataclasses import replace
from itertools import permutations

import numpy as np

from ionotrend.core import SolarSeries, Terms, fit_trend, read_solar
from ionotrend.core.geophysics.solar import solar_series
from ionotrend.core.simulation.no_trend import NoTrend

PLANTED = -0.005  # MHz/year


def three_proxies(options):
    return solar_series("F10.7"), solar_series("sunspots"), read_solar(options.data / "samples" / "norp_daily.txt")


def orders(real, options):
    """A list is put in a fixed order, by name at the last. So other names make each order reach the fit itself."""
    months = np.arange(real.months[0] - 6, real.months[-1] + 7)
    shared = ~np.isnan([proxy.at(real.months) for proxy in three_proxies(options)]).any(axis=0)
    complete = real.with_values(np.where(shared, real.values, np.nan))
    header("Order", "Trend (kHz/year)", "Standard error", "P", "Trend, with this order forced", "Its standard error")
    for order in permutations(three_proxies(options)):
        fit = fit_trend(real, terms=Terms(order))
        renamed = [SolarSeries(str(place), "", int(months[0]), it.at(months)) for place, it in enumerate(order)]
        forced = fit_trend(complete, terms=Terms(renamed))
        numbers = (1000 * fit.trend, 1000 * fit.standard_error, fit.p_value)
        numbers += (1000 * forced.trend, 1000 * forced.standard_error)
        row(", ".join(proxy.name for proxy in order), *(f"{number:.6f}" for number in numbers))
    print(f"\n{fit}")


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


def misses(fit):
    return not fit.interval[0] < PLANTED < fit.interval[1]


def drivers(real, options):
    three = Terms(three_proxies(options))
    true_drivers = {proxy.name: as_flux(proxy, real.months) for proxy in three.proxies}
    true_drivers["An even mix"] = np.mean(list(true_drivers.values()), axis=0)
    header("True driver", "False alarms, all three", "Mean error (kHz/year)", "False alarms, F10.7 alone")
    for seed, (name, driver) in enumerate(true_drivers.items()):
        source, random, runs = driven_by(NoTrend(real, "B"), driver), np.random.default_rng(seed), []
        for run in range(options.runs):
            records = source.draw(random)
            # A planted trend shifts the estimate and leaves the interval as wide, so one fit answers both questions.
            records = replace(records, values=records.values + PLANTED * (real.time - 1987))
            fit = fit_trend(records, terms=three)
            alone = misses(fit_trend(records)) if run % 5 == 0 else np.nan
            runs.append((misses(fit), fit.trend - PLANTED, alone))
        alarms, error, alone = np.nanmean(runs, axis=0)
        row(name, f"{alarms:.1%}", f"{1000 * error:+.2f}", f"{alone:.0%}")


def erasing(real, options):
    """The drift is stated to first order, so it is really added, and the trend fitted again."""
    header("Proxies", "Trend (kHz/year)", "Erasing drift", "Trend with that drift added")
    every = three_proxies(options)
    for proxies in (*([proxy] for proxy in every), every):
        found = fit_trend(real, terms=Terms(proxies)).to_dict()
        drifted = []
        for proxy in proxies:
            months = proxy.first_month + np.arange(len(proxy.values))
            drift = found["erasing_drift"] * (proxy.name == found["drift_proxy"])
            drifted.append(replace(proxy, values=proxy.at(months) + drift * (months / 12 - 1987) / 10))
        left = fit_trend(real, terms=Terms(drifted)).trend
        said = f"{found['erasing_drift']:+.2f} {found['drift_unit']} in {found['drift_proxy']}"
        row(found["proxy"], f"{1000 * found['trend']:+.2f}", said, f"{1000 * left:+.2f}")


def walks(real, options):
    """Noise A, a shared term of 0.12 MHz in each year, as the real table has, and a shared random walk."""
    header("Step (MHz a year)", "Median limit", "Wrongly ruled out", "False alarms", "With the widened interval")
    source, years = NoTrend(real, "A"), len(real.months) // 12
    for seed, step in enumerate((0.02, 0.05)):
        random, runs = np.random.default_rng(seed), []
        for _ in range(options.runs):
            records = source.draw(random)
            shared = 0.12 * random.standard_normal(years) + step * random.standard_normal(years).cumsum()
            found = fit_trend(replace(records, values=records.values + np.repeat(shared, 12))).to_dict()
            widened = found["shared_walk_lower"] * found["shared_walk_upper"] > 0
            runs.append((found["shared_walk_limit"], found["p_value"] < 0.05, widened))
        limits, alarms, widened = np.transpose(runs)
        shares = (np.mean(limits < step), alarms.mean(), widened.mean())
        row(step, f"{np.median(limits):.3f}", *(f"{share:.1%}" for share in shares))


if __name__ == "__main__":
    options = arguments(__doc__, runs=500)
    for study in (orders, erasing, drivers, walks):
        if wanted(options, study.__name__):
            study(real_table(options), options)
