import pytest


def test_kriging_at_a_click(tab, network):
    tab.click("Krige")
    tab.sees("Click anywhere", "station-map")
    tab.page.mouse.click(*tab.pixel("station-map", 1.2e6, 5.2e6))
    tab.sees("is kriged to")
    assert "°N" in tab.text()
    tab.until("column('curves', 'band', 'top').length === args[0]", int(network.observed.any(axis=0).sum()))
    assert tab.page.locator(".station-picker :checked").count() == len(network.stations)  # the click selected nothing


@pytest.mark.page("components")
def test_components_preparation_and_rebuilding(tab):
    assert all(tab.column("means", method, "y") for method in ("M1a", "M1b", "M2", "M3"))
    tab.click("Product weights (CM3)")
    tab.sees("Method: Product weights")
    tab.choose("Station", "Chilton (RL052)")
    tab.sees("Chilton (RL052), before and after", "before-after")
    tab.tick("Smooth over 16 months")
    tab.until("column('before-after', 'Smoothed', 'y').length === 0")
    tab.page.locator(".rebuild .noUi-handle").press("ArrowRight")
    tab.sees("3 components", "rebuilt")


@pytest.mark.page("correlation")
def test_a_score_variogram_moves_only_its_own_p_values(tab):
    tab.sees("with the change in the magnetic field")
    before = {test: tab.column("against-p", test, "y") for test in ("S", "calibrated")}
    tab.click("Tune the scores' variograms")
    tab.sees("scores on component 1", "fitter")
    tab.drag_handle("sill", 0, 80)
    tab.sees("(hand-tuned)")
    tab.open("Correlation")
    tab.sees("hand-tuned", "p-values")
    assert tab.column("against-p", "S", "y") != before["S"]
    assert tab.column("against-p", "calibrated", "y") == before["calibrated"]


@pytest.mark.page("variogram")
def test_cross_validation_judges_a_drag(tab):
    tab.drag_handle("nugget", 0, -150)
    tab.sees("% worse", "cross-validation")


@pytest.mark.page("studies")
def test_studies_open_on_results_and_more_runs_can_be_cancelled(tab):
    tab.sees("of the plain mean's, over 100 runs")
    for study in ("mean", "components", "size", "power"):
        tab.sees("100 runs", f"study-{study}")
    tab.choose("Runs", "400")
    mean = tab.page.locator(".study-mean")
    mean.get_by_role("button", name="Cancel").click()
    mean.get_by_role("button", name="Resume").wait_for()
