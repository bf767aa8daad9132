"""The Data page's controls."""

from ionotrend.dashboard.views.data.view import View

__all__ = ["View"]
