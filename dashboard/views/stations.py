"""The Stations page's controls."""

from functools import partial
from typing import Any

from ionotrend.dashboard.figures.geography import PROJECTIONS, place_at
from ionotrend.dashboard.rendering.interactive import InteractiveChart
from ionotrend.dashboard.views.controls import menu, switch, toolbar
from ionotrend.dashboard.views.edits import EditList
from ionotrend.dashboard.views.page import PageView
from ionotrend.dashboard.workspace.settings import COLOURINGS


class View(PageView):
    def widgets(self) -> dict[str, list[Any]]:
        self.figure_hooks["station-map"] = self._watch_clicks
        projection = self.controls.setting(
            switch({key: entry[0] for key, entry in PROJECTIONS.items()}, about="The projection of every map."),
            "projection",
        )
        kriging = self.controls.setting(
            switch(
                {False: "Select", True: "Krige"},
                about=[
                    "A click opens a station, and a box or a lasso selects.",
                    "A click anywhere predicts the curve at that place from the stations.",
                ],
            ),
            "kriging",
        )
        anomaly = self.controls.setting(
            switch(
                {False: "Values", True: "Anomalies"},
                about=[
                    "Show the values as measured.",
                    "Show departures from the network's mean, in which the solar cycle and the seasons cancel.",
                ],
            ),
            "anomaly",
        )
        colouring = self.controls.setting(
            menu("Colour by", COLOURINGS, 180, about="What the stations' colours show."), "colour_by"
        )
        return {
            "choices": [toolbar(colouring, projection, kriging, anomaly)],
            "edits": [EditList(self.state, self.controls).view],
        }

    def open_station(self, card: str, code: str) -> None:
        if not (card == "station-map" and self.state.settings.kriging):
            super().open_station(card, code)

    def _watch_clicks(self, drawn: InteractiveChart) -> None:
        drawn.figure.on_event("tap", partial(self._krige, str(drawn.chart.projection)))

    def _krige(self, projection: str, click: Any) -> None:
        """`projection` is the chart's, which unlike the setting says where the map is centred."""
        if self.state.settings.kriging and (point := place_at(projection, click.x, click.y)):
            self.state.update(point=point)
