"""The station of a table that has no column for one."""

import re
from pathlib import PurePath

from ionotrend.core.errors import InputError
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.rows import Site
from ionotrend.core.reading.tables.columns import Table
from ionotrend.core.reading.tables.headers import read_header
from ionotrend.core.reading.tables.remarked_places import URSI_CODE, position_in, stations_named
from ionotrend.core.reading.tables.shapes import IsStation
from ionotrend.core.reading.vocabulary.words import WORD, key_of
from ionotrend.core.records.extent import checked_position

ONE_EACH = "Give each station a file of its own, or add a station column."


def unnamed_station(table: Table, options: ReadOptions, is_station: IsStation, year_given: bool) -> Site:
    """A known code in its sheet's or its file's name; else the code in a remark or its folder's; else that name."""
    source = table.text.source
    sheet = table.text.label(source.sheet)
    known = [name for name in (sheet, source.stem) if is_station(name)]
    if table.has("lat"):
        return Site(known[0] if known else source.stem)
    for name in (sheet, source.stem):
        codes = set(filter(is_station, WORD.findall(name)))
        known += codes if len(codes) == 1 else []
    _require_one_position(table)
    stated = _code_in_remarks(table, is_station, known[0] if known else "")
    if known:
        return Site(known[0])
    own_name = source.name.endswith(f", sheet {source.sheet}") and not (year_given or read_header(sheet).quantity)
    code = stated or (sheet if own_name and not options.position else source.stem)
    position = None if options.position else position_in(table.remarks, table.name)
    if code == source.stem and not stated:
        folder = PurePath(source.name).parent.name.split(".")[0]
        by_year = re.fullmatch(r"(19|20)\d\d", code) and source.contained
        if folder and (by_year or (is_station(folder) and not (position or options.position))):
            code = table.text.label(folder)
            table.note("the station was taken from its folder's name.")
    if position:
        position = checked_position(*position, table.name)
        table.note("the position, {:g}, {:g}, was taken from its title.".format(*position))
        return Site(code, "", *position)
    return Site(code)


def _code_in_remarks(table: Table, is_station: IsStation, by_name: str) -> str:
    code = ""
    for kind, named in stations_named(table.remarks).items():
        first, remark = named[0]
        others = [where for name, where in named if key_of(name) != key_of(first)]
        for where in others:
            if not where.above:
                raise InputError(f"{table.name}: {where} names another station than {first}. {ONE_EACH}")
        if others:
            continue
        if kind == "code" and URSI_CODE.fullmatch(by_name.upper()) and by_name.upper() != first:
            raise InputError(
                f"{table.name} is named after {by_name}, but {remark} names {first}. Correct the name or the line. "
                "If it holds both, give each a file of its own."
            )
        if not (by_name or code) and (kind == "code" or is_station(first)):
            code = first
            table.note(f"the station, {code}, was taken from {remark.place}.")
    return code


def _require_one_position(table: Table) -> None:
    """Each run of comments among the rows may head a block of its own."""
    below = [remark for remark in table.remarks if not remark.above]
    first = position_in([remark for remark in table.remarks if remark.above], table.name) if below else None
    for index, remark in enumerate(below):
        position = position_in([remark], table.name) or position_in(below[index : index + 2], table.name)
        if first and position and position != first:
            raise InputError(f"{table.name}: {remark} gives another position than the lines above. {ONE_EACH}")
        first = first or position
