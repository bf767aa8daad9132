"""The Trend page."""

from ionotrend.core.simulation.no_trend import NOISES
from ionotrend.dashboard.figures import error_bars, residuals, trend, trend_stations, trend_tables
from ionotrend.dashboard.views.cards import Card
from ionotrend.dashboard.views.controls import heading, menu, toolbar
from ionotrend.dashboard.views.page import Page, share_of_screen
from ionotrend.dashboard.views.trend_choices import trend_choices
from ionotrend.dashboard.workspace.state import State

NOISE_NAMES = {
    "A": "A: the paper's assumptions",
    "B": "B: offsets, seasons, slow noise",
    "C": "C: these stations' responses",
}


class TrendPage(Page):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        tall, short = share_of_screen(1, 215, 420), share_of_screen(0.38, 60, 270)
        finding = Card("finding", trend.finding)
        partial_residuals = Card("partial-residuals", trend.partial_residuals, 7, tall)
        forest = Card("forest", trend.forest, 5, tall)
        check = Card("error-bar-check", error_bars.check, 12, "175px")
        stations = [
            Card("station-trends", trend_stations.station_map, 6, short),
            Card("leave-one-out", trend_stations.left_out, 6, short),
        ]
        diagnostics = [
            Card("residual-calendar", residuals.by_month, 6, short),
            Card("autocorrelation", residuals.correlations, 3, short),
            Card("quantiles", residuals.quantiles, 3, short),
        ]
        tables = [
            Card("coefficients", trend.coefficients, 6, "340px"),
            Card("table-2", trend_tables.predictors, 6, "340px"),
            Card("table-3", trend_tables.least_squares, 5, "360px"),
            Card("table-4", trend_tables.published, 7, "360px"),
        ]
        checking = toolbar(
            self.controls.setting(menu("Simulated noise", {name: NOISE_NAMES[name] for name in NOISES}, 240), "noise"),
            self.controls.setting(menu("Runs", {runs: f"{runs:,}" for runs in (20, 100, 400, 1000)}, 80), "runs"),
            self.controls.button("Check this error bar", lambda: error_bars.start(state.analysis), color="primary"),
        )
        self.arrange(
            finding,
            *trend_choices(state, self.controls),
            partial_residuals,
            forest,
            heading("Can the error bar be trusted?"),
            checking,
            check,
            heading("Station by station"),
            *stations,
            heading("Residuals"),
            *diagnostics,
            heading("Coefficients, and the 2017 paper's tables for this selection"),
            *tables,
            groups=[[finding, partial_residuals, forest], [check, *diagnostics], stations, tables],
        )
