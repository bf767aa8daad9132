"""A short script on ionotrend.core that gives the numbers of the page on show, by printing the page's own calls."""

import inspect
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields, is_dataclass
from io import BytesIO
from typing import Any

import pandas as pd

from ionotrend import core
from ionotrend.core.geophysics.solar import SolarSeries, solar_series
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.records import Records
from ionotrend.core.spatial.models import VariogramModel
from ionotrend.dashboard.pages.catalogue import page_named
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.calls import Call, Given
from ionotrend.dashboard.workspace.sessions import SESSION_NAME, save_session

WIDTH = 100
BUNDLED_AS = {"F10.7": "'F10.7'", "sunspots": "'sunspots'", "Ap": "True"}  # as `Terms` takes each


def python_script(analysis: Analysis) -> str:
    script, writer = page_named(analysis.settings.page).script(analysis), _Writer(analysis)
    selection = writer.lines_for([analysis.selection])
    body = writer.lines_for(script.calls)
    code = "\n".join([*writer.loading(), *selection, "print(records)", "", *body, *script.lines])
    used = [name for name in core.__all__ if re.search(rf"(?<![\w.]){name}\(", code)]
    pandas = "import pandas as pd\n" if "pd.DataFrame(" in code else ""
    return f"{pandas}from ionotrend.core import {', '.join(used)}\n\n{code}\n"


def script_with_data(analysis: Analysis) -> bytes:
    """A zip that runs on any computer with ionotrend."""
    buffer = BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:  # the session is packed already
        archive.writestr(f"{page_named(analysis.settings.page).name}_page.py", python_script(analysis))
        archive.writestr(SESSION_NAME, save_session(analysis))
    return buffer.getvalue()


class _Writer:
    """The lines of one script."""

    def __init__(self, analysis: Analysis) -> None:
        self._data = analysis.data
        self._lines: list[str] = []
        self._needs_session = False

    def lines_for(self, calls: Iterable[Call[Any]]) -> list[str]:
        """Each call's line, after those of the calls that it uses. No line is given twice."""
        start = len(self._lines)
        for call in calls:
            self._write(call)
        return self._lines[start:]

    def _write(self, call: Call[Any]) -> None:
        if call.function is Records.select:
            text = self._invocation(
                f"{self._source(call.arguments[0])}.select", Records.select, call.arguments, call.keywords, 1
            )
        elif _is_public(call):
            text = self._invocation(call.function.__name__, call.function, call.arguments, call.keywords)
        else:  # a script can't make this call, so it is given the answer
            text = f"{self._source(call.result)}  # as fitted in the dashboard"
        line = f"{call.name} = {text}{f'.{call.part}' if call.part else ''}"
        if line not in self._lines and line != "records = records.select()":
            self._lines.append(line)

    def _invocation(
        self,
        name: str,
        function: Callable[..., Any],
        arguments: tuple[Any, ...],
        keywords: dict[str, Any],
        skip: int = 0,
    ) -> str:
        """Arguments at their defaults are left out, and optional ones are named."""
        signature, parts = inspect.signature(function), []
        for key, value in list(signature.bind(*arguments, **keywords).arguments.items())[skip:]:
            text, default = self._source(value), signature.parameters[key].default
            if default is inspect.Parameter.empty:
                parts.append(text)
            elif text != self._source(default):
                parts.append(f"{key}={text}")
        return _bracketed(f"{name}(", parts, ")")

    def _source(self, value: Any) -> str:
        """Python that gives the value."""
        match value:
            case Call():
                self._write(value)
                return value.name
            case Given(name="records"):
                return "records"
            case Given():
                self._needs_session = True
                return f"saved.{value.name}"
            case SolarSeries():
                return self._series(value)
            case pd.DataFrame():
                rows = self._source(tuple(map(tuple, value.to_numpy().tolist())))
                return f"pd.DataFrame({rows}, columns={list(value.columns)})"
            case tuple():
                items = [self._source(item) for item in value]
                return _bracketed("(", items, ",)" if len(items) == 1 else ")")
            case dict():
                return _bracketed("{", [f"{key!r}: {self._source(item)}" for key, item in value.items()], "}")
            case float():
                return repr(float(value))  # not NumPy's
        if is_dataclass(value):
            kind: Any = VariogramModel if isinstance(value, VariogramModel) else type(value)
            given = {part.name: getattr(value, part.name) for part in fields(kind) if part.init}
            return self._invocation(kind.__name__, kind, (), given)
        return repr(value)

    def _series(self, series: SolarSeries) -> str:
        if bundled := next((text for name, text in BUNDLED_AS.items() if series == solar_series(name)), None):
            return bundled
        if key := next((key for key, known in self._data.solar.items() if known == series), None):
            self._needs_session = True
            return f"saved.solar[{key!r}]"
        return f"SolarSeries{(series.name, series.unit, series.first_month, series.values)!r}"

    def loading(self) -> list[str]:
        """Ask for these last, since any call may turn out to need the saved session."""
        origin = self._data.origin
        if origin and origin.kind == "simulated" and not self._needs_session and self._data.options == ReadOptions():
            return ["records = simulated_network()", *self._editing()]
        # Never the user's own files: they may have changed since, and a colleague has none of them.
        return [
            f"# {SESSION_NAME} has the records, their edits and the indices. It is in the zip that",
            "# the dashboard offers with this script, and Save writes it too. Run this in its folder.",
            f"saved = read_session({SESSION_NAME!r})",
            "records = saved.records",
        ]

    def _editing(self) -> Iterator[str]:
        for edit in self._data.records.edits:
            method = "masked" if edit.kind == "mask" else "with_break"
            given = filter(None, (edit.station, edit.first, edit.last, edit.reason))
            yield _bracketed(f"records = records.{method}(", [repr(part) for part in given], ")")


def _is_public(call: Call[Any]) -> bool:
    """Whether a script can call it, and whatever makes its first argument."""
    first = call.arguments[0]
    public = call.function is Records.select or getattr(core, call.function.__name__, None) is call.function
    return public and (not isinstance(first, Call) or _is_public(first))


def _bracketed(start: str, items: list[str], end: str) -> str:
    """On one line if it fits, and otherwise filled over several, broken only between items."""
    if len(short := start + ", ".join(items) + end) <= WIDTH - 15 and "\n" not in short:
        return short
    lines = [""]
    for item in items:
        if lines[-1] and (len(lines[-1]) + len(item) > WIDTH - 10 or "=" in item):
            lines.append("")
        lines[-1] += f"{item}, "
    body = "".join("\n    " + line.rstrip().replace("\n", "\n    ") for line in lines)
    return f"{start}{body}\n{end.lstrip(',')}"
