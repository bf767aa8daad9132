"""Fetches solar indices, and keeps their monthly values."""

import json
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, replace
from datetime import date
from pathlib import Path
from typing import Any

from ionotrend.core.downloads.asking import ask, duration
from ionotrend.core.downloads.providers.observatories import CELESTRAK, SOURCES
from ionotrend.core.downloads.service import (
    BadReply,
    DownloadMonitor,
    NoConnection,
    NoData,
    Remote,
    Service,
    Unavailable,
)
from ionotrend.core.errors import InputError, counted
from ionotrend.core.geophysics.solar import BUNDLED, SolarSeries, solar_series
from ionotrend.core.messages import Kind, Note, as_note
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.indices.joining import is_on_same_scale
from ionotrend.core.reading.indices.loader import read_indices
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.vocabulary.indices import BY_KEY
from ionotrend.core.saving.note_facts import NoteFacts, facts_of, with_facts
from ionotrend.core.saving.session_file import from_plain
from ionotrend.core.saving.storage import data_folder, require_writable, write_in_folder

FRESH_SECONDS = 3 * 3600  # as CelesTrak asks, and no index changes faster
MONTHS_WITHDRAWN = 3  # a series that ends earlier than the last one by more than this has been cut off


def intention() -> str:
    if not (wanted := [sources for key, sources in SOURCES.items() if key not in _fetched_lately()]):
        return "All were fetched within three hours, so it takes no request."
    services, more = [sources[0].service for sources in wanted], sum(len(sources) - 1 for sources in wanted)
    seconds = sum(service.seconds for service in services)
    return f"{counted(len(services), 'request')}, or up to {more} more if a source fails; about {duration(seconds)}."


def services() -> list[Service]:
    return list(dict.fromkeys(remote.service for sources in SOURCES.values() for remote in sources))


def services_behind(series: SolarSeries) -> list[Service]:
    """Whom to credit for it."""
    names = {note.source for note in map(as_note, series.notes) if note.kind is Kind.FETCHED}
    return [each for each in services() if each.name in names]


def fetch_indices(
    monitor: DownloadMonitor, keys: Iterable[str] = SOURCES, copies: Path | None = None
) -> tuple[list[str], list[str]]:
    """Each on its own. Gives what was done, and the failures. `copies` is a folder for the providers' own files."""
    done, failures = [], []
    down: dict[Service, InputError] = {}
    for key in keys:
        name = BY_KEY[key].name
        if key in _fetched_lately():
            done.append(f"{name} was fetched less than three hours ago.")
        else:
            require_writable(_path(key).parent)
            reasons = _from_any_source(key, monitor, down)
            if len(reasons) == len(SOURCES[key]):
                failures += reasons
                continue
            remote = SOURCES[key][len(reasons)]
            instead = f", since {SOURCES[key][0].service.name} failed" if reasons else ""
            done.append(f"{name}: {_kept(key)[key].span}, from {remote.service.name}{instead}.")
        if copies:
            write_in_folder(copies / f"{key}.txt", _path(key).with_suffix(".txt").read_bytes())
    return done, failures


def _from_any_source(key: str, monitor: DownloadMonitor, down: dict[Service, InputError]) -> list[str]:
    """Why each source that was tried has failed."""
    reasons: list[str] = []
    name = BY_KEY[key].name
    for remote in SOURCES[key]:
        try:
            if remote.service in down:
                raise down[remote.service]
            monitor.say(f"Fetching {name} from {remote.service.name}…")
            content = _ask_celestrak(remote, monitor) if remote.service is CELESTRAK else ask(remote, monitor)
            found = _checked(key, remote, content)
        except (InputError, NoData) as reason:
            if isinstance(reason, Unavailable):
                down[remote.service] = reason
            reasons.append(remote.failure(name, reason))
            monitor.say(reasons[-1])
        else:
            write_in_folder(_path(key).with_suffix(".txt"), content)
            write_in_folder(
                _path(key), json.dumps({each: _as_stored(series) for each, series in found.items()}).encode()
            )
            break
    return reasons


def _ask_celestrak(remote: Remote, monitor: DownloadMonitor) -> bytes:
    """Its three hours count from any request that reached it, whatever the answer."""
    if _is_fresh(mark := _path("CelesTrak").with_suffix(".asked")):
        raise BadReply("it was asked less than three hours ago, and allows no more")
    write_in_folder(mark, b"")
    try:
        content = ask(remote, monitor)
    except NoConnection:
        mark.unlink()
        raise
    if b"END OBSERVED" not in content:
        raise BadReply("it is not a whole CelesTrak file")
    return content


def _checked(key: str, remote: Remote, content: bytes) -> dict[str, SolarSeries]:
    """F10.7's files have the sunspot number and Ap too. The reader's own message might quote the reply."""
    try:
        found = read_indices(Upload(remote.public.rpartition("/")[2], content), ReadOptions())
    except InputError:
        found = {}
    if key not in found:
        raise BadReply(f"the reply can't be read as {BY_KEY[key].name}")
    last, before = content.rstrip().splitlines()[-1], content.rstrip().splitlines()[-2:][0]
    cut = not content.endswith(b"\n") and len(last) < len(before) and remote.service is not CELESTRAK
    earlier = _kept(key).get(key)
    same_source = earlier and remote.service in services_behind(earlier)
    if cut or (earlier and same_source and _end(found[key]) < _end(earlier) - MONTHS_WITHDRAWN):
        raise BadReply("the reply is cut off")
    if key in BUNDLED and not is_on_same_scale(found[key], solar_series(key)):
        raise BadReply(f"its {key} disagrees with the bundled series")
    note = Note(f"Fetched from {remote.service.name} on {date.today()}.", kind=Kind.FETCHED, source=remote.service.name)
    wanted = BUNDLED if key in BUNDLED else (key,)
    return {each: replace(found[each], notes=(note, *found[each].notes)) for each in wanted if each in found}


def _end(series: SolarSeries) -> int:
    return series.first_month + len(series.values)


def _path(key: str) -> Path:
    return data_folder() / "indices" / f"{key.replace('.', '')}.json"


def _is_fresh(path: Path) -> bool:
    return path.is_file() and time.time() - path.stat().st_mtime < FRESH_SECONDS


def _fetched_lately() -> list[str]:
    return [key for key in SOURCES if _is_fresh(_path(key)) and _path(key).with_suffix(".txt").is_file() and _kept(key)]


def _kept(key: str) -> dict[str, SolarSeries]:
    """A damaged file is as none, and the next download replaces it."""
    with suppress(OSError, ValueError, TypeError, KeyError, AttributeError):
        stored = json.loads(_path(key).read_bytes())
        return {each: _from_stored(parts) for each, parts in stored.items()}
    return {}


def _as_stored(series: SolarSeries) -> dict[str, Any]:
    return asdict(series) | {"note_facts": [facts and asdict(facts) for facts in facts_of(series.notes)]}


def _from_stored(parts: dict[str, Any]) -> SolarSeries:
    stored = parts.pop("note_facts", None)
    facts = None if stored is None else tuple(each and from_plain(NoteFacts, each) for each in stored)
    parts.update(values=tuple(parts["values"]), notes=with_facts(parts["notes"], facts))
    return SolarSeries(**parts)


def newest_indices() -> dict[str, SolarSeries]:
    """The bundled indices, continued by what was downloaded, and the other downloaded ones."""
    fetched = {each: series for key in SOURCES for each, series in _kept(key).items()}
    if "F10.7" not in fetched and (old := data_folder() / "SW-Last5Years.txt").is_file():  # where 0.1.0 kept it
        with suppress(InputError):
            fetched |= read_indices(old, ReadOptions())
    return with_fetched({name: solar_series(name) for name in BUNDLED}, fetched)


def with_fetched(in_hand: dict[str, SolarSeries], fetched: dict[str, SolarSeries]) -> dict[str, SolarSeries]:
    """Bundled indices only gain months. Others are replaced, as providers revise them, unless the user's own."""
    merged = dict(in_hand)
    for key, series in fetched.items():
        if key in BUNDLED:
            longer = in_hand[key].continued(series) if is_on_same_scale(in_hand[key], series) else in_hand[key]
            merged[key] = (
                longer if longer == in_hand[key] else replace(longer, notes=(*series.notes[:1], *longer.notes))
            )
        elif key not in in_hand or services_behind(in_hand[key]):
            merged[key] = series
    return merged
