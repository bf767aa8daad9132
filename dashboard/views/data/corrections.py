"""The controls that correct how dropped files are read. A correction stays with the files that it was made for."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn

from ionotrend.core.reading.options import ROLES, ReadOptions
from ionotrend.core.reading.vocabulary.roles import DATE_FORMATS
from ionotrend.dashboard.pages.remedies import PARSING_LABELS, label_of
from ionotrend.dashboard.views.controls import Controls, explained, menu, options_of
from ionotrend.dashboard.workspace.state import State

ENCODINGS = ("utf-8", "cp1252", "cp1250", "cp1251", "cp932", "gbk", "cp949")
AS_FOUND: dict[Any, str] = {None: "(as found)"}
MENUS: dict[str, dict[Any, str]] = {
    "date_order": {"day-first": "Day first", "month-first": "Month first"},
    "date_format": {name: name for name in DATE_FORMATS},
    "decimal": {"comma": "Comma", "point": "Point"},
    "encoding": {name: name for name in ENCODINGS},
}
EXAMPLES = {"unit": "MHz, kHz, km", "time_zone": "UT, local, 9", "year": "As 1990", "position": "°N, °E: 51.5, -0.6"}
ABOUT = {
    "quantity": "Which quantity to read, or what was measured if the file doesn't say.",
    "unit": "The unit of the file's numbers.",
    "time_zone": "The zone of the file's times.",
    "position": "The latitude and longitude of the one station that has none.",
    "date_order": "Whether 03/04 is in March or April.",
    "date_format": "How dates are counted, if they are plain numbers.",
    "decimal": "Whether 1,234 is about one or about a thousand.",
    "encoding": "The code page of a file that is not UTF-8.",
    "year": "The year of a file whose dates have none.",
}
ROLE_ORDER = ("station", "name", "lat", "lon", "time", "year", "month", "day", "doy", "hour", "minute", "second")
WIDTH = 128


class Corrections:
    def __init__(self, state: State, controls: Controls) -> None:
        self._state, self._controls = state, controls
        self._chosen: str | None = None
        files = controls.follow(
            menu("Correct", {None: "All the files"}, WIDTH, about="The file that these corrections apply to."),
            self._file_choices,
        )
        self._bind(files, self._file, self.choose)
        roles = dict.fromkeys((*ROLE_ORDER, *ROLES))
        self.widgets = [files, *map(self._option, PARSING_LABELS), *map(self._role_menu, roles)]

    def _bind(self, widget: Any, read: Callable[[], Any], write: Callable[[Any], None]) -> Any:
        """Which file is on show may be known only once the files are parsed."""
        return self._controls.bind(widget, read, write, result=True)

    def choose(self, name: str | None) -> None:
        self._chosen = name

    def _file(self) -> str | None:
        """The file that the controls act on; None for all. Where the files' corrections differ, it must be one."""
        dropped_files = self._state.dropped_files
        if self._chosen in [upload.name for upload in dropped_files.uploads]:
            return self._chosen
        return None if dropped_files.corrections() else dropped_files.shown_upload

    def _file_choices(self) -> dict[str, Any]:
        dropped_files = self._state.dropped_files
        every: dict[Any, str] = {None: "All the files"} if dropped_files.corrections() else {}
        return {"options": options_of(every | {upload.name: upload.name for upload in dropped_files.uploads})}

    def _options(self) -> ReadOptions:
        return self._state.dropped_files.corrections(self._file()) or ReadOptions()

    def _correct(self, option: str, text: str | None) -> None:
        self._state.hold(self._state.dropped_files.answered(self._file(), option, text))

    def _role_menu(self, role: str) -> Any:
        def choices() -> dict[str, Any]:
            headers = (*self._state.dropped_files.headers(self._file()), *dict(self._options().columns).values())
            return {"options": options_of(AS_FOUND | {header: header for header in headers})}

        option = f"columns.{role}"
        widget = menu(
            label_of(option), AS_FOUND, WIDTH, about="Which of the file's columns holds this, if it was not recognised."
        )
        self._controls.follow(widget, choices)
        self._controls.follow(widget, choices, result=True)  # the headers are known once the files are parsed
        return self._bind(widget, lambda: dict(self._options().columns).get(role), partial(self._correct, option))

    def _option(self, name: str) -> Any:
        write = partial(self._correct, name)
        if name in MENUS:
            widget = menu(label_of(name), AS_FOUND | MENUS[name], WIDTH, about=ABOUT[name])
            return self._bind(widget, lambda: getattr(self._options(), name), write)
        field = pn.widgets.TextInput(
            label=label_of(name),
            placeholder=EXAMPLES.get(name, "as found"),
            width=WIDTH,
            margin=0,
            **explained(ABOUT[name]),
        )
        return self._bind(field, lambda: _as_typed(getattr(self._options(), name)), write)


def _as_typed(value: object) -> str:
    return ", ".join(map(str, value)) if isinstance(value, tuple) else str(value or "")
