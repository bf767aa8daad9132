"""What was written against a release, or by it, keeps working. Things may be added, but none changed or taken away.

Each release's folder in tests/stored/ was written by its own code. The sessions and kept work hold made-up data.
"""

import json
import shutil
import zipfile
from dataclasses import replace
from io import BytesIO
from types import SimpleNamespace
from urllib.parse import parse_qs

import numpy as np
import pytest
from examples import DOCS, RELEASES, STORED, code_in, status_of
from interface import classes, interface
from made_up import THROUGHOUT, faulty_network

from ionotrend.core import InputError, VariogramModel, estimate_mean, fit_trend, read_records, read_session
from ionotrend.core.geophysics.solar import BUNDLED
from ionotrend.core.reading.inputs import Data
from ionotrend.dashboard.pages.catalogue import page_named
from ionotrend.dashboard.pages.slides import as_set_up, framed, source_of
from ionotrend.dashboard.serving.tabs import Tabs
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.jobs import NothingYet
from ionotrend.dashboard.workspace.sessions import load_session, save_session
from ionotrend.dashboard.workspace.settings import Group, Settings, Slide
from ionotrend.dashboard.workspace.topics import correlation, functional, spatial, trends

each_release = pytest.mark.parametrize("release", RELEASES)


def stored(release, name):
    return json.loads((STORED / release / name).read_text(encoding="utf-8"))


def takes_the_same_calls(released, current):
    """The released arguments are there in their order, and any new one is optional and displaces none."""

    def positional(arguments):
        return [each for each in arguments if "POSITIONAL" in each]

    added = [each for each in current if each not in released]
    return (
        [each for each in current if each in released] == released
        and positional(current)[: len(positional(released))] == positional(released)
        and not any(each.endswith(" required") for each in added)
    )


def changed_signatures(released, current):
    return [
        f"{name}: {arguments} is now {current.get(name, 'gone')}"
        for name, arguments in released.items()
        if name not in current or not takes_the_same_calls(arguments, current[name])
    ]


def changed_flags(released, current):
    changes = [
        f"{flag} is new, and required" for flag in current.keys() - released if current[flag]["default"] == "required"
    ]
    for flag, was in released.items():
        now = current.get(flag)
        # It may now be repeated, and means what it did when it is given once or not at all.
        if flag == "--solar" and now and was["takes"].startswith("_StoreAction"):
            now = now | {name: was[name] for name in ("takes", "default")}
        if not now or now | {"choices": was["choices"]} != was or not set(was["choices"]) <= set(now["choices"]):
            changes.append(f"{flag}: {was} is now {now or 'gone'}")
    return changes


def test_the_released_names_arguments_attributes_and_flags_remain():
    current, changes = interface(), []  # slow, so one test serves every release
    for release in RELEASES:
        released = stored(release, "interface.json")
        changes += [f"{release}, {change}" for change in changed_signatures(released["names"], current["names"])]
        for part, compare in (("results", changed_signatures), ("commands", changed_flags)):
            for owner, was in released[part].items():
                changes += [f"{release}, {owner}, {change}" for change in compare(was, current[part].get(owner, {}))]
    assert not changes, "\n".join(changes)


@each_release
def test_the_released_classes_keep_their_members(release):
    current = classes()
    for name, members in stored(release, "classes.json").items():
        assert not set(members) - set(current[name]), name


def library_examples(folder):
    return code_in(folder / "library.md", "python")


# Today's examples run in test_docs.py.
@pytest.mark.parametrize("release", [it for it in RELEASES if library_examples(STORED / it) != library_examples(DOCS)])
def test_the_released_library_examples_run(release, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(library_examples(STORED / release), {})
    assert "foF2 trend" in capsys.readouterr().out


def test_the_released_command_examples_run(tmp_path, monkeypatch):
    """A line that several releases have runs once."""
    monkeypatch.chdir(tmp_path)
    lines = "".join(code_in(STORED / release / "commands.md", "console") for release in RELEASES).splitlines()
    for line in dict.fromkeys(lines):
        assert status_of(line) == 0, line


def opened(path):
    return Analysis(*load_session(path))


def unpacked(session):
    """A session's manifest, without the marks of its writer and its format, and with its measurements."""
    with zipfile.ZipFile(BytesIO(session)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members.pop("ionotrend-session.json"))
    del manifest["written_by"], manifest["version"]
    return manifest | members


def with_series(settings, indices):
    """Plain settings with each named proxy written out, as formats 1 and 2 had it."""
    for own in (settings, *(slide["settings"] for slide in settings["talk"] or () if slide["settings"])):
        if keys := own["proxies"]:
            chosen = [key if key in BUNDLED else indices[key] for key in keys]
            own["trend"]["terms"]["solar"] = chosen if len(chosen) > 1 else chosen[0]
    return settings


def saved(analysis):
    session = unpacked(save_session(analysis))
    with_series(session["settings"], session["solar"])
    return session


def losses(was, now, place=""):
    """The places in some JSON whose values have changed or gone. Keys may have been added."""
    if isinstance(was, dict) and isinstance(now, dict):
        return [loss for key in was for loss in losses(was[key], now.get(key, "gone"), f"{place}/{key}")]
    if isinstance(was, list) and isinstance(now, list) and len(was) == len(now):
        return [loss for index, old in enumerate(was) for loss in losses(old, now[index], f"{place}/{index}")]
    return [] if was == now else [f"{place}: {was!r:.80} is now {now!r:.80}"]


def totals(records):
    return [len(records.stations), int(records.observed.sum()), *records.years, np.nansum(records.values)]


def trend(analysis, method=None):
    fit = trends.fit(analysis, method).result
    return [fit.trend, fit.standard_error]


def least_squares(analysis):
    fit = fit_trend(analysis.selected, "ols", terms=trends.spec(analysis).terms)
    return [fit.trend, fit.standard_error]


def second_slide(analysis):
    return as_set_up(analysis, analysis.settings.talk[1])


def is_near(found, released):
    """Calibrated results have moved on purpose, as docs/upgrading.md says. Least squares pins their inputs exactly.

    The errors aren't compared: on a short record, the released one depended much on where its few blocks fell.
    """
    return abs(found[0] - released[0]) < min(found[1], released[1]) / 2


def mean(analysis):
    estimate = spatial.mean(analysis, "M2").result
    return [np.nanmean(estimate.curve), estimate.effective_stations]


# Between them, these depend on the reading options, the edits, the proxy, the second field and each tuned model.
NUMBERS = {
    "records": lambda analysis: totals(analysis.records),
    "selected": lambda analysis: totals(analysis.selected),
    "mean": mean,
    "calibrated trend": lambda analysis: trend(analysis, "calibrated"),
    "published trend": lambda analysis: trend(analysis, "published"),
    "second slide's trend": lambda analysis: trend(second_slide(analysis)),
    "least squares": least_squares,
    "second slide's least squares": lambda analysis: least_squares(second_slide(analysis)),
    "components": lambda analysis: functional.components(analysis, "CM2").result.eigenvalues[:2].tolist(),
    "correlation": lambda analysis: correlation.test(analysis).result.p_values["S"],
}


@pytest.fixture(params=["made up", "real"])
def files(request):
    """The folder of 444ccf7's files, and the numbers that it gave for each."""
    folder = STORED if request.param == "made up" else request.getfixturevalue("shared") / "released"
    numbers, more = (stored("444ccf7", name)[request.param] for name in ("numbers.json", "least-squares.json"))
    return folder / "444ccf7", {name: own | more.get(name, {}) for name, own in numbers.items()}


def test_444ccf7s_sessions_open_whole_with_its_numbers(files):
    folder, numbers = files
    assert {path.name for path in folder.glob("*.ionotrend")} == numbers.keys() - {"converted.csv"}
    for path in folder.glob("*.ionotrend"):
        analysis = opened(path)
        assert not losses(unpacked(path.read_bytes()), saved(analysis)), path.name
        for name, expected in numbers[path.name].items():
            if name in ("calibrated trend", "second slide's trend"):
                assert is_near(NUMBERS[name](analysis), expected), f"{path.name}, {name}"
                continue
            # Covariances come from a search, whose last digits depend on the machine.
            tolerance = 1e-12 if name in ("records", "selected") else 1e-5
            assert NUMBERS[name](analysis) == pytest.approx(expected, rel=tolerance, abs=0), f"{path.name}, {name}"
        for slide in analysis.settings.talk or ():
            body = framed(analysis, replace(slide, with_finding=False)).body
            assert not isinstance(body, str), f"{path.name}, {slide.card}: {body}"


def test_444ccf7s_converted_table_opens_whole(files):
    folder, numbers = files
    records = read_records(folder / "converted.csv")
    assert totals(records) == pytest.approx(numbers["converted.csv"]["records"], rel=1e-12)
    assert records.quantity.label == "foF2 (MHz)"


def test_291ab8cs_files_open_with_its_numbers(shared):
    folder = shared / "released" / "291ab8c"
    for records in (read_records(folder / "converted.csv"), read_session(folder / "soundings.ionotrend").records):
        assert (len(records.stations), records.observed.sum(), records.years) == (3, 72, (1978, 1979))
        assert estimate_mean(records, "simple").curve.mean() == pytest.approx(4.455555555555556, rel=1e-12)

    analysis = opened(folder / "tuned.ionotrend")
    settings = saved(analysis)["settings"]
    records, model = analysis.records, VariogramModel(**settings["tunings"]["mean"]["model"])
    assert (len(records.stations), records.observed.sum(), records.years) == (79, 19_115, (1958, 2015))
    assert (settings["page"], model.family) == ("trend", "gaussian")
    assert (model.nugget, model.partial_sill, model.range) == pytest.approx((0.095539165, 0.806895466, 0.644640075))
    assert np.nanmean(estimate_mean(records, model=model).curve) == pytest.approx(8.247296912415077, rel=1e-9)
    fit = fit_trend(records)
    assert is_near((fit.trend, fit.standard_error), (-0.0064782806386, 0.0016080745694))


@pytest.fixture
def tabs(tmp_path, monkeypatch, release):
    """Those of a server that starts on the data folder which the release left."""
    shutil.copytree(STORED / release / "recovery", tmp_path / "recovery")
    monkeypatch.setenv("IONOTREND_HOME", str(tmp_path))
    data = load_session(STORED / "444ccf7" / "talk.ionotrend")[0]
    tabs = Tabs(lambda: (data, Settings()), shared=True)
    yield tabs
    tabs.close()


def visit(tabs, query):
    """The tab that the visitor who left the work gets at this address."""
    arguments = {name: [value.encode() for value in values] for name, values in parse_qs(query).items()}
    return tabs._prepare(SimpleNamespace(arguments=arguments, cookies={"ionotrend-visitor": "ada"}))


@each_release
def test_bookmarks_open_the_same_view(release, tabs):
    for query, expected in stored(release, "addresses.json").items():
        settings = saved(visit(tabs, query).state.analysis)["settings"]
        assert not losses(expected, settings), query
        assert page_named(settings["page"]).name == expected["page"]


@pytest.mark.parametrize(
    ("release", "same_work"), [("291ab8c", "version-1.ionotrend"), ("444ccf7", "444ccf7/every-setting.ionotrend")]
)
def test_kept_work_returns_to_its_tab_and_is_offered_in_a_new_one(release, same_work, tabs, tmp_path):
    expected = saved(opened(STORED / same_work).changed(opened=None))  # the address holds the open station
    assert not losses(expected, saved(visit(tabs, "tab=kept").state.analysis))

    (old,) = (STORED / release / "recovery").glob("*.json")
    tab = visit(tabs, "")
    (offer,) = tab.offers()
    tab.connect("ada")
    tab.restore(offer)
    assert not losses(expected, saved(tab.state.analysis))

    tabs.close()  # which keeps it again, under the new tab's name
    (new,) = (path for path in (tmp_path / "recovery").glob("*.json") if path.name != old.name)
    was, now = (json.loads(path.read_bytes()) for path in (old, new))
    assert not losses(was["origin"], now["origin"])
    if "contents" in was:  # a session lacks the dropped files, whose names are digests, and the slide on show
        with_series(now["contents"]["settings"], expected["solar"])
        assert not losses({part: was["contents"][part] for part in ("uploads", "settings")}, now["contents"])


def refusal(analysis, slide):
    """Why the slide has no figure, unless it has one or only waits for its job."""
    try:
        source_of(slide)[1].build(analysis)
    except NothingYet:
        return None
    except InputError as reason:
        return str(reason)
    return None


def test_each_card_that_a_stored_slide_can_name_gives_a_slide():
    records = faulty_network().select(THROUGHOUT[3:], years=(1984, 2005))
    monthly = Analysis(Data.of(records)).changed(opened="RL052", groups=(Group("Europe", ("JR055", "RL052")),))
    hourly = opened(STORED / "444ccf7" / "midnight.ionotrend").changed(opened="ZZ001")
    for analysis in (monthly, hourly):
        analysis.jobs.close()  # they take minutes, and have tests of their own
    for line in (STORED / "444ccf7" / "cards.txt").read_text(encoding="utf-8").splitlines():
        slide = Slide(*line.split())
        assert not (refusal(monthly, slide) and refusal(hourly, slide)), line
