"""Widgets that follow the state and change it."""

from collections.abc import Callable, Mapping, Sequence
from html import escape
from typing import Any

import panel as pn

from ionotrend.core.errors import InputError
from ionotrend.dashboard.workspace.state import State

NO_CHOICE = "none chosen"  # stands in for None, which a menu would show as a blank


def explained(about: str | Sequence[str]) -> dict[str, Any]:
    """The keywords that make a widget explain itself on hover and on focus. Buttons in a row can each have a text."""
    return {"tags": [about] if isinstance(about, str) else list(about)}


def toolbar(*widgets: Any, columns: int = 12, **options: Any) -> Any:
    styles = {"grid-column": f"span {columns}", "width": "100%"}
    return pn.Row(*widgets, css_classes=["toolbar"], margin=0, styles=styles, **options)


def heading(text: str) -> Any:
    return pn.pane.HTML(
        f'<h2 class="section">{escape(text)}</h2>', margin=(10, 2, 0, 2), styles={"grid-column": "span 12"}
    )


def caption(text: str) -> Any:
    """Names the widget after it in a toolbar, where that has no label of its own."""
    return pn.pane.HTML(escape(text), align="end", margin=(0, 0, 5, 2), styles={"color": "var(--ink)"})


class Controls:
    """A set of widgets that are tied to the state.

    `sync` sets them all from the state, without their taking that for the user's doing.
    """

    def __init__(self, state: State) -> None:
        self._state = state
        self._readers: list[tuple[Any, Callable[[], dict[str, Any]]]] = []
        self._result_readers: list[tuple[Any, Callable[[], dict[str, Any]]]] = []
        self._syncing = False

    def sync(self, results: bool = False) -> None:
        """With `results`, set the widgets that show results instead. Ask once those are cached, or the server waits."""
        self._syncing = True
        try:
            for widget, read in self._result_readers if results else self._readers:
                changes = {name: value for name, value in read().items() if getattr(widget, name) != value}
                if changes:
                    widget.param.update(**changes)
        finally:
            self._syncing = False

    def follow(self, widget: Any, read: Callable[[], dict[str, Any]], result: bool = False) -> Any:
        """Keep the widget's parameters as `read` gives them. `result` says that it needs a computation."""
        (self._result_readers if result else self._readers).append((widget, read))
        return widget

    def act(self, action: Callable[..., None], *arguments: Any, sync: bool = True) -> None:
        if self._syncing:
            return
        try:
            action(*arguments)
        except InputError as reason:
            self._state.on_message(str(reason), False)
            self.sync(results=True)
        if sync:
            self.sync()  # puts back a value that was refused

    def bind(
        self,
        widget: Any,
        read: Callable[[], Any],
        write: Callable[[Any], None],
        event: str = "value",
        result: bool = False,
    ) -> Any:
        """With `result`, the widget is set again once the results are in."""
        empty = NO_CHOICE if isinstance(widget, pn.widgets.Select) else None
        widget.param.watch(lambda change: self.act(write, None if change.new is empty else change.new), event)
        for late in {False, result}:
            self.follow(widget, lambda: {"value": empty if (value := read()) is None else value}, late)
        return widget

    def setting(self, widget: Any, name: str, event: str = "value") -> Any:
        """Tie a widget to the setting of that name."""
        state = self._state
        return self.bind(
            widget, lambda: getattr(state.settings, name), lambda value: state.update(**{name: value}), event
        )

    def button(self, label: str, action: Callable[[], None], *, about: str, **options: Any) -> Any:
        options = {"margin": 0, "align": "end"} | explained(about) | options
        return pn.widgets.Button(label=label, on_click=lambda _: self.act(action), **options)

    def folded(
        self, *widgets: Any, label: str = "More settings", about: str = "Shows the settings that are seldom needed."
    ) -> tuple[Any, Any]:
        """A switch, and the row of expert settings that it unfolds."""
        switch = pn.widgets.Toggle(label=label, margin=0, align="end", **explained(about))
        row = toolbar(*widgets, visible=False)
        switch.param.watch(lambda change: setattr(row, "visible", change.new), "value")
        return switch, row


def menu(label: str, choices: Mapping[Any, str], width: int = 150, *, about: str) -> Any:
    """`choices` maps each value to its words."""
    return pn.widgets.Select(label=label, options=options_of(choices), width=width, margin=0, **explained(about))


def switch(choices: Mapping[Any, str], *, about: str | Sequence[str]) -> Any:
    return pn.widgets.RadioButtonGroup(options=options_of(choices), margin=0, align="end", **explained(about))


def tick_box(label: str, *, about: str) -> Any:
    return pn.widgets.Checkbox(label=label, margin=(0, 0, 3, 0), align="end", **explained(about))


def options_of(choices: Mapping[Any, str]) -> dict[str, Any]:
    return {words: NO_CHOICE if value is None else value for value, words in choices.items()}
