"""The third and fourth harmonics and last month's index, which only the calibrated method has."""

import numpy as np
import pytest

from ionotrend.core import SolarSeries, Terms, fit_trend
from ionotrend.core.geophysics.solar import solar_series

FLUX = solar_series()
WAVES = {"4-month sin", "4-month cos", "3-month sin", "3-month cos"}
LAG = {"F10.7, last month"}


@pytest.fixture(scope="module")
def few(network):
    return network.select(np.array(network.stations)[np.argsort(-network.observed.sum(axis=1))[:5]])


def test_planted_harmonics_and_a_planted_lag_come_back(few):
    angle = 2 * np.pi * few.time
    planted = 0.02 * FLUX.at(few.months) + 0.01 * FLUX.at(few.months - 1) + 0.3 * np.cos(3 * angle)
    planted -= 0.2 * np.sin(4 * angle)
    noise = 0.02 * np.random.default_rng(0).standard_normal(few.values.shape)
    fit = fit_trend(few.with_values(np.where(few.observed, 5 + planted + noise, np.nan)))
    found = fit.coefficients.set_index("term")["estimate"]
    assert found[["4-month cos", "3-month sin", "F10.7, last month"]].tolist() == pytest.approx(
        [0.3, -0.2, 0.01], rel=0.03
    )
    assert np.nanstd(fit.residuals) < 0.022


@pytest.mark.parametrize(
    ("choices", "expected"),
    [
        ({"method": "ols"}, set()),
        ({"terms": Terms(months=(5, 6, 7, 8, 9, 10))}, LAG),
        ({"terms": Terms(seasons="months")}, LAG),
        ({"terms": Terms(None)}, WAVES),
    ],
)
def test_they_are_added_only_where_they_apply(few, choices, expected):
    assert set(fit_trend(few, **choices).coefficients["term"]) & (WAVES | LAG) == expected


def test_a_short_record_gives_them_up_first_and_without_a_note(few):
    short = few.select(few.stations[:1], years=(1975, 1986))
    fit = fit_trend(short)
    assert fit.coefficients["term"].tolist() == fit_trend(short, "ols").coefficients["term"].tolist()
    assert not any("dropped" in warning for warning in fit.warnings)


def test_the_lag_costs_no_value_at_a_proxys_start_or_after_a_gap(few):
    values = [None if month % 25 == 3 else FLUX.at([month])[0] for month in few.months]
    terms = Terms(SolarSeries("own", "sfu", few.first_month, tuple(values)))
    fit = fit_trend(few, terms=terms)
    assert "own, last month" in set(fit.coefficients["term"])
    assert fit.records.observed.sum() == few.observed[:, few.months % 25 != 3].sum()
