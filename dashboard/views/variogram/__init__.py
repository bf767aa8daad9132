"""The Variogram page's controls."""

from ionotrend.dashboard.views.variogram.view import View

__all__ = ["View"]
