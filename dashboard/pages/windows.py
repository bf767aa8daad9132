"""The Windows page."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from ionotrend.core.errors import InputError
from ionotrend.core.trend.model.departures import proxies_in_words
from ionotrend.dashboard.figures import windows as figures
from ionotrend.dashboard.figures.content import Chart, Finding
from ionotrend.dashboard.pages.caveats import finding_with_caveats, with_caveats
from ionotrend.dashboard.pages.page import Card, Chapter, Page, Script, Widgets, no_sentence, share_of_screen
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.description import PROXY
from ionotrend.dashboard.workspace.state import State
from ionotrend.dashboard.workspace.topics import trends

METHODS = ("calibrated", "ols", "published")
ABOUT_METHOD = {
    "calibrated": "This method's error bars hold.",
    "ols": "Least squares takes every value as independent.",
    "published": "This is Figure 7 of the 2017 paper.",
}


def finding(analysis: Analysis) -> Finding:
    result, finished, progress = trends.windows(analysis, "calibrated").result, [], None
    for method in METHODS[1:]:
        try:
            other, progress = trends.windows_so_far(analysis, method)
            if progress is None or progress.finished:
                finished.append(other)
        except InputError as reason:  # its own card says why
            progress = getattr(reason, "progress", None)
    found = replace(_naming_the_proxy(analysis, "calibrated", figures.finding(result, finished)), progress=progress)
    return finding_with_caveats(found, trends.windows_caveats(analysis, "calibrated"))


def _naming_the_proxy(analysis: Analysis, method: str, found: Finding) -> Finding:
    """Even the default one, since another can reverse the sentence."""
    proxies = proxies_in_words(trends.terms_as_fitted(analysis, trends.spec(analysis, method)))
    return replace(found, headline=f"{found.headline.removesuffix('.')}, {proxies}.")


def _of_one_method(analysis: Analysis, method: str) -> Finding:
    result, progress = trends.windows_so_far(analysis, method)
    if progress and not progress.finished:
        return Finding("", progress=progress)
    found = _naming_the_proxy(analysis, method, figures.finding(result, []))
    return finding_with_caveats(found, trends.windows_caveats(analysis, method))


def heatmap(analysis: Analysis, method: str) -> Chart:
    settings = analysis.settings
    result, progress = trends.windows_so_far(analysis, method)
    quick = []  # the scale comes from these, so that the colours hold still while the slow method fills in
    for other in METHODS[:2]:
        with suppress(InputError):
            quick.append(trends.windows(analysis, other).result)
    scale = None if settings.symbols else figures.colour_scale(*quick or [result])
    outlined = trends.open_window(analysis) if method == settings.window_method else None
    chart = figures.heatmap(result, analysis.selected.years, scale, outlined, filling=progress is not None)
    return replace(chart, progress=progress, hint="Click to open a fit." if method == "calibrated" else "")


def window_fit(analysis: Analysis) -> Chart:
    fit = trends.window_fit(analysis)
    chart = figures.window_fit(fit, *trends.open_window(analysis), analysis.settings.station_curves)
    return with_caveats(chart, trends.window_fit_caveats(analysis))


def _open(method: str, state: State, spans: list[tuple[int, int]]) -> None:
    state.update(window=spans[0], window_method=method)


def script(analysis: Analysis) -> Script:
    return Script(
        [trends.windows(analysis, analysis.settings.window_method)],
        ['print("Length and sign from which all agree:", windows.stable_sign)', "print(windows.to_frame())"],
    )


def _heatmap_card(method: str) -> Card:
    name, height = f"windows-{method}", share_of_screen(0.58, 195, 290)
    return Card(
        name,
        partial(heatmap, method=method),
        4,
        height,
        on_pick=partial(_open, method),
        file=name,
        says=partial(_of_one_method, method=method),
        about="Each cell is the trend over one run of years: its middle along the bottom, and half its length up the "
        f"side. The apex is the whole record. {ABOUT_METHOD[method]}",
    )


PAGE = Page(
    "windows",
    [
        Card("finding", finding, covers=(PROXY,)),
        Widgets("choices"),
        *map(_heatmap_card, METHODS),
        Card(
            "window-fit",
            window_fit,
            12,
            share_of_screen(0.42, 195, 220),
            turn=1,
            file="window-fit",
            in_report=False,
            says=no_sentence,
            about="The fit behind the outlined cell.",
        ),
        Widgets("views"),
    ],
    script,
    Chapter(
        "Windows",
        "The same fit is repeated on every run of years. Short runs, at the bottom, give either sign, which is why "
        "studies of different periods disagree.",
        "β(c, h) = the trend over the years from c − h to c + h",
    ),
    about="The trend in every run of years.",
)
