"""Widgets that follow the state and change it."""

import math
from collections.abc import Callable, Mapping, Sequence
from html import escape
from typing import Any

import panel as pn
import param

from ionotrend.assets import read_text
from ionotrend.core.errors import InputError
from ionotrend.dashboard.workspace.state import State

NO_CHOICE = "none chosen"  # stands in for None, which a menu would show as a blank
ONE_CHOICE = (pn.widgets.Select, pn.widgets.RadioButtonGroup)
CHOOSERS = (*ONE_CHOICE, pn.widgets.CheckButtonGroup)
UNANSWERED = {"serial": 0}  # before any typing
Reader = Callable[[], dict[str, Any]]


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

    `sync` sets them all from the state, without their taking that for the user's doing. A value that a menu or a row
    of buttons doesn't list is added to it for as long as it holds, and a number field with no value is blank.
    """

    def __init__(self, state: State) -> None:
        self._state = state
        self._readers: dict[Any, list[Reader]] = {}  # by widget
        self._result_readers: dict[Any, list[Reader]] = {}
        self._listed: dict[Any, Any] = {}  # each chooser's own options
        self.on_pause: Callable[[], None] = lambda: None  # stops a control that moves by itself
        self._syncing = False

    def sync(self, results: bool = False) -> None:
        """With `results`, set the widgets that show results instead. Ask once those are cached, or the server waits."""
        self._syncing = True
        try:
            for widget, readers in (self._result_readers if results else self._readers).items():
                wanted = {name: value for read in readers for name, value in read().items()}
                if isinstance(widget, CHOOSERS):
                    wanted["options"] = self._options(widget, wanted)
                changes = {name: value for name, value in wanted.items() if getattr(widget, name) != value}
                if changes:
                    widget.param.update(**changes)
        finally:
            self._syncing = False

    def _options(self, chooser: Any, wanted: dict[str, Any]) -> Any:
        """They always hold its value. Otherwise Panel would show the first, and report that as the user's choice."""
        options = self._listed[chooser] = wanted.get("options", self._listed.get(chooser, chooser.options))
        value = wanted.get("value", chooser.value)
        for each in [value] if isinstance(chooser, ONE_CHOICE) else value:
            options = _including(options, each, in_order=isinstance(chooser, pn.widgets.Select))
        return options

    def follow(self, widget: Any, read: Reader, result: bool = False) -> Any:
        """Keep the widget's parameters as `read` gives them. `result` says that it needs a computation."""
        if isinstance(widget, pn.widgets.FloatInput):
            _blank_when_empty(widget)
        (self._result_readers if result else self._readers).setdefault(widget, []).append(read)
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
        empty = NO_CHOICE if isinstance(widget, ONE_CHOICE) else None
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


def with_typing(script: str) -> str:
    """The code of a component whose text reaches the state while it is typed."""
    return "\n".join(map(read_text, ("typing.js", script)))


class Typing:
    """The server's end of one component's text fields, of which `typing.js` is the browser's.

    The component shows `answered` with its texts. By it the browser tells an echo of its own typing, which must not
    disturb the field, from another change such as an Undo.
    """

    def __init__(self, state: State, controls: Controls) -> None:
        self._state, self._controls = state, controls
        self.answered: dict[str, Any] = UNANSWERED

    def take(self, message: dict[str, Any], write: Callable[[str], None], read: Callable[[], str]) -> None:
        def answer() -> None:
            self.answered = {"serial": message["serial"], "text": read()}
            self._controls.sync()

        try:
            write(str(message["text"]))
        except InputError:
            if message["finished"]:  # until then, the next letter may put it right
                raise
        finally:
            self._state.background.in_turn(lambda: answer)  # after the change, which may have to wait its turn


class TextField(pn.custom.JSComponent):  # type: ignore[misc]
    caption = param.String()
    about = param.String()
    longest = param.Integer(default=0)  # in characters; 0 is any length
    passing = param.Boolean()  # whether the text is outside the state, so that the browser must keep it over a reload
    shown = param.Dict(default={"subject": "", "text": "", "placeholder": "", "disabled": True, "answered": UNANSWERED})
    _esm = with_typing("text_field.js")


def text_field(
    state: State,
    controls: Controls,
    read: Callable[[], dict[str, Any]],
    write: Callable[[Any, str], None],
    **options: Any,
) -> TextField:
    """`read` gives the `text` and its `subject`, and may give `placeholder` and `disabled`.

    `write` gets the subject that was on show during the typing, and the text.
    """
    field, typing = TextField(margin=0, align="end", **options), Typing(state, controls)

    def received(message: dict[str, Any]) -> None:
        typing.take(message, lambda text: write(message["subject"], text), lambda: read()["text"])

    def shown() -> dict[str, Any]:
        return {"shown": {"placeholder": "", "disabled": False, "answered": typing.answered} | read()}

    field.on_msg(lambda event: controls.act(received, event.data))
    controls.follow(field, shown)
    return field


def menu(label: str, choices: Mapping[Any, str], width: int = 150, *, about: str) -> Any:
    """`choices` maps each value to its words."""
    return pn.widgets.Select(label=label, options=options_of(choices), width=width, margin=0, **explained(about))


def switch(choices: Mapping[Any, str], *, about: str | Sequence[str]) -> Any:
    return pn.widgets.RadioButtonGroup(options=options_of(choices), margin=0, align="end", **explained(about))


def tick_box(label: str, *, about: str) -> Any:
    return pn.widgets.Checkbox(label=label, margin=(0, 0, 3, 0), align="end", **explained(about))


def options_of(choices: Mapping[Any, str]) -> dict[str, Any]:
    return {words: NO_CHOICE if value is None else value for value, words in choices.items()}


def _including(options: Any, value: Any, in_order: bool) -> Any:
    """A number can go `in_order` among the others. Buttons keep their places, by which they are known."""
    named = options if isinstance(options, dict) else {str(each): each for each in options}
    if value is None or value in named.values():
        return options
    words = _like_the_others(value, named)
    if not words or words in named:
        words = _as_other(value)
    entries = [*named.items(), (words, value)]
    if in_order and len(named) > 1 and all(_is_number(each) for _, each in entries):
        entries.sort(key=lambda entry: entry[1], reverse=entries[0][1] > entries[1][1])
    return dict(entries)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _like_the_others(value: Any, options: dict[str, Any]) -> str:
    """A number in the form and the unit of the last option, if that is a number with a unit."""
    if not (options and _is_number(value)):
        return ""
    words, last = list(options.items())[-1]
    if not _is_number(last):
        return ""
    if words == f"{last:.0%}":
        return f"{100 * value:g}%"
    number, space, unit = words.partition(" ")
    for form in ("g", ","):
        if number == format(last, form):
            return f"{value:{form}}{space}{unit}"
    return ""


def _as_other(value: Any) -> str:
    if value is NO_CHOICE:
        return "–"
    parts = value if isinstance(value, tuple) else [value]
    return f"Other: {', '.join(map(str, parts))}"


def _blank_when_empty(field: Any) -> None:
    """Panel sends None to the browser as NaN, which Bokeh spells out. No public setting stops that."""

    def for_browser(changes: dict[str, Any]) -> dict[str, Any]:
        sent = type(field)._process_param_change(field, changes)
        return {name: None if isinstance(value, float) and math.isnan(value) else value for name, value in sent.items()}

    field._process_param_change = for_browser
