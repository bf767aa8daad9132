"""The charts of each kind of result, by name. `plot` draws from these, and the first is the result's own."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ionotrend.core.errors import InputError
from ionotrend.core.functional.components import Components
from ionotrend.core.functional.correlation import CorrelationResult
from ionotrend.core.functional.mean import MeanEstimate
from ionotrend.core.functional.preparation import PreparedCurves
from ionotrend.core.functional.scaling import LatitudeScaling
from ionotrend.core.geophysics.solar import SolarSeries
from ionotrend.core.reading.inputs import Data
from ionotrend.core.records import Records
from ionotrend.core.records.quantities import power_of
from ionotrend.core.simulation.error_bars import ErrorBarCheck
from ionotrend.core.simulation.studies import StudyResult
from ionotrend.core.spatial.kriging import CrossValidation, KrigedCurve
from ionotrend.core.spatial.maps import KrigedMap
from ionotrend.core.spatial.models import VariogramModel
from ionotrend.core.spatial.variogram import EmpiricalVariogram
from ionotrend.core.trend.breakdowns.comparison import TrendComparison
from ionotrend.core.trend.breakdowns.stations import StationTrends
from ionotrend.core.trend.breakdowns.windows import TrendWindows
from ionotrend.core.trend.result import TrendFit
from ionotrend.dashboard.figures import correlation, studies, windows
from ionotrend.dashboard.figures.components import eigenfunctions as components
from ionotrend.dashboard.figures.components import preparation
from ionotrend.dashboard.figures.content import Chart
from ionotrend.dashboard.figures.data import indices
from ionotrend.dashboard.figures.stations import network as stations
from ionotrend.dashboard.figures.stations import station_map
from ionotrend.dashboard.figures.trend import comparisons as trend_comparisons
from ionotrend.dashboard.figures.trend import error_bars, residuals
from ionotrend.dashboard.figures.trend import estimate as trend
from ionotrend.dashboard.figures.trend import stations as trend_stations
from ionotrend.dashboard.figures.variogram import field_map, means
from ionotrend.dashboard.figures.variogram import semivariance as variogram

Charts = dict[str, Callable[[], Chart]]


def charts_of(result: object, projection: str = "robinson") -> Charts:
    match result:
        case Data():
            return charts_of(result.records, projection)
        case Records():
            return {
                "curves": partial(_all_curves, result),
                "map": partial(station_map.station_map, result, projection),
                "coverage": partial(stations.coverage, result),
                "count": partial(stations.station_count, result),
            }
        case EmpiricalVariogram():
            unit = power_of(result.quantity.unit, "²")
            return {"bins": partial(variogram.variogram, "Functional variogram", unit, result)}
        case VariogramModel():
            return {"model": partial(variogram.model_curve, result)}
        case MeanEstimate():
            return {
                "curve": partial(means.mean_with_band, result),
                "weights": partial(means.weights, "Weights in the mean", result.records, result.weights, projection),
            }
        case KrigedCurve():
            return {"curve": partial(means.kriged_curve, result)}
        case KrigedMap():
            return {
                f"{month} anomaly" if anomaly else month: partial(
                    field_map.field_map, result, projection, anomaly, index
                )
                for anomaly in (False, True)
                for index, month in enumerate(result.months)
                if not np.isnan(np.atleast_2d(result.station_anomalies)[index]).all()
            }
        case CrossValidation():
            return {"errors": partial(means.validation_errors, result)}
        case PreparedCurves():
            codes = enumerate(result.curves.stations)
            steps = {code: partial(preparation.before_and_after, result, row) for row, code in codes}
            return {"curves": partial(_all_curves, result.curves), **steps}
        case LatitudeScaling():
            return {"curve": partial(preparation.scaling_curve, result)}
        case Components():
            return _of_components(result, projection)
        case CorrelationResult():
            scatters = {f"scores {n + 1}": partial(correlation.scatter, result.x, result.y, n) for n in range(result.p)}
            return {
                **scatters,
                "p-values": partial(correlation.against_p, [result]),
                "curves": partial(correlation.paired_curves, result.x, result.y),
            }
        case TrendFit():
            title = f"Trend: {trend.estimate_in_words(result)}"
            return {
                "trend": partial(trend.partial_residuals, result, title),
                "stations": partial(trend.partial_residuals, result, title, stations=True),
                "residuals": partial(residuals.by_month, result),
                "autocorrelation": partial(residuals.correlations, result),
                "quantiles": partial(residuals.quantiles, result),
            }
        case TrendComparison():
            return {"groups": partial(trend_comparisons.comparison, result)}
        case TrendWindows():
            years = min(each.first_year for each in result.windows), max(each.last_year for each in result.windows)
            return {
                "colours": partial(windows.heatmap, result, years, windows.colour_scale(result)),
                "symbols": partial(windows.heatmap, result, years, None),
            }
        case StationTrends():
            return {"map": partial(trend_stations.station_map, result, projection)}
        case ErrorBarCheck():
            return {"false alarms": partial(error_bars.false_alarms, result)}
        case StudyResult():
            return {"study": partial(studies.chart, result)}
        case SolarSeries():
            return {"curve": partial(indices.index_curve, result)}
    raise InputError(
        f"A {type(result).__name__} cannot be plotted. Give records, or the result of an ionotrend function."
    )


def simulation_label(result: object) -> str:
    """The words that mark a result of simulated records; empty for real ones."""
    match result:
        case PreparedCurves():
            return result.curves.simulation_label
        case CorrelationResult():
            return result.x.records.simulation_label or result.y.records.simulation_label
        case ErrorBarCheck() | StudyResult():
            return "Simulated data"
    return str(getattr(getattr(result, "records", result), "simulation_label", ""))


def _all_curves(records: Records) -> Chart:
    """Outside the dashboard nothing is "selected". They are grey, so that what is laid over them stands out."""
    chart = stations.curves(records)
    grey = replace(chart.layers["selected"], label="Stations", colour="muted", size=0.8, alpha=0.45)
    return replace(chart, layers=chart.layers | {"selected": grey})


def _of_components(result: Components, projection: str) -> Charts:
    charts: Charts = {}
    for index in range(len(result.eigenvalues)):
        charts[f"component {index + 1}"] = partial(components.component, result, index)
        charts[f"effect {index + 1}"] = partial(components.perturbed_mean, result, index)
        charts[f"scores {index + 1}"] = partial(components.score_map, result, index, projection)
    return charts | {"explained": partial(components.explained, result)}
