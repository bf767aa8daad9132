"""What each station contributes to the trend."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import chain

import numpy as np
import pandas as pd

from ionotrend.core.errors import InputError, counted, listing
from ionotrend.core.messages import Message
from ionotrend.core.parallel.batches import Batch, in_pieces
from ionotrend.core.records import Records, require_records
from ionotrend.core.records.quantities import Quantity
from ionotrend.core.results import Result, frame_with_notes
from ionotrend.core.trend.breakdowns.averaging import Average, weighted_average
from ionotrend.core.trend.caveats import WHOLE, Answer, Estimate, Refits, caveat_lines
from ionotrend.core.trend.checks.sensitivity import TrendSpec, summarise
from ionotrend.core.trend.fit import fit_trend
from ionotrend.core.trend.model.columns import SOLAR_CYCLE_YEARS
from ionotrend.core.trend.model.departures import departures
from ionotrend.core.trend.model.terms import DEFAULT_TERMS, Terms, as_terms
from ionotrend.core.trend.result import SIGNIFICANCE, TrendFit, half_width, p_in_words


@dataclass(frozen=True, eq=False, repr=False)
class StationTrends(Result):
    """Each station's own trend and their weighted average, as `station_trends` returns them.

    Attributes
    ----------
    records : Records
        Those of the stations that have a trend.
    warnings : tuple of str
        Which stations were left out.

    Examples
    --------
    >>> from ionotrend.core import simulated_network, station_trends
    >>> network = simulated_network()
    >>> trends = station_trends(network.select(network.stations[:4]))
    >>> frame = trends.to_frame()
    >>> bool(abs(trends.average - frame["trend"] @ frame["weight"]) < 1e-12)
    True
    """

    records: Records  # of the stations that have a trend
    _frame: pd.DataFrame
    warnings: tuple[str, ...]
    _average: Average
    _proxy: str | None
    _departures: str = ""
    _answer: Answer | None = field(default=None, kw_only=True)
    _refits: Refits | None = field(default=None, kw_only=True)

    @cached_property
    def caveats(self) -> tuple[str, ...]:
        """What the average and the stations' trends lean on, as for `TrendFit.caveats`, and worked out as late."""
        return self._refits.caveats(self._answer) if self._refits and self._answer else ()

    @property
    def quantity(self) -> Quantity:
        """What was measured, and its unit."""
        return self.records.quantity

    def to_frame(self) -> pd.DataFrame:
        """The stations' trends as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each station: station, lat and lon in degrees, first_year, last_year, trend and standard_error in
            the value's unit per year, p_value, and its weight in the average.
        """
        return self._frame.copy()

    @property
    def average(self) -> float:
        """The mean of the stations' trends, weighted by their precision, in the value's unit per year."""
        return self._average.trend

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% interval of the average, in the value's unit per year. It allows for noise that stations share."""
        return self.average - self._average.half_width, self.average + self._average.half_width

    @property
    def scatter_p_value(self) -> float:
        """Against the stations' trends differing by no more than their errors explain. NaN for a single station."""
        return self._average.scatter_p_value

    @property
    def scatter_in_words(self) -> str:
        """Whether the differences between the stations' trends are more than noise, in a sentence."""
        if len(self._frame) < 2:
            return ""
        if self.scatter_p_value < SIGNIFICANCE:
            return (
                f"The stations' trends differ by more than their errors explain ({p_in_words(self.scatter_p_value)})."
            )
        return f"The scatter between stations is what noise alone would give ({p_in_words(self.scatter_p_value)})."

    def _summary(self) -> list[str]:
        average, low, high = (value * self.quantity.trend_scale for value in (self.average, *self.interval))
        finding = (
            f"Weighted average of {counted(len(self._frame), 'station trend')}: {average:+.3g} "
            f"{self.quantity.trend_unit} (95% interval {low:+.3g} to {high:+.3g}), "
            f"allowing for {self._proxy or 'no solar proxy'}"
        )
        made_with = [self._departures, self.records.simulation_label]
        return [finding, self.scatter_in_words, *made_with, *caveat_lines(self.caveats), *self.warnings]


def station_trends(records: Records, *, terms: Terms = DEFAULT_TERMS) -> StationTrends:
    """Fit each station alone, by the calibrated method, and average the trends by their precision.

    This is the usual practice, which Gromenko, Kokoszka and Sojka (2017) replace with the joint fit of `fit_trend`.

    Parameters
    ----------
    records : Records
        Monthly values at stations. A DataFrame that `Records.from_frame` can read will do.
    terms : Terms or dict
        As for `fit_trend`. Field terms are left out, since at one station they are all but a straight line in time.

    Returns
    -------
    StationTrends
        Trends in the value's unit per year. Stations with data in fewer than eleven years are left out, with a note.

    Examples
    --------
    >>> from ionotrend.core import simulated_network, station_trends
    >>> network = simulated_network()
    >>> station_trends(network.select(network.stations[:4]))
    Weighted average of ... station trends: ... kHz/year (95% interval ...
    The scatter between stations ...
    Simulated data, planted trend −5 kHz/year...
    """
    records = require_records(records, "station_trends")
    terms = replace(as_terms(terms), field=())
    rows = []
    fits = []
    skipped = []
    refusals = []
    for code, latitude, longitude in zip(records.stations, records.latitude, records.longitude, strict=True):
        try:
            fit = fit_trend(records.select([code]), terms=terms)
        except InputError as reason:
            fit = None
            refusals.append(reason)
        if fit is None or fit.no_interval:
            skipped.append(code)
        else:
            fits.append(fit)
            rows.append((code, latitude, longitude, *fit.records.years, fit.trend, fit.standard_error, fit.p_value))
    if len(refusals) == len(records.stations):  # so the cause is likely to be one that they share
        raise InputError(Message(f"No station has a trend of its own. At {records.stations[0]}: ", refusals[0]))
    if not rows:
        raise InputError(f"No station has enough data, in {SOLAR_CYCLE_YEARS} or more years, for a trend of its own.")
    columns = ["station", "lat", "lon", "first_year", "last_year", "trend", "standard_error", "p_value"]
    note = f"Left out {counted(len(skipped), 'station')} with too short a record: {listing(skipped)}."
    frame = pd.DataFrame(rows, columns=columns)
    refits = Refits(records, terms, _answer_for)
    records = records.select(frame["station"])
    average = weighted_average(records, fits)
    notes = (note,) if skipped else ()
    said = departures(records, terms)
    result = StationTrends(records, frame.assign(weight=average.weights), notes, average, fits[0].proxy, said)
    return replace(result, _answer=_as_answer(result, fits), _refits=refits)


def _as_answer(result: StationTrends, fits: Sequence[TrendFit]) -> Answer:
    records = result.records
    error = result._average.half_width / float(half_width(1, np.inf))
    trends = {WHOLE: Estimate(result.average, error, *result.interval)}
    fitted = np.full(records.values.shape, np.nan)
    for row, fit in enumerate(fits):
        trends[records.stations[row]] = Answer.of(fit).trends[WHOLE]
        fitted[row, fit.records.months - records.first_month] = fit.records.values[0]
    return Answer(records.with_values(fitted), fits[0].proxies, trends, "stations")


def _answer_for(records: Records, terms: Terms) -> Answer | None:
    return station_trends(records, terms=terms)._answer


def leave_one_out(records: Records, spec: TrendSpec) -> Batch[pd.DataFrame]:
    """The whole fit again without each station."""
    if len(records.stations) < 2:
        raise InputError("With one station, there is none to leave out.")

    def refit(codes: Sequence[str]) -> list[dict[str, object]]:
        return [{"station": code} | summarise(records.select(set(records.stations) - {code}), spec) for code in codes]

    return Batch(
        [partial(refit, codes) for codes in in_pieces(records.stations, 4)],
        lambda pieces: frame_with_notes(list(chain(*pieces))),
    )
