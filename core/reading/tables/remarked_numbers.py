"""What remarks say of the values: their codes for a missing one, and their scale."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ionotrend.core.reading.tables.remarks import Remark
from ionotrend.core.reading.vocabulary.words import folded

NUMBER = r"(?<![\w.+/:^-])[-+]?\d+(?:\.\d*|,\d{1,2}(?![\d.]))?(?:e[-+]?\d+)?(?![\w/%^]|[-.:]\d)"
# Not a year, nor a count of anything.
CODE = (
    rf"(?!(?:19|20)\d\d\b(?!\.\d)){NUMBER}"
    r"(?! ?(?:%|(?:of|out|per ?cent|years?|months?|days?|hours?|values|rows|records|points|samples|lines)\b))"
)
ABSENT = (
    r"(?:missing|fill|no ?data|no (?:value|measurement|observation)s?|not (?:available|measured|observed)|unavailable"
    r"|absent|invalid|undefined|bad (?:value|data)|gaps?|null|na values?|fehlwerte?|fehlend\w*|keine daten|sin datos"
    r"|faltantes?|manquantes?|нет данных|пропуск\w*)"
)
LINK = (
    r"(?:values?|data|codes?|flags?|markers?|indicator|observations?|entries|are|is|as|by|with|to|set|given|marked|coded"
    r"|denoted|indicated|flagged|shown|written|represented|filled|replaced)"
)
ABOUT_ABSENCE = re.compile(rf"\b{ABSENT}(?:value)?\b")
COUNT_OR_LIMIT = re.compile(
    r"\b(?:number|count|total|fraction|percent\w*|share)\b"
    r"|(?:[<>]=?|\b(?:than|below|above|under|over|after|before|from|since|in|on|month|day|hour|version)) ?\d"
)
COUNTED = ("", "values", "data", "observations", "entries")
CODES = rf"{CODE}(?:(?:, | or | and ){CODE}){{0,8}}"
CODE_AFTER = re.compile(rf"\b{ABSENT}(?:value)?((?: {LINK}){{0,5}}) ?[:=,]? ?['\"(]?({CODES})")
CODE_BEFORE = re.compile(
    rf"({CODES})['\"]? ?(?:[=:-]|means?|denotes?|indicates?|marks?|represents?|stands? for|is used for|is|for|if) "
    rf"?(?:an? |the )?{ABSENT}\b"
)
FACTOR = r"(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)(?![\w^]|[.,]\d)"
OPERATION = re.compile(
    rf"\b(multipl|divid|scal)(y|e|ied|ed)\b(?: \w+){{0,3}}? (?:by|with)(?: a factor(?: of)?)? {FACTOR}"
)
SCALE_FACTOR = re.compile(
    rf"\b(?:scal(?:e|ing)(?: ?factor)?|multiplier|^factor)"
    rf"(?: ?[:=] ?| is | of |(?<=factor) ){FACTOR}(?!:)"
)
TIMES_TEN = re.compile(
    r"(?:(?<![a-z\d])x|[×*]|\btimes) ?(10{1,3})(?![\w^]|[.,]\d| ?[-+^]\d| ?x)"
    r"|\b(10{1,3}) ?(?:[×*]|x\b|times the)(?! ?\d)"
)
UNIT = re.compile(
    r"(?:\bunits?(?: of| ?[:=,]| are| is)(?: in)?(?: units of)?|\bin(?! units)|[(\[]) ?(?=([^,;()\[\]]{1,40}))"
)
FRACTION = re.compile(r"(0[.,]0{0,2}1(?!\d)|1/10{1,3}(?!\d)|tenths?\b|hundredths?\b)(?: of(?: an?)?)? ?(.*)")
UNRELATED = re.compile(r"\b(?:resolution|steps?|precis|accura|round|bins?\b|increment|nearest|error|uncertaint|grid)")
HISTORY = re.compile(r"\b(?:converted|original|raw|already)")
STILL_TO_DO = re.compile(r"\b(?:be|to (?:get|give|obtain|convert)|needs?)\b")
CLAUSE_END = re.compile(r"; |\. (?=[a-z])|, (?=[a-z])")


class Code(NamedTuple):
    remark: Remark
    clause: str
    number: float
    certain: bool


class RemarkedScale(NamedTuple):
    """The numbers, times `factor`, are in `unit`. The factor is None where it may as well be a divisor."""

    remark: Remark
    clause: str
    factor: float | None
    unit: str = ""  # and whatever words follow it
    history: bool = False  # it may tell of how the numbers once were


def _clauses(remark: Remark) -> list[str]:
    return CLAUSE_END.split(folded(re.sub("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", remark.text)).replace("_", " "))


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def codes_in(remarks: Sequence[Remark]) -> Iterator[Code]:
    for remark in remarks:
        for clause in filter(ABOUT_ABSENCE.search, _clauses(remark)):
            if COUNT_OR_LIMIT.search(clause):
                continue
            after, before = CODE_AFTER.search(clause), CODE_BEFORE.search(clause)
            stated = before[1] if before else after[2] if after else ""
            for number in re.findall(CODE, stated or clause):
                # "Missing values: 12" may be a count of them.
                may_count = after and not before and "=" not in after[0] and after[1].strip() in COUNTED
                count = may_count and re.fullmatch(r"(?!9+$|8+$)[1-9]\d*", number.rstrip("."))
                yield Code(remark, clause, _number(number), bool(stated) and not count)


def scales_in(remarks: Sequence[Remark]) -> Iterator[RemarkedScale]:
    for remark in remarks:
        history = bool(HISTORY.search(remark.text.lower()))
        for clause in _clauses(remark):
            if not UNRELATED.search(clause):
                yield from (RemarkedScale(remark, clause, *each, history) for each in _scales(clause))


def _scales(clause: str) -> Iterator[tuple[float | None, str]]:
    if (found := OPERATION.search(clause)) and (number := _number(found[3])):
        done, decimal = found[2].endswith("ed") and not STILL_TO_DO.search(clause), math.log10(number) % 1 == 0
        if found[1] == "scal" or (done and decimal and (found[1] == "divid" or number < 1)):
            yield None, ""  # which may be how they were brought to their unit
        elif decimal or found[1] == "multipl":
            yield (1 / number if done or found[1] == "divid" else number), ""
    elif (found := SCALE_FACTOR.search(clause)) and (number := _number(found[1])):
        yield (number if number <= 1 else None), ""
    elif TIMES_TEN.search(clause):
        yield None, ""
    else:
        for phrase in UNIT.findall(clause):
            if fraction := FRACTION.match(phrase := phrase.strip(" .")):
                size = {"t": "0.1", "h": "0.01"}.get(phrase[0], fraction[1])
                yield (1 / float(size[2:]) if "/" in size else _number(size)), fraction[2]
            else:
                yield 1.0, phrase
