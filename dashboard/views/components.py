"""The Components page."""

from collections.abc import Callable
from typing import Any

import panel as pn

from ionotrend.core.errors import InputError
from ionotrend.dashboard.figures import components, preparation
from ionotrend.dashboard.figures.content import Chart
from ionotrend.dashboard.figures.wording import station_titles
from ionotrend.dashboard.views.cards import Builder, Card
from ionotrend.dashboard.views.controls import heading, menu, switch, toolbar
from ionotrend.dashboard.views.page import Page, share_of_screen
from ionotrend.dashboard.views.preparation_choices import preparation_choices
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.state import State


def _row(build: Callable[[Analysis, int], Chart], row: int) -> Builder:
    return lambda analysis: build(analysis, analysis.settings.component + row)


class ComponentsPage(Page):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        height = share_of_screen(1 / 3, 212, 180)
        finding = Card("finding", components.finding)
        top = [Card("component-mean", components.mean, 8, height), Card("explained", components.explained, 4, height)]
        builders = {
            "component": components.component,
            "perturbed": components.perturbed_mean,
            "scores": components.score_map,
        }
        rows = [
            [Card(f"{name}-{row + 1}", _row(build, row), 4, height) for name, build in builders.items()]
            for row in (0, 1)
        ]
        controls, lower = self.controls, share_of_screen(0.4, 60, 280)
        first = controls.setting(switch({0: "Components 1 and 2", 2: "3 and 4", 4: "5 and 6"}), "component")
        method = controls.setting(switch({"CM2": "CM2", "CM3": "CM3"}), "component_method")
        tune = controls.button("Tune CM2's variogram", lambda: state.update(page="variogram", target="CM2"))
        station = controls.follow(menu("Station", {None: "–"}, 220), self._stations, result=True)
        station.param.watch(lambda change: controls.act(lambda: state.update(station=change.new)), "value")
        count = pn.widgets.IntSlider(
            label="Components used", start=0, end=7, width=200, margin=(0, 10), css_classes=["rebuild"]
        )
        basis = controls.setting(
            menu("Basis", {None: "As the method has it", "curves": "The curves' own", "fourier": "Fourier"}, 165),
            "basis",
        )
        steps = [
            Card("before-after", preparation.before_and_after, 7, lower),
            Card("scaling", preparation.scaling, 5, lower),
        ]
        last = [Card("rebuilt", components.rebuilt, 6, lower), Card("means", components.means_compared, 6, lower)]
        self.arrange(
            finding,
            toolbar(method, first, tune),
            *top,
            *rows[0],
            *rows[1],
            heading("How the curves were prepared"),
            toolbar(station, *preparation_choices(state, controls), basis),
            *steps,
            heading("One station rebuilt, and the five means"),
            toolbar(controls.setting(count, "rebuilt_from")),
            *last,
            groups=[[finding, *top], [*rows[0], *rows[1]], steps, last],
        )

    def _stations(self) -> dict[str, Any]:
        try:
            curves = self.state.analysis.curves
        except InputError:
            return {"disabled": True}
        options = dict(zip(station_titles(curves), curves.stations, strict=True))
        return {
            "options": options,
            "value": curves.stations[components.station_on_show(self.state.analysis)],
            "disabled": False,
        }
