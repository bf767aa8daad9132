"""Trends and spatial statistics for curves measured at unevenly spread stations, with long gaps.

The names in `__all__` are the public interface. Submodules are not.
"""

from importlib.metadata import version as _installed_version

from ionotrend.core.errors import InputError
from ionotrend.core.functional.completion import (
    choose_by_coverage,
    complete_curves,
    fill_from_neighbours,
    interpolate_gaps,
)
from ionotrend.core.functional.components import Components, estimate_components
from ionotrend.core.functional.correlation import CorrelationResult, correlation_test
from ionotrend.core.functional.mean import MeanEstimate, estimate_mean
from ionotrend.core.functional.preparation import (
    Preparation,
    PreparedCurves,
    magnetic_curves,
    prepare_curves,
    prepare_second,
    smooth_curves,
)
from ionotrend.core.functional.scaling import (
    LatitudeScaling,
    fit_latitude_scaling,
    magnetic_latitude,
    remove_latitude_scaling,
)
from ionotrend.core.geophysics.solar import SolarSeries
from ionotrend.core.reading.indices.loader import read_solar
from ionotrend.core.reading.loader import read_records
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.records import Records
from ionotrend.core.records.edits import Edit
from ionotrend.core.records.quantities import Quantity
from ionotrend.core.saving.session_file import read_session
from ionotrend.core.simulation.error_bars import ErrorBarCheck, check_error_bars
from ionotrend.core.simulation.network import simulated_network
from ionotrend.core.simulation.studies import StudyResult, run_study
from ionotrend.core.spatial.choice import VariogramChoice, choose_variogram
from ionotrend.core.spatial.fitting import VariogramFit, fit_variogram
from ionotrend.core.spatial.kriging import CrossValidation, KrigedCurve, cross_validate, krige
from ionotrend.core.spatial.maps import KrigedMap, krige_map
from ionotrend.core.spatial.models import VariogramModel
from ionotrend.core.spatial.variogram import EmpiricalVariogram, empirical_variogram
from ionotrend.core.trend.breakdowns.comparison import TrendComparison, compare_trends
from ionotrend.core.trend.breakdowns.stations import StationTrends, station_trends
from ionotrend.core.trend.breakdowns.windows import TrendWindows, trend_windows
from ionotrend.core.trend.checks.suspects import find_suspects
from ionotrend.core.trend.fit import fit_trend
from ionotrend.core.trend.methods.calibrated import CalibratedFit
from ionotrend.core.trend.methods.published import PublishedFit
from ionotrend.core.trend.model.options import CovarianceOptions
from ionotrend.core.trend.model.terms import Terms
from ionotrend.core.trend.result import TrendFit

__version__ = _installed_version("ionotrend")

__all__ = [
    "CalibratedFit",
    "Components",
    "CorrelationResult",
    "CovarianceOptions",
    "CrossValidation",
    "Edit",
    "EmpiricalVariogram",
    "ErrorBarCheck",
    "InputError",
    "KrigedCurve",
    "KrigedMap",
    "LatitudeScaling",
    "MeanEstimate",
    "Preparation",
    "PreparedCurves",
    "PublishedFit",
    "Quantity",
    "ReadOptions",
    "Records",
    "SolarSeries",
    "StationTrends",
    "StudyResult",
    "Terms",
    "TrendComparison",
    "TrendFit",
    "TrendWindows",
    "VariogramChoice",
    "VariogramFit",
    "VariogramModel",
    "__version__",
    "check_error_bars",
    "choose_by_coverage",
    "choose_variogram",
    "compare_trends",
    "complete_curves",
    "correlation_test",
    "cross_validate",
    "empirical_variogram",
    "estimate_components",
    "estimate_mean",
    "fill_from_neighbours",
    "find_suspects",
    "fit_latitude_scaling",
    "fit_trend",
    "fit_variogram",
    "interpolate_gaps",
    "krige",
    "krige_map",
    "magnetic_curves",
    "magnetic_latitude",
    "prepare_curves",
    "prepare_second",
    "read_records",
    "read_session",
    "read_solar",
    "remove_latitude_scaling",
    "run_study",
    "simulated_network",
    "smooth_curves",
    "station_trends",
    "trend_windows",
]
