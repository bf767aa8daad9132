"""Tables in JSON: SWPC's list of objects, LISIRD's samples under a name, and GFZ's parallel lists."""

import json
from typing import Any

from ionotrend.core.reading.files.decoding import Text
from ionotrend.core.reading.indices.transcripts import Transcript
from ionotrend.core.reading.questions import Unrecognised
from ionotrend.core.reading.vocabulary.words import key_of

MOST_KEYS = 200


def json_rows(text: Text) -> Transcript:
    with text.opened() as decoded:
        content = decoded.read()
    try:
        document = json.loads(content, parse_float=str, parse_int=str, parse_constant=str)
    except (ValueError, RecursionError) as reason:
        raise Unrecognised(f"{text.name} cannot be read as JSON ({reason}). Fetch it again.") from None
    title, entries = _entries(document)
    is_table = all(isinstance(entry, dict) for entry in entries)
    keys = list(dict.fromkeys(key for entry in entries for key in entry)) if is_table else []
    if not 2 <= len(keys) <= MOST_KEYS:
        raise Unrecognised(
            f"{text.name} is JSON, but holds neither a list of entries with a time and a value, "
            "nor lists of equal length. Save it as a table."
        )
    rows = {number: [_cell(entry.get(key)) for key in keys] for number, entry in enumerate(entries, 1)}
    return Transcript(["time" if key_of(key) == "timetag" else _cell(key) for key in keys], rows, "entry", title)


def _entries(document: Any) -> tuple[str, list[Any]]:
    """The series' name, if it has one, and its entries."""
    if isinstance(document, list):
        return "", document
    for name, part in document.items():
        if isinstance(part, dict) and isinstance(part.get("samples"), list) and len(document) == 1:
            return name, part["samples"]
    lists = {key: part for key, part in document.items() if isinstance(part, list)}
    if len({len(part) for part in lists.values()}) != 1:
        return "", []
    return "", [dict(zip(lists, cells, strict=True)) for cells in zip(*lists.values(), strict=True)]


def _cell(value: object) -> str:
    """JSON can spell half a character, which nothing else can hold."""
    return "" if value is None else str(value).encode(errors="replace").decode()
