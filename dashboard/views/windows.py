"""The Windows page's controls."""

from typing import Any

from ionotrend.dashboard.views.controls import switch, tick_box, toolbar
from ionotrend.dashboard.views.page import PageView
from ionotrend.dashboard.views.trend.choices import trend_choices


class View(PageView):
    def widgets(self) -> dict[str, list[Any]]:
        style = self.controls.setting(
            switch(
                {False: "Colours", True: "The paper's symbols"},
                about=["Shows each trend's size.", "Shows only each trend's sign and significance."],
            ),
            "symbols",
        )
        curves = self.controls.setting(
            tick_box("Stations' curves", about="Draws each station behind the yearly means."), "station_curves"
        )
        return {
            "choices": [*trend_choices(self.state, self.controls, style, with_method=False)],
            "views": [toolbar(curves)],
        }
