"""Trends and spatial statistics for curves measured at unevenly spread stations, with long gaps.

The names in `__all__` are the public interface. Submodules are not.
"""

from ionotrend.core.errors import InputError
from ionotrend.core.functional.components import estimate_components
from ionotrend.core.functional.mean import estimate_mean
from ionotrend.core.geophysics.solar import SolarSeries
from ionotrend.core.reading.files import read_records
from ionotrend.core.records import Quantity, Records
from ionotrend.core.simulation.error_bars import check_error_bars
from ionotrend.core.simulation.network import simulated_network
from ionotrend.core.spatial.fitting import fit_variogram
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
    "Quantity",
    "Records",
    "SolarSeries",
    "Terms",
    "VariogramModel",
    "check_error_bars",
    "empirical_variogram",
    "estimate_components",
    "estimate_mean",
    "fit_trend",
    "fit_variogram",
    "read_records",
    "simulated_network",
    "station_trends",
    "trend_windows",
]
