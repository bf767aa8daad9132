"""The Trend page's controls."""

from ionotrend.dashboard.views.trend.view import View

__all__ = ["View"]
