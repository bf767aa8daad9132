"""What was written against a release keeps working. Things may be added, but none changed or taken away."""

import json

import numpy as np
import pytest
from examples import RELEASED, code_in, status_of
from interface import interface

from ionotrend import core
from ionotrend.core import estimate_mean, fit_trend, read_records, read_session
from ionotrend.dashboard.workspace.sessions import load_session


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
        if flag == "--solar" and now:  # it may be repeated, and means what it did when it is given once or not at all
            now = now | {name: was[name] for name in ("takes", "default")}
        if not now or now | {"choices": was["choices"]} != was or not set(was["choices"]) <= set(now["choices"]):
            changes.append(f"{flag}: {was} is now {now or 'gone'}")
    return changes


def test_the_released_names_arguments_attributes_and_flags_remain():
    released, current = json.loads((RELEASED / "interface.json").read_text(encoding="utf-8")), interface()
    changes = changed_signatures(released["names"], current["names"])
    for part, compare in (("results", changed_signatures), ("commands", changed_flags)):
        for owner, was in released[part].items():
            changes += [f"{owner}, {change}" for change in compare(was, current[part].get(owner, {}))]
    assert not changes, "\n".join(changes)


def test_the_released_classes_keep_their_members():
    for name, members in json.loads((RELEASED / "classes.json").read_text(encoding="utf-8")).items():
        kind = getattr(core, name)
        assert not set(members) - {*dir(kind), *kind.__dataclass_fields__}, name


def test_the_released_library_examples_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(code_in(RELEASED / "library.md", "python"), {})
    assert "foF2 trend" in capsys.readouterr().out


def test_the_released_command_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in code_in(RELEASED / "commands.md", "console").splitlines():
        assert status_of(line) == 0, line


def test_released_files_open_with_the_numbers_that_the_release_gave(shared):
    folder = shared / "released" / "291ab8c"
    for records in (read_records(folder / "converted.csv"), read_session(folder / "soundings.ionotrend").records):
        assert (len(records.stations), records.observed.sum(), records.years) == (3, 72, (1978, 1979))
        assert estimate_mean(records, "simple").curve.mean() == pytest.approx(4.455555555555556, rel=1e-12)

    data, settings = load_session(folder / "tuned.ionotrend")
    records, model = data.records, settings.tunings["mean"].model
    assert (len(records.stations), records.observed.sum(), records.years) == (79, 19_115, (1958, 2015))
    assert (settings.page, model.family) == ("trend", "gaussian")
    assert (model.nugget, model.partial_sill, model.range) == pytest.approx((0.095539165, 0.806895466, 0.644640075))
    assert np.nanmean(estimate_mean(records, model=model).curve) == pytest.approx(8.247296912415077, rel=1e-9)
    fit = fit_trend(records)
    # Looser, since the covariance comes from a search, whose last digits depend on the machine.
    expected = pytest.approx((-0.0064782806386, 0.0016080745694, 0.0068912635667), rel=1e-5)
    assert (fit.trend, fit.standard_error, fit.p_value) == expected
