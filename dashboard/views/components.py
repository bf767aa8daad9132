"""The Components page's controls."""

from typing import Any

import panel as pn

from ionotrend.core.errors import InputError
from ionotrend.dashboard.figures.names import COMPONENT_NAMES
from ionotrend.dashboard.figures.wording import station_titles
from ionotrend.dashboard.pages.components import station_on_show
from ionotrend.dashboard.views.controls import explained, menu, switch, toolbar
from ionotrend.dashboard.views.page import PageView
from ionotrend.dashboard.views.preparation_choices import preparation_choices
from ionotrend.dashboard.workspace.targets import COVARIANCES
from ionotrend.dashboard.workspace.topics import functional


class View(PageView):
    def widgets(self) -> dict[str, list[Any]]:
        state, controls = self.state, self.controls
        first = controls.setting(
            switch({0: "Components 1 and 2", 2: "3 and 4", 4: "5 and 6"}, about="Which two patterns to show."),
            "component",
        )
        method = controls.setting(
            switch(
                {key: COMPONENT_NAMES[key] for key in ("CM2", "CM3")},
                about=[
                    "Weighs each station once, so that a cluster doesn't set the patterns.",
                    "Weighs the stations afresh for each pair of basis functions.",
                ],
            ),
            "component_method",
        )
        tune = controls.button(
            "Tune their variogram",
            lambda: state.update(page="variogram", target=COVARIANCES),
            about="Opens CM2's on the Variogram page. CM3 fits one to each pair of functions, and takes no tuning.",
        )
        controls.follow(tune, lambda: {"disabled": state.settings.component_method != "CM2"})
        station = controls.follow(
            menu("Station", {None: "–"}, 220, about="The station whose preparation is shown."),
            self._stations,
            result=True,
        )
        station.param.watch(lambda change: controls.act(lambda: state.update(station=change.new)), "value")
        count = pn.widgets.IntSlider(
            label="Components used",
            start=0,
            end=7,
            width=200,
            margin=(0, 10),
            css_classes=["rebuild"],
            **explained("How many patterns go into the rebuilt curve."),
        )
        basis = controls.setting(
            menu(
                "Basis",
                {None: "As the method has it", "curves": "The curves' own", "fourier": "Fourier"},
                165,
                about="The functions from which the patterns are built.",
            ),
            "basis",
        )
        return {
            "method": [toolbar(method, first, tune)],
            "preparation": [toolbar(station, *preparation_choices(state, controls), basis)],
            "rebuilding": [toolbar(controls.setting(count, "rebuilt_from"))],
        }

    def _stations(self) -> dict[str, Any]:
        try:
            curves = functional.curves(self.state.analysis).result
        except InputError:
            return {"disabled": True}
        options = dict(zip(station_titles(curves), curves.stations, strict=True))
        return {
            "options": options,
            "value": curves.stations[station_on_show(self.state.analysis)],
            "disabled": False,
        }
