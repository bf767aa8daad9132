"""No message in the dashboard names a command-line flag."""

import ast
import re
from pathlib import Path

import pytest

import ionotrend.core
from ionotrend.core import InputError, ReadOptions
from ionotrend.core.reading.option_uses import WHY_NOT, OptionUses
from ionotrend.dashboard.views.remedies import with_controls

FLAG = re.compile(r"--[a-z]{2}")


def messages_in(node):
    """Every string but the docstrings, with a word wherever a value is filled in."""
    if isinstance(node, ast.JoinedStr):
        yield "".join(part.value if isinstance(part, ast.Constant) else "value" for part in node.values)
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        for child in ast.iter_child_nodes(node):
            yield from messages_in(child)


def test_every_flag_in_the_cores_messages_is_rewritten():
    paths = Path(ionotrend.core.__file__).parent.rglob("*.py")
    texts = (text for path in paths for text in messages_in(ast.parse(path.read_text(encoding="utf-8"))))
    messages = [text for text in texts if FLAG.search(text) and " " in text]
    assert len(messages) > 30
    assert [rewritten for rewritten in map(with_controls, messages) if FLAG.search(rewritten)] == []


@pytest.mark.parametrize("option", WHY_NOT)
def test_a_refused_option_is_named_by_its_control(option):
    usable = {"columns": {"day": "d"}, "date_order": "day-first", "decimal": "comma", "date_format": "MJD"}
    value = (usable | {"year": 1990, "position": (1, 2)}).get(option, "9")
    uses = OptionUses()
    uses.add("a.txt", ReadOptions(**{option: value}), set())
    with pytest.raises(InputError) as refusal:
        uses.notes()
    rewritten = with_controls(str(refusal.value))
    assert "--" not in rewritten
    assert rewritten.endswith("Clear it.")


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("Choose one with --column value=HEADER.", "Choose one in “Value column” under “Correct the reading”."),
        (
            "Settle it with --decimal comma or --decimal point.",
            "Settle it in “Decimal mark” under “Correct the reading”.",
        ),
        ("Lower --min-days, or widen --window.", "Lower “Min. days”, or widen “Window”."),
        ("--merge A,B would join them.", "Entering A,B in “Merge codes” would join them."),
        ("Keep them with --skip-repair range.", "Keep them by unticking “Impossible values”."),
        ("my--unit.csv is empty.", "my--unit.csv is empty."),
    ],
)
def test_the_sentence_still_reads(message, expected):
    assert with_controls(message) == expected
