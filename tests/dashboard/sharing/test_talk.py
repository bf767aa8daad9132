"""A talk's slides, without a browser."""

import io
from dataclasses import replace

import pytest
from pypdf import PdfReader

from ionotrend.core import InputError, Terms, fit_trend, simulated_network
from ionotrend.core.reading.inputs import Data
from ionotrend.core.trend.sensitivity import Choice
from ionotrend.dashboard.figures.content import Chart
from ionotrend.dashboard.figures.trend import estimate_in_words
from ionotrend.dashboard.pages.slides import framed
from ionotrend.dashboard.sharing.talk import talk_pdf
from ionotrend.dashboard.workspace import talk
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.jobs import Job
from ionotrend.dashboard.workspace.settings import Settings, Slide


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
    assert f"The trend is {estimate_in_words(fit_trend(analysis.records))}" in [frame.title for frame in frames]


def test_a_slide_keeps_its_own_proxy_when_the_page_moves_on(analysis):
    for proxy in ("sunspots", "F10.7"):
        analysis = analysis.changed(trend=Choice(terms=Terms(proxy)))
        slides = talk.with_card(analysis.settings, "trend", "partial-residuals", "Trend")
        analysis = analysis.changed(talk=slides[-2:])
    assert [slide.title for slide in analysis.settings.talk] == ["Trend", "Trend (2)"]
    moved_on = analysis.changed(years=(1980, 1990), trend=Choice(method="ols"))
    for slide, proxy in zip(analysis.settings.talk, ("sunspots", "F10.7"), strict=True):
        assert estimate_in_words(fit_trend(analysis.records, terms=Terms(proxy))) in framed(moved_on, slide).finding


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
    slides = talk.with_card(settings, "trend", "forest", "Last")
    assert slides[-1].settings.talk is None
    with pytest.raises(InputError, match="Remove some"):
        talk.with_card(replace(settings, talk=slides), "trend", "forest", "One too many")


def test_a_slide_starts_the_published_windows_only_to_show_them(analysis, monkeypatch):
    started = []
    monkeypatch.setattr(Job, "start", lambda job, wait=False: started.append(job.name))
    for card, expected in (("windows-calibrated", []), ("windows-published", ["windows"])):
        framed(analysis, Slide("windows", card))
        assert started == expected
