"""The variograms that can be opened in the fitter."""

from dataclasses import dataclass

from ionotrend.core.records import Records
from ionotrend.core.spatial.models import VariogramModel
from ionotrend.core.spatial.variogram import EmpiricalVariogram
from ionotrend.dashboard.analysis import Analysis
from ionotrend.dashboard.figures.wording import power_of
from ionotrend.dashboard.settings import Tuning

TARGETS = {"mean": "Curves, for the mean", "CM2": "Covariances, for CM2"}


@dataclass(frozen=True, eq=False)
class Fitting:
    title: str
    unit: str
    records: Records
    points: EmpiricalVariogram
    automatic: VariogramModel
    tuning: Tuning

    @property
    def hand_tuned(self) -> bool:
        return self.tuning.model is not None

    @property
    def model(self) -> VariogramModel:
        return self.tuning.model or self.automatic


def fitting(analysis: Analysis) -> Fitting:
    """The variogram that is in the fitter now."""
    target, unit = analysis.settings.target, analysis.records.quantity.unit
    if target == "CM2":
        title, unit, records = "Variogram of the stations' covariance operators", power_of(unit, "⁴"), analysis.curves
    else:
        title, unit, records = "Functional variogram of the curves", power_of(unit, "²"), analysis.selected
    return Fitting(
        title, unit, records, analysis.points(target), analysis.automatic(target), analysis.settings.tuning()
    )
