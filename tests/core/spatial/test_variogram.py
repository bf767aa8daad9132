import itertools
from dataclasses import replace

import gstools
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import make_records, random_field
from scipy.optimize import least_squares

from ionotrend.core import InputError, VariogramModel, empirical_variogram, fit_variogram
from ionotrend.core.distance import chordal_distances
from ionotrend.core.spatial.fitting import variogram_misfit

STRUCTURED = ["exponential", "gaussian", "matern"]


def exact_points(model):
    points = empirical_variogram(random_field(stations=60, months=2), 1.4)
    return replace(points, semivariance=model.semivariance(points.lags))


@given(st.lists(st.floats(-90, 90), min_size=2, max_size=2), st.lists(st.floats(-180, 360), min_size=2, max_size=2))
def test_chord_is_equation_1_2(latitude, longitude):
    (a, b), (c, d) = np.radians(latitude), np.radians(longitude)
    expected = 2 * np.sqrt(np.sin((a - b) / 2) ** 2 + np.cos(a) * np.cos(b) * np.sin((c - d) / 2) ** 2)
    assert chordal_distances(np.array(latitude), np.array(longitude))[0, 1] == pytest.approx(expected, abs=1e-12)


def test_chord_across_the_date_line():
    assert 6371 * chordal_distances(np.zeros(2), np.array([179, -179]))[0, 1] == pytest.approx(222, abs=0.5)


@pytest.mark.parametrize("estimator", ["matheron", "cressie"])
def test_equals_gstools_on_a_network_with_gaps(network, estimator):
    points = empirical_variogram(network, 1.4, estimator=estimator)
    arcs = 2 * np.arcsin(points.pairs.edges / 2)
    _, expected, counts = gstools.vario_estimate(
        (network.latitude, network.longitude),
        network.values.T,
        arcs,
        estimator=estimator,
        latlon=True,
        return_counts=True,
    )
    np.testing.assert_allclose(points.semivariance, expected, rtol=0, atol=1e-10)
    np.testing.assert_array_equal(points.counts, counts)


@given(st.integers(0, 1000), st.sampled_from(["matheron", "cressie"]))
def test_equals_a_double_loop(seed, estimator):
    records, bins = random_field(seed, 9, 14, missing=0.35), {}
    for first, second in itertools.combinations(range(len(records.stations)), 2):
        for difference in records.values[first] - records.values[second]:
            if records.distances[first, second] < 1.2 and not np.isnan(difference):
                bins.setdefault(int(records.distances[first, second] / 0.2), []).append(difference)
    expected = [
        np.mean(np.square(d)) / 2
        if estimator == "matheron"
        else np.mean(np.sqrt(np.abs(d))) ** 4 / (0.457 + 0.494 / len(d) + 0.045 / len(d) ** 2) / 2
        for _, d in sorted(bins.items())
    ]
    found = empirical_variogram(records, 1.2, bins=6, estimator=estimator).semivariance
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-10)


@given(st.sampled_from(STRUCTURED), st.floats(0, 1), st.floats(0.2, 3), st.floats(0.1, 0.9))
def test_exact_points_give_back_their_model(family, nugget, partial_sill, reach):
    fit = fit_variogram(exact_points(VariogramModel(family, nugget, partial_sill, reach)))
    assert fit.family == family
    assert (fit.nugget, fit.partial_sill, fit.range) == pytest.approx((nugget, partial_sill, reach), rel=1e-3, abs=1e-3)


@pytest.mark.parametrize("family", STRUCTURED)
@pytest.mark.parametrize("seed", range(3))
def test_planted_field_is_recovered(family, seed):
    fit = fit_variogram(
        empirical_variogram(random_field(seed, 80, 2000, VariogramModel(family, 0.3, 1.2, 0.25), 0.3)), family
    )
    assert (fit.nugget, fit.partial_sill, fit.range) == pytest.approx((0.3, 1.2, 0.25), rel=0.12)


@pytest.mark.parametrize("family", STRUCTURED)
@pytest.mark.parametrize(
    "held", [{}, {"nugget": 0}, {"nugget": 0.4}, {"partial_sill": 0.5}, {"range": 0.2}, {"sill": 0.9}]
)
def test_no_optimiser_beats_the_fit(family, held):
    points = empirical_variogram(random_field(3, 30, 8))
    fit = fit_variogram(points, family, **held)

    def errors(free):
        values = dict(zip(("nugget", "partial_sill", "range"), free, strict=True)) | held
        if "sill" in values:
            values["nugget"] = min(values["nugget"], values["sill"])
            values["partial_sill"] = values.pop("sill") - values["nugget"]
        return np.sqrt(points.weights) * (
            VariogramModel(family, **values).semivariance(points.lags) - points.semivariance
        )

    best = least_squares(errors, [0.2, 0.8, 0.3], bounds=([0, 0, 0.02], [9, 9, 3]))
    assert fit.misfit <= np.linalg.norm(best.fun) + 1e-6
    assert fit.misfit == pytest.approx(variogram_misfit(points, fit))
    assert {name: getattr(fit, name) for name in held} == pytest.approx(held)


@pytest.mark.parametrize("smoothness", [0.5, 1.0, 1.5, 2.5])
def test_matern_equals_gstools(smoothness):
    distance = np.linspace(0.01, 2, 30)
    peer = gstools.Matern(dim=3, len_scale=0.4 / np.sqrt(2), nu=smoothness)
    np.testing.assert_allclose(
        VariogramModel("matern", 0, 1, 0.4, smoothness).correlation(distance), peer.correlation(distance)
    )


def test_no_structure_is_called_flat():
    assert fit_variogram(exact_points(VariogramModel("flat", 2.0, 0, 1))).family == "flat"


@pytest.mark.parametrize(("scale", "shift"), [(1e-6, 0), (1e6, 0), (1, 1e6)])
def test_range_ignores_the_unit(scale, shift):
    records = random_field(missing=0.2)
    fits = [
        fit_variogram(empirical_variogram(r)) for r in (records, records.with_values(records.values * scale + shift))
    ]
    assert fits[1].range == pytest.approx(fits[0].range, rel=1e-6)


def test_empty_bins_are_left_out_and_a_remote_station_changes_nothing():
    values = np.random.default_rng(0).normal(8, 1, (7, 30))
    latitude, longitude = [50, 51, 52, 50, 51, 52, -60], [0, 1, 2, 100, 101, 102, -130]
    near = empirical_variogram(make_records(values[:6], latitude[:6], longitude[:6]), 1.4)
    np.testing.assert_allclose(
        empirical_variogram(make_records(values, latitude, longitude), 1.4).semivariance, near.semivariance
    )
    assert len(near.lags) == 2


def test_reasons_where_there_is_no_variogram():
    with pytest.raises(InputError, match="closest pair is 111 km"):
        empirical_variogram(make_records(np.ones((2, 3)), [0, 1], [0, 0]), 0.001)
    with pytest.raises(InputError, match="at least two"):
        empirical_variogram(make_records(np.ones((1, 3))))
    with pytest.raises(InputError, match="same month"):
        empirical_variogram(make_records([[1, np.nan], [np.nan, 2]]))
    with pytest.raises(InputError, match="Did you mean 'gaussian'"):
        fit_variogram(empirical_variogram(random_field()), "gausian")
