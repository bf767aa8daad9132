"""Trends and spatial statistics for curves measured at unevenly spread stations, with long gaps.

The names in `__all__` are the public interface. Submodules are not.
"""

from ionotrend.core.errors import InputError
from ionotrend.core.functional.completion import (
    choose_by_coverage,
    complete_curves,
    fill_from_neighbours,
    interpolate_gaps,
)
from ionotrend.core.functional.components import estimate_components
from ionotrend.core.functional.correlation import correlation_test
from ionotrend.core.functional.mean import estimate_mean
from ionotrend.core.functional.preparation import (
    Preparation,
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
from ionotrend.core.quantities import Quantity
from ionotrend.core.reading.loader import read_records, read_solar
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.records import Records
from ionotrend.core.saving.session_file import read_session
from ionotrend.core.simulation.error_bars import check_error_bars
from ionotrend.core.simulation.network import simulated_network
from ionotrend.core.simulation.studies import run_study
from ionotrend.core.spatial.fitting import fit_variogram
from ionotrend.core.spatial.kriging import cross_validate, krige
from ionotrend.core.spatial.models import VariogramModel
from ionotrend.core.spatial.variogram import empirical_variogram
from ionotrend.core.trend.fit import fit_trend
from ionotrend.core.trend.options import CovarianceOptions
from ionotrend.core.trend.stations import station_trends
from ionotrend.core.trend.terms import Terms
from ionotrend.core.trend.windows import trend_windows

__all__ = [
    "CovarianceOptions",
    "InputError",
    "LatitudeScaling",
    "Preparation",
    "Quantity",
    "ReadOptions",
    "Records",
    "SolarSeries",
    "Terms",
    "VariogramModel",
    "check_error_bars",
    "choose_by_coverage",
    "complete_curves",
    "correlation_test",
    "cross_validate",
    "empirical_variogram",
    "estimate_components",
    "estimate_mean",
    "fill_from_neighbours",
    "fit_latitude_scaling",
    "fit_trend",
    "fit_variogram",
    "interpolate_gaps",
    "krige",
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
