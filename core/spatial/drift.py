"""The steady change with latitude that is taken out of each month, so that a variogram describes the rest."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ionotrend.core.arrays import Array, observed_mean
from ionotrend.core.errors import InputError, counted
from ionotrend.core.geophysics.magnetic import FIRST_YEAR, LAST_YEAR, dip_latitude
from ionotrend.core.records import Records
from ionotrend.core.spatial.models import DRIFTS

STATIONS_A_TERM = 4  # so a month needs eight for a level and a gradient of its own
MOST_LEVERAGE = 0.9  # above it, one station sets the month's gradient, and could not be predicted without itself
LEAST_SPREAD = 0.02  # of a month's stations, as a share of the whole network's variance in each direction of the terms
LEAST_DEGREES = 1.0  # the standard deviation of the network's latitudes
CREST, CREST_WIDTH = 15.0, 10.0  # degrees of dip latitude
NEAR_CREST = CREST + CREST_WIDTH


def drift_latitude(form: str | None, records: Records, latitude: Array, longitude: Array) -> Array:
    """The kind of latitude that this drift follows, in degrees. Dip latitude is that of the records' middle month."""
    if form in (None, "latitude"):
        return latitude
    dip = dip_latitude(latitude, longitude, int(records.months[len(records.months) // 2]))
    if np.isnan(dip).any():
        raise InputError(f"Dip latitude needs IGRF, which covers {FIRST_YEAR} to {LAST_YEAR}. Use geographic latitude.")
    return dip


def _shapes(form: str | None, degrees: Array) -> Array:
    """Places x terms, without the constant."""
    if form == "equatorial":  # the line lets the seasons differ between the hemispheres
        crests = sum(np.exp(-(((degrees - side) / CREST_WIDTH) ** 2)) for side in (-CREST, CREST))
        return np.column_stack([degrees, degrees**2, crests])
    return degrees[:, None] if form else np.empty((len(degrees), 0))


@dataclass(frozen=True, eq=False)
class Drift:
    """A drift, as these records have it. With no form it is only each month's level, as in ordinary kriging.

    A month with enough well-spread stations has coefficients of its own, which is universal kriging. Any other month
    takes those of the rest as a prior, so that its result neither swings wildly nor jumps to a plain average.
    """

    records: Records
    form: str | None
    degrees: Array  # each station's latitude, of the kind that the form follows
    centre: Array  # of the shapes, over the stations
    whitening: Array  # turns the centred shapes into terms that are uncorrelated over the stations
    own: Array  # for each month, whether it has coefficients of its own
    slopes: Array  # months x terms after the constant: by least squares, or the usual ones where a month has none

    @classmethod
    def of(cls, records: Records, form: str | None) -> "Drift":
        degrees, months = drift_latitude(form, records, records.latitude, records.longitude), len(records.months)
        if form is None:
            return cls(
                records, None, degrees, np.empty(0), np.empty((0, 0)), np.ones(months, bool), np.empty((months, 0))
            )
        _require_span(form, degrees)
        shapes = _shapes(form, degrees)
        centre = shapes.mean(axis=0)
        _, sizes, axes = np.linalg.svd((shapes - centre) / np.sqrt(len(degrees)), full_matrices=False)
        whitening = axes.T / np.maximum(sizes, 1e-9 * sizes[0])
        own, slopes = _monthly_slopes(records, np.column_stack([np.ones(len(degrees)), (shapes - centre) @ whitening]))
        if not own.any():
            raise InputError(
                f"Taking out {DRIFTS[form]} needs a month with {STATIONS_A_TERM * (1 + len(centre))} stations at "
                "different latitudes. Select more stations, or use a model with no drift."
            )
        return cls(records, form, degrees, centre, whitening, own, np.where(own[:, None], slopes, slopes[own].mean(0)))

    def terms_at(self, degrees: Array) -> Array:
        """Places x terms, of which the first is the constant."""
        return np.column_stack([np.ones(len(degrees)), (_shapes(self.form, degrees) - self.centre) @ self.whitening])

    @cached_property
    def terms(self) -> Array:
        """Stations x terms."""
        return self.terms_at(self.degrees)

    @cached_property
    def residuals(self) -> Array:
        """Stations x months: the values without the drift. Each month keeps its level."""
        return np.asarray(self.records.values - self.terms[:, 1:] @ self.slopes.T)

    @cached_property
    def prior_precision(self) -> Array:
        """Months x terms x terms, about `slopes`. It is zero for the level, and in a month that has its own slopes."""
        precision = np.zeros((len(self.own), *[self.terms.shape[1]] * 2))
        if not self.own.all():
            slopes = self.slopes[self.own]
            # As if one more month had no gradient at all, so that a few alike months don't make the prior certain.
            departures = np.vstack([slopes, np.zeros(slopes.shape[1])]) - slopes.mean(axis=0)
            spread = departures.T @ departures / len(slopes)
            floor = max(1e-3 * float(np.trace(spread)), np.finfo(float).tiny ** 0.25) * np.eye(len(spread))
            precision[~self.own, 1:, 1:] = np.linalg.inv(spread + floor)
        return precision

    @property
    def gradient(self) -> float | None:
        """The average change for each degree northwards, if the form is a straight line."""
        return float(self.slopes.mean(axis=0)[0] * self.whitening[0, 0]) if len(self.centre) == 1 else None

    @property
    def steady_share(self) -> float:
        """The share of the variance between stations, month by month, that the average drift explains."""
        values = self.records.values
        before, after = (
            np.nansum((part - observed_mean(part, axis=0)) ** 2)
            for part in (values, values - self.terms[:, 1:] @ self.slopes.mean(axis=0)[:, None])
        )
        return float(1 - after / before) if before else 0.0

    @property
    def central_latitude(self) -> float:
        """The whole degree nearest to the middle of the stations."""
        return float(round(float(self.degrees.mean())))

    @property
    def warnings(self) -> tuple[str, ...]:
        borrowing = int((~self.own & self.records.observed.any(axis=0)).sum())
        if not borrowing:
            return ()
        return (
            f"In {counted(borrowing, 'month')} the stations are too few, or too alike in latitude, to give a drift of "
            "their own, so it leans on that of the other months.",
        )


def _require_span(form: str, degrees: Array) -> None:
    if degrees.std() < LEAST_DEGREES:
        raise InputError("These stations lie at nearly one latitude, so they show no gradient. Use no drift.")
    if form == "equatorial" and not (degrees.min() < 0 < degrees.max() and np.abs(degrees).min() < NEAR_CREST):
        raise InputError(
            f"The equatorial crests need stations on both sides of the dip equator, and some within {NEAR_CREST:g}° "
            "of it. Use a gradient in latitude."
        )


def _monthly_slopes(records: Records, terms: Array) -> tuple[Array, Array]:
    """Which months can have coefficients of their own, and their least-squares slopes."""
    observed, size = records.observed.T.astype(float), terms.shape[1]
    products, counts = (terms[:, :, None] * terms[:, None, :]).reshape(len(terms), -1), observed.sum(axis=1)
    gram = (observed @ products).reshape(-1, size, size)
    own = counts >= STATIONS_A_TERM * size
    means = gram[own, 0, 1:] / counts[own, None]
    spread = gram[own, 1:, 1:] / counts[own, None, None] - means[:, :, None] * means[:, None, :]
    own[own] = np.linalg.eigvalsh(spread)[:, 0] >= LEAST_SPREAD
    inverse = np.linalg.inv(np.where(own[:, None, None], gram, np.eye(size)))
    own &= (observed * (inverse.reshape(-1, size * size) @ products.T)).max(axis=1) <= MOST_LEVERAGE
    departures = np.where(records.observed, records.values - observed_mean(records.values, axis=0), 0.0)
    return own, (inverse @ (departures.T @ terms)[:, :, None])[:, 1:, 0]
