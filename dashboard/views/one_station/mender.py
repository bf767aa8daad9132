"""Masks and breaks made by hand: with the mouse on a station's charts, or by typing the months."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from bokeh import models

from ionotrend.core.arrays import month_label
from ionotrend.core.errors import InputError
from ionotrend.core.records.edits import Edit
from ionotrend.dashboard.rendering.interactive import InteractiveChart
from ionotrend.dashboard.views.controls import Controls, switch, text_field
from ionotrend.dashboard.workspace import mending
from ionotrend.dashboard.workspace.state import State

MODES = {"look": "Look", "mask": "Mask a stretch", "break": "Declare a break"}
PROMPTS = {
    "look": "",
    "mask": "Drag across the months to mask",
    "break": "Click the first month at the new level",
}


class Mender:
    """The tools that edit a station.

    A click or a drag edits only in its own mode, and each station opens in the one that does neither.
    """

    def __init__(self, state: State, controls: Controls) -> None:
        self._state, self._controls = state, controls
        self._mode, self._station = "look", state.settings.opened
        self.prompt = ""  # set with the tools, so that it never invites a drag that would still zoom
        self._figures: dict[str, tuple[Any, Any, Any]] = {}  # by card: the figure, and its tools to zoom and to mask
        self._years: Any = None  # the range that the charts share, so that they zoom together
        self._typed_in = dict.fromkeys(("From", "To", "Reason"), "")  # for the next edit

    @property
    def mode(self) -> str:
        return self._mode if self._station == self._state.settings.opened else "look"

    def widgets(self) -> list[Any]:
        controls = self._controls
        apply = controls.button("Apply", self._typed, about="Makes the edit with the typed months.")
        controls.follow(apply, lambda: {"disabled": self.mode == "look"})
        editing = ("mask", "break")
        fields = [
            self._field("From", editing, "YYYY-MM", 88, "The first month, or year, of the mask or of the new level."),
            self._field("To", ("mask",), "YYYY-MM", 88, "The last month, or year, of the mask."),
            self._field("Reason", editing, "optional", 170, "Kept with the edit, and printed in the report."),
        ]
        modes = controls.bind(
            switch(
                MODES,
                about=[
                    "A drag zooms, and changes nothing.",
                    "Leaves values out of every analysis.",
                    "Gives the trend a new offset from a month on, as after a change of instrument.",
                ],
            ),
            lambda: self.mode,
            self.set_mode,
        )
        return [modes, *fields, apply]

    def _field(self, caption: str, modes: tuple[str, ...], placeholder: str, width: int, about: str) -> Any:
        """One that can be typed in while the mode is one of these."""

        def read() -> dict[str, Any]:
            shown = {"subject": self._station, "text": self._typed_in[caption], "placeholder": placeholder}
            return shown | {"disabled": self.mode not in modes}

        def write(station: str, text: str) -> None:
            if station == self._station:
                self._typed_in[caption] = text

        return text_field(
            self._state, self._controls, read, write, caption=caption, about=about, passing=True, width=width
        )

    def set_mode(self, mode: str) -> None:
        self._mode, self._station = mode, self._state.settings.opened
        self._change_figures(self._set_tools)

    def _change_figures(self, change: Callable[[], None]) -> None:
        """Panel runs a widget's callback without the document's lock, which a change to a figure needs."""
        if self._years is not None and self._years.document:
            self._years.document.add_next_tick_callback(change)

    def _set_tools(self) -> None:
        for figure, zoom, mask in self._figures.values():
            figure.toolbar.active_drag = {"look": zoom, "mask": mask, "break": None}[self.mode]
        self.prompt = PROMPTS[self.mode]
        self._controls.sync()

    def follow_station(self) -> None:
        """What was typed, and how far the charts were zoomed, belonged to the station before."""
        if self._station != self._state.settings.opened:
            self.set_mode("look")
            self._clear()
            self._change_figures(lambda: self._years.update(start=self._years.reset_start, end=self._years.reset_end))

    def attach(self, card: str, drawn: InteractiveChart) -> None:
        figure = drawn.figure
        if self._years is None:
            self._years = figure.x_range
        self._years.update(
            **{end: getattr(figure.x_range, end) for end in ("start", "end", "reset_start", "reset_end")}
        )
        figure.x_range = self._years
        zoom = models.BoxZoomTool(dimensions="width")
        mask = models.BoxSelectTool(dimensions="width", renderers=[], visible=False)
        others = [tool for tool in figure.tools if isinstance(tool, models.ResetTool | models.HoverTool)]
        figure.update(
            tools=[zoom, mask, *others], toolbar_inner=False, min_border_left=58
        )  # inside, it hides the last years
        figure.on_event("selectiongeometry", partial(self._controls.act, self._dragged))
        figure.on_event("tap", partial(self._controls.act, self._clicked, figure))
        self._figures[card] = figure, zoom, mask
        self._set_tools()

    def _dragged(self, event: Any) -> None:
        if self.mode != "mask" or not event.final:
            return
        start, stop = sorted((event.geometry["x0"], event.geometry["x1"]))
        own = self._state.unedited.select(self._station)
        months = own.months[own.observed[0] & (own.time >= start) & (own.time <= stop)]
        if not len(months):
            raise InputError("There is no value in that stretch. Drag across the values to mask.")
        self._add("mask", month_label(months[0]), month_label(months[-1]))

    def _clicked(self, figure: Any, click: Any) -> None:
        ranges = ((figure.x_range, click.x), (figure.y_range, click.y))
        if self.mode == "break" and all(at is not None and side.start <= at <= side.end for side, at in ranges):
            self._add("break", month_label(math.floor(12 * click.x)))

    def _typed(self) -> None:
        first, last = self._typed_in["From"].strip(), self._typed_in["To"].strip()
        if not first:
            raise InputError("Type a month such as 2011-01, or a year, under “From”.")
        self._add(self.mode, first, last or first)

    def _add(self, kind: str, first: str, last: str = "") -> None:
        def done() -> None:
            self._clear()
            if kind == "break":  # a second click must not make a second break
                self.set_mode("look")
            self._controls.sync()

        mending.add(self._state, [Edit(kind, str(self._station), first, last, self._typed_in["Reason"])], done)

    def _clear(self) -> None:
        self._typed_in = dict.fromkeys(self._typed_in, "")
