"""Records with no trend, on real stations and gaps."""

from dataclasses import replace

import numpy as np

from ionotrend.core.arrays import Array, observed_mean
from ionotrend.core.checks import one_of
from ionotrend.core.geophysics.solar import solar_series
from ionotrend.core.records import Records
from ionotrend.core.records.quantities import FOF2
from ionotrend.core.spatial.gaussian_fields import autoregressive, spatial_factor

NOISES = {
    "A": "the 2017 paper's assumptions: correlated in space and within a year, with independent years",
    "B": "A, with station offsets, seasons that grow with the flux, and a yearly term that all stations share",
    "C": "A, with that yearly term, and each station's own solar and seasonal response as fitted to the records",
}
# In MHz, for foF2. Other quantities scale them all by their own scatter.
MONTHLY_NOISE, YEARLY_NOISE, OFFSETS, ANNUAL, SEMIANNUAL, SOLAR_RESPONSE = 0.45, 0.15, 0.6, 0.9, 0.5, 2.0
PRIOR_MONTHS = 1.0  # steadies the response of a station with hardly any data


class NoTrend:
    """Draws records like `records`. `tails` gives the monthly noise Student's t with that many degrees of freedom."""

    def __init__(self, records: Records, noise: str = "B", tails: float | None = None) -> None:
        noise = one_of("noise", noise, NOISES)
        self.records, self.noise, self.tails = records, noise, tails
        self.factor = spatial_factor(records.distances)
        flux = solar_series().at(records.months)
        known = flux[~np.isnan(flux)]
        activity = np.nan_to_num((flux - known.mean()) / (known.std() or 1)) if known.size else np.zeros(len(flux))
        own = _own_responses(records, activity)
        self.scale = 1.0 if records.quantity == FOF2 else float(np.nanstd(records.values - own)) / MONTHLY_NOISE
        angle = 2 * np.pi * records.time
        seasons = (ANNUAL * np.cos(angle) - SEMIANNUAL * np.cos(2 * angle)) * (1 + 0.4 * activity) * (noise == "B")
        self.expected = (
            own if noise == "C" else np.nanmean(records.values) + self.scale * (SOLAR_RESPONSE * activity + seasons)
        )

    def draw(self, random: np.random.Generator) -> Records:
        records, stations = self.records, len(self.records.stations)
        years = records.years[1] - records.years[0] + 1
        field = self.factor @ autoregressive(random, (stations, years, 12), 0.6).reshape(stations, -1)
        if self.tails:
            field *= np.sqrt((self.tails - 2) / random.chisquare(self.tails, field.shape))
        field *= MONTHLY_NOISE
        if self.noise != "A":
            field += YEARLY_NOISE * np.repeat(autoregressive(random, (years,), 0.5), 12)
        if self.noise == "B":
            field += OFFSETS * random.standard_normal((stations, 1))
        values = self.expected + self.scale * field[:, records.months - 12 * records.years[0]]
        return replace(records, values=np.where(records.observed, values, np.nan), planted_trend=0.0, notes=())


def _own_responses(records: Records, activity: Array) -> Array:
    """Each station's fit to the flux, its square, two harmonics and their products with the flux.

    Time is fitted too, and then left out. Otherwise the records' real trend would hide in the solar terms.
    """
    angle = 2 * np.pi * records.time
    waves = [wave(cycles * angle) for cycles in (1, 2) for wave in (np.sin, np.cos)]
    decades = (records.time - records.time.mean()) / 10
    terms = np.column_stack(
        [np.ones_like(angle), activity, activity**2, *waves, *(activity * wave for wave in waves), decades]
    )
    grams = np.tensordot(records.observed * 1.0, terms[:, :, None] * terms[:, None, :], axes=1)
    sums, prior = np.nan_to_num(records.values) @ terms, np.diag([1e-9, *[PRIOR_MONTHS] * (terms.shape[1] - 1)])
    common = np.linalg.solve(grams.sum(axis=0) + prior, sums.sum(axis=0))
    own = np.linalg.solve(grams + prior, (sums + prior @ common)[:, :, None])[:, :, 0]
    level = np.nan_to_num(observed_mean(records.values - own[:, :-1] @ terms[:, :-1].T, axis=1))
    return np.asarray(own[:, :-1] @ terms[:, :-1].T + level[:, None])
