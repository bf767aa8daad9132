"""The dashboard and the command line. The commands and the names in `__all__` are the public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ionotrend.dashboard.notebook.plotting import plot
    from ionotrend.dashboard.notebook.showing import show

__all__ = ["plot", "show"]

# Every command passes through this file, and HoloViews takes seconds to import. So each name loads on first use.
_MODULES = {"plot": "plotting", "show": "showing"}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.notebook.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
