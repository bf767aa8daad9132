"""The Trend page's cards on where and when the trend occurs."""

from dataclasses import replace
from functools import partial

from ionotrend.core.errors import InputError
from ionotrend.core.messages import Message, joined
from ionotrend.dashboard.figures.content import Chart
from ionotrend.dashboard.figures.trend import comparisons as figures
from ionotrend.dashboard.pages.caveats import with_caveats
from ionotrend.dashboard.pages.page import Card, Heading, Script, Widgets, share_of_screen
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.description import HOUR
from ionotrend.dashboard.workspace.state import State
from ionotrend.dashboard.workspace.topics import comparisons, trends


def comparison(analysis: Analysis, way: str) -> Chart:
    what = f"before and after {comparisons.slope_year(analysis)}" if way == "period" else f"by {way}"
    try:
        result, fit = comparisons.comparison(analysis, way).result, trends.fit(analysis).result
    except InputError as reason:
        raise InputError(Message(f"No comparison {what}. ", reason)) from None
    colours = figures.group_colours(comparisons.groups(analysis.settings)) if way == "group" else None
    chart = figures.comparison(result, f"The trend {what}, with 95% intervals", colours, fit.warnings, checked=False)
    if fit.method != "calibrated" or fit.model:
        chart = replace(chart, caption=f"{chart.caption} By the calibrated method, without the chosen model.")
    # The verdict is what the card is for, so it comes before the caveats.
    checked = with_caveats(replace(chart, caption=""), comparisons.caveats_job(analysis, way))
    return replace(checked, caption=joined([chart.caption, checked.caption]))


def group_map(analysis: Analysis) -> Chart:
    settings = analysis.settings
    groups, in_hand = comparisons.groups(settings), comparisons.in_hand(settings)
    hint = f"Box or lasso to draw {groups[in_hand].name}; Shift adds. The selection stays as it is."
    return replace(figures.group_map(analysis.selected, settings.projection, groups, in_hand), hint=hint)


def draw_group(state: State, codes: list[str]) -> None:
    state.update(groups=comparisons.with_members(state.settings, codes))


def hour_by_month(analysis: Analysis) -> Chart:
    frame, progress = comparisons.hour_by_month_job(analysis).so_far()
    if frame["trend"].isna().all() and progress.finished:
        raise InputError(Message("No trends by hour and month. ", frame["note"].iloc[len(frame) // 2]))
    chart = replace(figures.hour_by_month(frame, analysis.records.quantity), progress=progress)
    return with_caveats(chart, comparisons.hour_by_month_caveats(analysis)) if progress.finished else chart


def script(analysis: Analysis) -> Script:
    """A comparison that is refused would stop the script, so it is left out."""
    calls = []
    for way in comparisons.WAYS:
        try:
            call = comparisons.comparison(analysis, way)
            _ = call.result
        except InputError:
            continue
        calls.append(call)
    return Script(calls, [f"print({call.name})" for call in calls])


def _card(way: str, columns: int, height: str, turn: int) -> Card:
    return Card(
        f"by-{way}",
        partial(comparison, way=way),
        columns,
        height,
        turn=turn,
        file=f"trend-by-{way}",
        about="The trend fitted separately to each part, in one joint fit. The caption says whether they really "
        "differ.",
    )


ROWS, MAP = share_of_screen(0.44, 60, 370), share_of_screen(0.48, 60, 390)
LAYOUT: list[Card | Heading | Widgets] = [
    Heading("Where and when"),
    Widgets("slope"),
    *(_card(way, 4, ROWS, turn=3) for way in ("period", "season", "latitude")),
    Widgets("groups"),
    Card(
        "group-map",
        group_map,
        8,
        MAP,
        turn=2,
        on_pick=draw_group,
        file="station-groups",
        in_report=False,
        about="Draw around stations to make groups, whose trends are compared beside this map.",
    ),
    _card("group", 4, MAP, turn=2),
    Card(
        "hour-by-month",
        hour_by_month,
        12,
        share_of_screen(0.5, 60, 340),
        turn=5,
        file="trend-by-hour-and-month",
        covers=(HOUR,),
        about="The trend at each local hour in each month of the year.",
    ),
]
