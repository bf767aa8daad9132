"""What the fitter shows for each kind of variogram: its bins and its models."""

from dataclasses import dataclass

from ionotrend.core.errors import InputError, counted
from ionotrend.core.functional.correlation import ScoreFields
from ionotrend.core.records import Records
from ionotrend.core.records.quantities import power_of
from ionotrend.core.spatial.models import DRIFTS, VariogramModel
from ionotrend.core.spatial.variogram import EmpiricalVariogram
from ionotrend.core.trend.methods.calibrated import CalibratedFit
from ionotrend.core.trend.methods.published import PublishedFit
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.calls import value_of
from ionotrend.dashboard.workspace.settings import Tuning
from ionotrend.dashboard.workspace.targets import (
    Covariances,
    PooledResiduals,
    Scores,
    SecondScores,
    Target,
    YearResiduals,
)
from ionotrend.dashboard.workspace.topics import correlation, functional, spatial, trends


@dataclass(frozen=True, eq=False)
class Fitting:
    """A variogram's bins, its automatic model, and how the user has tuned it."""

    title: str
    unit: str
    records: Records
    points: EmpiricalVariogram
    automatic: VariogramModel
    tuning: Tuning
    intervals: bool = False  # whether to show the bins' 95% intervals
    by_direction: EmpiricalVariogram | None = None  # to be shown, whether or not it is what is fitted
    set_aside: str | None = None  # a drift that was asked for, and that these stations can't show

    @property
    def hand_tuned(self) -> bool:
        return self.tuning.model is not None

    @property
    def model(self) -> VariogramModel:
        return self.tuning.model or self.automatic


def target_of(analysis: Analysis) -> Target:
    """The variogram in the fitter: the one that was opened, or the nearest if its year or its component has gone."""
    match analysis.settings.target:
        case SecondScores(component):
            return SecondScores(min(component, analysis.settings.q))
        case YearResiduals(year) if starts := trends.block_starts(analysis):
            return YearResiduals(max((start for start in starts if start <= year), default=starts[0]))
    return analysis.settings.target


def tuning_of(analysis: Analysis) -> Tuning:
    """That of the variogram in the fitter."""
    return analysis.settings.tuning(target_of(analysis))


def fitting(analysis: Analysis) -> Fitting:
    """The variogram that is in the fitter now."""
    match target_of(analysis):
        case YearResiduals(year):
            return _of_year(analysis, year)
        case PooledResiduals():
            return _of_pooled_residuals(analysis)
        case Scores() as target:
            return _of_scores(analysis, target)
        case Covariances():
            return _of_covariances(analysis)
    return _of_curves(analysis)


def _of_curves(analysis: Analysis) -> Fitting:
    tuning = spatial.settled(analysis)
    title = f"Variogram of {analysis.records.quantity.name}"
    if tuning.drift:
        title += f", after taking out {DRIFTS[tuning.drift]}"
    if set_aside := spatial.drift_set_aside(analysis):
        title += f" (these stations can't show {DRIFTS[set_aside]})"
    points = spatial.points(analysis).result
    automatic = value_of(spatial.automatic_model(analysis))
    by_direction = spatial.binned(analysis, analysis.selection, tuning.drift, directional=True).result
    records = analysis.selected
    unit = _squared_unit(records)
    return Fitting(title, unit, records, points, automatic, tuning, by_direction=by_direction, set_aside=set_aside)


def _of_covariances(analysis: Analysis) -> Fitting:
    return Fitting(
        "Variogram of the stations' covariance operators",
        power_of(analysis.records.quantity.unit, "⁴"),
        functional.curves(analysis).result,
        functional.operator_points(analysis).result,
        functional.operator_fit(analysis).result,
        tuning_of(analysis),
    )


def _of_pooled_residuals(analysis: Analysis) -> Fitting:
    fit = trends.fit(analysis.untuned(), "calibrated").result
    assert isinstance(fit, CalibratedFit)
    if fit.covariance.points is None:
        raise InputError("A variogram needs two stations that were observed in the same months. Select more.")
    return Fitting(
        "Residual variogram, pooled over all years",
        _squared_unit(fit.records),
        fit.records,
        fit.covariance.points,
        fit.covariance.model,
        tuning_of(analysis),
        intervals=True,
    )


def _of_year(analysis: Analysis, year: int) -> Fitting:
    fit = published_fit(analysis.untuned())
    block = next((block for block in fit.years if block.year == year), None)
    if block is None:
        raise InputError(f"No block of the selected data starts in {year}. Choose another year.")
    return Fitting(
        f"Residual variogram of {year}, from {block.stations} stations",
        _squared_unit(fit.records),
        fit.records,
        analysis.cached(PublishedFit.yearly_variogram, fit, year),
        block.model,
        tuning_of(analysis),
        intervals=True,
    )


def _of_scores(analysis: Analysis, target: Scores) -> Fitting:
    fields = correlation.score_fields(analysis)
    records = getattr(fields, target.side).records
    if target.score_field not in fields.scores:
        count = counted(len(getattr(fields, target.side).eigenvalues), "component")
        raise InputError(f"At these stations, {records.quantity.name} has only {count}. Choose a lower one.")
    return Fitting(
        f"Variogram of the scores on component {target.component} of {records.quantity.name}",
        _squared_unit(records),
        records,
        analysis.cached(ScoreFields.variogram, fields, target.score_field),
        fields.automatic_models[target.score_field],
        tuning_of(analysis),
    )


def _squared_unit(records: Records) -> str:
    return power_of(records.quantity.unit, "²")


def published_fit(analysis: Analysis) -> PublishedFit:
    fit = trends.fit(analysis, "published").result
    assert isinstance(fit, PublishedFit)
    return fit
