"""The Stations page."""

from ionotrend.dashboard.figures import stations
from ionotrend.dashboard.figures.geography import PROJECTIONS
from ionotrend.dashboard.state import State
from ionotrend.dashboard.views.cards import Card
from ionotrend.dashboard.views.controls import switch, toolbar
from ionotrend.dashboard.views.page import Page, share_of_screen


class StationsPage(Page):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        upper, lower = share_of_screen(0.6, 172, 300), share_of_screen(0.4, 172)
        finding = Card("finding", stations.finding)
        station_map = Card("station-map", stations.station_map, 6, upper, on_pick=self._select)
        curves = Card("curves", stations.curves, 6, upper, on_pick=self._select)
        coverage = Card("coverage", stations.coverage, 6, lower, on_pick=self._select)
        count = Card("station-count", stations.station_count, 6, lower)
        projection = self.controls.setting(switch({key: entry[0] for key, entry in PROJECTIONS.items()}), "projection")
        anomaly = self.controls.setting(switch({False: "Values", True: "Anomalies"}), "anomaly")
        self.arrange(
            finding, toolbar(projection, columns=6), toolbar(anomaly, columns=6), station_map, curves, count, coverage,
            groups=[[finding, station_map, curves], [count, coverage]],
        )  # fmt: skip

    def _select(self, codes: list[str]) -> None:
        self.state.select_stations(codes or None)
