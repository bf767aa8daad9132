"""The controls of the open station's view."""

from ionotrend.dashboard.views.one_station.view import View

__all__ = ["View"]
