"""From raw records to curves that can be compared (Gromenko et al. 2012, section 8)."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ionotrend.core.checks import require_kind, require_whole_number, yes_or_no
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
from ionotrend.core.messages import Kind, Note
from ionotrend.core.records import Records, require_monthly
from ionotrend.core.records.quantities import FOF2, Quantity
from ionotrend.core.results import Result, note_lines

SCALINGS = ("fitted", "paper", "none")


def smooth_curves(records: Records, level: int = 4) -> Records:
    """Smooth each curve in time (Gromenko et al. 2012, section 8).

    This is the MODWT smooth with the LA(8) wavelet, reflected at the ends: a filter whose gain is the product of the
    scaling filter's squared gains at doubling frequencies.

    Parameters
    ----------
    records : Records
        Curves with no gaps, such as `complete_curves` gives.
    level : int
        From 1 to 8, to smooth over 2^level months. Level 4 is the paper's "16 month averaging".

    Returns
    -------
    Records
        With a note on how much of the variance was taken out.

    Examples
    --------
    >>> from ionotrend.core import complete_curves, simulated_network, smooth_curves
    >>> records = simulated_network().select(years=(1980, 1989))
    >>> smooth_curves(complete_curves(records)).notes[-1]
    'Smoothed over 16 months, which took out 37% of the variance in time.'
    """
    records = require_monthly(records, "smooth_curves")
    level = require_whole_number("The smoothing level", level)
    if not records.observed.all():
        raise InputError("Smoothing needs curves with no gaps. Complete them first.")
    if level not in range(1, 9):
        raise InputError(f"The smoothing level is {level}. Choose from 1 to 8.")
    months = records.values.shape[1]
    sines = np.sin(np.pi * np.outer(2 ** np.arange(level), np.fft.rfftfreq(2 * months))) ** 2
    gain = np.prod((1 - sines) ** 4 * sum(math.comb(3 + power, power) * sines**power for power in range(4)), axis=0)
    smooth = np.fft.irfft(np.fft.rfft(np.hstack([records.values, records.values[:, ::-1]])) * gain)[:, :months]
    removed = 1 - smooth.var(axis=1).sum() / (records.values.var(axis=1).sum() or np.inf)
    note = f"Smoothed over {2**level} months, which took out {removed:.0%} of the variance in time."
    return records.with_values(smooth, Note(note, kind=Kind.SMOOTHED))


def magnetic_curves(records: Records, centred: bool = True) -> Records:
    """sin I cos I at the records' stations, from IGRF's inclination I (Gromenko et al. 2012, eq. 8.3).

    Parameters
    ----------
    records : Records
        Gives the stations and the months. Its values are not used.
    centred : bool
        Whether to remove each station's own average. That leaves the field's change, whose first component is
        the straight line that the paper describes.

    Returns
    -------
    Records
        With no gaps and no unit.

    Examples
    --------
    >>> from ionotrend.core import magnetic_curves, simulated_network
    >>> records = simulated_network().select(years=(1980, 1989))
    >>> magnetic_curves(records).quantity.name
    'sin I cos I'
    """
    records, centred = require_monthly(records, "magnetic_curves"), yes_or_no("centred", centred)
    values = field_terms(records.latitude, records.longitude, records.months)["M"]
    if np.isnan(values).any():
        raise InputError(f"IGRF covers {FIRST_YEAR} to {LAST_YEAR}. Select years within that span.")
    values = values - values.mean(axis=1, keepdims=True) if centred else values
    return replace(records, values=values, quantity=Quantity("sin I cos I"), planted_trend=None, notes=())


@dataclass(frozen=True)
class Preparation:
    """The settings of `prepare_curves`.

    Parameters
    ----------
    coverage : float
        The share of the months, above 0 and up to 1, in which a station must have been observed.
    longest_line : int
        The longest gap, in months, that a straight line bridges.
    smooth : bool
        Whether to smooth over 16 months.
    scaling : {"fitted", "paper", "none"}, optional
        The G(L) to divide by; "paper" has the paper's a, b and c. By default it is fitted for foF2, and other
        quantities are not scaled.

    Examples
    --------
    >>> from ionotrend.core import Preparation, prepare_curves, simulated_network
    >>> records = simulated_network().select(years=(1980, 1989))
    >>> prepare_curves(records, Preparation(scaling="paper")).scaling.a
    0.5495
    """

    coverage: float = DEFAULT_COVERAGE
    longest_line: int = LONGEST_LINE
    smooth: bool = True
    scaling: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "smooth", yes_or_no("smooth", self.smooth))


@dataclass(frozen=True, eq=False, repr=False)
class PreparedCurves(Result):
    """The records after each step of `prepare_curves`. An analysis that is given this takes its `curves`.

    Attributes
    ----------
    chosen : Records
        The stations and years with enough coverage.
    filled : Records
        Those, with no gaps.
    smoothed : Records
        Those, smoothed if that was asked for.
    curves : Records
        Those, divided by G(L). Their notes say what every step changed.
    scaling : LatitudeScaling or None
        The G(L) that was removed.

    Examples
    --------
    >>> from ionotrend.core import prepare_curves, simulated_network
    >>> records = simulated_network().select(years=(1980, 1989))
    >>> prepared = prepare_curves(records)
    >>> bool(prepared.chosen.observed.all()), bool(prepared.filled.observed.all())
    (False, True)
    """

    chosen: Records
    filled: Records
    smoothed: Records
    curves: Records
    scaling: LatitudeScaling | None

    def to_frame(self) -> pd.DataFrame:
        """The finished curves, with the columns of `Records.to_frame`."""
        return self.curves.to_frame()

    def _summary(self) -> list[str]:
        return [f"Prepared curves: {self.curves.summary}", *note_lines(self.curves.notes)]


def prepare_curves(records: Records, preparation: Preparation | None = None) -> PreparedCurves:
    """Make curves that can be compared (Gromenko et al. 2012, section 8).

    The steps are: choose by coverage, bridge short gaps, fill long ones from the neighbours, smooth, and remove G(L).

    Parameters
    ----------
    records : Records
        The curves, or what stands for them: a DataFrame, an xarray object, prepared curves or a read session.
    preparation : Preparation, optional
        The settings of the steps.

    Returns
    -------
    PreparedCurves
        The records after each step, with the finished ones as `curves`.

    Examples
    --------
    >>> from ionotrend.core import prepare_curves, simulated_network
    >>> records = simulated_network().select(years=(1980, 1989))
    >>> prepare_curves(records).curves.values.shape
    (36, 120)
    """
    records = require_monthly(records, "prepare_curves")
    preparation = _given_or_default(preparation)
    kind = preparation.scaling
    if kind is None:
        kind = "fitted" if records.quantity == FOF2 else "none"
    require_choice("latitude scaling", kind, SCALINGS)
    chosen = choose_by_coverage(records, preparation.coverage)
    bridged = interpolate_gaps(chosen, preparation.longest_line)
    filled = interpolate_gaps(fill_from_neighbours(bridged, records.select(years=chosen.years)))
    smoothed = smooth_curves(filled) if preparation.smooth else filled
    if kind == "none":
        return PreparedCurves(chosen, filled, smoothed, smoothed, None)
    scaling = PAPER_SCALING if kind == "paper" else fit_latitude_scaling(smoothed)
    return PreparedCurves(chosen, filled, smoothed, remove_latitude_scaling(smoothed, scaling), scaling)


def prepare_second(second: Records, first: Records, preparation: Preparation | None = None) -> Records:
    """Prepare a second field to match the first, for `correlation_test`. Only foF2 is scaled by latitude.

    Parameters
    ----------
    second : Records
        The field to prepare, under the same station codes as the first.
    first : Records
        The prepared curves whose stations and years it is cut to.
    preparation : Preparation, optional
        The settings with which the first was prepared.

    Returns
    -------
    Records
        The second field's finished curves.

    Examples
    --------
    >>> from ionotrend.core import magnetic_curves, prepare_curves, prepare_second, simulated_network
    >>> curves = prepare_curves(simulated_network().select(years=(1980, 1989))).curves
    >>> prepare_second(magnetic_curves(curves), curves).stations == curves.stations
    True
    """
    second, first = require_monthly(second, "prepare_second"), require_monthly(first, "prepare_second")
    preparation = _given_or_default(preparation)
    if not (shared := set(second.stations) & set(first.stations)):
        raise InputError("The second field has none of these stations. Both fields must use the same codes.")
    alike = preparation if second.quantity == FOF2 else replace(preparation, scaling="none")
    return prepare_curves(second.select(shared, years=first.years), alike).curves


def _given_or_default(preparation: object) -> Preparation:
    if preparation is None:
        return Preparation()
    remedy = 'Give the settings as in Preparation(coverage=0.8, scaling="paper").'
    return require_kind("preparation", preparation, Preparation, remedy)
