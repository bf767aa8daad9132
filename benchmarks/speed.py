"""Each speed target against its baseline, in one run, on the real table.

The cases are core, windows, and in the browser launch, triangle, dragging, turning, opening, looking and sharing.
"""

from common import arguments, header, real_table, row, wanted

# isort: split
import time
from dataclasses import replace
from functools import partial

import baselines
import in_browser
import numpy as np

from ionotrend.core import (
    choose_variogram,
    cross_validate,
    empirical_variogram,
    estimate_mean,
    fit_trend,
    fit_variogram,
    krige_map,
    prepare_curves,
    trend_windows,
)
from ionotrend.core.functional.basis import fourier_basis
from ionotrend.core.spatial.fields import field_variograms
from ionotrend.core.spatial.search import FixedParameters, fit_batch
from ionotrend.core.spatial.variogram import StationPairs, fit_weights


def timed(work, repeats):
    """The shortest time, and the result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def report(work, against, ours, theirs, most=None, least=None):
    ratio, target = (ours / theirs, f"at most {most:g}×") if most else (theirs / ours, f"{least:g}× faster")
    met = ratio <= most if most else ratio >= least
    row(
        work,
        against,
        f"{1000 * ours:,.1f}",
        f"{1000 * theirs:,.1f}",
        f"{ratio:.2f}",
        target,
        "yes" if met else "**no**",
    )


def variogram(real):
    def work():
        points = empirical_variogram(replace(real), 1.4)  # fresh records, so that no distance is remembered
        fit_variogram(points, "exponential")
        return points

    points = work()
    peer = partial(baselines.gstools_variogram, real, points.pairs.edges)
    np.testing.assert_allclose(points.semivariance, peer(), atol=1e-10)
    # In turn, so that each of our calls starts with a cold cache, as a user's single call does.
    ours, theirs = in_browser.in_turn(lambda _: timed(work, 1)[0], lambda _: timed(peer, 1)[0], 50)
    report("Functional variogram and exponential fit, median of single calls", "GSTools", ours, theirs, least=10)
    report("The same, best of 100", "GSTools", timed(work, 100)[0], timed(peer, 100)[0], least=16)


def kriging(real):
    choosing, model = timed(lambda: choose_variogram(replace(real)), 5)
    checking = timed(lambda: cross_validate(replace(real), model=model), 20)[0]
    report("`choose_variogram`", "one cross-validation", choosing, checking, most=20)
    ours, field = timed(lambda: krige_map(replace(real), 1980, model=model), 5)
    theirs, values = timed(lambda: baselines.gstools_maps(real, model, field), 5)
    np.testing.assert_allclose(field.values, values)
    report("A year of monthly 1° maps, with errors", "GSTools", ours, theirs, least=10)


def batched_fits(name, records, fields, nugget):
    pairs = StationPairs.within(records.distances, 1.4)
    lags, semivariance, counts = field_variograms(fields, pairs, "matheron")
    weights = fit_weights(counts, pairs.centres)
    each = [
        one
        for one in zip(*np.broadcast_arrays(lags, semivariance, weights), strict=True)
        if np.count_nonzero(one[2]) >= 4
    ]
    usable = np.broadcast_to(np.count_nonzero(counts, axis=1) >= 4, len(semivariance))
    ours, fits = timed(
        lambda: fit_batch(("exponential",), lags, semivariance, weights, 1.4, FixedParameters(None if nugget else 0.0)),
        5,
    )
    theirs, looped = timed(lambda: np.array([baselines.one_fit("exponential", *one, nugget) for one in each]), 1)
    errors = fits.squared_error[0, usable] / looped[:, 3]
    assert np.median(np.abs(errors - 1)) < 1e-5
    assert np.mean(errors < 1.001) > 0.99  # and where they differ, it is curve_fit that stopped at a poorer minimum
    report(f"{name} {len(each):,} fits", "a loop over `curve_fit`", ours, theirs, least=20)


def core(real):
    variogram(real)
    kriging(real)
    batched_fits("M1a's", real, real.values, nugget=False)
    curves = prepare_curves(real).curves.select(years=(1964, 1991))
    coefficients = (curves.values - estimate_mean(curves).curve) @ fourier_basis(336).T / 336
    rows, columns = np.tril_indices(73)
    batched_fits("CM3's", curves, coefficients[:, rows] * coefficients[:, columns], nugget=True)

    ours, fit = timed(lambda: fit_trend(real, "published", 4), 3)
    theirs, (trend, error) = timed(lambda: baselines.dense_published(real, len(fit.iterations) - 1), 1)
    assert abs(trend - fit.trend) < 0.25 * error, (trend, fit.trend)
    assert abs(error / fit.standard_error - 1) < 0.05
    report("One `published` fit", "dense matrices and `curve_fit`", ours, theirs, least=5)

    (one, fit), (every, result) = timed(lambda: fit_trend(real), 5), timed(lambda: trend_windows(real), 3)
    np.testing.assert_allclose(
        trend_windows(real, lengths=[58]).windows[0][2:4], (fit.trend, fit.standard_error), rtol=1e-5
    )
    report(f"All {len(result.windows)} `calibrated` windows", "one fit", every, one, most=8)


def published_windows(real):
    one = timed(lambda: fit_trend(real, "published", 4), 3)[0]
    every, result = timed(lambda: trend_windows(real, "published", 4), 3)
    for window in result.windows[::150]:
        alone = fit_trend(real.select(years=window[:2]), "published", 4)
        np.testing.assert_allclose(window.trend, alone.trend, rtol=1e-6)
    report(f"All {len(result.windows)} `published` windows, two cores", "one fit", every, one, most=120)


if __name__ == "__main__":
    options = arguments(__doc__)
    header("Work", "Against", "Ours (ms)", "Baseline (ms)", "Ratio", "Target", "Met")
    if wanted(options, "core"):
        core(real_table(options))
    if wanted(options, "windows"):
        published_windows(real_table(options))
    in_browser.measure(options.data / "fof2_noon_1958_2015.csv", report, partial(wanted, options))
