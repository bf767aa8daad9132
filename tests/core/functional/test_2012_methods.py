import gstools
import numpy as np
import pytest
import pywt
from hypothesis import given
from hypothesis import strategies as st
from samples import MODEL, make_records, random_field
from scipy.optimize import curve_fit

from ionotrend.core import (
    InputError,
    LatitudeScaling,
    Preparation,
    cross_validate,
    empirical_variogram,
    estimate_components,
    estimate_mean,
    fit_latitude_scaling,
    fit_variogram,
    krige,
    magnetic_curves,
    magnetic_latitude,
    prepare_curves,
    remove_latitude_scaling,
    run_study,
    smooth_curves,
)
from ionotrend.core.distance import unit_vectors
from ionotrend.core.functional.basis import fourier_basis
from ionotrend.core.functional.mean import MEAN_METHODS
from ionotrend.core.geophysics.catalogue import station_catalogue
from ionotrend.core.simulation.designs import TRUE_COMPONENTS, TRUE_MEAN, Network
from ionotrend.core.spatial.fields import field_means, field_variograms
from ionotrend.core.spatial.variogram import StationPairs, curve_variogram

WORLD = Network(*station_catalogue()[["lat", "lon"]].drop_duplicates().to_numpy()[:100].T)


@pytest.mark.parametrize("level", [1, 4])
def test_smooth_equals_pywavelets(level):
    records = random_field(stations=3, months=336)
    for curve, smooth in zip(records.values, smooth_curves(records, level).values, strict=True):
        expected = pywt.mra(np.concatenate([curve, curve[::-1]]), "sym4", level, transform="swt")[0][:336]
        np.testing.assert_allclose(smooth, expected, atol=1e-9)


@given(st.floats(0.3, 0.7), st.floats(1, 8))
def test_planted_scaling_is_recovered(a, c):
    flat = WORLD.records(np.tile(8 + np.sin(np.arange(24)), (100, 1)))
    latitudes = magnetic_latitude(flat)
    planted = LatitudeScaling(a, (1 - a) / np.cos(np.radians(np.abs(latitudes).min())) ** c, c)
    records = flat.with_values(flat.values * planted(latitudes)[:, None])
    fit = fit_latitude_scaling(records)
    assert (fit.a, fit.b, fit.c) == pytest.approx((planted.a, planted.b, c), rel=1e-4)
    assert fit.scatter < fit_latitude_scaling(records, magnetic=False).scatter
    np.testing.assert_allclose(remove_latitude_scaling(records, fit).values, flat.values, rtol=1e-5)


def test_every_step_reports(network):
    steps = prepare_curves(network)
    added = steps.curves.notes[len(network.notes) :]
    assert [note.split()[0] for note in added] == ["Used", "Filled", "Filled", "Smoothed", "Divided", "No"]
    assert "poorly determined" in steps.scaling.warnings[0]
    assert prepare_curves(network, Preparation(scaling="paper")).scaling.c == 4.2631
    field = estimate_components(magnetic_curves(steps.curves))
    assert field.explained[0] > 0.9
    assert abs(np.corrcoef(field.functions[0], field.time)[0, 1]) > 0.99


def test_the_fields_change_at_the_real_stations_is_a_line_as_the_paper_found(real):
    field = estimate_components(magnetic_curves(prepare_curves(real).curves))
    assert field.explained[0] > 0.9
    assert abs(np.corrcoef(field.functions[0], field.time)[0, 1]) > 0.99


@given(st.integers(0, 1000), st.sampled_from(["matheron", "cressie"]), st.sampled_from([0, 0.2]))
def test_batched_variograms_equal_single_ones(seed, estimator, missing):
    records = random_field(seed, 15, 4, missing=missing)
    pairs = StationPairs.within(records.distances, None)
    lags, semivariance, counts = np.broadcast_arrays(*field_variograms(records.values, pairs, estimator))
    for month in range(4):
        single = curve_variogram(records.values[:, [month]], pairs, estimator)
        np.testing.assert_allclose(semivariance[month, counts[month] > 0], single.semivariance, atol=1e-10)
        np.testing.assert_allclose(lags[month, counts[month] > 0], single.lags)


def test_m1_weights_solve_equations_2_6_and_2_7():
    records, fits = random_field(1, 60, 6), []
    for month in range(6):
        points = empirical_variogram(records.with_values(np.where(np.arange(6) == month, records.values, np.nan)))
        fits.append(
            curve_fit(
                lambda d, s, r: s * (1 - np.exp(-d / r)),
                points.lags,
                points.semivariance,
                (1, 0.2),
                points.weights**-0.5,
            )[0]
        )
    covariances = {
        "M1a": sum(s * np.exp(-records.distances / r) for s, r in fits),
        "M1b": np.exp(-records.distances / np.mean(fits, axis=0)[1]),
    }
    for method, covariance in covariances.items():
        expected = np.linalg.solve(covariance, np.ones(60))
        np.testing.assert_allclose(estimate_mean(records, method).weights, expected / expected.sum(), atol=2e-5)


def test_batched_means_are_near_each_fields_own_gls_mean():
    records = random_field(2, 50, 30)
    found = field_means(records, records.values, None, "matheron")[0]
    for month, mean in enumerate(found):
        single = records.with_values(np.where(np.arange(30) == month, records.values, np.nan))
        assert mean == pytest.approx(
            estimate_mean(single, model=fit_variogram(empirical_variogram(single), "exponential")).curve[0], abs=0.03
        )


def test_fourier_basis_is_the_papers():
    basis = fourier_basis(336)
    np.testing.assert_allclose(basis @ basis.T / 336, np.eye(73), atol=1e-12)
    assert len(fourier_basis(4)) == 3


@pytest.mark.parametrize("basis", ["fourier", "curves"])
def test_cm3_finds_planted_components(basis):
    result = estimate_components(WORLD.for_components(np.random.default_rng(0)), "CM3", basis=basis)
    assert abs(result.functions[0] @ TRUE_COMPONENTS[0]) / 336 > 0.99
    np.testing.assert_allclose(result.rebuilt(2), result.records.values, atol=0.1)


@pytest.mark.parametrize("method", MEAN_METHODS)
def test_every_mean_copes_with_gaps_and_twins(network, method):
    mean = estimate_mean(network, method)
    np.testing.assert_array_equal(np.isfinite(mean.curve), network.observed.any(axis=0))
    assert np.nanmedian(np.abs(mean.curve - estimate_mean(network, "simple").curve)) < 0.2
    assert np.isfinite(mean.band[0][network.observed.sum(axis=0) > 2]).all()


@given(st.integers(0, 1000))
def test_kriging_equals_gstools(seed):
    records = random_field(seed, 12, 3, missing=0.2)
    ours, target = krige(records, 42.0, 7.0, model=MODEL), unit_vectors(np.array([42.0]), np.array([7.0])).T
    model = gstools.Exponential(dim=3, var=MODEL.partial_sill, len_scale=MODEL.range, nugget=MODEL.nugget)
    for month, present in enumerate(records.observed.T):
        places = unit_vectors(records.latitude[present], records.longitude[present]).T
        value, variance = gstools.krige.Ordinary(model, places, records.values[present, month])(target)
        assert (ours.curve[month], ours.variance[month]) == pytest.approx((value[0], variance[0]), rel=1e-8)


def test_cross_validation_equals_kriging_without_the_station():
    records = random_field(stations=10, months=20, missing=0.2)
    rest = krige(records.select(records.stations[1:]), records.latitude[0], records.longitude[0], model=MODEL)
    np.testing.assert_allclose(
        cross_validate(records, model=MODEL).errors[0], records.values[0] - rest.curve, atol=1e-10
    )
    with pytest.raises(InputError, match="same month"):
        krige(make_records([[1, np.nan], [np.nan, 2]]), 0, 0, model=MODEL)


def test_bands_cover_quickly():
    """The full study is benchmarks/studies.py."""
    covered = []
    for run in range(150):
        drawn, left_out = WORLD.for_mean(np.random.default_rng(run)), run % 100
        kriged = krige(
            drawn.select(set(drawn.stations) - {drawn.stations[left_out]}),
            drawn.latitude[left_out],
            drawn.longitude[left_out],
        )
        cases = ((*estimate_mean(drawn).band, TRUE_MEAN), (kriged.lower, kriged.upper, drawn.values[left_out]))
        covered.append([np.mean((lower <= truth) & (truth <= upper)) for lower, upper, truth in cases])
    assert np.mean(covered, axis=0) == pytest.approx([0.94, 0.94], abs=0.05)


def test_studies_are_seeded_and_report_their_error():
    first, again, other = (run_study("mean", 6, sizes=[32, 500], seed=seed) for seed in (1, 1, 2))
    assert first.to_frame().equals(again.to_frame())
    assert not first.to_frame().equals(other.to_frame())
    assert (first.to_frame()["monte_carlo_error"] > 0).all()
    assert "stand in for 500" in first.warnings[0]
    power = run_study("power", 2, stations=random_field(stations=30)).to_frame()
    assert power.query("correlation == 1 and test == 'simple'")["rejections"].mean() > 0.7
