import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from samples import MODEL, make_records, misses, random_field
from scipy.linalg import block_diag

from ionotrend.core import (
    CovarianceOptions,
    InputError,
    Terms,
    VariogramModel,
    empirical_variogram,
    fit_trend,
    trend_windows,
)
from ionotrend.core.geophysics.magnetic import field_terms
from ionotrend.core.geophysics.solar import solar_series
from ionotrend.core.spatial.intervals import pointwise_intervals
from ionotrend.core.spatial.robust import genton
from ionotrend.core.trend.breakdowns.windows import coarse_to_fine, window_years
from ionotrend.core.trend.checks.sensitivity import paper_table, predictor_table
from ionotrend.core.trend.methods.yearly import YearlyVariograms, block_covariances
from ionotrend.core.trend.model.design import build_design
from ionotrend.core.trend.solving.blocks import split_into_blocks, total_gram
from ionotrend.core.trend.solving.equations import solve
from ionotrend.core.trend.solving.whitening import nugget_grams, separable_gram

TABLE_2 = {
    "F10.7": (65.6, 80.4, 110.3, 157.0, 272.3),
    "F": (38022, 42725, 45050, 48095, 54462),
    "H": (6476, 15758, 18610, 21974, 29334),
    "I": (43.60, 59.52, 66.22, 70.89, 83.14),
}


@given(st.integers(0, 1000), st.booleans(), st.booleans(), st.sampled_from([1, 2]))
def test_block_gls_equals_dense_gls(seed, separable, offsets, block_years):
    records, random = random_field(seed, 6, 48, missing=0.3), np.random.default_rng(seed)
    design = build_design(records, 4, Terms(solar=None) if offsets else Terms(), full=offsets)
    blocks, grams, rows, dense = split_into_blocks(design, block_years), [], [], []
    for block in blocks:
        spatial, months = MODEL.covariance(records.distances[np.ix_(block.rows, block.rows)]), len(block.months)
        temporal, nugget = (
            np.cov(random.standard_normal((months, 60))),
            random.uniform(0.1, 1, months) * (not separable),
        )
        grams.append(
            separable_gram(block, spatial, temporal)
            if separable
            else nugget_grams([block], spatial[None], temporal[None], nugget[None])[0]
        )
        present = block.observed.ravel()
        dense.append((np.kron(spatial, temporal) + np.diag(np.tile(nugget, len(spatial))))[np.ix_(present, present)])
        dummies = np.eye(len(records.stations))[np.repeat(block.rows, months), : design.offset_count]
        rows.append(np.hstack([dummies, block.cells.reshape(len(present), -1)])[present])
    table = np.vstack(rows)
    peer = sm.GLS(table[:, -1], table[:, :-1], sigma=block_diag(*dense)).fit()
    ours = solve(total_gram(design.size, blocks, grams))
    assert ours.coefficients[-1] == pytest.approx(peer.params[-1], abs=1e-8)
    assert ours.variances()[-1] == pytest.approx(peer.normalized_cov_params[-1, -1], rel=1e-8)
    np.testing.assert_allclose(ours.coefficients, peer.params, atol=1e-8, rtol=1e-7)


def test_yearly_covariance_has_the_authors_scaling():
    records = random_field(stations=30, months=12, missing=0.1)
    residuals = records.values - 8
    found = block_covariances(residuals[None], records.distances, [MODEL], np.array([1.3]), weighted=False, thin=False)
    assert np.trace(found.temporal[0]) == pytest.approx(1)
    np.testing.assert_allclose(found.spatial[0, 0, 0] * found.temporal[0].diagonal() + found.nugget[0], 1.3)


def test_weighted_products_are_equation_3_18():
    records = random_field(stations=30, months=4)
    residuals, model = records.values - 8, VariogramModel("exponential", 0.2, 0.8, 0.1)
    weights = np.linalg.solve(model.covariance(records.distances) ** 2, np.ones(30))
    expected = residuals.T @ (weights[:, None] * residuals)
    found = block_covariances(residuals[None], records.distances, [model], np.ones(1), weighted=True, thin=False)
    np.testing.assert_allclose(found.temporal[0], expected / np.trace(expected))


@given(st.integers(0, 1000), st.integers(2, 30))
def test_genton_is_the_order_statistic(seed, count):
    differences = np.random.default_rng(seed).standard_normal(count)
    gaps = sorted(abs(a - b) for a, b in itertools.combinations([*differences, *-differences], 2))
    assert genton(differences) == pytest.approx((2.2191 * gaps[(count + 1) * count // 2 - 1]) ** 2 / 2, rel=1e-8)


def test_robust_estimators_shrug_off_outliers():
    records = random_field(stations=25, months=300)
    dirty = records.with_values(records.values + 30 * (np.random.default_rng(0).random(records.values.shape) < 0.003))
    clean = empirical_variogram(records).semivariance
    errors = {
        name: np.median(empirical_variogram(dirty, estimator=name).semivariance / clean)
        for name in ("matheron", "cressie", "genton")
    }
    assert errors["matheron"] > 3
    assert (errors["cressie"], errors["genton"]) == pytest.approx((1, 1), abs=0.15)


def test_pointwise_intervals_cover_the_planted_variogram():
    covered = []
    for seed in range(40):
        points = empirical_variogram(random_field(seed, 35, 12))
        (lower, upper), truth = pointwise_intervals(points), MODEL.semivariance(points.lags)
        covered += list(((lower < truth) & (truth < upper))[np.isfinite(lower)])
    assert 0.9 < np.mean(covered) < 0.995


def test_table_2(real):
    table = predictor_table(real).set_index("predictor").drop(columns="unit")
    ours = {name: tuple(table.loc[name]) for name in TABLE_2}
    published = {name: pytest.approx(row, rel=0.01) for name, row in TABLE_2.items()}
    assert not misses(ours, published), misses(ours, published)


def test_table_2_counts_each_observed_value_once(network):
    table, observed = predictor_table(network).set_index("predictor"), network.to_frame()
    flux = solar_series().at((12 * observed["year"] + observed["month"] - 1).to_numpy())
    horizontal = field_terms(network.latitude, network.longitude, network.months)["H"][network.observed]
    for name, unit, values in (("F10.7", "sfu", flux), ("H", "nT", horizontal)):
        assert table.loc[name].tolist() == pytest.approx([unit, *np.percentile(values, [0, 25, 50, 75, 100])])


def test_table_4(real):
    table = paper_table(real, "published", Terms(), CovarianceOptions()).run()
    assert len(table) == 30
    assert (1000 * table["trend"]).between(-13, -4).all()
    assert (1000 * table["standard_error"]).between(0.4, 1.0).all()


def test_table_4_has_each_model_at_each_lag(network):
    records = network.select(years=(1978, 1983))
    table = paper_table(records, "published", Terms(), CovarianceOptions()).run().set_index(["model", "max_lag"])
    assert table.index.tolist() == list(itertools.product(range(1, 11), (1.4, 1.6, 1.8)))
    for model, lag in ((1, 1.4), (4, 1.6), (10, 1.8)):
        fit = fit_trend(records, "published", model, lag)
        assert table.loc[(model, lag), ["trend", "standard_error"]].tolist() == pytest.approx(
            [fit.trend, fit.standard_error]
        )


def test_a_sample_of_windows_agrees_with_the_authors(real, shared):
    """All 702 are in benchmarks/papers.py."""
    ours = trend_windows(real, "published", 4, lengths=[15, 45]).to_frame()
    both = ours.merge(pd.read_csv(shared / "figure7_windows.csv")).dropna(subset="gls_trend")
    agree = np.sign(both["trend"]) == np.sign(both["gls_trend"])
    assert agree.mean() >= 0.85
    assert agree[both["last_year"] - both["first_year"] > 30].all()
    assert ours["trend"].notna().all()


@pytest.mark.parametrize(
    "options",
    [
        {"estimator": "cressie"},
        {"estimator": "genton"},
        {"families": "matern"},
        {"weighted_products": True},
        {"block_years": 2},
    ],
)
def test_options_recover_a_planted_trend(options):
    records = random_field(stations=18, months=144, missing=0.1)
    planted = records.with_values(records.values + 0.3 * (records.time - 1976))
    plain, fit = (fit_trend(planted, "published", 1, options=CovarianceOptions(**given)) for given in ({}, options))
    assert fit.converged
    assert fit.trend == pytest.approx(0.3, abs=0.04)
    assert fit.trend != plain.trend


def test_thin_years_held_models_and_iterations_are_listed():
    records = random_field(stations=15, months=96)
    values = records.values.copy()
    values[2:, 24:36] = np.nan
    fit = fit_trend(records.with_values(values), "published", 1, options=CovarianceOptions(yearly_models={1974: MODEL}))
    assert fit.yearly_frame().query("source != 'fitted'").set_index("year")["source"].to_dict() == {
        1972: "stand-in",
        1974: "held",
    }
    assert fit.years[4].model.partial_sill == pytest.approx(MODEL.partial_sill)
    assert "(1972): the other years' median variogram stood in" in " ".join(fit.warnings)
    assert fit.iterations[0] == pytest.approx(fit_trend(records.with_values(values), "ols", 1).trend)
    assert fit.iterations[-1] == fit.trend


def test_a_few_stations_are_sent_to_the_calibrated_method():
    with pytest.raises(InputError, match="calibrated"):
        fit_trend(random_field(stations=3), "published", 1)


@pytest.mark.parametrize(
    ("model", "options"),
    [(4, {}), (None, {}), (1, {"block_years": 2, "estimator": "cressie"}), (1, {"weighted_products": True})],
)
def test_windows_fitted_in_step_equal_separate_fits(model, options):
    records, options = random_field(stations=14, months=120, missing=0.2), CovarianceOptions(**options)
    values = records.values.copy()
    values[:2, :60] = values[3:, 84:96] = np.nan  # stations that some windows lack, and a thin year
    records = records.with_values(values)
    with ThreadPoolExecutor(1) as executor:
        together = trend_windows(records, "published", model, options=options, executor=executor).windows
    for window in together:
        alone = fit_trend(records.select(years=window[:2]), "published", model, options=options)
        expected = (alone.trend, alone.standard_error) if alone.converged else (np.nan, np.nan)
        np.testing.assert_allclose(window[2:4], expected, rtol=1e-6)


def test_a_window_that_fails_leaves_its_neighbours_alone():
    records = random_field(stations=14, months=120)
    values = records.values.copy()
    values[3:, :60] = np.nan
    frame = trend_windows(records.with_values(values), "published", 1, lengths=[5]).to_frame()
    assert "No year has that" in frame["note"][0]
    assert frame["trend"][1:].notna().all()


def test_stacked_semivariances_equal_the_functional_variogram():
    records = random_field(stations=20, months=36, missing=0.2)
    blocks = split_into_blocks(build_design(records, 1, Terms(), full=False))
    values = records.values[:, :12] - 8
    found = YearlyVariograms(blocks, records.distances, 1.4, "matheron").semivariances(
        0, np.array([values, 2 * values])
    )
    expected = empirical_variogram(records.select(years=(1970, 1970)), 1.4).semivariance
    np.testing.assert_allclose(found[:, found[0] > 0], [expected, 4 * expected])


def test_windows_do_not_depend_on_the_executor():
    records = random_field(stations=12, months=132)
    with ThreadPoolExecutor(1) as executor:
        alone = trend_windows(records, "published", 1, executor=executor).to_frame()
    pd.testing.assert_frame_equal(trend_windows(records, "published", 1).to_frame(), alone)
    assert alone["trend"][0] == pytest.approx(fit_trend(records.select(years=(1970, 1974)), "published", 1).trend)


@pytest.mark.parametrize("years", [5, 12, 30, 58])
def test_the_first_windows_are_spread_over_the_whole_triangle(years):
    spans = window_years(make_records(np.ones((2, 12 * years))))
    levels = coarse_to_fine(spans)
    assert sorted(span for level in levels for span in level) == sorted(spans)
    every, coarse = (np.array([(b + a, b - a) for a, b in each]) / 2 for each in (spans, levels[0]))
    assert np.linalg.norm(every[:, None] - coarse, axis=2).min(axis=1).max() <= years / 9
