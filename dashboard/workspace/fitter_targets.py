"""The variograms that can be opened in the fitter."""

from dataclasses import dataclass

from ionotrend.core.errors import InputError
from ionotrend.core.functional.correlation import ScoreFields
from ionotrend.core.records import Records
from ionotrend.core.records.quantities import power_of
from ionotrend.core.spatial.models import DRIFTS, VariogramModel
from ionotrend.core.spatial.variogram import EmpiricalVariogram
from ionotrend.core.trend.methods.calibrated import CalibratedFit
from ionotrend.core.trend.methods.published import PublishedFit, YearModel
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.calls import value_of
from ionotrend.dashboard.workspace.settings import Tuning
from ionotrend.dashboard.workspace.topics import correlation, functional, spatial, trends

TARGETS = {
    "mean": "Curves, for the mean",
    "CM2": "Covariances (CM2)",
    "pooled": "Residuals, all years",
    "year": "Residuals, one year",
    "x": "Scores, first field",
    "y": "Scores, second field",
}
# Users take the variogram on show to drive everything, so the page says what it does drive.
DRIVES = {
    "mean": "This variogram drives the weighted mean, kriging and the map, and not the trend.",
    "CM2": "This variogram drives the spatially weighted components alone, and not the trend.",
    "pooled": "This variogram drives the calibrated trend and its windows, and nothing else.",
    "year": "This variogram drives this year in the published trend and its windows, and not the calibrated trend.",
    "x": "This variogram drives the paper's correlation tests, and not the trend.",
    "y": "This variogram drives the paper's correlation tests, and not the trend.",
}


@dataclass(frozen=True, eq=False)
class Fitting:
    title: str
    unit: str
    records: Records
    points: EmpiricalVariogram
    automatic: VariogramModel
    tuning: Tuning
    intervals: bool = False  # whether to show the bins' 95% intervals
    by_direction: EmpiricalVariogram | None = None  # to be shown, whether or not it is what is fitted

    @property
    def hand_tuned(self) -> bool:
        return self.tuning.model is not None

    @property
    def model(self) -> VariogramModel:
        return self.tuning.model or self.automatic


def fitting(analysis: Analysis) -> Fitting:
    """The variogram that is in the fitter now."""
    settings, unit = analysis.settings, analysis.records.quantity.unit
    target, tuning, squared = settings.target, settings.tuning(), power_of(unit, "²")
    if settings.kind == "year":
        fit, block = published_fit(analysis.untuned()), year_block(analysis)
        points = analysis.cached(PublishedFit.yearly_variogram, fit, block.year)
        title = f"Residual variogram of {block.year}, from {block.stations} stations"
        return Fitting(title, squared, fit.records, points, block.model, tuning, intervals=True)
    if settings.kind in ("x", "y"):
        fields, name = correlation.score_fields(analysis), target.replace(" ", "")
        records, points = getattr(fields, settings.kind).records, analysis.cached(ScoreFields.variogram, fields, name)
        title = f"Variogram of the scores on component {settings.target_number} of {records.quantity.name}"
        return Fitting(
            title, power_of(records.quantity.unit, "²"), records, points, fields.automatic_models[name], tuning
        )
    if target == "pooled":
        pooled = trends.fit(analysis.untuned(), "calibrated").result
        assert isinstance(pooled, CalibratedFit)
        if pooled.covariance.points is None:
            raise InputError("A variogram needs two stations that were observed in the same months. Select more.")
        title, covariance = "Residual variogram, pooled over all years", pooled.covariance
        return Fitting(
            title, squared, pooled.records, pooled.covariance.points, covariance.model, tuning, intervals=True
        )
    if target == "CM2":
        title, records = "Variogram of the stations' covariance operators", functional.curves(analysis).result
        points, automatic = functional.operator_points(analysis).result, functional.operator_fit(analysis).result
        return Fitting(title, power_of(unit, "⁴"), records, points, automatic, tuning)
    tuning, name = spatial.settled(analysis), analysis.records.quantity.name
    title = f"Variogram of {name}" + (f", after taking out {DRIFTS[tuning.drift]}" if tuning.drift else "")
    points, automatic = spatial.points(analysis).result, value_of(spatial.automatic_model(analysis))
    by_direction = spatial.binned(analysis, analysis.selection, tuning.drift, directional=True).result
    return Fitting(title, squared, analysis.selected, points, automatic, tuning, by_direction=by_direction)


def published_fit(analysis: Analysis) -> PublishedFit:
    fit = trends.fit(analysis, "published").result
    assert isinstance(fit, PublishedFit)
    return fit


def year_block(analysis: Analysis) -> YearModel:
    year = analysis.settings.target_number
    for block in published_fit(analysis.untuned()).years:
        if block.year == year:
            return block
    raise InputError(f"No block of the selected data starts in {year}. Choose another year.")
