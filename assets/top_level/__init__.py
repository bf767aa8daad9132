"""Is the ionosphere changing? `ionotrend.core` has the analysis, and `ionotrend.dashboard` the pages and commands."""

# This is installed as ionotrend/__init__.py. The checkout has no folder of that name for it to lie in.
from importlib.metadata import version as _installed_version

__version__ = _installed_version("ionotrend")

__all__ = ["__version__"]
