"""The Stations page's controls."""

from typing import Any

from ionotrend.dashboard.figures.geography import PROJECTIONS, place_at
from ionotrend.dashboard.rendering.interactive import InteractiveChart
from ionotrend.dashboard.views.controls import switch, toolbar
from ionotrend.dashboard.views.page import PageView


class View(PageView):
    def widgets(self) -> dict[str, list[Any]]:
        self.figure_hooks["station-map"] = self._watch_clicks
        projection = self.controls.setting(switch({key: entry[0] for key, entry in PROJECTIONS.items()}), "projection")
        kriging = self.controls.setting(switch({False: "Select", True: "Krige"}), "kriging")
        anomaly = self.controls.setting(switch({False: "Values", True: "Anomalies"}), "anomaly")
        return {"choices": [toolbar(projection, kriging, columns=6), toolbar(anomaly, columns=6)]}

    def _watch_clicks(self, drawn: InteractiveChart) -> None:
        drawn.figure.on_event("tap", self._krige)

    def _krige(self, click: Any) -> None:
        settings = self.state.settings
        if settings.kriging and (point := place_at(settings.projection, click.x, click.y)):
            self.state.update(point=point)
