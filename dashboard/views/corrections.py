"""The controls that correct how dropped files are read. A correction stays with the files that it was made for."""

from typing import Any

import panel as pn

from ionotrend.core.reading.options import ROLES, ReadOptions
from ionotrend.dashboard.views.controls import Controls, menu, options_of
from ionotrend.dashboard.workspace.state import State

ENCODINGS = ("utf-8", "cp1252", "cp1250", "cp1251", "cp932", "gbk", "cp949")
AS_FOUND: dict[Any, str] = {None: "(as found)"}


class Corrections:
    def __init__(self, state: State, controls: Controls) -> None:
        self._state, self._controls = state, controls
        self._chosen: str | None = None
        files = controls.follow(menu("Correct", {None: "All the files"}, 200), self._file_choices)
        controls.bind(files, self._file, lambda name: setattr(self, "_chosen", name))
        self.widgets = [files, *map(self._role_menu, ROLES), *self._parsing_options()]
        for widget in self.widgets:
            controls.follow(widget, lambda: {"disabled": not state.tray})

    def _file(self) -> str | None:
        """The file that the controls act on; None for all. Where the files' corrections differ, it must be one."""
        tray = self._state.tray
        names = [upload.name for upload in tray.uploads]
        if self._chosen not in names:
            self._chosen = None if tray.corrections() else names[-1]
        return self._chosen

    def _file_choices(self) -> dict[str, Any]:
        tray = self._state.tray
        every: dict[Any, str] = {None: "All the files"} if tray.corrections() else {}
        return {"options": options_of(every | {upload.name: upload.name for upload in tray.uploads})}

    def _options(self) -> ReadOptions:
        return self._state.tray.corrections(self._file()) or ReadOptions()

    def _correct(self, **changes: Any) -> None:
        self._state.hold(self._state.tray.corrected(self._file(), **changes))

    def _role_menu(self, role: str) -> Any:
        def choices() -> dict[str, Any]:
            headers = (*self._state.tray.headers, *dict(self._options().columns).values())
            return {"options": options_of(AS_FOUND | {header: header for header in headers})}

        def write(header: str | None) -> None:
            columns = dict(self._options().columns) | {role: header}
            self._correct(columns={role: header for role, header in columns.items() if header})

        widget = menu(f"{role.capitalize()} column", AS_FOUND, 112)
        self._controls.follow(widget, choices)
        self._controls.follow(widget, choices, result=True)  # the headers are known once the files are parsed
        return self._controls.bind(widget, lambda: dict(self._options().columns).get(role), write)

    def _parsing_options(self) -> list[Any]:
        def text(label: str, placeholder: str = "as found") -> Any:
            return pn.widgets.TextInput(label=label, placeholder=placeholder, width=100, margin=0)

        widgets = {
            "quantity": text("Quantity"),
            "unit": text("Unit"),
            "time_zone": text("Time zone", "UT, local, 9"),
            "date_order": menu("Date order", AS_FOUND | {"day-first": "Day first", "month-first": "Month first"}, 112),
            "decimal": menu("Decimal mark", AS_FOUND | {"comma": "Comma", "point": "Point"}, 112),
            "encoding": menu("Encoding", AS_FOUND | {name: name for name in ENCODINGS}, 112),
        }
        return [self._option(widget, name) for name, widget in widgets.items()]

    def _option(self, widget: Any, name: str) -> Any:
        empty = "" if isinstance(widget, pn.widgets.TextInput) else None
        return self._controls.bind(
            widget,
            lambda: getattr(self._options(), name) or empty,
            lambda value: self._correct(**{name: value or None}),
        )
