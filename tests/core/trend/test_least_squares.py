from datetime import datetime

import numpy as np
import pandas as pd
import ppigrf
import pytest
import statsmodels.api as sm
from samples import make_records, misses, random_field

from ionotrend.core import CovarianceOptions, InputError, Terms, fit_trend, trend_windows
from ionotrend.core.geophysics.magnetic import field_terms
from ionotrend.core.geophysics.solar import solar_series
from ionotrend.core.trend.checks.sensitivity import paper_table

TABLE_3 = [-2.24, -3.82, -3.61, -4.01, -3.48, -4.77, -4.09, -3.41, -3.36, -3.50]
TABLE_3_ERRORS = [0.68, 0.67, 0.61, 0.62, 0.62, 0.63, 0.62, 0.62, 0.62, 0.62]


def test_table_3(real):
    fits = {model: fit_trend(real, "ols", model) for model in range(1, 11)}
    ours = {(model, "trend"): 1000 * fit.trend for model, fit in fits.items()}
    ours |= {(model, "error"): 1000 * fit.standard_error for model, fit in fits.items()}
    published = {(model, "trend"): pytest.approx(trend, abs=0.25) for model, trend in enumerate(TABLE_3, 1)}
    published |= {(model, "error"): pytest.approx(error, abs=0.02) for model, error in enumerate(TABLE_3_ERRORS, 1)}
    assert not misses(ours, published), misses(ours, published)


def test_table_3_has_each_models_fit(network):
    table = paper_table(network, "ols", Terms(), CovarianceOptions()).run()
    assert table["model"].tolist() == list(range(1, 11))
    assert table["trend"].tolist() == pytest.approx([fit_trend(network, "ols", model).trend for model in range(1, 11)])
    assert table["trend"].is_unique


def test_windows_against_the_authors_log(real, shared):
    """Half a standard error is the aim. Four windows miss it; docs/validation.md gives the cause."""
    both = trend_windows(real, "ols", 4).to_frame().merge(pd.read_csv(shared / "figure7_windows.csv"))
    assert len(both) == 702
    beyond = both[(both["trend"] - both["ols_trend"]).abs() > 0.5 * both["ols_standard_error"]]
    known = {(1991, 2003), (2002, 2006), (2002, 2008), (2002, 2010)}
    assert set(zip(beyond["first_year"], beyond["last_year"], strict=True)) <= known


def test_equals_statsmodels():
    records = random_field(stations=8, months=150, missing=0.3)
    rows, columns = np.nonzero(records.observed)
    field = field_terms(records.latitude, records.longitude, records.months)
    terms = [
        solar_series().at(records.months)[columns],
        field["M"][rows, columns],
        field["H"][rows, columns],
        records.time[columns],
    ]
    peer = sm.OLS(records.values[rows, columns], sm.add_constant(np.column_stack(terms))).fit()
    fit = fit_trend(records, "ols", 9)
    np.testing.assert_allclose(fit.coefficients["estimate"][1:], peer.params[1:], rtol=1e-7)
    np.testing.assert_allclose(fit.coefficients["standard_error"][1:], peer.bse[1:], rtol=1e-7)
    np.testing.assert_allclose(fit.residuals[rows, columns], peer.resid, atol=1e-8)


@pytest.mark.parametrize("model", [1, 4, 8])
def test_each_window_is_the_fit_of_its_years(network, model):
    for window in trend_windows(network, "ols", model).to_frame().iloc[::35].itertuples():
        fit = fit_trend(network.select(years=(window.first_year, window.last_year)), "ols", model)
        assert (window.trend, window.standard_error) == pytest.approx((fit.trend, fit.standard_error), rel=1e-5)


def test_default_windows_are_odd_runs_and_empty_ones_say_why():
    values = random_field(months=12 * 12).values.copy()
    values[:, 24:84] = np.nan
    frame = trend_windows(make_records(values), "ols", 1).to_frame()
    assert (frame["last_year"] - frame["first_year"] + 1).value_counts().to_dict() == {5: 8, 7: 6, 9: 4, 11: 2}
    assert frame["trend"].isna().any()
    assert (frame["trend"].isna() == (frame["note"] != "")).all()


def test_field_equals_igrf_called_directly():
    east, north, up = (part.item() for part in ppigrf.igrf(-105.3, 40.0, 250, datetime(1987, 7, 16)))
    field = field_terms(np.array([40.0, 90.0]), np.array([-105.3, 0.0]), np.array([12 * 1987 + 6, 12 * 1850]))
    assert [field[name][0, 0] for name in ("Fx", "Fy", "Fz")] == pytest.approx([north, east, -up], abs=0.5)
    assert np.isfinite(field["D"][1, 0])
    assert np.isnan(field["F"][:, 1]).all()


@pytest.mark.parametrize(("model", "terms"), [(4, Terms(field=("H",))), (8, Terms()), (1, Terms(field=("H", "F")))])
def test_repeated_covariates_do_no_harm(model, terms):
    assert np.isfinite(fit_trend(random_field(months=120), "ols", model, terms=terms).standard_error)


def test_one_year_has_no_trend():
    with pytest.raises(InputError, match="at least 3 years"):
        fit_trend(random_field(months=12), "ols", 1)
