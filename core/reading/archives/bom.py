"""Hourly files of the Australian Bureau of Meteorology: a line a day, cut by position."""

import re
from collections.abc import Iterator

from ionotrend.core.errors import InputError
from ionotrend.core.reading.archives.fields import count_at, cut
from ionotrend.core.reading.archives.series import Selection, Sounding, name_of_code
from ionotrend.core.reading.files.decoding import Text
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.questions import NotData, Unrecognised
from ionotrend.core.reading.rows import Parsed, Rows, Site, seconds_at
from ionotrend.core.reading.vocabulary.zones import Zone

SITES = {
    site.code: site
    for site in (
        Site("1679", "Mawson", -67.60, 62.88),
        Site("1979", "Davis", -68.58, 77.96),
        Site("2451", "Cocos Islands", -12.20, 96.80),
        Site("2856", "Learmonth", -22.25, 114.08),
        Site("2878", "Casey", -66.30, 110.50),
        Site("2960", "Watheroo", -30.30, 115.90),
        Site("2961", "Mundaring", -31.98, 116.22),
        Site("2962", "Perth", -31.94, 115.95),
        Site("3038", "Manila", 14.70, 121.10),
        Site("3351", "Darwin", -12.45, 130.95),
        Site("3355", "Tennant Creek", -19.65, 134.25),
        Site("3357", "Alice Springs", -23.81, 133.90),
        Site("3460", "Woomera", -30.80, 136.30),
        Site("3546", "Vanimo", -2.70, 141.30),
        Site("3562", "Salisbury", -34.70, 138.60),
        Site("3750", "Port Moresby", -9.40, 147.10),
        Site("3755", "Townsville", -19.63, 146.85),
        Site("3763", "Canberra", -35.32, 149.00),
        Site("3766", "Hobart", -42.92, 147.32),
        Site("3859", "Brisbane", -27.53, 152.92),
        Site("3862", "Camden", -34.05, 150.67),
        Site("4072", "Macquarie Island", -54.50, 158.95),
        Site("4260", "Norfolk Island", -29.03, 167.97),
        Site("4755", "Niue", -19.07, -169.93),
    )
}
# The stations and years whose hours are not UT.
ZONES = {("4072", year): Zone("UT+10.5", 10.5) for year in range(1950, 1959)}
FIRST_YEAR = 1935  # two-digit years run from here
LINE = re.compile(r"[0-9]{12}([^0-9][0-9 ]{3}[^0-9]){0,24}([^0-9][0-9 ]{0,3})?")


def recognises(head: list[str]) -> bool:
    lines = [line.rstrip() for line in head[:5] if line.strip()]
    return bool(lines) and len(lines[0]) > 15 and bool(LINE.fullmatch(lines[0]))


def read(text: Text, options: ReadOptions) -> Parsed:
    selection = Selection(text, options)
    parsed = selection.parsed("Australian BoM, soundings in UT", _soundings(text, selection))
    if not text.source.contained:
        parsed.pieces = _skipping_other_parameters(parsed.pieces)
    return parsed


def _skipping_other_parameters(pieces: Iterator[Rows]) -> Iterator[Rows]:
    """Each parameter has its own files, so a pattern such as 3763*.gz names many that aren't wanted."""
    try:
        yield from pieces
    except Unrecognised as reason:
        raise NotData(str(reason)) from None


def _soundings(text: Text, selection: Selection) -> Iterator[Sounding]:
    usual = None
    for number, line in text.lines():
        line, place = line.rstrip(), f"{text.name}, line {number}"
        if not line:
            continue
        # A cell may end at its last digit, but one cut within its digits would read as a smaller number.
        if not LINE.fullmatch(line) or len(line) > 132 or ((len(line) - 12) % 5 in (2, 3) and line[-1].isdigit()):
            raise InputError(f"{place} is not 12 digits and 24 cells of five characters. Correct or remove the line.")
        if not selection.offer(name := name_of_code(line[4:6])):
            continue
        year, site = FIRST_YEAR + (int(line[6:8]) - FIRST_YEAR) % 100, SITES.get(line[:4]) or Site(line[:4])
        midnight, cells = seconds_at(f"{year}-{line[8:10]}-{line[10:12]}", place), cut(line[12:], 5, 24)
        counts = [count_at(cell[1:4].strip().rjust(3), place) for cell in cells]
        series = usual = usual or selection.in_counts(name)
        if zone := ZONES.get((site.code, year)):
            series = series._replace(zone=zone)
            selection.note(f"{site.name}'s hours were taken as {zone.name}, which the Bureau gives for those years.")
        # The Bureau's table gives foF1 in 0.1 MHz, and URSI's in 0.01. No foF1 is below 1 MHz, so the size tells.
        if name == "foF1" and not any(count >= 100 for count in counts) and any(count > 0 for count in counts):
            series = series._replace(step=0.1)
            selection.note("days whose foF1 has only two digits were read in 0.1 MHz.")
        for hour, (cell, count) in enumerate(zip(cells, counts, strict=True)):
            yield Sounding(series, site, midnight + 3600 * hour, count, cell[0])
