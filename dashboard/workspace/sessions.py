"""A tab's data and settings as one file."""

from dataclasses import replace
from pathlib import Path

from ionotrend.core.reading.files.unpacking import Given, Upload
from ionotrend.core.reading.inputs import Data, Origin
from ionotrend.core.saving.session_file import damaged, from_plain, open_session, session_bytes, to_plain
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.migration import migrated
from ionotrend.dashboard.workspace.settings import Settings

SESSION_NAME = "session.ionotrend"


def save_session(analysis: Analysis) -> bytes:
    return session_bytes(analysis.data, to_plain(replace(analysis.settings, slide=None)))


def load_session(given: Given) -> tuple[Data, Settings]:
    data, plain = open_session(given)
    name = given.name if isinstance(given, Upload) else str(Path(given).resolve())
    try:
        settings = from_plain(Settings, plain)
    except ValueError as error:
        raise damaged(name, error) from None
    data, settings = migrated(data, settings)
    return replace(data, origin=Origin("session")), settings
