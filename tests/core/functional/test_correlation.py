import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import MODEL, random_field
from scipy import stats

from ionotrend.core import InputError, VariogramModel, correlation_test
from ionotrend.core.functional.chi_squares import weighted_tail
from ionotrend.core.geophysics.catalogue import station_catalogue
from ionotrend.core.simulation.designs import Network
from ionotrend.core.simulation.studies import StudyGrid, study_runs
from ionotrend.core.spatial.likelihood import fit_and_score

NETWORK = Network(*station_catalogue()[["lat", "lon"]].drop_duplicates().to_numpy()[::2].T)


@given(st.integers(1, 49), st.floats(0.01, 300))
def test_equal_weights_give_the_chi_square(freedom, statistic):
    assert weighted_tail(3 * statistic, np.full(freedom, 3.0)) == pytest.approx(
        stats.chi2.sf(statistic, freedom), rel=1e-6
    )


@pytest.mark.parametrize("statistic", [2, 20, 120])
def test_unequal_weights_agree_with_monte_carlo(statistic):
    weights = np.array([20, 3.3, 2.6, 0.4, 0.01])
    share = np.mean(np.random.default_rng(0).standard_normal((10**6, 5)) ** 2 @ weights > statistic)
    assert weighted_tail(statistic, weights) == pytest.approx(share, abs=4 * np.sqrt(share * (1 - share) / 1e6))


def test_s_and_t_follow_the_papers_equations():
    result = correlation_test(
        random_field(0, 30), random_field(0, 30, 80).select(years=(1971, 1980)), p=3, q=2, draws=9999
    )
    first, second, count = result.x.scores, result.y.scores, 30
    covariance = {name: model.covariance(result.x.records.distances) for name, model in result.models.items()}
    a = np.array([first[:, i] @ second[:, j] / count for j in range(2) for i in range(3)])
    sigma = np.diag(
        [np.sum(covariance[f"x{i + 1}"] * covariance[f"y{j + 1}"]) / count for j in range(2) for i in range(3)]
    )
    assert result.p_values["S"] == pytest.approx(stats.chi2.sf(count * a @ np.linalg.solve(sigma, a), 6))
    draws = np.random.default_rng(0).standard_normal((200_000, 6))
    assert result.p_values["T"] == pytest.approx(np.mean(draws**2 @ sigma.diagonal() > count * a @ a), abs=0.005)
    random = np.random.default_rng(1)
    fields = {name: random.multivariate_normal(np.zeros(30), matrix, 20_000) for name, matrix in covariance.items()}
    simulated = np.array([(fields[f"x{i + 1}"] * fields[f"y{j + 1}"]).mean(axis=1) for j in range(2) for i in range(3)])
    beyond = np.mean((1 / sigma.diagonal()) @ simulated**2 >= a**2 @ (1 / sigma.diagonal()))
    assert result.p_values["SM"] == pytest.approx(beyond, abs=0.02)


def test_reml_score_equals_the_dense_formula():
    records = random_field(stations=25, months=5)
    fits, scores = fit_and_score(records, records.values[:, :3], records.values[:, 3:])
    for field in range(3):
        inverse = np.linalg.inv(fits.model(records, field).covariance(records.distances))
        projection = inverse - np.outer(inverse.sum(axis=0), inverse.sum(axis=0)) / inverse.sum()
        values, others = records.values[:, field], records.values[:, 3:]
        assert values @ projection @ values == pytest.approx(24)  # the sill is at its REML optimum
        gradient = others.T @ projection @ values
        assert scores[field] == pytest.approx(gradient @ np.linalg.solve(others.T @ projection @ others, gradient))


def test_a_strong_correlation_is_found_and_never_printed_as_zero():
    x, _ = NETWORK.for_correlation(np.random.default_rng(0))
    result = correlation_test(x, x, p=2, q=1, draws=199)
    assert list(result.p_values) == ["simple", "S", "SM", "T", "calibrated"]
    assert min(result.p_values.values()) > 0
    assert result.p_values["calibrated"] == result.resolution == 0.005
    assert result.in_words("calibrated") == "≤ 0.005"


def test_a_supplied_model_changes_and_marks_only_the_tests_that_use_it():
    pair = NETWORK.for_correlation(np.random.default_rng(1))
    plain, tuned = (
        correlation_test(*pair, models=models) for models in (None, {"x2": VariogramModel("exponential", 0, 9, 1)})
    )
    assert {test for test in plain.p_values if plain.p_values[test] != tuned.p_values[test]} == {"S", "SM", "T"}
    assert "hand-tuned" in tuned.in_words("S")
    assert "hand-tuned" not in tuned.in_words("calibrated")
    with pytest.raises(InputError, match="score field"):
        correlation_test(*pair, models={"z1": MODEL})


@pytest.mark.parametrize(("scale", "shift"), [(1e-6, 0), (1e6, 0), (1, 1e6)])
def test_p_values_ignore_the_unit(scale, shift):
    x, y = NETWORK.for_correlation(np.random.default_rng(2))
    changed = correlation_test(x.with_values(x.values * scale + shift), y, draws=199).p_values
    assert changed == pytest.approx(correlation_test(x, y, draws=199).p_values, rel=1e-4)


def test_limits_are_stated():
    assert "allow only p = 6 and q = 1" in correlation_test(random_field(stations=10), p=9, draws=19).warnings[-1]
    with pytest.raises(InputError, match="8 or more stations"):
        correlation_test(random_field(stations=5))


def test_false_alarms_quickly():
    """The full study is benchmarks/studies.py. The limits here are 5% within Monte Carlo error."""
    grid = StudyGrid(("simple", "calibrated"), components=(4,))
    simple, calibrated = study_runs("size", 300, None, [32], 0, grid).run().to_frame()["rejections"]
    assert 0.02 <= calibrated <= 0.09
    assert simple > calibrated
