"""Takes dropped files, and lets the user correct how they are read."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn

from ionotrend.core.reading.loading import table_headers
from ionotrend.core.reading.options import ROLES
from ionotrend.core.reading.session_file import is_session
from ionotrend.core.reading.sources import Upload
from ionotrend.dashboard import uploads
from ionotrend.dashboard.sessions import load_session
from ionotrend.dashboard.state import State
from ionotrend.dashboard.views.controls import Controls, menu, options_of, toolbar

MOST_UPLOAD_MEGABYTES = 500
ENCODINGS = ("utf-8", "cp1252", "cp1250", "cp1251", "cp932", "gbk", "cp949")
ACTIONS: dict[str, Callable[[State], str]] = {
    "Replace the records": uploads.replace_records,
    "Add to the records": uploads.add_records,
    "Use as second field": uploads.use_as_second_field,
    "Use as solar index": uploads.use_as_indices,
    "Use for the studies": uploads.use_as_places,
}


def reading_option(state: State, controls: Controls, widget: Any, name: str) -> Any:
    def write(value: Any) -> None:
        state.use(state.data.read_with(**{name: None if value == "" else value}))

    empty = "" if isinstance(widget, pn.widgets.TextInput) else None
    return controls.bind(
        widget, lambda: empty if (value := getattr(state.data.options, name)) is None else value, write
    )


class Dropping:
    def __init__(self, state: State, controls: Controls) -> None:
        self._state, self._controls = state, controls
        self.view = pn.Column(
            margin=0, styles={"grid-column": "span 4", "width": "100%", "max-height": "230px", "overflow-y": "auto"}
        )
        self._new_dropper()
        buttons = [
            controls.follow(
                controls.button(
                    label,
                    partial(self._apply, action),
                    color="primary" if action is uploads.replace_records else "default",
                ),
                self._disabled,
            )
            for label, action in ACTIONS.items()
        ]
        more, self.corrections = controls.folded(
            *map(self._role_menu, ROLES), *self._parsing_options(), label="Correct the reading"
        )
        self.actions = toolbar(*buttons, more)

    def _new_dropper(self) -> None:
        """Emptying a dropper from the server leaves its files on show, so a new one takes its place."""
        limit = f"{MOST_UPLOAD_MEGABYTES}MB"
        dropper = pn.widgets.FileDropper(
            multiple=True,
            max_file_size=limit,
            max_total_file_size=limit,
            previews=[],
            sizing_mode="stretch_width",
            margin=0,
        )
        dropper.param.watch(self._received, "value")
        self.view.objects = [dropper]

    def _received(self, change: Any) -> None:
        files = change.new.items()
        dropped = tuple(Upload(name, part.encode() if isinstance(part, str) else part) for name, part in files)
        if session := next(filter(is_session, dropped), None):
            self._controls.act(self._open_session, session)
            self._new_dropper()
        else:
            self._state.hold_uploads(dropped)

    def _open_session(self, upload: Upload) -> None:
        data, settings = load_session(upload)
        self._state.use(data, settings)
        self._state.hold_uploads(())
        self._state.on_message(f"Opened the session: {data.records.summary}.", True)

    def _disabled(self) -> dict[str, Any]:
        return {"disabled": not self._state.analysis.uploads}

    def _apply(self, action: Callable[[State], str]) -> None:
        self._state.on_message(action(self._state), True)
        self._state.hold_uploads(())
        self._state.use(self._state.data.read_with(columns=(), quantity=None, unit=None))  # they were for those files
        self._new_dropper()

    def _role_menu(self, role: str) -> Any:
        state = self._state

        def choices() -> dict[str, Any]:
            headers = state.analysis.cached(table_headers, state.analysis.uploads, state.data.options.for_parsing())
            chosen = dict(state.data.options.columns).values()
            return {"options": options_of({None: "(as found)"} | {header: header for header in (*headers, *chosen)})}

        def write(header: str | None) -> None:
            columns = dict(state.data.options.columns) | {role: header}
            state.use(state.data.read_with(columns={role: header for role, header in columns.items() if header}))

        widget = self._controls.follow(menu(f"{role.capitalize()} column", {None: "(as found)"}, 112), choices)
        return self._controls.bind(widget, lambda: dict(state.data.options.columns).get(role), write)

    def _parsing_options(self) -> list[Any]:
        def text(label: str) -> Any:
            return pn.widgets.TextInput(label=label, placeholder="as found", width=100, margin=0)

        found = {None: "(as found)"}
        widgets = {
            "quantity": text("Quantity"),
            "unit": text("Unit"),
            "time_zone": text("Time zone"),
            "date_order": menu("Date order", found | {"day-first": "Day first", "month-first": "Month first"}, 112),
            "decimal": menu("Decimal mark", found | {"comma": "Comma", "point": "Point"}, 112),
            "encoding": menu("Encoding", found | {name: name for name in ENCODINGS}, 112),
        }
        widgets["time_zone"].placeholder = "UT, local, 9"
        return [reading_option(self._state, self._controls, widget, name) for name, widget in widgets.items()]
