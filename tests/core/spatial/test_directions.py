"""Directions, drifts, the choice among them, maps and bands."""

from dataclasses import replace

import gstools
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from planted_fields import as_records, equatorial_field, planted_field, stretched

from ionotrend.core import (
    CovarianceOptions,
    InputError,
    VariogramModel,
    choose_variogram,
    cross_validate,
    empirical_variogram,
    estimate_components,
    estimate_mean,
    fit_variogram,
    krige,
    krige_map,
    simulated_network,
)
from ionotrend.core.spatial.directions import stretched_distances

SLOPING = VariogramModel("exponential", 0.02, 0.2, 0.6, anisotropy=2.5, drift="latitude")


@pytest.fixture(scope="module")
def sloping():
    return planted_field(0, anisotropy=3, gradient=-0.05)


@pytest.fixture(scope="module")
def patch():
    """So small, and so near the equator, that it is a plane."""
    random = np.random.default_rng(0)
    latitude, longitude = random.uniform(-2.5, 2.5, (2, 40))
    return as_records(latitude, longitude, random.standard_normal((40, 6)) + latitude[:, None])


def plane(latitude, longitude):
    return np.radians(longitude), np.radians(latitude)


@pytest.mark.parametrize(("name", "direction", "degrees"), [("east-west", [1, 0], 10), ("north-south", [0, 1], 22.5)])
def test_directional_bins_agree_with_gstools(patch, name, direction, degrees):
    points = empirical_variogram(patch, 0.06, bins=4, directional=True)
    where, ours = plane(patch.latitude, patch.longitude), points.directions == name
    _, theirs, counts = gstools.vario_estimate(
        where,
        patch.values.T,
        points.pairs.edges,
        direction=[direction],
        angles_tol=np.radians(degrees),
        return_counts=True,
    )
    np.testing.assert_array_equal(points.counts[ours], counts)
    np.testing.assert_allclose(points.semivariance[ours], theirs)


@pytest.mark.parametrize("anisotropy", [0.4, 1, 3])
def test_universal_kriging_agrees_with_gstools(patch, anisotropy):
    model = VariogramModel("exponential", 0.3, 0.7, 0.03, anisotropy=anisotropy, drift="latitude")
    peer = gstools.Exponential(dim=2, var=0.7, nugget=0.3, len_scale=[0.03, 0.03 / anisotropy])
    theirs = gstools.krige.Universal(peer, plane(patch.latitude, patch.longitude), patch.values[:, 2], [lambda x, y: y])
    value, variance = theirs(plane([1.0], [-0.5]))
    ours = krige(patch, 1.0, -0.5, model=model)
    np.testing.assert_allclose([ours.curve[2], ours.variance[2]], [value[0], variance[0]], rtol=2e-3)


def test_cross_validation_is_kriging_without_the_station_by_the_dense_formula(sloping):
    check, month = cross_validate(sloping, model=SLOPING), 7
    rows = np.flatnonzero(sloping.observed[:, month])
    covariance = SLOPING.covariance(stretched(sloping.latitude[rows], sloping.longitude[rows], 2.5))
    terms = np.column_stack([np.ones(len(rows)), sloping.latitude[rows]])
    system = np.block([[covariance[1:, 1:], terms[1:]], [terms[1:].T, np.zeros((2, 2))]])
    right = np.append(covariance[0, 1:], terms[0])
    weights, values = np.linalg.solve(system, right), sloping.values[rows, month]
    assert check.errors[rows[0], month] == pytest.approx(values[0] - weights[:-2] @ values[1:])
    assert check.variances[rows[0], month] == pytest.approx(SLOPING.sill - weights @ right)


@given(st.floats(0.01, 100), st.integers(0, 1000))
def test_any_anisotropy_gives_a_valid_covariance_over_the_whole_globe(anisotropy, seed):
    random = np.random.default_rng(seed)
    records = as_records(random.uniform(-90, 90, 30), random.uniform(-180, 180, 30), np.ones((30, 1)))
    assert np.linalg.eigvalsh(np.exp(-(stretched_distances(records, anisotropy) ** 2))).min() > -1e-10


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("anisotropy", "gradient"), [(3, 0), (1, -0.05), (3, -0.05)])
def test_a_planted_ratio_and_gradient_come_back(seed, anisotropy, gradient):
    model = choose_variogram(planted_field(seed, anisotropy, gradient))
    assert model.anisotropy == pytest.approx(anisotropy, rel=0.3)
    assert (model.gradient or 0) == pytest.approx(gradient, rel=0.3)
    assert model.north_south_range == model.range / model.anisotropy


@pytest.mark.parametrize("seed", range(3))
def test_an_isotropic_field_keeps_a_simple_model(seed):
    records = planted_field(seed)
    model = choose_variogram(records)
    assert (model.anisotropy, model.drift) == (1, None)
    assert model.rms_error == pytest.approx(cross_validate(records, model=model).rms_error)
    assert model.rms_error <= 1.02 * cross_validate(records).rms_error


def test_the_built_in_network_has_a_gradient_and_a_global_one_has_crests():
    assert choose_variogram(simulated_network().select(years=(1970, 1979))).gradient < -0.03
    assert choose_variogram(equatorial_field(0)[0]).drift == "equatorial"


@pytest.mark.parametrize(("scale", "shift"), [(1e-6, 0), (1e6, 0), (1, 1e6)])
def test_the_choice_does_not_depend_on_the_unit(network, scale, shift):
    records = network.select(years=(1998, 2005))  # with months of two stations, and of none
    usual, other = choose_variogram(records), choose_variogram(records.with_values(scale * records.values + shift))
    assert (other.family, other.drift) == (usual.family, usual.drift)
    assert (other.range, other.rms_error / scale) == pytest.approx((usual.range, usual.rms_error), rel=1e-4)


@pytest.mark.parametrize("count", [2, 3, 7, 9])
def test_few_stations_and_identical_curves_get_an_answer(sloping, count):
    few = sloping.select(sloping.stations[:count])
    assert np.isfinite(choose_variogram(few).rms_error)
    same = few.with_values(np.tile(np.arange(120.0), (count, 1)))
    assert choose_variogram(same).rms_error == pytest.approx(0, abs=1e-9)
    assert np.isfinite(krige_map(same, "1980-03", model=choose_variogram(same), step=5).standard_error).all()


def test_stations_that_come_and_go_do_not_move_a_mean_with_a_drift(sloping):
    values = sloping.values.copy()
    values[sloping.latitude < 42, 60:] = np.nan
    values[np.argsort(sloping.latitude)[:-4], 108:] = np.nan  # too few for a gradient of their own
    records, season = sloping.with_values(values), np.cos(2 * np.pi * np.arange(120) / 12)
    mean = estimate_mean(records, model=SLOPING, latitude=45)
    errors, plain = mean.curve - 8 - season, estimate_mean(records, "simple").curve - 8 - season
    assert abs(errors[60:108].mean()) < 0.1 < -plain[60:108].mean()
    assert abs(errors[108:].mean()) < 0.25 < 0.5 < -plain[108:].mean()
    assert np.mean(np.abs(errors) < mean.band[1] - mean.curve) > 0.88
    assert (mean.weights.sum(), mean.weights @ records.latitude) == pytest.approx((1, 45))
    assert "at 45°N" in str(mean)
    assert "In 12 months" in str(mean)


def test_the_band_holds_where_errors_are_larger():
    records, dip = equatorial_field(0, stations=60, months=60)
    model, inside = choose_variogram(records), []
    for row, code in enumerate(records.stations):
        others = records.select(set(records.stations) - {code})
        band = krige(others, records.latitude[row], records.longitude[row], model=model)
        inside.append(np.mean((band.lower <= records.values[row]) & (records.values[row] <= band.upper)))
    for part in (np.abs(dip) < 20, np.abs(dip) >= 20):
        assert 0.9 <= np.mean(np.array(inside)[part]) <= 0.985


@pytest.mark.parametrize("model", [None, SLOPING, replace(SLOPING, drift="dip", anisotropy=0.5)])
def test_each_cell_of_a_map_is_what_krige_gives(network, model):
    field = krige_map(network, ["1985-03", "2001-06", "2004-08", "1985-04"], model=model, step=4)
    for row, column in [(2, 5), (-3, 40)]:
        curve = krige(network, field.latitude[row], field.longitude[column], model=model).to_frame()
        expected = curve.set_index(["year", "month"]).loc[[(1985, 3), (2001, 6), (2004, 8), (1985, 4)]]
        np.testing.assert_allclose(field.values[:, row, column], expected["value"])
        ratios = (expected["upper"] - expected["value"]) / field.standard_error[:, row, column]
        assert ((ratios > 1.96) & (ratios < 3.2)).tolist() == [True, True, False, True]
    assert "No station was observed in 2004-08" in str(field)
    np.testing.assert_allclose(krige_map(network, "1985-03", model=model, step=4).values, field.values[0])


def test_a_map_crosses_the_date_line_and_fades_far_from_stations(sloping):
    moved = replace(sloping, longitude=(sloping.longitude + 320) % 360 - 180)
    field, usual = (krige_map(records, "1980-03", model=SLOPING) for records in (moved, sloping))
    np.testing.assert_allclose(field.values, usual.values)
    assert field.longitude[0] < 180 < field.longitude[-1]
    assert field.support[0, 0] < 0.3 < 0.8 < field.support.max()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda r: krige_map(r, "1950-03"), "run from 1980-01"),
        (lambda r: krige_map(r, "March"), "2011-01"),
        (lambda r: krige_map(r, "1980-03", step=0), "spacing"),
        (lambda r: krige_map(r, "1980-03", step=0.001), "larger step"),
        (lambda r: empirical_variogram(r, drift="lat"), "latitude"),
        (lambda r: empirical_variogram(r, drift="equatorial"), "both sides"),
        (lambda r: cross_validate(r.select(r.stations[:5]), model=SLOPING), "8 stations"),
        (lambda r: cross_validate(replace(r, latitude=np.full(50, 45.0)), model=SLOPING), "one latitude"),
        (lambda r: fit_variogram(empirical_variogram(r), anisotropy=3), "directional=True"),
        (lambda r: estimate_mean(r, latitude=45), "drift"),
        (lambda r: replace(SLOPING, anisotropy=0), "between"),
        (lambda r: CovarianceOptions(pooled_model=SLOPING), "direction or a drift"),
        (lambda r: CovarianceOptions(yearly_models={1980: SLOPING}), "direction or a drift"),
        (lambda r: estimate_components(r, model=SLOPING), "direction or a drift"),
    ],
)
def test_what_cannot_be_done_is_refused_with_a_remedy(sloping, call, words):
    with pytest.raises(InputError, match=words):
        call(sloping)


def test_either_range_can_be_held(sloping):
    points = empirical_variogram(sloping, drift="latitude", directional=True)
    free = fit_variogram(points, "exponential")
    for held in ({"range": free.range}, {"north_south_range": free.north_south_range}):
        fit = fit_variogram(points, "exponential", **held)
        assert {name: getattr(fit, name) for name in held} == pytest.approx(held)
        assert fit.anisotropy == pytest.approx(free.anisotropy, rel=0.15)


def test_on_the_real_table_latitude_cuts_the_error(real):
    model = choose_variogram(real)
    assert model.rms_error <= 0.44
    assert model.comparison()["rms_error"][0] == pytest.approx(0.567, abs=5e-4)


def test_the_band_holds_when_errors_are_mostly_offsets():
    inside = []
    for seed in range(12):
        field = planted_field(seed, gradient=-0.1, stations=40, months=24, missing=0)
        values = field.values + np.random.default_rng([seed, 1]).normal(0, 0.6, (40, 1))
        known = field.with_values(values).select(field.stations[:25])
        model = choose_variogram(known)
        assert model.drift or "steady gradient" in str(model)
        for row in range(25, 40):
            band = krige(known, field.latitude[row], field.longitude[row], model=model)
            inside.append(np.mean((band.lower <= values[row]) & (values[row] <= band.upper)))
    assert 0.91 <= np.mean(inside) <= 0.985


def test_blank_months_are_blank_in_every_grid_and_a_yearly_value_gives_one_map(network, sloping):
    frame = krige_map(network, 2004, step=10).to_frame()
    assert frame[frame["month"] > 6].drop(columns=["year", "month", "lat", "lon"]).isna().all(axis=None)
    yearly = replace(sloping.with_values(np.where(sloping.months % 12 == 6, sloping.values, np.nan)), yearly=True)
    assert krige_map(yearly, 1980, step=5).months == krige_map(yearly, "1980-11", step=5).months == ("1980-07",)


def test_too_few_bins_allow_no_range_in_any_direction(sloping):
    assert "no range can be fitted" in str(choose_variogram(sloping, bins=1))
