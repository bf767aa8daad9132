"""Brings the settings of released sessions and kept work up to date, without changing their numbers."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import count

from ionotrend.core.errors import InputError
from ionotrend.core.geophysics.solar import SolarSeries
from ionotrend.core.reading.inputs import Data
from ionotrend.core.spatial.models import is_plain
from ionotrend.dashboard.workspace import retuning
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.fitting import target_of, tuning_of
from ionotrend.dashboard.workspace.settings import Settings, Tuning
from ionotrend.dashboard.workspace.targets import CURVES, Residuals

EARLIER = "This is an earlier {}, whose place another file has since taken."


def migrated(data: Data, settings: Settings) -> tuple[Data, Settings]:
    """Work that is up to date stays as it is."""
    indices = dict(data.solar)
    settings = settings.throughout(partial(_with_named_proxies, partial(_key_for, indices)))
    if len(indices) > len(data.solar):
        data = replace(data, solar=indices).reduced()
    analysis = Analysis(data)
    return data, settings.throughout(lambda own: _with_locks_that_hold(replace(analysis, settings=own)))


def _with_named_proxies(key_for: Callable[[SolarSeries], str], settings: Settings) -> Settings:
    """Formats 1 and 2 held each chosen series itself."""
    solar = settings.trend.terms.solar
    chosen = [solar] if isinstance(solar, str | SolarSeries) else solar or ()
    if all(isinstance(proxy, str) for proxy in chosen):
        return settings
    return settings.with_proxies([proxy if isinstance(proxy, str) else key_for(proxy) for proxy in chosen])


def _key_for(indices: dict[str, SolarSeries], series: SolarSeries) -> str:
    """One that is no longer among the indices is added. Its warning keeps it out of fits that didn't ask for it."""
    if key := next((key for key, loaded in indices.items() if loaded == series), None):
        return key
    keys = (f"{series.name} (earlier{f' {number}' if number > 1 else ''})" for number in count(1))
    key = next(key for key in keys if key not in indices)
    indices[key] = replace(series, warning=f"{series.warning} {EARLIER.format(series.name)}".strip())
    return key


def _with_locks_that_hold(analysis: Analysis) -> Settings:
    """Formats 1 and 2 could lock an automatic model, and kept no value for the lock to hold."""
    settings = analysis.settings
    for target, tuning in analysis.settings.tunings.items():
        if tuning.locked and not tuning.model:
            held = _held(analysis.changed(target=target))
            settings = settings.retuned(held or replace(tuning, locked=()), target)
    return settings


def _held(analysis: Analysis) -> Tuning | None:
    """None where to fix the model would move a result: the trend and the components fit their own in its place."""
    target = analysis.settings.target
    if isinstance(target, Residuals) or target_of(analysis) != target:
        return None
    try:
        tuning = retuning.with_lock(analysis, tuning_of(analysis).locked[0])
    except InputError:
        return None
    assert tuning.model
    return None if target == CURVES and is_plain(tuning.model) else tuning
