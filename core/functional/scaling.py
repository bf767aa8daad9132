"""The fall of foF2's amplitude with latitude (Gromenko et al. 2012, eqs. 8.1 and 8.2)."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array, observed_mean
from ionotrend.core.checks import require_kind, require_number, require_numbers, yes_or_no
from ionotrend.core.errors import InputError
from ionotrend.core.geophysics.magnetic import FIRST_YEAR, LAST_YEAR, dip_latitude
from ionotrend.core.messages import Kind, Note
from ionotrend.core.records import Records, require_records
from ionotrend.core.results import Result, note_lines

EXPONENTS = (0.2, 20.0)
NEAR_EQUATOR = 15.0  # degrees
FEWEST_STATIONS = 5


@dataclass(frozen=True, repr=False)
class LatitudeScaling(Result):
    """The fall of amplitude with latitude, G(L) = a + b cos^c L (Gromenko et al. 2012, eqs. 8.1 and 8.2).

    Call it with latitudes in degrees to get G.

    Attributes
    ----------
    a, b, c : float
        The parameters, which have no unit.
    scatter : float
        The RMS distance of the stations' amplitudes from a fitted G; NaN if it was not fitted.
    warnings : tuple of str
        What to know before relying on the result.

    Examples
    --------
    >>> from ionotrend.core import LatitudeScaling
    >>> scaling = LatitudeScaling(0.5495, 0.4488, 4.2631)
    >>> scaling([0, 60]).round(2).tolist()
    [1.0, 0.57]
    """

    a: float
    b: float
    c: float
    scatter: float = np.nan
    warnings: tuple[str, ...] = ()
    simulation_label: str = ""

    def __post_init__(self) -> None:
        for name in ("a", "b", "c"):
            if not math.isfinite(require_number(f"The scaling's {name}", getattr(self, name))):
                raise InputError(f"The scaling's {name} is {getattr(self, name)}. Give a finite number.")
            object.__setattr__(self, name, float(getattr(self, name)))  # a 0-d array could be written to later

    def __call__(self, latitude: Array) -> Array:
        """G at these latitudes.

        Parameters
        ----------
        latitude : float or array
            In degrees.

        Returns
        -------
        array
            The amplitude relative to that at the equator, in the shape of `latitude`.
        """
        latitude = require_numbers("The latitude", latitude)
        if (np.abs(latitude) > 90).any():
            raise InputError("G(L) takes latitudes. Give them in degrees, from -90 to 90.")
        return np.asarray(self.a + self.b * np.cos(np.radians(latitude)) ** self.c)

    def to_frame(self) -> pd.DataFrame:
        """One row: a, b, c and scatter."""
        return pd.DataFrame([{"a": self.a, "b": self.b, "c": self.c, "scatter": self.scatter}])

    def _summary(self) -> list[str]:
        return [
            f"Latitude scaling: G(L) = {self.a:.4f} + {self.b:.4f} cos^{self.c:.4f} L",
            "" if math.isnan(self.scatter) else f"The stations' amplitudes lie {self.scatter:.2g} from it (RMS).",
            *note_lines(self.warnings),
        ]


PAPER_SCALING = LatitudeScaling(0.5495, 0.4488, 4.2631)


def magnetic_latitude(records: Records) -> Array:
    """The dip latitude L of each station, tan L = tan I / 2, from IGRF in the records' middle month.

    Parameters
    ----------
    records : Records
        The curves, or what stands for them: a DataFrame, an xarray object, prepared curves or a read session.

    Returns
    -------
    array, stations
        In degrees.

    Examples
    --------
    >>> from ionotrend.core import magnetic_latitude, simulated_network
    >>> magnetic_latitude(simulated_network().select("JR055")).round().tolist()
    [52.0]
    """
    records = require_records(records, "magnetic_latitude")
    dip = dip_latitude(records.latitude, records.longitude, int(records.months[len(records.months) // 2]))
    if np.isnan(dip).any():
        raise InputError(f"Magnetic latitude needs IGRF, which covers {FIRST_YEAR} to {LAST_YEAR}. Use no scaling.")
    return dip


def amplitude_ratios(records: Records) -> Array:
    """Each station's mean ratio to the one nearest the magnetic equator."""
    if np.nanmin(records.values) <= 0:
        raise InputError("Latitude scaling takes ratios, so it needs values above zero. Use no scaling.")
    ratios = observed_mean(records.values / records.values[np.abs(magnetic_latitude(records)).argmin()], axis=1)
    if np.isnan(ratios).any():
        raise InputError(
            "Some stations share no month with the one nearest the magnetic equator. Complete the curves first."
        )
    return ratios


def fit_latitude_scaling(records: Records, magnetic: bool = True) -> LatitudeScaling:
    """Fit G(L) to the stations' amplitudes by least squares (Gromenko et al. 2012, eqs. 8.1 and 8.2).

    An amplitude is a station's mean ratio to the one nearest the magnetic equator. For a given c the fit is linear, so
    only c is searched.

    Parameters
    ----------
    records : Records
        Five stations or more, with values above zero.
    magnetic : bool
        Whether L is the magnetic latitude, or the geographic one.

    Returns
    -------
    LatitudeScaling
        With a warning if no station is near the equator.

    Examples
    --------
    >>> from ionotrend.core import complete_curves, fit_latitude_scaling, simulated_network
    >>> records = simulated_network().select(years=(1980, 1989))
    >>> scaling = fit_latitude_scaling(complete_curves(records))
    >>> bool(scaling(20) > scaling(60))
    True
    """
    records, magnetic = require_records(records, "fit_latitude_scaling"), yes_or_no("magnetic", magnetic)
    if len(records.stations) < FEWEST_STATIONS:
        raise InputError(
            f"Fitting G(L) needs {FEWEST_STATIONS} stations. Select more, or use the paper's scaling or none."
        )
    ratios, latitude = amplitude_ratios(records), magnetic_latitude(records) if magnetic else records.latitude

    def with_exponent(c: float) -> LatitudeScaling:
        terms = np.column_stack([np.ones_like(ratios), np.cos(np.radians(latitude)) ** c])
        a, b = np.linalg.lstsq(terms, ratios)[0].tolist()
        return LatitudeScaling(a, b, c, float(np.sqrt(np.mean((terms @ (a, b) - ratios) ** 2))))

    low, high = EXPONENTS
    for _ in range(7):
        best = min(map(with_exponent, np.geomspace(low, high, 17).tolist()), key=lambda fit: fit.scatter)
        step = (high / low) ** (1 / 16)
        low, high = max(best.c / step, EXPONENTS[0]), min(best.c * step, EXPONENTS[1])
    best = replace(best, simulation_label=records.simulation_label)
    if (nearest := float(np.abs(latitude).min())) <= NEAR_EQUATOR:
        return best
    warning = (
        f"No station lies within {nearest:.0f}° of the equator (L = 0), so a, b and c are poorly determined. "
        "The paper's values are an alternative."
    )
    return replace(best, warnings=(warning,))


def remove_latitude_scaling(records: Records, scaling: LatitudeScaling = PAPER_SCALING) -> Records:
    """Divide each curve by G at its magnetic latitude (Gromenko et al. 2012, section 8).

    Parameters
    ----------
    records : Records
        The curves, or what stands for them: a DataFrame, an xarray object, prepared curves or a read session.
    scaling : LatitudeScaling
        By default, with the paper's a, b and c.

    Returns
    -------
    Records
        In the same unit, with a note on the factors.

    Examples
    --------
    >>> from ionotrend.core import remove_latitude_scaling, simulated_network
    >>> records = simulated_network().select(years=(1980, 1989))
    >>> remove_latitude_scaling(records).notes[-1]
    'Divided by G(L) = 0.549 + 0.449 cos^4.26 L, which runs from 0.55 to 0.95.'
    """
    records = require_records(records, "remove_latitude_scaling")
    require_kind("scaling", scaling, LatitudeScaling, "Use fit_latitude_scaling(records), or omit it for the paper's.")
    factors = scaling(magnetic_latitude(records))
    if factors.min() <= 0:
        raise InputError("G(L) is not above zero at every station. Use the paper's scaling or none.")
    note = Note(
        f"Divided by G(L) = {scaling.a:.3f} + {scaling.b:.3f} cos^{scaling.c:.2f} L, "
        f"which runs from {factors.min():.2f} to {factors.max():.2f}.",
        kind=Kind.SCALED,
    )
    return records.with_values(records.values / factors[:, None], note, *scaling.warnings)
