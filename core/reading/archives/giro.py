"""Exports of the Global Ionospheric Radio Observatory, versions 1.0 and 1.1. Headers are never copied out."""

import re
from collections.abc import Iterator

from ionotrend.core.errors import InputError
from ionotrend.core.reading.archives.series import Selection, Series, Sounding
from ionotrend.core.reading.files.decoding import Text
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.questions import NotData
from ionotrend.core.reading.rows import UNKNOWN_CONFIDENCE, Parsed, Site, seconds_at
from ionotrend.core.reading.tables.cells import number_at
from ionotrend.core.reading.vocabulary.words import key_of
from ionotrend.core.records.extent import checked_position

DEGREES = r"(-?\d+(?:\.\d+)?)\s*"
LOCATION = re.compile(rf"Location:\s*GEO[\s(]*{DEGREES}([NS])\s*{DEGREES}([EW])[\s),]*URSI-Code\s+([^\s,]+)[\s,]*(.*)")
UNIT = re.compile(r"\s*(\S+?)\s*\[(.*?)\]")
DISTANCE = re.compile(r"(?:Distance D\b\D{0,40}|DMUF\W{0,3})(\d{1,5})")
WARNING = re.compile(r"\s*STATUS:\s*WARNING")
AT_3000_KM = {"md": "M(3000)F2", "mufd": "MUF(3000)F2"}  # what M(D) and MUF(D) are at the usual distance
NOT_SERIES = ("Time", "CS", "QD")
REQUESTER = re.compile(rb"#[^#\r\n]{0,200}?(?:Requested (?:by|from)\b|\bIP\b|\b\d{1,3}(?:\.\d{1,3}){3}\b)[^\r\n]*")


def without_requester(content: bytes) -> bytes:
    """Blanks the comment that gives the address of whoever asked for the file. The lines keep their numbers."""
    return REQUESTER.sub(b"#", content)


def recognises(head: list[str]) -> bool:
    comments = [line for line in head[:12] if line.startswith("#")]
    only_comments = not any(line.strip() and not line.startswith("#") for line in head)
    return any(
        "Global Ionospheric Radio Obs" in line or "URSI-Code" in line or (only_comments and WARNING.match(line[1:]))
        for line in comments
    )


def read(text: Text, options: ReadOptions) -> Parsed:
    selection = Selection(text, options)
    return selection.parsed("GIRO, soundings in UT", _soundings(text, selection))


class _Comments:
    """What the comments have said so far. A joined file says it anew for each part."""

    def __init__(self, text: Text, selection: Selection) -> None:
        self._text, self._selection = text, selection
        self._units: dict[str, str] = {}
        self._distance: int | None = None
        self.site: Site | None = None
        self.names: list[str] = []
        self.chosen: tuple[int, Series] | None = None

    def add(self, comment: str, place: str) -> None:
        if where := LOCATION.search(comment):
            north = float(where[1]) * (-1 if where[2] == "S" else 1)
            east = float(where[3]) * (-1 if where[4] == "W" else 1)
            code, name = self._text.label(where[5]), self._text.label(where[6]).title()
            self.site, self.names, self._distance = Site(code, name, *checked_position(north, east, place)), [], None
        elif "Location" in comment:
            self.site = None
        elif described := UNIT.match(comment[:200]):
            self._units[key_of(described[1])] = described[2]
        elif distance := DISTANCE.search(comment[:200]):
            self._distance = int(distance[1])
        elif comment.split()[:1] == ["Time"]:
            self.names, self.chosen = comment.split(), None
            for column, name in enumerate(self.names):
                if name not in NOT_SERIES and self._selection.offer(meant := self._meant(name)) and not self.chosen:
                    self.chosen = column, self._selection.in_unit(meant, self._units.get(key_of(name), ""))

    def _meant(self, name: str) -> str:
        usual = AT_3000_KM.get(key_of(name))
        if not (usual and self._selection.is_wanted(usual) and self._distance in (None, 3000)):
            return name
        if self._distance is None:
            self._selection.note(f"{name} was read as {usual}. No distance is stated, and GIRO's usual is 3000 km.")
        return usual

    def sounding(self, cells: list[str], place: str) -> Sounding | None:
        if self.site is None or not self.names:
            raise InputError(
                f"{place}: GIRO's header, with the position and the columns, is missing above.",
                remedy="Export it again.",
            )
        if len(cells) != len(self.names):
            raise InputError(
                f"{place} has {len(cells)} cells, and the header names {len(self.names)}.",
                remedy="Correct or remove the line.",
            )
        if self.chosen is None:
            return None
        column, series = self.chosen
        score = number_at(cells[self.names.index("CS")], place) if "CS" in self.names else -1
        letter = cells[column + 1][0] if self.names[column + 1 : column + 2] == ["QD"] else ""
        # 999 is manual scaling, which is as trusted as an unknown score.
        confidence = int(score) if 0 <= score <= 100 else UNKNOWN_CONFIDENCE
        clock = seconds_at(cells[0], place)
        return Sounding(series, self.site, clock, number_at(cells[column], place), letter, confidence)


def _soundings(text: Text, selection: Selection) -> Iterator[Sounding]:
    header, complaint, has_rows = _Comments(text, selection), "", False
    for number, line in text.lines():
        place = f"{text.name}, line {number}"
        data, _, comment = line.partition("#")  # with no final newline, joined files run together
        if "ERROR" not in data and (cells := data.split()):
            has_rows = True
            if sounding := header.sounding(cells, place):
                yield sounding
        if "ERROR" in line:
            complaint = "GIRO found no measurements for that request."
        elif WARNING.match(comment):
            complaint = "GIRO answered with a warning, as it does to a name that it doesn't know. See the header."
        elif comment:
            header.add(comment, place)
    if complaint and not has_rows:
        raise NotData(f"{text.name} is empty. {complaint}")
    if complaint:
        selection.note(complaint)
