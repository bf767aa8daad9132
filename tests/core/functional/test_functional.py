import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up import NOISE
from samples import MODEL, make_records, random_field

from ionotrend.core import InputError, VariogramModel, estimate_components, estimate_mean, simulated_network
from ionotrend.core.functional.completion import complete_curves, fill_from_neighbours, interpolate_gaps
from ionotrend.core.functional.components import operator_distances

FLAT = VariogramModel("flat", 1, 0, 1)


def lagrange_weights(covariance):
    """Equation 2.3 of the 2012 paper, as it is written."""
    count = len(covariance)
    system = np.block([[covariance, -np.ones((count, 1))], [np.ones((1, count)), np.zeros((1, 1))]])
    return np.linalg.solve(system, np.eye(count + 1)[-1])[:-1]


@given(st.integers(0, 1000))
def test_each_month_solves_equation_2_3_among_the_stations_present(seed):
    records = random_field(seed, 12, 10, missing=0.3)
    mean, covariance = estimate_mean(records, "M2", model=MODEL), MODEL.covariance(records.distances)
    np.testing.assert_allclose(mean.weights, lagrange_weights(covariance), atol=1e-12)
    for month, present in enumerate(records.observed.T):
        expected = lagrange_weights(covariance[np.ix_(present, present)]) @ records.values[present, month]
        assert mean.curve[month] == pytest.approx(expected)


def test_plain_mean_and_empty_months():
    mean = estimate_mean(make_records([[1, np.nan, 5], [3, np.nan, np.nan]]), "simple")
    np.testing.assert_array_equal(mean.curve, [2, np.nan, 5])
    assert "1970-02" in mean.warnings[0]
    assert mean.effective_stations == pytest.approx(2)


@pytest.mark.parametrize("difference", [0, 1])
def test_stations_at_one_spot(difference):
    records = random_field(stations=8)
    values = np.vstack([records.values, records.values[0] + difference])
    twins = make_records(values, [*records.latitude, records.latitude[0]], [*records.longitude, records.longitude[0]])
    for model in (None, VariogramModel("exponential", 0, 1, 0.3)):
        mean = estimate_mean(twins, model=model)
        assert mean.weights.sum() == pytest.approx(1)
        assert np.isfinite(mean.curve).all()
        assert "S000 and S008" in " ".join(mean.warnings)


def test_wild_gaussian_weights_are_steadied_and_reported():
    random = np.random.default_rng(0)
    close = make_records(random.normal(8, 1, (12, 9)), 50 + random.random(12) * 0.6, random.random(12) * 0.6)
    mean = estimate_mean(close, model=VariogramModel("gaussian", 0, 1, 1.0))
    assert np.abs(mean.weights).sum() <= 3
    assert "nugget" in mean.warnings[0]


@pytest.mark.parametrize("values", [[[1, 2, 3]], [[1, 2, 3]] * 4, [[1, np.nan, np.nan], [np.nan, 2, 3]]])
def test_a_mean_exists_without_a_variogram(values):
    mean = estimate_mean(make_records(values))
    np.testing.assert_allclose(mean.curve, [1, 2, 3])
    assert mean.warnings


@given(st.integers(0, 1000), st.sampled_from([(8, 30), (30, 8)]), st.sampled_from(["standard", "CM2"]))
def test_equal_weights_give_the_ordinary_svd(seed, shape, method):
    records = random_field(seed, *shape)
    result = estimate_components(records, method, count=5, mean_model=FLAT, model=FLAT)
    left, singular, right = np.linalg.svd(records.values - records.values.mean(axis=0), full_matrices=False)
    signs = np.sign((result.functions * right[:5]).sum(axis=1))
    np.testing.assert_allclose(result.functions, signs[:, None] * right[:5] * np.sqrt(shape[1]), atol=1e-8)
    np.testing.assert_allclose(result.eigenvalues, singular[:5] ** 2 / records.values.size)
    np.testing.assert_allclose(result.scores, signs * (left * singular)[:, :5] / np.sqrt(shape[1]), atol=1e-8)


def test_cm2_diagonalises_the_weighted_covariance():
    records = random_field(stations=25, months=40)
    result = estimate_components(records, "CM2")
    centred = records.values - result.mean.curve
    operator = sum(weight * np.outer(curve, curve) for weight, curve in zip(result.weights, centred, strict=True)) / 40
    np.testing.assert_allclose(result.eigenvalues, np.linalg.eigvalsh(operator)[::-1][:7])
    np.testing.assert_allclose(result.functions @ operator, result.eigenvalues[:, None] * result.functions, atol=1e-10)


def test_basis_free_distances_are_hilbert_schmidt_norms():
    curves = np.random.default_rng(0).standard_normal((5, 17))
    for a, b in itertools.combinations(range(5), 2):
        difference = (np.outer(curves[a], curves[a]) - np.outer(curves[b], curves[b])) / 17
        assert operator_distances(curves)[a, b] == pytest.approx(np.linalg.norm(difference, "fro") ** 2)


def test_components_say_what_they_used(network):
    result = estimate_components(network)
    assert np.isfinite(result.functions).all()
    assert result.scores.shape == (len(result.stations), 7)
    assert f"Used {len(result.stations)} of 30 stations over {result.records.period}" in result.warnings[0]


def test_too_many_components_are_capped():
    result = estimate_components(random_field(stations=4), "standard", count=9)
    assert len(result.eigenvalues) == 3
    assert "only 3 components" in result.warnings[-1]


@pytest.mark.parametrize("values", [np.ones((5, 24)), np.arange(48.0).reshape(2, 24)])
def test_no_components_gives_a_reason(values):
    with pytest.raises(InputError, match=r"identical|at least 3"):
        estimate_components(make_records(values))


def filling_error(records):
    """The RMS error in a solar cycle hidden at Juliusruh, and the spread of what was hidden."""
    row, hidden = records.stations.index("JR055"), (records.time > 1976) & (records.time < 1986)
    values = records.values.copy()
    values[row, hidden] = np.nan
    error = (fill_from_neighbours(records.with_values(values)).values - records.values)[row, hidden]
    assert np.isfinite(error[records.observed[row, hidden]]).all()
    return np.sqrt(np.nanmean(error**2)), np.nanstd(records.values[row, hidden])


def test_a_hidden_solar_cycle_is_filled_from_the_neighbours(network):
    assert filling_error(network)[0] < 0.75 * NOISE  # only the neighbours can tell of the noise


def test_a_filled_solar_cycle_matches_what_was_really_measured(real):
    error, spread = filling_error(real)
    assert error < 0.15 * spread


def test_lines_bridge_only_short_gaps():
    records = make_records([[1, np.nan, 3, np.nan, np.nan, np.nan, np.nan, 9]])
    np.testing.assert_array_equal(interpolate_gaps(records).values[0, :5], [1, 2, 3, np.nan, np.nan])


@given(st.integers(0, 1000))
def test_completion_keeps_observations_and_avoids_a_silent_network(seed):
    records = random_field(seed, 8, 120, missing=0.15)
    values = records.values.copy()
    values[:, 30:50] = np.nan
    curves = complete_curves(records.with_values(values))
    assert curves.observed.all()
    assert curves.first_month >= records.first_month + 50
    original = records.select(curves.stations).values[:, curves.months - records.first_month]
    np.testing.assert_array_equal(curves.values[~np.isnan(original)], original[~np.isnan(original)])


def test_built_in_network_is_seeded_and_labelled_and_has_long_gaps():
    network = simulated_network()
    assert network.fingerprint == simulated_network.__wrapped__().fingerprint != simulated_network(1).fingerprint
    assert "Simulated data, planted trend −5 kHz/year" in network.select(years=(1970, 1980)).summary
    assert len(network.stations) == 80
    assert any((np.diff(np.flatnonzero(row)) > 100).any() for row in network.observed)


def test_built_in_network_is_like_the_real_table(real):
    network = simulated_network()
    assert network.observed.mean() == pytest.approx(real.observed.mean(), abs=0.15)
    means = np.array([estimate_mean(records, "simple").curve for records in (network, real)])
    assert np.corrcoef(means[:, np.isfinite(means).all(axis=0)])[0, 1] > 0.9
