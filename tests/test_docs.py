"""The examples in the docs and the docstrings run, and the reference is whole and current."""

import doctest
import inspect
import re
from contextlib import suppress
from runpy import run_path
from types import SimpleNamespace

import pytest
from examples import DOCS, RELEASED, code_in, status_of

from ionotrend import core, dashboard
from ionotrend.dashboard.commands.main import COMMANDS, main

generator = SimpleNamespace(**run_path(str(DOCS / "make_reference.py")))
PUBLIC = generator.public_names(core) | generator.public_names(dashboard)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def test_library_examples(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(code_in(DOCS / "library.md", "python"), {})
    assert "foF2 trend" in capsys.readouterr().out


def test_command_examples_that_are_new_since_the_release(tmp_path, monkeypatch):
    """The rest run in test_released.py. Those that write a file run here too, if a new one reads it."""
    monkeypatch.chdir(tmp_path)
    released = code_in(RELEASED / "commands.md", "console").splitlines()
    lines = code_in(DOCS / "commands.md", "console").splitlines()
    needed = {"records.csv"}.union(*(line.split() for line in lines if line not in released))
    for line in lines:
        if line not in released or needed.intersection(re.findall(r"(?:-o|--session|--repairs) (\S+)", line)):
            assert status_of(line) == 0, line
    assert (tmp_path / "records.csv").exists()


def test_every_command_is_documented_and_its_help_has_examples(capsys):
    page = (DOCS / "commands.md").read_text(encoding="utf-8")
    for command in COMMANDS:
        with suppress(SystemExit):
            main([command, "--help"])
        assert f"ionotrend {command}" in capsys.readouterr().out.partition("examples:")[2]
        assert f"ionotrend {command}" in page


def test_the_reference_is_current():
    is_current = (DOCS / "reference.md").read_text(encoding="utf-8") == generator.reference()
    assert is_current, "Run: python docs/make_reference.py"


def undescribed(item):
    """What a NumPy-style docstring should have, and this one lacks."""
    sections = generator.sections(item)
    entries = re.findall(r"^(\S.*?)(?: :.*)?$", sections.get("Parameters", ""), re.MULTILINE)
    described = set(re.findall(r"\w+", " ".join(entries)))
    taken = {parameter.name for parameter in generator.parameters(item)}
    return sorted(taken - described) + [f"no argument {name}" for name in sorted(described - taken)]


def test_every_public_name_describes_its_parameters_and_result_and_has_an_example():
    lacking = {}
    for name, item in PUBLIC.items():
        sections = generator.sections(item)
        lacking[name] = undescribed(item) + [part for part in ("", "Examples") if not sections.get(part)]
        if not inspect.isclass(item) and "Returns" not in sections:
            lacking[name].append("Returns")
        if inspect.isclass(item) and item is not core.InputError and not {"Parameters", "Attributes"} & set(sections):
            lacking[name].append("Parameters or Attributes")
        for member_name, member in generator.members(item).items():
            lacking[f"{name}.{member_name}"] = undescribed(member) if callable(member) else []
    assert not {name: parts for name, parts in lacking.items() if parts}


@pytest.mark.parametrize("name", PUBLIC)
def test_docstring_examples(name, tmp_path, monkeypatch):
    """Each docstring starts with no names, so that its example can be pasted as it is."""
    monkeypatch.chdir(tmp_path)
    runner, report = doctest.DocTestRunner(verbose=False, optionflags=FLAGS), []
    for part, item in {name: PUBLIC[name], **generator.members(PUBLIC[name])}.items():
        runner.run(doctest.DocTestParser().get_doctest(inspect.getdoc(item), {}, part, None, 0), out=report.append)
    assert runner.tries and not runner.failures, "".join(report)
