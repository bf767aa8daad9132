"""The fall of foF2's amplitude with latitude (Gromenko et al. 2012, eqs. 8.1 and 8.2)."""

from dataclasses import dataclass

import numpy as np

from ionotrend.core.arrays import Array, observed_mean
from ionotrend.core.errors import InputError
from ionotrend.core.geophysics.magnetic import FIRST_YEAR, LAST_YEAR, field_terms
from ionotrend.core.records import Records

EXPONENTS = (0.2, 20.0)
NEAR_EQUATOR = 15.0  # degrees
FEWEST_STATIONS = 5


@dataclass(frozen=True)
class LatitudeScaling:
    """G(L) = a + b cos^c L. `scatter` is the RMS distance of the stations' amplitudes from a fitted one."""

    a: float
    b: float
    c: float
    scatter: float = np.nan
    warnings: tuple[str, ...] = ()

    def __call__(self, latitude: Array) -> Array:
        return np.asarray(self.a + self.b * np.cos(np.radians(latitude)) ** self.c)


PAPER_SCALING = LatitudeScaling(0.5495, 0.4488, 4.2631)


def magnetic_latitude(records: Records) -> Array:
    """The dip latitude in degrees, tan L = tan I / 2, from IGRF in the records' middle month."""
    middle = records.months[[len(records.months) // 2]]
    inclination = np.radians(field_terms(records.latitude, records.longitude, middle)["I"][:, 0])
    if np.isnan(inclination).any():
        raise InputError(f"Magnetic latitude needs IGRF, which covers {FIRST_YEAR} to {LAST_YEAR}. Use no scaling.")
    return np.asarray(np.degrees(np.arctan(np.tan(inclination) / 2)))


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
    """Least squares in magnetic latitude, or geographic. For a given c the fit is linear, so only c is searched."""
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
    if (nearest := float(np.abs(latitude).min())) <= NEAR_EQUATOR:
        return best
    warning = (
        f"No station lies within {nearest:.0f}° of the equator of this latitude, so a, b and c are poorly determined. "
        "The paper's values are an alternative."
    )
    return LatitudeScaling(best.a, best.b, best.c, best.scatter, (warning,))


def remove_latitude_scaling(records: Records, scaling: LatitudeScaling = PAPER_SCALING) -> Records:
    """Divide each curve by G at its magnetic latitude."""
    factors = scaling(magnetic_latitude(records))
    if factors.min() <= 0:
        raise InputError("G(L) is not above zero at every station. Use the paper's scaling or none.")
    note = (
        f"Divided by G(L) = {scaling.a:.3f} + {scaling.b:.3f} cos^{scaling.c:.2f} L, "
        f"which runs from {factors.min():.2f} to {factors.max():.2f}."
    )
    return records.with_values(records.values / factors[:, None], note, *scaling.warnings)
