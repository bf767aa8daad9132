"""How large kriging's errors really are, by month and by latitude, against what the model expects.

A variogram is an average over both. Real errors grow with the solar flux, and towards the equatorial crests.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ionotrend.core.arrays import Array, observed_mean, ratio

PRIOR_STATIONS = 2  # draws a thinly observed month's scatter towards that of all months
SIMILAR_DEGREES = 4.0  # the standard deviation of the weights that stations at other latitudes get
# What is known of a latitude's errors is counted in independent errors.
MONTHS_AN_ERROR = 3.0
MOST_A_STATION = 8.0  # however long its record, since stations at one latitude differ too
PRIOR_ERRORS = 4.0  # for the network as a whole, which is all that is left far from the stations' latitudes


@dataclass(frozen=True, eq=False)
class ErrorScale:
    """The factor on the model's variance is that of the month times that of the latitude."""

    by_month: Array
    freedom: Array  # of each month's factor
    degrees: Array  # each station's latitude
    by_station: Array  # mean squared errors, as shares of what the model and the month lead one to expect
    weights: Array  # of each station, in independent errors

    @classmethod
    def of(cls, errors: Array, variances: Array, degrees: Array) -> "ErrorScale":
        """From cross-validation's errors and their variances, as stations x months."""
        squares = errors**2 / variances
        known = ~np.isnan(squares)
        freedom, counts = known.sum(axis=0) + PRIOR_STATIONS, known.sum(axis=1)
        # The more of a station's error is a constant offset, the less its further months add.
        offsets = np.nan_to_num(observed_mean(errors / np.sqrt(variances), axis=1))
        persistence = counts @ offsets**2 / (np.nansum(squares) or 1.0)
        weights = np.minimum(counts / (counts * persistence**2 + MONTHS_AN_ERROR), MOST_A_STATION)

        def monthly(squares: Array) -> Array:
            return np.asarray((np.nansum(squares, axis=0) + PRIOR_STATIONS * np.nanmean(squares)) / freedom)

        by_station = np.nan_to_num(observed_mean(ratio(squares, monthly(squares)), axis=1), nan=1.0)
        # Again without the latitudes, so that a month is not called quiet for lacking its southern stations.
        by_month = monthly(squares / _near(degrees, degrees, by_station, weights)[0][:, None])
        return cls(by_month, freedom, degrees, by_station, weights)

    def standard_errors(self, variances: Array, months: Array, degrees: Array) -> Array:
        """`variances` are the model's, as `months` x places, and `degrees` those places' latitudes."""
        distinct, which = np.unique(np.round(degrees, 1), return_inverse=True)  # a map has few of them
        by_latitude = _near(distinct, self.degrees, self.by_station, self.weights)[0][which]
        scaled = variances * self.by_month[months, None]
        scaled *= by_latitude
        return np.asarray(np.sqrt(scaled, out=scaled))

    def multiplier(self, degrees: Array) -> Array:
        """For each month, the number of standard errors in half of a 95% band at this one latitude."""
        known = _near(degrees, self.degrees, self.by_station, self.weights)[1]
        return np.asarray(special.stdtrit(1 / (1 / self.freedom + 1 / known), 0.975))


def _near(wanted: Array, degrees: Array, by_station: Array, weights: Array) -> tuple[Array, Array]:
    """The factor at each latitude, and the number of errors behind it. Beyond the last station they stay as there."""
    within = np.clip(wanted, degrees.min(), degrees.max())
    shares = weights * np.exp(-0.5 * ((within[:, None] - degrees) / SIMILAR_DEGREES) ** 2)
    known = shares.sum(axis=1) + PRIOR_ERRORS
    return (shares @ by_station + PRIOR_ERRORS) / known, known
