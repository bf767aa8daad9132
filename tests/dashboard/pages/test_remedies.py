"""Each front end words a remedy in its own terms: a Python argument, a flag or a control."""

import ast
import inspect
import re
from argparse import ArgumentParser
from importlib import import_module
from pathlib import Path

import pandas as pd
import pytest

from ionotrend import core, dashboard
from ionotrend.core import InputError, ReadOptions, empirical_variogram, estimate_mean, read_records
from ionotrend.core.distance import EARTH_RADIUS_KM
from ionotrend.core.messages import OWNERS, Message, Option, Topic
from ionotrend.core.reading.option_uses import WHY_NOT, OptionUses
from ionotrend.core.reading.questions import Inapplicable
from ionotrend.dashboard.commands.main import COMMANDS, main
from ionotrend.dashboard.commands.remedies import flag_of, with_flags
from ionotrend.dashboard.figures.content import Finding, Table
from ionotrend.dashboard.pages.remedies import ADVICE, IN_WORDS, LABELS, naming_controls, with_controls

FLAG = re.compile(r"(?<![\w-])--[a-z]{2}")
UNDER = " under “Correct the reading”"


def trees(package):
    for path in sorted(Path(package.__file__).parent.rglob("*.py")):
        yield path, ast.parse(path.read_text(encoding="utf-8"))


def texts_in(node):
    """Every string but the docstrings."""
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        for child in ast.iter_child_nodes(node):
            yield from texts_in(child)


def options_named():
    calls = (node for _, tree in trees(core) for node in ast.walk(tree) if isinstance(node, ast.Call))
    names = (call.args[0] for call in calls if ast.unparse(call.func) == "Option")
    return {name.value for name in names if isinstance(name, ast.Constant)} | set(WHY_NOT)


def test_no_message_of_the_library_names_a_flag():
    texts = [text for path, tree in trees(core) if path.name != "note_facts.py" for text in texts_in(tree)]
    assert len(texts) > 1000
    assert [text for text in texts if FLAG.search(text)] == []


def test_no_error_is_flattened_into_another_sentence():
    """An f-string would keep only its wording for Python."""
    flattened = [
        f"{path.name}:{node.lineno}"
        for package in (core, dashboard)
        for path, tree in trees(package)
        for handler in ast.walk(tree)
        if isinstance(handler, ast.ExceptHandler) and handler.name and "InputError" in ast.unparse(handler.type)
        for node in ast.walk(handler)
        if isinstance(node, ast.FormattedValue) and ast.unparse(node.value) == handler.name
    ]
    assert flattened == []


def test_the_options_that_messages_name_are_those_listed():
    assert options_named() == set(OWNERS)


@pytest.mark.parametrize("name", OWNERS)
def test_an_option_is_a_real_argument(name):
    public = [getattr(core, each) for each in core.__all__ if each not in ("__version__", "InputError")]
    takers = [getattr(core, OWNERS[name])] if OWNERS[name] else public
    assert any(name in inspect.signature(taker).parameters for taker in takers)


def test_each_option_has_a_real_flag():
    flags = set()
    for command in COMMANDS:
        import_module(f"ionotrend.dashboard.commands.{command}").add_arguments(parser := ArgumentParser())
        flags.update(parser._option_string_actions)
    assert {flag_of(name) for name in OWNERS} <= flags


def test_each_option_has_a_control_or_words_in_its_place():
    assert set(OWNERS) == {*LABELS, *IN_WORDS, "index"}
    assert set(ADVICE) == set(Topic)
    for name in OWNERS:
        assert not re.search(r"[_=(]|--", with_controls(Message(Option(name))))


@pytest.mark.parametrize("option", WHY_NOT)
def test_a_refused_option_is_named_by_its_control(option):
    usable = {"columns": {"day": "d"}, "date_order": "day-first", "decimal": "comma", "date_format": "MJD"}
    value = (usable | {"year": 1990, "position": (1, 2)}).get(option, "9")
    uses = OptionUses()
    uses.add("a.txt", ReadOptions(**{option: value}), set())
    with pytest.raises(Inapplicable) as refusal:
        uses.notes()
    on_page = with_controls(str(refusal.value))
    assert "--" not in on_page
    assert on_page.endswith("Clear it.")
    assert with_flags(str(refusal.value)).startswith(f"a.txt: {flag_of(option)} cannot apply")


@pytest.mark.parametrize(
    ("option", "in_python", "typed", "on_page"),
    [
        (
            Option("columns", ({"value": "HEADER"},)),
            "ReadOptions(columns={'value': 'HEADER'})",
            "--column value=HEADER",
            f"“Value column”{UNDER}",
        ),
        (
            Option("columns", ({"year": 1, "month": 2},)),
            "ReadOptions(columns={'year': 1, 'month': 2})",
            "--column year=1 --column month=2",
            f"the column menus{UNDER}",
        ),
        (
            Option("decimal", ("comma", "point")),
            "ReadOptions(decimal='comma') or ReadOptions(decimal='point')",
            "--decimal comma or --decimal point",
            f"“Decimal mark”{UNDER}",
        ),
        (Option("min_days"), "ReadOptions(min_days=...)", "--min-days", "“Min. days”"),
        (Option("merge", ([["A", "B"]],)), "ReadOptions(merge=[['A', 'B']])", "--merge A,B", "A,B in “Merge codes”"),
        (
            Option("skip_repairs", (["range"],)),
            "ReadOptions(skip_repairs=['range'])",
            "--skip-repair range",
            "“Impossible values” unticked",
        ),
        (Option("index"), "read_solar(index=...)", "--solar-column", f"“Value column”{UNDER}"),
        (Option("lengths", ([11, 21],)), "lengths=[11, 21]", "--length 11 --length 21", "the windows' lengths"),
    ],
)
def test_each_front_end_has_its_own_words(option, in_python, typed, on_page):
    message = Message("a --unit.csv needs ", option)
    assert (message, with_flags(message), with_controls(message)) == tuple(
        f"a --unit.csv needs {words}" for words in (in_python, typed, on_page)
    )


def test_the_order_of_dates_is_asked_for_in_the_callers_terms(tmp_path, capsys):
    path = tmp_path / "dates.csv"
    path.write_text("station,date,foF2\nBC840,03/04/1990,5\nBC840,03/05/1990,6\n")
    with pytest.raises(InputError, match=re.escape("with ReadOptions(date_order='day-first') or")) as asked:
        read_records(path)
    assert with_controls(str(asked.value), "Date order").endswith("Settle it with “Date order”.")
    assert main(["convert", str(path)]) == 2
    assert capsys.readouterr().err.endswith("Settle it with --date-order day-first or --date-order month-first.\n")


def test_a_lag_is_refused_in_the_unit_that_it_was_given_in(network):
    with pytest.raises(InputError, match=r"For 3,000 km, write max_lag=0\.471\.") as refusal:
        empirical_variogram(network, max_lag=3000)
    assert with_flags(str(refusal.value)).endswith("For 3,000 km, write --max-lag 0.471.")
    warnings = estimate_mean(network, max_lag=25_000 / EARTH_RADIUS_KM).warnings
    assert (
        "The stations weigh equally. “Maximum lag” cannot be 25,000 km. "
        "Give a distance above 0 and up to 12,742 km, the Earth's diameter."
    ) in naming_controls(Finding("", notes=warnings)).notes


def test_only_the_messages_in_a_table_are_worded():
    cells = pd.Series([Message("Lower ", Option("min_days")), "Lower --min-days"], dtype=object)
    worded = naming_controls(Table("", pd.DataFrame({"Why": cells, "Count": [1, 2]})))
    assert worded.frame.to_dict("list") == {"Why": ["Lower “Min. days”", "Lower --min-days"], "Count": [1, 2]}


def test_the_second_fields_series_is_asked_for_by_its_own_flag(network_path, tmp_path, capsys):
    path = tmp_path / "second.csv"
    path.write_text("station,year,month,parameter,value\nBC840,1990,1,hmF2,300\nBC840,1990,1,foE,3\n")
    assert main(["correlate", str(network_path), "--against", str(path)]) == 2
    assert capsys.readouterr().err.endswith("Choose one with --against-quantity.\n")


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        ("trend --max-lag 3000", "write --max-lag 0.471."),
        ("trend --block-years 0", "--block-years cannot be 0. Choose a whole number from 1 to 11."),
        ("trend --months 13", "as in --months 6,7,8."),
        ("windows --method ols --length 1", "as in --length 11 --length 21."),
    ],
)
def test_a_command_suggests_a_flag_and_no_python(network_path, capsys, arguments, remedy):
    command, *flags = arguments.split()
    assert main([command, str(network_path), *flags]) == 2
    assert capsys.readouterr().err.endswith(f"{remedy}\n")
