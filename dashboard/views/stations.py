"""The Stations page."""

from typing import Any

from ionotrend.dashboard.figures import stations
from ionotrend.dashboard.figures.geography import PROJECTIONS, place_at
from ionotrend.dashboard.rendering.interactive import InteractiveChart
from ionotrend.dashboard.views.cards import Card
from ionotrend.dashboard.views.controls import switch, toolbar
from ionotrend.dashboard.views.page import Page, share_of_screen
from ionotrend.dashboard.workspace.state import State


class StationsPage(Page):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        upper, lower = share_of_screen(0.6, 172, 300), share_of_screen(0.4, 172)
        finding = Card("finding", stations.finding)
        station_map = Card(
            "station-map", stations.station_map, 6, upper, on_pick=self._select_on_map, on_figure=self._watch_clicks
        )
        curves = Card("curves", stations.curves, 6, upper, on_pick=self._select)
        coverage = Card("coverage", stations.coverage, 6, lower, on_pick=self._select)
        count = Card("station-count", stations.station_count, 6, lower)
        projection = self.controls.setting(switch({key: entry[0] for key, entry in PROJECTIONS.items()}), "projection")
        kriging = self.controls.setting(switch({False: "Select", True: "Krige"}), "kriging")
        anomaly = self.controls.setting(switch({False: "Values", True: "Anomalies"}), "anomaly")
        self.arrange(
            finding,
            toolbar(projection, kriging, columns=6),
            toolbar(anomaly, columns=6),
            station_map,
            curves,
            count,
            coverage,
            groups=[[finding, station_map], [curves], [count, coverage]],
        )

    def _select(self, codes: list[str]) -> None:
        self.state.select_stations(codes or None)

    def _select_on_map(self, codes: list[str]) -> None:
        if not self.state.settings.kriging:
            self._select(codes)

    def _watch_clicks(self, drawn: InteractiveChart) -> None:
        drawn.figure.on_event("tap", self._krige)

    def _krige(self, click: Any) -> None:
        settings = self.state.settings
        if settings.kriging and (point := place_at(settings.projection, click.x, click.y)):
            self.state.update(point=point)
