"""Variogram models: nugget + partial sill x (1 - correlation(distance / range))."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, fields

import numpy as np
import pandas as pd
from scipy import special

from ionotrend.core.arrays import Array
from ionotrend.core.checks import require_kind, require_number, require_numbers
from ionotrend.core.distance import EARTH_RADIUS_KM, kilometres
from ionotrend.core.errors import InputError, require_choice
from ionotrend.core.messages import Advice, Note, Topic
from ionotrend.core.results import Result, note_lines

DEFAULT_SMOOTHNESS = 1.5
# No two places are more than a chord of 2 apart, but a variogram that never levels off is fitted with a range of up to
# 3π, and can be dragged further. Ranges in km start well above this.
LONGEST_LIKELY_RANGE = 50.0
LONGEST_LIKELY_DISTANCE = 4.0  # lags may be given up to π, and a chart draws a little beyond them


def exponential(scaled: Array, smoothness: float) -> Array:
    """exp(-h): Gromenko, Kokoszka and Sojka (2017), eq. 3.12."""
    return np.exp(-scaled)


def gaussian(scaled: Array, smoothness: float) -> Array:
    """exp(-h²): Gromenko, Kokoszka and Sojka (2017), eq. 3.11."""
    return np.exp(-np.square(scaled))


def matern(scaled: Array, smoothness: float) -> Array:
    """2^(1-ν) / Γ(ν) x^ν K_ν(x), with x = √(2ν) h, so that ν = 1/2 is the exponential."""
    argument = np.maximum(math.sqrt(2 * smoothness) * scaled, 1e-12)
    if smoothness == 1.5:  # the closed form is far quicker than the Bessel function
        return np.asarray((1 + argument) * np.exp(-argument))
    scale = 2 ** (1 - smoothness) / math.gamma(smoothness)
    return np.asarray(scale * argument**smoothness * special.kv(smoothness, argument))


def flat(scaled: Array, smoothness: float) -> Array:
    """No spatial structure: distinct stations are uncorrelated, however close."""
    return np.zeros_like(scaled)


FAMILIES: dict[str, Callable[[Array, float], Array]] = {
    "exponential": exponential,
    "gaussian": gaussian,
    "matern": matern,
    "flat": flat,
}
FAMILY_NAMES = {"exponential": "exponential", "gaussian": "Gaussian", "matern": "Matérn", "flat": "flat"}
DRIFTS = {
    "latitude": "a gradient in latitude",
    "dip": "a gradient in dip latitude",
    "equatorial": "the equatorial crests",
}
MOST_ANISOTROPY = 1000.0


@dataclass(frozen=True, repr=False)
class VariogramModel(Result):
    """A model of the semivariance: γ(h) = nugget + partial sill x (1 - correlation(h / range)).

    The Gaussian and exponential families are eqs. 3.11 and 3.12 of Gromenko, Kokoszka and Sojka (2017).

    Parameters
    ----------
    family : {"exponential", "gaussian", "matern", "flat"}
        The shape of the correlation. Under "flat", distinct stations are uncorrelated.
    nugget : float
        The variance that even the closest stations do not share, in the values' unit squared.
    partial_sill : float
        The variance that is correlated in space, in the values' unit squared.
    range : float
        A chord on the unit sphere, which is km / 6,371. One above 50 looks like km and draws a warning: use
        `VariogramModel.from_km` for those.
    smoothness : float
        The Matérn ν, from 0.1 to 10. The other families ignore it.
    anisotropy : float
        The east-west range over the north-south one. `range` is the east-west one.
    drift : {"latitude", "dip", "equatorial"}, optional
        What is taken out in each month, so that the model describes the rest: a line in geographic latitude, a line in
        dip latitude, or, for a network that crosses the equator, a parabola in dip latitude with crests at ±15°.

    Examples
    --------
    >>> from ionotrend.core import VariogramModel
    >>> model = VariogramModel("exponential", 0.1, 0.5, 0.3)
    >>> print(model)
    Variogram model: exponential, with nugget 0.1, sill 0.6 and range 0.3 (1,911 km)
    """

    family: str
    nugget: float
    partial_sill: float
    range: float
    smoothness: float = DEFAULT_SMOOTHNESS
    anisotropy: float = field(default=1.0, kw_only=True)
    drift: str | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        require_choice("variogram family", self.family, FAMILIES)
        require_drift(self.drift)
        for name in ("nugget", "partial_sill", "range", "smoothness", "anisotropy"):
            if not isinstance(given := getattr(self, name), float | int):
                object.__setattr__(self, name, require_number(f"The {name.replace('_', ' ')}", given))
        if not (0 <= self.nugget < math.inf and 0 <= self.partial_sill < math.inf):
            raise InputError("The nugget must be zero or more, and the sill at least as large as the nugget.")
        if not 0 < self.range < math.inf:
            raise InputError("The range must be a distance greater than zero.")
        if not 0.1 <= self.smoothness <= 10:
            raise InputError("The Matérn smoothness must be between 0.1 and 10.")
        if not 1 / MOST_ANISOTROPY <= self.anisotropy <= MOST_ANISOTROPY:
            raise InputError("The east-west range over the north-south one must be between 0.001 and 1,000.")
        for text in self.range_warnings:
            warnings.warn(text, stacklevel=3)  # past the generated __init__

    def __repr__(self) -> str:
        """Exact, since checkpoints are recognised by it. A direction and a drift show only where there is one."""
        parts = [
            part for part in fields(VariogramModel) if not part.kw_only or getattr(self, part.name) != part.default
        ]
        return f"VariogramModel({', '.join(f'{part.name}={getattr(self, part.name)!r}' for part in parts)})"

    @staticmethod
    def from_km(
        family: str, nugget: float, partial_sill: float, range_km: float, smoothness: float = DEFAULT_SMOOTHNESS
    ) -> "VariogramModel":
        """Make a model whose range is given in km.

        Parameters
        ----------
        family : {"exponential", "gaussian", "matern", "flat"}
            The shape of the correlation. Under "flat", distinct stations are uncorrelated.
        nugget : float
            The variance that even the closest stations do not share, in the values' unit squared.
        partial_sill : float
            The variance that is correlated in space, in the values' unit squared.
        range_km : float
            The range in km, measured along the chord.
        smoothness : float
            The Matérn ν, from 0.1 to 10. The other families ignore it.

        Returns
        -------
        VariogramModel
            With `range` as a chord on the unit sphere.

        Examples
        --------
        >>> from ionotrend.core import VariogramModel
        >>> model = VariogramModel.from_km("exponential", 0.1, 0.5, 2000)
        >>> round(model.range, 3), round(model.range_km)
        (0.314, 2000)
        """
        chord = require_number("The range", range_km) / EARTH_RADIUS_KM
        return VariogramModel(family, nugget, partial_sill, chord, smoothness)

    @property
    def range_km(self) -> float:
        """The range in km, measured along the chord."""
        return self.range * EARTH_RADIUS_KM

    @property
    def north_south_range(self) -> float:
        """The range along a meridian, as a chord."""
        return self.range / self.anisotropy

    @property
    def range_warnings(self) -> tuple[str, ...]:
        """A warning if the range looks as if it was given in km, for the results that rest on this model."""
        if self.range <= LONGEST_LIKELY_RANGE or self.family == "flat":
            return ()
        problem = f"The range {self.range:g} is taken as a chord on the unit sphere, where no distance exceeds 2. "
        remedy = f"If it is in km, use VariogramModel.from_km, or give {self.range / EARTH_RADIUS_KM:.4g}."
        return (Note(Advice(Topic.RANGE_AS_CHORD, (problem, remedy), self.range)),)

    @property
    def sill(self) -> float:
        """The total sill: the variance at one station."""
        return self.nugget + self.partial_sill

    @property
    def practical_range(self) -> float:
        """The distance, as a chord, at which 95% of the partial sill is reached."""
        scaled = np.linspace(0, 4, 4001)
        return self.range * float(np.interp(0.95, 1 - FAMILIES[self.family](scaled, self.smoothness), scaled))

    def correlation(self, distance: Array) -> Array:
        """The correlation of the structured part, without the nugget.

        Parameters
        ----------
        distance : float or array
            Chords on the unit sphere (km / 6,371).

        Returns
        -------
        array
            From 0 to 1, in the shape of `distance`.

        Examples
        --------
        >>> from ionotrend.core import VariogramModel
        >>> model = VariogramModel("exponential", 0.1, 0.5, 0.3)
        >>> model.correlation([0, 0.3]).round(3).tolist()
        [1.0, 0.368]
        """
        return self._correlation(distance, LONGEST_LIKELY_RANGE)  # its shape is tabulated over many ranges

    def _correlation(self, distance: Array, longest: float = LONGEST_LIKELY_DISTANCE) -> Array:
        chords = require_numbers("The distance", distance)
        if (least := np.fmin.reduce(chords, axis=None, initial=0.0)) < 0:
            raise InputError(f"A distance cannot be {least:g}. Give chords from 0 to 2, which are km / 6,371.")
        most = np.fmax.reduce(chords, axis=None, initial=0.0)
        if max(longest, 1.5 * self.range) < most < math.inf:  # a chart also shows the range, however long
            warnings.warn(
                f"The distance {most:g} is taken as a chord on the unit sphere, where no distance exceeds 2. "
                "If the distances are in km, divide them by 6,371.",
                stacklevel=3,
            )
        return correlation_at(self, chords)

    def semivariance(self, distance: Array) -> Array:
        """γ between distinct stations, which tends to the nugget as they come together.

        Parameters
        ----------
        distance : float or array
            Chords on the unit sphere (km / 6,371). A negative one is refused, and one that looks like km draws a
            warning.

        Returns
        -------
        array
            In the values' unit squared, in the shape of `distance`.

        Examples
        --------
        >>> from ionotrend.core import VariogramModel
        >>> model = VariogramModel("exponential", 0.1, 0.5, 0.3)
        >>> model.semivariance([0, 0.3]).round(3).tolist()
        [0.1, 0.416]
        """
        return np.asarray(self.nugget + self.partial_sill * (1 - self._correlation(distance)))

    def covariance(self, distances: Array) -> Array:
        """The stations' covariance matrix (Gromenko et al. 2012, eq. 8.4).

        Distances have no direction, so here, as in `semivariance` and `correlation`, each is taken as east-west.

        Parameters
        ----------
        distances : array, stations x stations
            Chords on the unit sphere, such as `Records.distances`.

        Returns
        -------
        array, stations x stations
            In the values' unit squared, with the sill on the diagonal.

        Examples
        --------
        >>> from ionotrend.core import VariogramModel
        >>> model = VariogramModel("exponential", 0.1, 0.5, 0.3)
        >>> model.covariance([[0, 0.3], [0.3, 0]]).round(3).tolist()
        [[0.6, 0.184], [0.184, 0.6]]
        """
        matrix = self.partial_sill * self._correlation(distances)
        if matrix.ndim != 2:
            raise InputError("A covariance needs the square matrix of distances, such as records.distances.")
        np.fill_diagonal(matrix, self.sill)
        return matrix

    def to_frame(self) -> pd.DataFrame:
        """One row: family, nugget, partial_sill, sill, range, range_km, practical_range and smoothness.

        A model with a direction or a drift also has the columns anisotropy and drift.
        """
        names = ("family", "nugget", "partial_sill", "sill", "range", "range_km", "practical_range", "smoothness")
        more = () if is_plain(self) else ("anisotropy", "drift")
        return pd.DataFrame([{name: getattr(self, name) for name in (*names, *more)}])

    def in_words(self) -> str:
        """The family and the parameters, in one line."""
        drift = f", after taking out {DRIFTS[self.drift]}" if self.drift else ""
        if self.family == "flat":
            return f"flat, with sill {self.sill:.4g} and no spatial correlation{drift}"
        family = f"Matérn (ν = {self.smoothness:g})" if self.family == "matern" else FAMILY_NAMES[self.family]
        across = f" east-west, or {kilometres(self.north_south_range)} north-south"
        return (
            f"{family}, with nugget {self.nugget:.4g}, sill {self.sill:.4g} "
            f"and range {self.range:.4g} ({kilometres(self.range)}){'' if self.anisotropy == 1 else across}{drift}"
        )

    def _summary(self) -> list[str]:
        return [f"Variogram model: {self.in_words()}", *note_lines(self.range_warnings)]


def require_model(what: str, given: object) -> VariogramModel:
    """Refuse anything else that is passed as a model, such as a family's name or the empirical points."""
    remedy = 'Fit one with fit_variogram(points, family), or give VariogramModel("exponential", 0.1, 0.5, 0.3).'
    return require_kind(what, given, VariogramModel, remedy)


def require_drift(drift: str | None) -> None:
    if drift is not None:
        require_choice("drift", drift, DRIFTS)


def is_plain(model: VariogramModel) -> bool:
    """Whether it is of the papers' kind: the same in all directions, and with no drift."""
    return model.anisotropy == 1 and model.drift is None


def require_plain_model(what: str, given: object) -> VariogramModel:
    """For a method that would otherwise pass over a direction or a drift."""
    if not is_plain(model := require_model(what, given)):
        raise InputError(
            f"{what} has a direction or a drift, which only kriging and the mean can use. "
            "Give a model without them, such as fit_variogram(points) makes."
        )
    return model


def bare(model: VariogramModel) -> VariogramModel:
    """The model alone, without what a fit or a choice has attached to it."""
    return VariogramModel(**{part.name: getattr(model, part.name) for part in fields(VariogramModel)})


def correlation_at(model: VariogramModel, distances: Array) -> Array:
    """For the package's own distances, which need no checks, and which a direction may stretch far beyond any chord."""
    return FAMILIES[model.family](distances / model.range, model.smoothness)


def semivariance_at(model: VariogramModel, distances: Array) -> Array:
    return np.asarray(model.nugget + model.partial_sill * (1 - correlation_at(model, distances)))
