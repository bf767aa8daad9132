"""What no fit can see, against planted truths."""

import math
from dataclasses import replace

import numpy as np
import pytest

from ionotrend.core import SolarSeries, Terms, fit_trend
from ionotrend.core.geophysics.solar import solar_series
from ionotrend.core.trend.caveats import among_indices
from ionotrend.core.trend.model.blind_spots import UNSEEN_DRIFT, largest_shared_walk

FLUX = solar_series()
MONTHS = np.arange(12 * 1965, 12 * 2012)
DECADES = (MONTHS / 12 - 1988) / 10
WIGGLES = 10 * np.random.default_rng(0).standard_normal(len(MONTHS))


def series(name, values):
    return SolarSeries(name, "u", int(MONTHS[0]), values)


@pytest.fixture(scope="module")
def few(network):
    return network.select(np.array(network.stations)[np.argsort(-network.observed.sum(axis=1))[:5]])


def planted(records, values, noise=0.05):
    values = values + noise * np.random.default_rng(1).standard_normal(records.values.shape)
    return records.with_values(np.where(records.observed, values, np.nan))


@pytest.mark.parametrize(("method", "beside"), [("calibrated", []), ("calibrated", ["F10.7"]), ("ols", ["F10.7"])])
def test_a_trend_that_is_only_a_proxys_drift_is_erased_by_taking_that_out(few, method, beside):
    driver = 0.1 * (FLUX.at(MONTHS) + WIGGLES)
    records = planted(few, 4 + 0.3 * driver[few.months - MONTHS[0]])
    fit = fit_trend(records, method, terms=Terms([*beside, series("faulty", driver + 0.3 * DECADES)]))
    found = fit.to_dict()
    assert fit.trend == pytest.approx(-0.009, rel=0.1)  # weighing it beside a sound proxy does not show the drift
    assert (found["drift_proxy"], found["drift_unit"]) == ("faulty", "u/decade")
    assert found["erasing_drift"] == pytest.approx(-0.3, rel=0.1)


def test_the_loaded_proxies_drifts_stand_beside_it(few):
    loaded = {name: series(name, FLUX.at(MONTHS) + rate * DECADES) for name, rate in (("up", 3), ("down", -1))}
    fit = among_indices(fit_trend(few, "ols"), loaded)
    found = fit.to_dict()
    assert found["drift_between_proxies"] == pytest.approx(4, rel=0.05)
    assert f"{UNSEEN_DRIFT} Adding {found['erasing_drift']:+#.2g} sfu a decade to F10.7" in str(fit)


def test_nothing_is_claimed_where_nothing_can_be_said(few):
    sunless = planted(few, 5.0)
    for fit in (fit_trend(sunless), fit_trend(sunless, terms=Terms(None))):
        assert math.isnan(fit.to_dict()["erasing_drift"])
    for fit in (fit_trend(few, "ols"), fit_trend(few.select(years=(1980, 1987)))):
        assert math.isnan(fit.to_dict()["shared_walk_limit"])
        assert "random walk" not in str(fit)


def test_the_limit_on_a_shared_walk_holds_and_is_not_idle(few):
    """The limit needs only residuals, so a planted series is added to one fit's response."""
    fit = fit_trend(planted(few, 4 + 0.03 * FLUX.at(few.months), noise=0.2))
    design = fit._design
    random = np.random.default_rng(2)

    def limit(step):
        yearly = 0.05 * random.standard_normal(36) + step * random.standard_normal(36).cumsum()
        values = design.response.values + np.repeat(yearly, 12) / design.response.scale
        changed = replace(design, response=replace(design.response, values=values))
        return largest_shared_walk(changed, fit._coefficients).step

    limits = np.array([limit(0.1) for _ in range(40)])
    assert (limits < 0.1).sum() <= 5  # 2 are expected
    assert np.median(limits) < 0.15
    assert np.median([limit(0) for _ in range(10)]) < 0.03


def test_the_widened_interval_adds_what_such_a_walk_does_to_a_slope(few):
    fit = fit_trend(few)
    found = fit.to_dict()
    walks = found["shared_walk_limit"] * np.random.default_rng(3).standard_normal((36, 4000)).cumsum(axis=0)
    slopes = np.polyfit(np.arange(36), walks, 1)[0]
    half = math.hypot(fit.interval[1] - fit.trend, 1.96 * slopes.std())
    assert found["shared_walk_upper"] - fit.trend == pytest.approx(half, rel=0.04)
    assert fit.trend - found["shared_walk_lower"] == pytest.approx(half, rel=0.04)
    assert f"with yearly steps of over {found['shared_walk_limit']:#.2g} MHz." in str(fit)
