"""A talk's slides, without a browser."""

import io
from dataclasses import replace

import pytest
from pypdf import PdfReader

from ionotrend.core import InputError, Terms, fit_trend, simulated_network
from ionotrend.core.reading.inputs import Data
from ionotrend.core.records.edits import Edit
from ionotrend.core.trend.checks.sensitivity import TrendSpec
from ionotrend.dashboard.figures.content import Chart
from ionotrend.dashboard.figures.trend.estimate import estimate_in_words
from ionotrend.dashboard.figures.wording import to_precision_of
from ionotrend.dashboard.pages.slides import framed
from ionotrend.dashboard.sharing.talk import talk_pdf
from ionotrend.dashboard.workspace import retuning, talk
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.jobs import Job
from ionotrend.dashboard.workspace.settings import Settings, Slide
from ionotrend.dashboard.workspace.state import State
from ionotrend.dashboard.workspace.topics import functional


@pytest.fixture(scope="module")
def analysis():
    records = simulated_network()
    return Analysis(Data.of(records.select(records.stations[::5], years=(1970, 1995))))


def pages(analysis, *slides):
    return PdfReader(io.BytesIO(talk_pdf(analysis.changed(talk=slides)))).pages


def test_each_starting_slide_has_a_figure_and_a_title_of_its_own(analysis):
    frames = [framed(analysis, slide) for slide in talk.STARTING_TALK]
    assert all(isinstance(frame.body, Chart) and "imulated" in frame.stamp for frame in frames)
    assert len({frame.title for frame in frames}) == len(frames)
    trend = estimate_in_words(fit_trend(analysis.records))
    assert f"The trend is {trend}, allowing for F10.7" in [frame.title for frame in frames]


def with_slides(analysis, page, card, *set_ups):
    slides = [talk.with_card(analysis.changed(**changes).settings, page, card)[-1] for changes in set_ups]
    return analysis.changed(talk=tuple(slides))


def framed_talk(analysis):
    return [framed(analysis, slide) for slide in analysis.settings.talk]


def test_a_slide_keeps_its_own_proxy_when_the_page_moves_on(analysis):
    proxies = ("sunspots", "F10.7", "F10.7")
    made = with_slides(analysis, "trend", "partial-residuals", *({"trend": TrendSpec(terms=Terms(p))} for p in proxies))
    shown = framed_talk(made.changed(years=(1980, 1990), trend=TrendSpec(method="ols")))
    for frame, proxy in zip(shown, proxies, strict=True):
        estimate = estimate_in_words(fit_trend(analysis.records, terms=Terms(proxy)))
        assert estimate in frame.finding and estimate in frame.title
    assert "unspot" in shown[0].title and shown[2].title == f"{shown[1].title} (copy 2)"


def test_a_title_follows_the_numbers_and_edits_are_named(analysis):
    code = analysis.records.stations[0]
    made = with_slides(analysis, "one_station", "network-trend", {"opened": code})
    edited = replace(made, data=made.data.with_edits((Edit("mask", code, "1985-01", "1995-12"),)))
    (before,), (after,) = framed_talk(made), framed_talk(edited)
    assert before.title == before.body.title != after.body.title
    assert after.title == f"{after.body.title}: with 1 mask"


def test_a_slides_sentence_is_about_its_own_figure(analysis):
    for method in ("calibrated", "ols"):
        assert f"By the {method} method" in framed(analysis, Slide("windows", f"windows-{method}")).finding
    assert not framed(analysis, Slide("studies", "study-power")).finding
    components = framed(analysis, Slide("components", "component-mean"))
    assert f"From {len(functional.curves(analysis).result.stations)} stations" in components.finding


def test_the_talk_outlives_the_records_and_says_which_stations_have_gone(analysis):
    codes = analysis.records.stations
    state = State(analysis.data, with_slides(analysis, "stations", "curves", {"stations": codes[:3]}).settings)
    state.use(Data.of(analysis.records.select(codes[1:])), state.settings.afresh())
    (frame,) = framed_talk(state.analysis)
    assert "2 stations, without 1 that the loaded records lack" in frame.title
    assert frame.finding.startswith("2 stations")


def test_setting_the_pages_up_as_a_slide_can_be_undone(analysis):
    state = State(analysis.data, with_slides(analysis, "trend", "forest", {"years": (1975, 1990)}).settings)
    retuning.move_handle(state, "nugget", 0.2)
    state.update(page="talk", theme="dark")
    before = state.settings
    talk.set_up_as(state, before.talk[0].settings, "trend")
    assert (state.settings.years, bool(state.settings.tuned_models), state.settings.theme) == (
        (1975, 1990),
        False,
        "dark",
    )
    state.update(talk=())
    state.undo(), state.undo()
    assert state.settings == replace(before, page="trend")  # Undo takes no one to another page


@pytest.mark.parametrize(("value", "words"), [(-0.04, "0.0"), (0.04, "0.0"), (-0.06, "−0.1"), (10.0, "+10.0")])
def test_what_rounds_to_zero_has_no_sign(value, words):
    assert to_precision_of(value, 0.5) == words


def test_a_speakers_words_stay_as_typed_on_a_wide_page(analysis):
    title, notes = r"<b>50% of $x_1$ \alpha</b>", "Say (this) first"
    (page,) = pages(analysis, Slide("stations", "station-map", title, notes))
    assert page.mediabox.width / page.mediabox.height == pytest.approx(16 / 9)
    assert title in page.extract_text()
    assert [note.get_object()["/Contents"] for note in page["/Annots"]] == [notes]


def test_a_slide_that_cannot_be_drawn_says_why_and_costs_no_other(analysis):
    empty = Slide("trend", "forest", "None", settings=Settings(stations=()))
    texts = [page.extract_text() for page in pages(analysis, Slide("trend", "gone"), empty, talk.STARTING_TALK[1])]
    for text, expected in zip(texts, ("no longer has", "No station is selected", "The stations that"), strict=True):
        assert expected in text
    with pytest.raises(InputError, match="no slides"):
        pages(analysis)


def test_a_talk_has_a_limit_and_never_holds_itself():
    settings = Settings(talk=(Slide("trend", "forest"),) * (talk.MOST_SLIDES - 1))
    slides = talk.with_card(settings, "trend", "forest")
    assert slides[-1].settings.talk is None
    with pytest.raises(InputError, match="Remove some"):
        talk.with_card(replace(settings, talk=slides), "trend", "forest")


def test_a_slide_starts_the_published_windows_only_to_show_them(analysis, monkeypatch):
    started = []
    monkeypatch.setattr(Job, "start", lambda job, wait=False: started.append(job.name))
    for card, expected in (("windows-calibrated", set()), ("windows-published", {"windows"})):
        framed(analysis, Slide("windows", card))
        assert set(started) - {"caveats of calibrated windows"} == expected
