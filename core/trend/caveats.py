"""What a trend leans on that its interval does not cover. Each costs further fits, so they wait until asked for."""

from collections.abc import Callable
from dataclasses import dataclass

from ionotrend.core.errors import InputError, counted
from ionotrend.core.homogeneity.stretches import find_stretches
from ionotrend.core.records import Records, with_edits
from ionotrend.core.trend.result import TrendFit
from ionotrend.core.trend.terms import Terms

FEWEST_STATIONS = 5
NEGLIGIBLE = 0.1  # of a standard error
FEW_STATIONS = (
    "With fewer than five stations, a change of instrument can't be told from a trend. Add stations, or declare each "
    "known change as a break."
)


@dataclass(frozen=True, eq=False)
class Caveats:
    """`refit` is `fit_trend` with the fit's other arguments filled in."""

    records: Records
    terms: Terms
    refit: Callable[..., TrendFit]

    def __call__(self, fit: TrendFit) -> tuple[str, ...]:
        few = FEW_STATIONS if len(fit.records.stations) < FEWEST_STATIONS else ""
        return tuple(filter(None, (self._on_suspects(fit), few)))

    def _on_suspects(self, fit: TrendFit) -> str:
        if not (stretches := find_stretches(self.records)):
            return ""
        count, stations = len(stretches), len({stretch.station for stretch in stretches})
        what = f"{count:,} suspect {'stretch' if count == 1 else 'stretches'} at {counted(stations, 'station')}"
        without = "Without it" if count == 1 else "Without them"
        try:
            mended = self.refit(with_edits(self.records, (stretch.mending for stretch in stretches)), terms=self.terms)
        except InputError:
            return f"The trend leans on {what}. {without}, no trend can be fitted."
        if abs(mended.trend - fit.trend) <= NEGLIGIBLE * fit.standard_error:
            return ""
        return f"The trend leans on {what}. {without}, it is {_in_words(mended)}."


def _in_words(fit: TrendFit) -> str:
    scale, unit = fit.quantity.trend_scale, fit.quantity.trend_unit
    low, high = (end * scale for end in fit.interval)
    return f"{fit.trend * scale:+.3g} {unit}" + (
        "" if fit.no_interval else f" (95% interval {low:+.3g} to {high:+.3g})"
    )
