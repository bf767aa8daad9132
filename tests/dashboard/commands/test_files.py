"""What other systems need: patterns that no shell has expanded, outputs that are locked, and Safari's prefixes."""

import errno
import os
import re
from argparse import ArgumentParser
from importlib import import_module
from pathlib import Path

import pytest
from samples import ROOT

from ionotrend.core import InputError
from ionotrend.core.saving.storage import write_atomically
from ionotrend.dashboard.commands import convert, correlate, simulate
from ionotrend.dashboard.commands.main import COMMANDS, MANY_FILES, ONE_FILE, main


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write_station(name, code):
    rows = (f"{code},50,{ord(code[0]) - 60},1990,{month},{5 + month / 10}\n" for month in range(1, 13))
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text("station,lat,lon,year,month,foF2\n" + "".join(rows))


@pytest.mark.parametrize(
    ("pattern", "codes"),
    [
        ("a*.txt", "AAA BBB CCC"),
        ("a?.txt", "AAA BBB"),
        ("a[12].txt", "AAA BBB"),
        ("a[1].txt", "CCC"),
        ("run [2]/*.txt", "DDD"),
        ("run*", "DDD"),
        ("*1.txt", "AAA"),
    ],
)
def test_patterns_are_expanded_and_a_real_name_wins(pattern, codes, capsys):
    files = {"a1.txt": "AAA", "a2.txt": "BBB", "a[1].txt": "CCC", "run [2]/d.txt": "DDD", "~$a1.txt": "EEE"}
    for name, code in files.items():
        write_station(name, code)
    assert main(["convert", pattern]) == 0
    assert set(re.findall(r"\b[A-E]{3}\b", capsys.readouterr().out)) == set(codes.split())


@pytest.mark.skipif(os.name == "nt", reason="no name holds a star on Windows")
def test_a_file_with_a_star_in_its_name_wins(capsys):
    write_station("a*.txt", "AAA")
    write_station("ab.txt", "BBB")
    assert main(["convert", "a*.txt"]) == 0
    assert set(re.findall(r"\b[AB]{3}\b", capsys.readouterr().out)) == {"AAA"}


def test_options_are_expanded_too(monkeypatch):
    for name in ("a1.txt", "a2.txt", "b.csv"):
        Path(name).touch()
    seen = []
    for command in (correlate, simulate):
        monkeypatch.setattr(command, "run", seen.append)
    main(["correlate", "--against", "a*", "--against", "b.csv", "--stations", "*.csv"])
    main(["simulate", "--places", "b*", "--solar", "?.csv"])
    assert seen[0].against == ["a1.txt", "a2.txt", "b.csv"]
    assert seen[0].stations == seen[1].places == "b.csv"
    assert seen[1].solar == ["b.csv"]


def test_no_argument_that_names_an_input_is_forgotten():
    named = set()
    for name in ("serve", *COMMANDS):
        import_module(f"ionotrend.dashboard.commands.{name}").add_arguments(parser := ArgumentParser())
        named |= {action.dest for action in parser._actions if "FILE" in str(action.metavar)}
    assert named - {"repairs"} <= {*MANY_FILES, *ONE_FILE}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["*.dat"], "No file matches *.dat"),
        (["a1.txt", "--stations", "*.dat"], "No file matches *.dat"),
        (["a1.txt", "--stations", "*.txt"], "--stations takes one file"),
        (["*.txt", "-o", "a2.txt"], "one of the inputs"),
        (["a1.txt", "--stations", "*2.txt", "--repairs", "a2.txt"], "one of the inputs"),
        (["a1.txt", "-o", "."], "is a folder"),
        (["a1.txt", "-o", "missing/out.csv"], "does not exist"),
        (["a1.txt", "-o", "x" * 300], "shorter"),
    ],
)
def test_bad_names_are_refused_before_any_work(arguments, message, capsys, monkeypatch):
    write_station("a1.txt", "AAA")
    write_station("a2.txt", "BBB")
    monkeypatch.delattr(convert, "load_inputs")
    assert main(["convert", *arguments]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("step", "number", "writable", "advice"),
    [
        ("replace", errno.EACCES, True, "such as Excel"),  # Windows gives this for a sharing violation
        ("replace", errno.EBUSY, True, "such as Excel"),
        ("replace", errno.EACCES, False, "file is read-only"),
        ("open", errno.EACCES, True, "may not write in its folder"),
        ("open", errno.EROFS, True, "may not write in its folder"),
        ("fsync", errno.ENOSPC, True, "disk is full"),
        ("fsync", errno.EDQUOT, True, "disk is full"),
        ("fsync", errno.EIO, True, "Check its folder"),
    ],
)
def test_each_failure_to_write_gets_its_own_advice(step, number, writable, advice):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    (output := Path("out.csv")).write_text("old")
    with pytest.MonkeyPatch.context() as patch, pytest.raises(InputError, match=advice):
        patch.setattr(os if step == "fsync" else Path, step, fail)
        patch.setattr(os, "access", lambda *_: writable)
        write_atomically(output, b"new")
    assert (os.listdir(), output.read_text()) == (["out.csv"], "old")


def test_styles_have_the_prefixes_that_safari_needs():
    needing = "user-select|appearance|backdrop-filter|text-size-adjust|box-decoration-break|hyphens|print-color-adjust"
    text = "".join(path.read_text("utf-8") for path in (ROOT / "assets").iterdir() if path.suffix in (".css", ".html"))
    plain = re.findall(rf"(?<!-)\b(?:{needing}): [^;}}]+", text)
    assert plain
    assert sorted(plain) == sorted(re.findall(rf"-webkit-((?:{needing}): [^;}}]+)", text))
    for selector in re.findall(r"(\S+ summary) \{[^}]*list-style: none", text):
        assert f"{selector}::-webkit-details-marker" in text
