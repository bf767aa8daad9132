import numpy as np
import pytest
from browsing import ForkedServer, Tab
from made_up import write_network

from ionotrend.core import Terms, fit_trend, read_records, trend_windows
from ionotrend.dashboard.figures.trend.estimate import estimate_in_words


@pytest.mark.page("trend")
def test_trend_page_states_the_answer_and_checks_its_error_bar(tab, network):
    tab.sees("sign changes with the solar proxy: with sunspot number alone")
    assert "95% interval" in tab.text()
    tab.choose("Method", "Least squares")
    tab.choose("Model", "Horizontal field (model 4: H)")
    tab.sees(estimate_in_words(fit_trend(network, "ols", 4)))
    tab.tick("Unfold every choice")
    tab.until("column('forest', 'estimates', 'x').length === 19")

    tab.page.get_by_label("Search stations").fill("JR055")
    tab.click("These")
    tab.sees("at 1 station")
    tab.click("Can the error bar be trusted?")
    tab.choose("Runs", "20")
    tab.click("Check this error bar")
    tab.sees("Calibrated", "error-bar-check")


def test_two_proxies_are_weighed_and_a_drawn_group_shows_its_planted_trend(browser, network, tmp_path):
    european = (network.longitude > -15) & (network.longitude < 45)
    planted = network.with_values((network.values - 0.04 * european[:, None] * (network.time - 1988)).round(2))
    path = write_network(tmp_path / "planted.csv", planted)
    both = fit_trend(read_records(path), terms=Terms(["F10.7", "sunspots"]))
    with ForkedServer(path) as server, Tab(browser, f"{server.address}?page=trend") as tab:
        tab.sees("allowing for F10.7.")
        tab.click("Sunspot number")
        tab.sees("allowing for F10.7 and sunspot number")
        assert estimate_in_words(both) in tab.text()

        tab.sees("Draw a box or a lasso", "by-group")
        x, y = (np.array(tab.column("group-map", "stations", side))[european] for side in "xy")
        margin = 4e5  # metres
        tab.drag(
            tab.pixel("group-map", x.min() - margin, y.max() + margin),
            tab.pixel("group-map", x.max() + margin, y.min() - margin),
        )
        tab.sees("The trend differs between the groups", "by-group")
        assert len(tab.column("group-map", "group 0", "x")) == european.sum()
        drawn, rest = tab.column("by-group", "estimates", "x")
        assert drawn - rest == pytest.approx(-40, abs=10)
        assert tab.selection() == list(network.stations)

        # A chart's axis still follows its data after the page has been left and opened again.
        tab.open("Data")
        tab.open("Trend")
        tab.sees("The trend differs between the groups", "by-group")
        end = "figure('by-group').x_range.end"
        before = tab.script(end)
        tab.click("F10.7")
        tab.sees("allowing for sunspot number")
        tab.reveal("by-group")
        tab.until(f"Math.abs({end} - args[0]) > 1", before)


@pytest.mark.page("windows")
def test_published_windows_fill_in_and_can_be_cancelled(tab, network):
    windows = trend_windows(network, "ols", 4).to_frame()
    tab.until("column('windows-published', 'windows', 'value').length > 0")
    tab.page.mouse.move(*tab.pixel("windows-calibrated", 1980.5, 3.5))
    tab.page.locator(".bk-Tooltip").get_by_text("No honest interval").wait_for()
    card = tab.page.locator(".windows-published")
    card.get_by_role("button", name="Cancel").click()
    card.get_by_role("button", name="Resume").wait_for()
    assert len(tab.column("windows-published", "windows", "value")) < len(windows)
    falling = len(windows.query("trend < 0 and p_value < 0.05"))
    assert falling > 0
    tab.click("The paper's symbols")
    tab.until("column('windows-ols', '−, significant', 'x').length === args[0]", falling)


@pytest.mark.page("variogram")
def test_dragging_a_residual_variogram_refits_the_trend(tab):
    for target, title in (
        ("Residuals, all years", "pooled over all years"),
        ("Residuals, one year", "Residual variogram of 1981"),
    ):
        tab.choose("Variogram of", target)
        tab.sees(title, "fitter")
        assert tab.column("fitter", "intervals", "y0")
        tab.drag_handle("range", 90, 0)
        tab.sees("Tuning by hand moved it")
        automatic, tuned = tab.column("weights", "estimates", "x")
        assert automatic != tuned
    tab.page.locator(".year .noUi-handle").press("ArrowRight")
    tab.sees("Residual variogram of 1982", "fitter")
