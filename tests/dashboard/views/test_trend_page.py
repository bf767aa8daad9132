from dataclasses import replace
from html import escape

import numpy as np
import pandas as pd
import pytest

from ionotrend.core import InputError, Quantity, SolarSeries, Terms, fit_trend, station_trends
from ionotrend.core.geophysics.solar import solar_series
from ionotrend.core.reading.inputs import Data
from ionotrend.core.trend.breakdowns.magnetic import magnetic_effect
from ionotrend.core.trend.checks.alternatives import Alternative
from ionotrend.core.trend.checks.diagnostics import yearly_levels
from ionotrend.core.trend.checks.sensitivity import TrendSpec
from ionotrend.core.trend.model.blind_spots import UNSEEN_DRIFT
from ionotrend.dashboard.figures.content import Finding
from ionotrend.dashboard.figures.trend import comparisons as trend_comparisons
from ionotrend.dashboard.figures.trend import estimate as trend
from ionotrend.dashboard.figures.trend import forest as trend_forest
from ionotrend.dashboard.figures.trend import stations as trend_stations
from ionotrend.dashboard.figures.wording import with_true_minus
from ionotrend.dashboard.pages import correlation as correlation_page
from ionotrend.dashboard.pages import trend as page
from ionotrend.dashboard.pages import windows as windows_page
from ionotrend.dashboard.pages.slides import framed
from ionotrend.dashboard.pages.trend_comparisons import comparison, draw_group
from ionotrend.dashboard.sharing import report
from ionotrend.dashboard.views.controls import Controls
from ionotrend.dashboard.views.page import view_of
from ionotrend.dashboard.views.trend.choices import trend_choices
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.description import describe
from ionotrend.dashboard.workspace.settings import Group, Settings, Slide
from ionotrend.dashboard.workspace.state import State
from ionotrend.dashboard.workspace.topics import comparisons, trends
from ionotrend.dashboard.workspace.usage import watching

FLUX, MONTHS = solar_series(), np.arange(12 * 1965, 12 * 2012)
# It drifts by 5 sfu a decade.
ERROR = 0.5 * (MONTHS / 12 - 1988) + 8 * np.random.default_rng(0).standard_normal(len(MONTHS))
DRIFTING = SolarSeries("<b>own</b>", "", int(MONTHS[0]), tuple((FLUX.at(MONTHS) + ERROR).tolist()))
SHORT = SolarSeries("MgII", "", int(MONTHS[240]), DRIFTING.values[240:])


@pytest.fixture(scope="module")
def few(network):
    return network.select(network.stations[:4])


@pytest.fixture(scope="module")
def loaded(network):
    return Analysis(Data.of(network.select(network.stations[:8])).with_indices({"MgII": SHORT, "F30": DRIFTING}))


def test_the_headline_has_both_answers_before_the_caveats_are_in(loaded):
    state = State(loaded.data)
    state.analysis.jobs.close()
    found = page.finding(state.analysis)
    for terms in (Terms(), Terms(["F10.7", "sunspots", DRIFTING])):
        assert trend.estimate_in_words(fit_trend(loaded.records, terms=terms)) in found.headline
    assert (found.caveats, found.progress.finished) == ((), False)


def test_the_slide_and_the_report_have_the_caveats_and_the_comparisons(few, monkeypatch):
    analysis = Analysis(Data.of(few), Settings(groups=(Group("<i>West</i>", few.stations[:2]),)))
    caveats = tuple(map(with_true_minus, fit_trend(few).caveats))
    assert caveats and framed(analysis, Slide("trend", "partial-residuals")).caveats == caveats
    cards = [card for card in page.PAGE.cards if card.name in ("finding", "by-season", "by-group", "table-2")]
    monkeypatch.setattr(report, "PAGES", {"trend": replace(page.PAGE, layout=cards)})
    html = report.report_html(analysis).decode()
    findings = [comparisons.comparison(analysis, way).result.finding for way in ("season", "group")]
    assert all(escape(with_true_minus(text)) in html for text in (*caveats, *findings, "Table 2"))
    assert "<i>West" not in html


def test_the_report_says_what_no_fit_can_see(few, monkeypatch):
    cards = [card for card in page.PAGE.cards if card.name in ("finding", "partial-residuals", "proxy-drifts")]
    monkeypatch.setattr(report, "PAGES", {"trend": replace(page.PAGE, layout=cards)})
    html = report.report_html(Analysis(Data.of(few))).decode()
    drift, walk = (line for line in str(fit_trend(few)).splitlines() if "would erase" in line or "random walk" in line)
    assert escape(with_true_minus(drift)) in html
    assert escape(with_true_minus(walk)) in html


def test_a_slide_writes_out_each_groups_trend_and_then_the_caveats(few):
    analysis = Analysis(Data.of(few))
    slide = framed(analysis, Slide("trend", "by-latitude", with_finding=False))
    result = comparisons.comparison(analysis, "latitude").result
    for label, row in zip(slide.body.y.ticks.values(), result.to_frame().itertuples(), strict=True):
        name, figures = label.replace("−", "-").split("\n")
        written = [float(word.strip("()")) for word in figures.split() if word != "to"]
        assert name == row.group
        assert written == pytest.approx(
            1000 * np.array([row.trend, row.lower, row.upper]), abs=100 * row.standard_error
        )
    places = [slide.caption.index(with_true_minus(sentence)) for sentence in (result.finding, *result.caveats)]
    assert len(places) > 1 and places == sorted(places)


def test_a_short_proxy_never_comes_first_and_none_may_be_ticked(loaded):
    state = State(loaded.data, Settings().with_proxies(["MgII"]))
    controls = Controls(state)
    (buttons,) = trend_choices(state, controls)[0].select(lambda part: "proxies" in part.css_classes)
    controls.sync()
    assert buttons.value == ["MgII"]
    buttons.value = ["MgII", DRIFTING.name, "Sunspot number"]
    assert trends.spec(state.analysis).terms.proxies == (solar_series("sunspots"), DRIFTING, SHORT)
    buttons.value = []
    assert trends.spec(state.analysis).terms.solar is None


def test_the_proxy_figure_has_each_trend_weight_and_drift(loaded):
    records = loaded.records
    chart, together = page.proxy_trends(loaded), fit_trend(records, terms=Terms(["F10.7", "sunspots", DRIFTING]))
    labels = list(chart.y.ticks.values())
    assert labels[0].startswith(f"F10.7\nweight {together.proxy_weights['weight'][0]:.2f} (")
    assert labels[3:] == ["All 3 together", "MgII, 1985–2005", "F10.7, 1985–2005"]
    expected = [1000 * fit_trend(records, terms=Terms(DRIFTING)).trend, 1000 * together.trend]
    assert chart.layers["estimates"].data["x"][2:4] == pytest.approx(expected)
    drifts = page.proxy_drifts(loaded)
    (label,) = (layer.label for layer in drifts.layers.values() if layer.label.startswith(DRIFTING.name))
    assert float(label.split()[-1]) == pytest.approx(5, abs=1)
    erasing = f"{fit_trend(records).to_dict()['erasing_drift']:+#.2g}".replace("-", "−")
    assert f"{UNSEEN_DRIFT} Adding {erasing} sfu a decade to F10.7" in drifts.caption
    assert f"{DRIFTING.name} {label.split()[-1]}" in drifts.caption


def with_proxies(analysis, *keys):
    return replace(analysis, settings=analysis.settings.with_proxies(keys))


def test_no_sentence_claims_to_allow_for_a_proxy_that_was_left_out(loaded):
    both = with_proxies(loaded, "F10.7", "MgII")
    assert "allowing for F10.7 (MgII left out)" in framed(both, Slide("trend", "partial-residuals")).title
    assert windows_page._of_one_method(both, "ols").headline.endswith("allowing for F10.7.")
    # A window that it covers does weigh it.
    late = both.changed(window=(1991, 2005))
    assert "allowing for F10.7 and MgII" in describe(late, watching(windows_page.window_fit, late)[1]).brief


def test_beside_a_short_proxy_the_others_are_tried_on_its_years(loaded):
    short = with_proxies(loaded, "MgII")
    chart = page.proxy_trends(short)
    shown = dict(
        zip((it.split("\n")[0] for it in chart.y.ticks.values()), chart.layers["estimates"].data["x"], strict=True)
    )
    assert shown["F10.7"] == pytest.approx(1000 * fit_trend(loaded.records.select(years=(1985, 2005))).trend)
    assert shown["MgII"] == pytest.approx(1000 * trends.fit(short).result.trend)


def test_the_main_chart_has_yearly_means_and_stations_only_on_request(few):
    fit = fit_trend(few)
    chart, levels = trend.partial_residuals(fit), yearly_levels(fit)
    assert "stations" not in chart.layers
    assert chart.layers["errors"].data["y1"] == pytest.approx((levels["mean"] + levels["standard_error"]).to_numpy())
    assert trend.partial_residuals(fit, stations=True).layers["stations"].data["station"] == few.stations


def test_the_forest_folds_what_does_not_matter(few):
    fit = fit_trend(few)
    shifts = {"Proxy": [0, 3], "Years": [-0.02, 0.01], "Terms": [0, 0.01, 3, 0, 0.02]}
    frame = pd.DataFrame(
        {"question": question, "choice": f"{question} {place}", "trend": fit.trend + shift * fit.standard_error}
        for question, each in shifts.items()
        for place, shift in enumerate(each)
    ).assign(lower=-1.0, upper=1.0, note="")
    planned = [
        Alternative(question, label, TrendSpec()) for question, label in frame[["question", "choice"]].to_numpy()
    ]
    chart = trend_forest.forest(fit, frame, planned)
    assert list(chart.y.ticks.values()) == [
        *("AS CHOSEN", "PROXY", "Proxy 0", "Proxy 1", "YEARS: 2 choices", "TERMS", "Terms 2", "4 other choices")
    ]
    ranges = chart.layers["ranges"].data
    assert [ranges["x0"][0], ranges["x1"][0]] == pytest.approx(1000 * frame["trend"][2:4].to_numpy())
    assert len(trend_forest.forest(fit, frame, planned, fold=False).layers["estimates"].data["x"]) == 10


def test_folded_cards_are_not_computed_until_they_are_shown(few):
    built = []
    layout = [
        replace(card, build=lambda _, name=card.name: built.append(name) or Finding(name)) for card in page.PAGE.cards
    ]
    widgets = [part for part in page.PAGE.layout if part not in page.PAGE.cards]
    for unfolded in ((), ("tables",)):
        state = State(few, Settings(unfolded=unfolded))
        view = view_of(replace(page.PAGE, layout=[*layout, *widgets]), state)
        built.clear()
        view.refresh()
        assert set(built) == {card.name for card in view.refresher.cards if card.view.visible}
        assert ("table-4" in built, "quantiles" in built, "hour-by-month" in built) == (bool(unfolded), False, False)


def test_a_station_is_in_one_group_and_a_name_names_one(few):
    state, codes = State(few), few.stations
    draw_group(state, codes[:3])
    state.update(drawn_group=1)
    draw_group(state, codes[2:])
    assert comparisons.selected_groups(state.analysis) == {"Group A": codes[:2], "Group B": codes[2:]}
    assert state.settings.stations is None
    with pytest.raises(InputError, match="Another group is called Group A"):
        comparisons.with_name(state.settings, " Group A")
    state.select_stations(codes[1:])
    assert comparisons.selected_groups(state.analysis)["Group A"] == codes[1:2]


def test_a_refused_comparison_says_which_and_why(loaded):
    with pytest.raises(InputError, match=r"No comparison before and after 1975\. .* “Before 1975” has 5"):
        comparison(loaded.changed(slope_year=1975), "period")


def test_the_heatmap_is_centred_on_zero_and_dots_what_is_significant():
    frame = pd.DataFrame({"hour": [3, 3, 4], "month": [6, 7, 6], "trend": [2, -0.5, np.nan], "p_value": [0.01, 0.5, 1]})
    quantity = Quantity("hmF2", "km")
    chart = trend_comparisons.hour_by_month(frame, quantity)
    assert -chart.scale.low == chart.scale.high == 2 * quantity.trend_scale
    assert {side: list(column) for side, column in chart.layers["significant"].data.items()} == {"x": [3], "y": [6]}
    assert len(chart.layers["trends"].data["value"]) == 2


def test_the_station_map_has_colours_only_if_the_scatter_is_more_than_noise(few):
    alike = station_trends(few)
    chart = trend_stations.station_map(alike, "robinson")
    assert (chart.scale, "noise alone" in chart.caption) == (None, True)
    assert chart.title.startswith("Weighted average of") and "95% interval" in chart.title
    assert chart.layers["stations"].data["size"].argmax() == alike.to_frame()["weight"].argmax()
    apart = few.with_values(few.values + np.outer([0.1, 0, -0.1, 0], few.time - 1988))
    assert trend_stations.station_map(station_trends(apart), "robinson").scale.diverging


def test_the_regression_stands_beside_the_correlation_test_and_answers_without_it(network, few):
    found = correlation_page.finding(Analysis(Data.of(network), Settings(p=1)))
    assert found.headline.startswith("foF2 ") and found.headline.endswith(magnetic_effect(network).finding)
    assert "sees only complete curves" in found.detail
    alone = correlation_page.finding(Analysis(Data.of(few)))
    assert (alone.headline, "gave no answer" in alone.detail) == (magnetic_effect(few).finding, True)
