"""Every card says what it came from, and nothing that it did not."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from made_up import THROUGHOUT

from ionotrend.core import CovarianceOptions, InputError, Preparation, ReadOptions, Terms, VariogramModel
from ionotrend.core.geophysics.solar import solar_series
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.inputs import Data
from ionotrend.core.reading.loader import load_dataset
from ionotrend.core.records.edits import Edit
from ionotrend.core.trend.checks.sensitivity import TrendSpec
from ionotrend.dashboard.figures.content import Chart, Table
from ionotrend.dashboard.pages.slides import SOURCES, framed, own_set_up
from ionotrend.dashboard.sharing.finishing import SLOW_JOBS
from ionotrend.dashboard.workspace import talk
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.description import describe_set_up
from ionotrend.dashboard.workspace.jobs import Jobs
from ionotrend.dashboard.workspace.sessions import load_session, save_session
from ionotrend.dashboard.workspace.settings import ANALYSIS, MARKS, Group, Settings, Slide, Tuning
from ionotrend.dashboard.workspace.targets import COVARIANCES, CURVES, POOLED, FirstScores
from ionotrend.dashboard.workspace.topics import spatial

CODES = tuple(code for code in THROUGHOUT if code not in ("AT138", "EG931", "MHJ45"))[:10]
CARDS = {(page.name, card.name): card for page in SOURCES.values() for card in page.cards}
# The rest are built as one of these is, or draw no result.
TRIED = [
    (page, card)
    for page, card in CARDS
    if not re.fullmatch(r".*-[2-4]|study-(?!mean).*|catalogue|quantiles|autocorrelation|by-scaling|p-values", card)
]
UNASKED = SLOW_JOBS | {"alternatives", "table published", "table ols", "leave-one-out", "hours", "hours and months"}
MODEL = VariogramModel("exponential", 0.05, 0.2, 0.4)
SUMMER = Terms(ap=True, months=(5, 6, 7, 8))

# Other values of every setting that can change a number. Where there are two, they differ slightly.
CHANGES = {
    "stations": [CODES[1:], CODES[:-1]],
    "latitudes": [(40.0, 50.0)],
    "years": [(1971, 1983)],
    "tunings": [
        *({target: Tuning(model=MODEL)} for target in (CURVES, COVARIANCES, POOLED, FirstScores(1))),
        {CURVES: Tuning(model=replace(MODEL, range=0.400001))},
        {POOLED: Tuning(model=replace(MODEL, range=0.400001))},
        {CURVES: Tuning("matern", smoothness=2.5)},
        {COVARIANCES: Tuning("gaussian", nugget=False)},
    ],
    "estimator": ["cressie"],
    "bins": [7],
    "max_lag": [1.2],
    "mean_latitude": [50.0],
    "preparation": [Preparation(smooth=False, scaling="none")],
    "component_method": ["standard"],
    "basis": ["fourier"],
    "p": [2],
    "q": [2],
    "study_runs": [50],
    "study_stations": ["selection"],
    "study_test": ["S"],
    "places": [((50.0, 10.0), (40.0, 20.0), (30.0, 0.0))],
    "trend": [
        TrendSpec("ols"),
        TrendSpec(model=4, max_lag=1.0),
        TrendSpec(terms=SUMMER),
        TrendSpec(terms=Terms("sunspots")),
        TrendSpec(options=CovarianceOptions(estimator="cressie")),
    ],
    "proxies": [("sunspots", "F10.7")],
    "noise": ["A"],
    "runs": [20],
    "groups": [(Group("West", CODES[:4]),), (Group("West", CODES[1:5]),)],
    "slope_year": [1975],
}
ON_SHOW = [
    {"component": 1, "station": CODES[3], "rebuilt_from": 1},
    {"opened": CODES[1], "inspected": CODES[1], "map_month": 12 * 1975, "window": (1971, 1981)},
    {"kriging": True, "point": (50.0, 10.0), "anomaly": True, "colour_by": "mean"},
    {"target": POOLED},
]


@pytest.fixture(scope="module")
def records(network):
    return network.select(CODES, years=(1970, 1983))


@pytest.fixture(scope="module")
def analysis(records):
    return Analysis(Data.of(records), Settings(opened=CODES[0]), jobs=Jobs(unasked=UNASKED))


def _bytes(cells):
    return np.asarray(cells).tobytes()


def numbers_of(content):
    if isinstance(content, Chart):
        columns = (column for layer in content.layers.values() for column in layer.data.values())
        return [list(map(_bytes, column)) if isinstance(column, list) else _bytes(column) for column in columns]
    if isinstance(content, Table):
        return content.frame.to_csv()
    return content.headline, content.detail


def said(analysis, page, card="finding"):
    return CARDS[page, card].content(analysis)


def with_data(analysis, data):
    return replace(analysis, data=data)


def test_each_setting_that_can_change_a_number_is_tried():
    assert set(CHANGES) == set(Settings().marked(ANALYSIS))


def test_results_that_differ_are_never_described_alike(analysis, records):
    flux = solar_series()
    states = [analysis, *(analysis.changed(**changes) for changes in ON_SHOW)]
    states += [analysis.changed(**{name: value}) for name, values in CHANGES.items() for value in values]
    corrected = [
        Data.of(records.with_values(records.values * 1.001)),
        analysis.data.with_edits((Edit("mask", CODES[0], "1975-01", "1975-06"),)),
        analysis.data.with_edits((Edit("break", CODES[0], "1975-01"),)),
        analysis.data.with_indices({"F10.7": replace(flux, values=flux.values[1:])}),
        *(analysis.data.changed(second=records.with_values(records.values**power)) for power in (2, 3)),
    ]
    states += [with_data(analysis, data) for data in corrected]
    moved = {key[0] for key in TRIED if len(numbers_by_description(CARDS[key], states)) > 1}
    assert moved == set(SOURCES)


def numbers_by_description(card, states):
    seen = {}
    for state in states:
        with suppress(InputError):
            content, _ = card.described(state)
            numbers = numbers_of(content)
            assert seen.setdefault(content.description, numbers) == numbers, (card.name, content.description)
    return seen


@pytest.fixture(scope="module")
def soundings():
    """One station's first twelve days in each month of a year, at four hours."""
    days = [day for day in pd.date_range("1980", "1980-12-31") if day.day <= 12]
    times = [day + pd.Timedelta(hours=hour) for day in days for hour in (0, 11, 12, 13)]
    values = 6 + np.random.default_rng(0).random(len(times))
    frame = pd.DataFrame({"station": "A", "lat": 50.0, "lon": 0.0, "time": times, "foF2": values})
    upload = Upload("/home/someone/soundings.csv", frame.to_csv(index=False).encode())
    return Analysis(Data(load_dataset([upload], None, ReadOptions(time_zone="UT"))))


@pytest.mark.parametrize(
    ("option", "words"),
    [
        ({"hour": 0}, "At 00:00 local time."),
        ({"window": 3}, "A window of 3 h."),
        ({"statistic": "mean"}, "Monthly means."),
        ({"min_days": 7}, "At least 7 days a month."),
        ({"min_confidence": 0}, "Confidence scores from 0."),
        ({"skip_repairs": ("range",)}, "No repair of impossible values."),
    ],
)
def test_a_choice_of_reading_is_named(soundings, option, words):
    plain, other = (
        said(each, "stations") for each in (soundings, with_data(soundings, soundings.data.read_with(**option)))
    )
    assert other.headline.startswith(f"{words} ") and other.description != plain.description


def test_a_saved_session_is_described_as_the_tab_was_and_no_folder_is_named(soundings, tmp_path):
    path = tmp_path / "saved.ionotrend"
    path.write_bytes(save_session(soundings))
    description = said(soundings, "stations").description
    assert "within 30 minutes of 12:00" in description and "foF2 (MHz) from soundings.csv" in description
    assert said(Analysis(*load_session(path)), "stations").description == description


def test_at_the_defaults_no_card_gains_a_word_and_the_proxy_is_named(analysis):
    for key in TRIED:
        with suppress(InputError):
            content, description = CARDS[key].described(analysis)
            assert not description.brief, key
            assert content.description == description.full
    by_sunspots = analysis.changed(trend=TrendSpec(terms=Terms("sunspots")))
    for page in ("trend", "windows"):
        assert "allowing for F10.7" in said(analysis, page).headline
        assert "allowing for sunspot number" in said(by_sunspots, page).headline


SET_UP = {"trend": TrendSpec("ols", terms=SUMMER), "bins": 7, "p": 2, "tunings": {POOLED: Tuning(model=MODEL)}}


@pytest.mark.parametrize(
    ("page", "card", "brief"),
    [
        ("trend", "partial-residuals", "May to August, with Ap, least squares"),
        ("trend", "by-latitude", "May to August, with Ap"),
        ("trend", "table-2", ""),
        ("windows", "windows-calibrated", "May to August, with Ap, hand-tuned variogram"),
        ("components", "explained", "7 bins"),
        ("components", "before-after", ""),
        ("correlation", "by-scaling", "with p = 2"),
        ("correlation", "against-p", ""),
        ("variogram", "fitter", "7 bins"),
        ("studies", "study-mean", ""),
    ],
)
def test_a_card_names_only_what_bears_on_it(analysis, page, card, brief):
    changed = analysis.changed(**SET_UP)
    content, description = CARDS[page, card].described(changed)
    assert description.brief == brief
    assert said(changed, page, card).caption.strip() == f"{description.sentence} {content.caption}".strip()
    assert (content.description == said(analysis, page, card).description) == (not brief)


def test_a_break_is_named_only_by_trends_and_a_mask_only_where_it_is_selected(analysis):
    edits = (Edit("break", CODES[1], "1975-01"), Edit("mask", CODES[0], "1975-01", "1975-06"))
    edited = with_data(analysis, analysis.data.with_edits(edits))
    assert said(edited, "trend").headline.startswith("With 1 mask and 1 break. The foF2 trend")
    assert said(edited, "variogram").headline.startswith("With 1 mask. ")
    assert said(edited.changed(stations=CODES[1:]), "variogram").headline.startswith("9 stations. ")


def test_unfinished_work_is_described_as_such(analysis):
    assert "Unfinished: 0 of" in said(analysis, "windows").description


def test_slides_that_seem_to_disagree_say_why(analysis):
    set_ups = ({}, {"trend": TrendSpec(terms=SUMMER), "stations": CODES[1:], "years": (1971, 1983)})
    kept = [talk.as_kept(analysis.changed(**changes).settings) for changes in set_ups]
    plain, summer = (framed(analysis, Slide("trend", "partial-residuals", settings=each)) for each in kept)
    words = "May to August, with Ap, 9 stations, 1971–1983"
    assert plain.title.endswith("), allowing for F10.7") and summer.title.endswith(f"allowing for F10.7: {words}")
    assert summer.finding.startswith("The foF2 trend") and summer.body.description != plain.body.description

    titled = Slide("trend", "partial-residuals", "Cooling", settings=kept[1], with_finding=False)
    frame = framed(analysis, titled)
    assert (frame.title, frame.finding) == ("Cooling", f"{words}.")
    assert "allowing for F10.7" in frame.caption and own_set_up(analysis, titled) == words


def test_a_setting_with_no_words_of_its_own_is_still_named(analysis, monkeypatch):
    monkeypatch.setitem(MARKS, "rebuilt_from", ANALYSIS)
    changed = analysis.changed(rebuilt_from=1)
    assert said(changed, "components", "rebuilt").caption.startswith("Rebuilt from 1.")
    assert describe_set_up(changed).brief == "rebuilt from 1"


@pytest.mark.parametrize(
    ("tuning", "words"),
    [
        (Tuning(), "variogram as in the papers"),
        (Tuning("matern", nugget=False), "Matérn variogram with no nugget"),
        (Tuning(drift="latitude", directional=True), "variogram with a gradient in latitude and two ranges"),
        (Tuning(model=MODEL), "hand-tuned variogram"),
    ],
)
def test_a_tuning_is_named_by_the_mean_and_not_by_the_trend(analysis, tuning, words):
    tuned = analysis.changed(tunings={CURVES: tuning})
    assert CARDS["variogram", "effect"].described(tuned)[1].brief == words
    assert said(tuned, "trend").description == said(analysis, "trend").description


def test_a_tuned_model_is_named_where_its_drift_is_set_aside(analysis):
    tuned = analysis.changed(stations=CODES[:3], tunings={CURVES: Tuning(model=replace(MODEL, drift="equatorial"))})
    assert spatial.drift_set_aside(tuned)
    assert said(tuned, "stations", "curves").caption.startswith("Hand-tuned variogram, 3 stations.")
