"""The view of one station, which opens over any page. It is in no report, so the catalogue does not list it."""

from contextlib import suppress
from dataclasses import replace

from ionotrend.core.errors import InputError, counted
from ionotrend.core.homogeneity.stretches import not_judged
from ionotrend.core.messages import Message, joined
from ionotrend.core.reading.monthly.hour_by_month import hour_by_month
from ionotrend.core.trend.result import TrendFit
from ionotrend.dashboard.figures.content import Chart, Finding, Table
from ionotrend.dashboard.figures.stations import one_station as figures
from ionotrend.dashboard.figures.stations.suspects import ranked
from ionotrend.dashboard.figures.trend.estimate import estimate_in_words
from ionotrend.dashboard.figures.wording import number
from ionotrend.dashboard.pages.caveats import finding_with_caveats
from ionotrend.dashboard.pages.page import Card, Page, Script, Widgets, share_of_screen
from ionotrend.dashboard.workspace import mending
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.description import PROXY, STATIONS, TERMS
from ionotrend.dashboard.workspace.topics import one_station, trends


def finding(analysis: Analysis) -> Finding:
    selected = analysis.settings.stations
    return figures.finding(one_station.record(analysis), selected is None or analysis.opened in selected)


def part(analysis: Analysis) -> Finding:
    """Its own trend, its weight and the trend without it, or the reason why there is none."""
    sentences = []
    caveats = None
    with suppress(InputError):  # first, so that it is the fit that the description speaks of
        one_station.trend_without(analysis)
    try:
        own = one_station.alone(analysis)
        sentences.append(f"Its own trend over {own.records.period} is {estimate_in_words(own)}.")
        caveats = one_station.own_caveats(analysis)
    except InputError as reason:
        sentences.append(Message("It has no trend of its own. ", reason))
    try:
        weight, count = one_station.weight(analysis), len(analysis.selected.stations)
        if count > 1:
            sentences.append(f"Its weight in the mean of {count} stations is {number(100 * weight, 2)}%.")
        sentences.append(f"Without it, the network's trend is {_in_words(one_station.trend_without(analysis))}.")
    except InputError as reason:
        sentences.append(str(reason))
    found = Finding("", joined(sentences))
    if caveats is None:
        return found
    found = finding_with_caveats(found, caveats)
    return replace(found, caveats=tuple(Message("This station alone. ", caveat) for caveat in found.caveats))


def _in_words(fit: TrendFit) -> str:
    return estimate_in_words(fit) + ", with too few years for an interval" * bool(fit.no_interval)


def curve(analysis: Analysis) -> Chart:
    return figures.curve(one_station.record(analysis), one_station.edits(analysis))


def difference(analysis: Analysis) -> Chart:
    return figures.difference(one_station.record(analysis), one_station.edits(analysis), one_station.suspects(analysis))


def network_trend(analysis: Analysis) -> Chart:
    """The station's own trend is left to the sentence, since its wide interval would dwarf these."""
    network = trends.fit(analysis).result
    others: dict[str, TrendFit] = {}
    with suppress(InputError):
        others |= {"Before any edit": one_station.unedited_trend(analysis)} if analysis.data.edits else {}
    with suppress(InputError):  # the sentence gives the reason
        others["Without this one"] = one_station.trend_without(analysis)
    return figures.trends(network, others)


def suspects(analysis: Analysis) -> Table:
    frame = one_station.suspects(analysis)
    passed_over = ""
    if one_station.record(analysis).without_flux:
        passed_over = not_judged(
            analysis.records.select([one_station.code(analysis)]), trends.spec(analysis).terms.proxies
        )
    if frame.empty:
        verdict = "No stretch of this record looks faulty."
        if one_station.record(analysis).no_prediction:
            verdict = "No suspect was found, but without a comparison a step would not show."
        raise InputError(joined([verdict, passed_over]))
    use = "Accept declares a break at a step, and masks other kinds. Effects are on all stations' trend."
    table = ranked(frame, analysis.records)
    return replace(
        table,
        title=f"{counted(len(frame), 'suspect')} here",
        frame=table.frame.drop(columns=["Station", "Mended by"]),
        caption=joined([passed_over, use]),
        stations=(),
    )


def calendar(analysis: Analysis) -> Chart:
    return figures.calendar(one_station.record(analysis))


def against_flux(analysis: Analysis) -> Chart:
    return figures.against_flux(one_station.record(analysis), analysis.data.solar["F10.7"])


def by_hour(analysis: Analysis) -> Chart:
    data = analysis.data
    if not data.dataset.has_hours:
        raise InputError("These records have no times of day.")
    edits = tuple(one_station.edits(analysis))
    medians = analysis.cached(hour_by_month, data.dataset, data.options, one_station.code(analysis), edits)
    return figures.by_hour(medians, analysis.records.quantity)


UPPER, LOWER = share_of_screen(0.32, 40, 250), share_of_screen(0.26, 40, 225)
PAGE = Page(
    "one_station",
    [
        Card("station-finding", finding, 9, covers=(STATIONS,)),
        Widgets("leaving"),
        Card("station-part", part, turn=1),
        Widgets("mending"),
        Card("station-curve", curve, 8, UPPER, about="This station, against what its neighbours predict for it."),
        Card(
            "network-trend",
            network_trend,
            4,
            UPPER,
            turn=1,
            about="The whole network's trend, with and without this station and your edits.",
        ),
        Card(
            "station-difference",
            difference,
            8,
            LOWER,
            turn=2,
            covers=(TERMS, PROXY),  # they only rank the suspects
            about="This station less its neighbours' prediction. A step here suggests a change of instrument.",
        ),
        Card(
            "station-suspects",
            suspects,
            4,
            LOWER,
            turn=2,
            on_pick=mending.add,
            about="Stretches of this record that look faulty.",
        ),
        Widgets("edits"),
        Card("station-calendar", calendar, 8, LOWER, turn=3, about="This station's values by year and month."),
        Card("station-flux", against_flux, 4, LOWER, turn=3, about="This station's values against the solar flux."),
        Card("station-hours", by_hour, 12, LOWER, turn=4, about="This station's usual values by local hour and month."),
    ],
    lambda _: Script([], []),
)
