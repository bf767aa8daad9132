"""From raw records to curves that can be compared (Gromenko et al. 2012, section 8)."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ionotrend.core.errors import InputError, require_choice
from ionotrend.core.functional.completion import (
    DEFAULT_COVERAGE,
    LONGEST_LINE,
    choose_by_coverage,
    fill_from_neighbours,
    interpolate_gaps,
)
from ionotrend.core.functional.scaling import (
    PAPER_SCALING,
    LatitudeScaling,
    fit_latitude_scaling,
    remove_latitude_scaling,
)
from ionotrend.core.geophysics.magnetic import FIRST_YEAR, LAST_YEAR, field_terms
from ionotrend.core.quantities import FOF2, Quantity
from ionotrend.core.records import Records

SCALINGS = ("fitted", "paper", "none")


def smooth_curves(records: Records, level: int = 4) -> Records:
    """The MODWT smooth with the LA(8) wavelet, reflected at the ends. Level 4 is the paper's "16 month averaging".

    The smooth is a filter whose gain is the product of the scaling filter's squared gains at doubling frequencies.
    """
    if not records.observed.all():
        raise InputError("Smoothing needs curves with no gaps. Complete them first.")
    if level not in range(1, 9):
        raise InputError(f"The smoothing level is {level}. Choose from 1 to 8.")
    months = records.values.shape[1]
    sines = np.sin(np.pi * np.outer(2 ** np.arange(level), np.fft.rfftfreq(2 * months))) ** 2
    gain = np.prod((1 - sines) ** 4 * sum(math.comb(3 + power, power) * sines**power for power in range(4)), axis=0)
    smooth = np.fft.irfft(np.fft.rfft(np.hstack([records.values, records.values[:, ::-1]])) * gain)[:, :months]
    removed = 1 - smooth.var(axis=1).sum() / (records.values.var(axis=1).sum() or np.inf)
    return records.with_values(
        smooth, f"Smoothed over {2**level} months, which took out {removed:.0%} of the variance in time."
    )


def magnetic_curves(records: Records, centred: bool = True) -> Records:
    """sin I cos I at the records' stations, in all their months (Gromenko et al. 2012, eq. 8.3).

    Each station's own average is removed unless `centred` is false. That leaves the field's change, whose first
    component is the straight line that the paper describes.
    """
    values = field_terms(records.latitude, records.longitude, records.months)["M"]
    if np.isnan(values).any():
        raise InputError(f"IGRF covers {FIRST_YEAR} to {LAST_YEAR}. Select years within that span.")
    values = values - values.mean(axis=1, keepdims=True) if centred else values
    return replace(records, values=values, quantity=Quantity("sin I cos I"), planted_trend=None, notes=())


@dataclass(frozen=True)
class Preparation:
    """`scaling` is "fitted", "paper" (the paper's a, b and c) or "none"; by default it is fitted for foF2 alone."""

    coverage: float = DEFAULT_COVERAGE
    longest_line: int = LONGEST_LINE
    smooth: bool = True
    scaling: str | None = None


@dataclass(frozen=True, eq=False)
class PreparedCurves:
    """The records after each step. The notes of the last say what every step changed."""

    chosen: Records
    filled: Records
    smoothed: Records
    curves: Records
    scaling: LatitudeScaling | None


def prepare_curves(records: Records, preparation: Preparation | None = None) -> PreparedCurves:
    """Choose by coverage, bridge short gaps, fill long ones from the neighbours, smooth, and remove G(L)."""
    preparation = preparation or Preparation()
    kind = preparation.scaling or ("fitted" if records.quantity == FOF2 else "none")
    require_choice("latitude scaling", kind, SCALINGS)
    chosen = choose_by_coverage(records, preparation.coverage)
    bridged = interpolate_gaps(chosen, preparation.longest_line)
    filled = interpolate_gaps(fill_from_neighbours(bridged, records.select(years=chosen.years)))
    smoothed = smooth_curves(filled) if preparation.smooth else filled
    if kind == "none":
        return PreparedCurves(chosen, filled, smoothed, smoothed, None)
    scaling = PAPER_SCALING if kind == "paper" else fit_latitude_scaling(smoothed)
    return PreparedCurves(chosen, filled, smoothed, remove_latitude_scaling(smoothed, scaling), scaling)


def prepare_second(second: Records, first: Records, preparation: Preparation) -> Records:
    """A second field, cut to the first's stations and years, and prepared alike. Only foF2 is scaled by latitude."""
    if not (shared := set(second.stations) & set(first.stations)):
        raise InputError("The second field has none of these stations. Both fields must use the same codes.")
    alike = preparation if second.quantity == FOF2 else replace(preparation, scaling="none")
    return prepare_curves(second.select(shared, years=first.years), alike).curves
