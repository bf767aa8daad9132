"""How well the chosen variogram predicts, and whether its bands hold. The cases are real, planted and bands."""

from common import arguments, header, real_table, row, wanted

# isort: split
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from ionotrend.core import choose_variogram, cross_validate, empirical_variogram, fit_variogram, krige
from ionotrend.core.spatial.models import bare

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from planted_fields import equatorial_field, planted_field


def error(records, model):
    return cross_validate(records, model=model).rms_error


def papers(records):
    return fit_variogram(empirical_variogram(records))


def dragged(model, random):
    """Each of the four handles moves by a factor of up to 1.5, 3 or 10."""
    reach = np.log(random.choice([1.5, 3, 10]))
    nugget, partial_sill, east, north = np.exp(random.uniform(-reach, reach, 4))
    return replace(
        bare(model),
        nugget=model.nugget * nugget,
        partial_sill=model.partial_sill * partial_sill,
        range=model.range * east,
        anisotropy=model.anisotropy * east / north,
    )


def on_the_real_table(real):
    model, random = choose_variogram(real), np.random.default_rng(0)
    header("Model", "Family", "Anisotropy", "RMS error (MHz)")
    for each in model.comparison().itertuples():
        row(each.model + " (chosen)" * each.chosen, each.family, f"{each.anisotropy:.2f}", f"{each.rms_error:.4f}")
    best = min(error(real, dragged(model, random)) for _ in range(200))
    print(f"\nThe best of 200 drags beats the chosen model by {1 - best / model.rms_error:.1%}.")
    gains = []
    for _ in range(20):
        halves = [real.select(codes) for codes in np.array_split(random.permutation(real.stations), 2)]
        gains.append(1 - error(halves[1], choose_variogram(halves[0])) / error(halves[1], papers(halves[0])))
    low, middle, high = np.percentile(gains, [0, 50, 100])
    print(
        f"Chosen on one half, it beats the papers' on the other by {middle:.0%} ({low:.0%} to {high:.0%}; 20 splits)."
    )


def on_planted_fields(runs):
    header("Planted", "Figure", "Median", "Least", "Most", "Runs within the limit")

    def report(planted, figure, found, low, high):
        inside = np.sum((np.array(found) >= low) & (np.array(found) <= high))
        row(planted, figure, *(f"{value:.3f}" for value in np.percentile(found, [50, 0, 100])), f"{inside} of {runs}")

    for family in ("exponential", "gaussian"):
        fields = [planted_field(seed, family=family) for seed in range(runs)]
        ratios = [choose_variogram(field).rms_error / error(field, papers(field)) for field in fields]
        report(f"Isotropic, {family}", "error over the papers'", ratios, 0, 1.02)
    for anisotropy, gradient in ((3, 0), (1 / 3, 0), (1, -0.05), (3, -0.05), (1, -0.1)):
        models = [choose_variogram(planted_field(seed, anisotropy, gradient)) for seed in range(runs)]
        name = f"Ratio {anisotropy:.2g}, gradient {gradient:g}"
        report(name, "ratio over the truth", [model.anisotropy / anisotropy for model in models], 0.7, 1.3)
        if gradient:
            report(name, "gradient over the truth", [(model.gradient or 0) / gradient for model in models], 0.7, 1.3)


def covered(records):
    """For each value, whether the band that the other stations give holds it. The model is chosen without it, too."""
    inside = np.full(records.values.shape, np.nan)
    for index, code in enumerate(records.stations):
        others = records.select([other for other in records.stations if other != code])
        band = krige(others, records.latitude[index], records.longitude[index], model=choose_variogram(others))
        columns = others.months - records.first_month
        values = records.values[index, columns]
        known = ~np.isnan(values + band.curve)
        inside[index, columns[known]] = ((band.lower <= values) & (values <= band.upper))[known]
    return inside


def bands(real):
    header("Held-out values", "Within the 95% band")
    inside, south = covered(real), real.latitude < 38
    row("Real, south of 38°N", f"{np.nanmean(inside[south]):.1%}")
    row("Real, north of 38°N", f"{np.nanmean(inside[~south]):.1%}")
    field, dip = equatorial_field(0)
    inside, near = covered(field), np.abs(dip) < 20
    row("Simulated, within 20° of the dip equator", f"{np.nanmean(inside[near]):.1%}")
    row("Simulated, elsewhere", f"{np.nanmean(inside[~near]):.1%}")


if __name__ == "__main__":
    options = arguments(__doc__, runs=20)
    if wanted(options, "real"):
        on_the_real_table(real_table(options))
    if wanted(options, "planted"):
        on_planted_fields(options.runs)
    if wanted(options, "bands"):
        bands(real_table(options))
