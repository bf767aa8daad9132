"""The Components page."""

from functools import partial

from ionotrend.core.errors import InputError
from ionotrend.core.functional.components import Components
from ionotrend.core.functional.scaling import fit_latitude_scaling
from ionotrend.core.messages import joined
from ionotrend.dashboard.figures.components import eigenfunctions as figures
from ionotrend.dashboard.figures.components import preparation
from ionotrend.dashboard.figures.content import Chart, Finding
from ionotrend.dashboard.pages.page import Card, Chapter, Heading, Page, Script, Widgets, share_of_screen
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.targets import COVARIANCES
from ionotrend.dashboard.workspace.topics import functional, spatial


def _chosen(analysis: Analysis) -> Components:
    return functional.components(analysis, analysis.settings.component_method).result


def _standard(analysis: Analysis) -> Components:
    return functional.components(analysis, "standard").result


def station_on_show(analysis: Analysis) -> int:
    codes = functional.curves(analysis).result.stations
    return codes.index(analysis.settings.station) if analysis.settings.station in codes else 0


def finding(analysis: Analysis) -> Finding:
    settings = analysis.settings
    models = {"mean": spatial.tuned_for_prepared(analysis), "CM2": settings.tuning(COVARIANCES).model}
    hand_tuned = [name for name, model in models.items() if model]
    return figures.finding(functional.with_preparation_notes(analysis, settings.component_method), hand_tuned)


def mean(analysis: Analysis) -> Chart:
    return figures.mean(_chosen(analysis), _standard(analysis))


def explained(analysis: Analysis) -> Chart:
    return figures.explained(_chosen(analysis), _standard(analysis))


def component(analysis: Analysis, row: int) -> Chart:
    return figures.component(_chosen(analysis), functional.first_on_show(analysis) + row, _standard(analysis))


def perturbed_mean(analysis: Analysis, row: int) -> Chart:
    return figures.perturbed_mean(_chosen(analysis), functional.first_on_show(analysis) + row)


def score_map(analysis: Analysis, row: int) -> Chart:
    return figures.score_map(_chosen(analysis), functional.first_on_show(analysis) + row, analysis.settings.projection)


def before_and_after(analysis: Analysis) -> Chart:
    return preparation.before_and_after(functional.prepared(analysis).result, station_on_show(analysis))


def scaling(analysis: Analysis) -> Chart:
    records = functional.prepared(analysis).result.smoothed
    magnetic, geographic = (analysis.cached(fit_latitude_scaling, records, kind) for kind in (True, False))
    return preparation.scaling(records, magnetic, geographic)


def rebuilt(analysis: Analysis) -> Chart:
    return figures.rebuilt(_chosen(analysis), station_on_show(analysis), analysis.settings.rebuilt_from)


def means_compared(analysis: Analysis) -> Chart:
    weighted, reasons = {"M2": functional.prepared_mean(analysis, "M2").result}, []
    for method in figures.WEIGHTED_MEANS:
        try:
            weighted[method] = functional.prepared_mean(analysis, method).result
        except InputError as reason:
            reasons.append(str(reason))
    return figures.means_compared(functional.prepared_mean(analysis, "simple").result, weighted, joined(reasons[:1]))


def script(analysis: Analysis) -> Script:
    return Script(
        [functional.components(analysis, analysis.settings.component_method)],
        ['print("Shares of the variance:", *(f"{share:.1%}" for share in components.explained))'],
    )


UPPER, LOWER = share_of_screen(1 / 3, 212, 180), share_of_screen(0.4, 60, 280)


def _row(row: int) -> list[Card]:
    number = row + 1
    return [
        Card(
            f"component-{number}",
            partial(component, row=row),
            4,
            UPPER,
            turn=1,
            file=f"component-{number}",
            about="A pattern in time by which stations differ from the mean, like an EOF. Its sign is arbitrary.",
        ),
        Card(
            f"perturbed-{number}",
            partial(perturbed_mean, row=row),
            4,
            UPPER,
            turn=1,
            file=f"mean-and-component-{number}",
            in_report=False,
            about="What a station looks like if it has much more, or much less, of this pattern than is usual.",
        ),
        Card(
            f"scores-{number}",
            partial(score_map, row=row),
            4,
            UPPER,
            turn=1,
            file=f"scores-{number}",
            about="How much of this pattern each station has.",
        ),
    ]


PAGE = Page(
    "components",
    [
        Card("finding", finding),
        Widgets("method"),
        Card(
            "component-mean",
            mean,
            8,
            UPPER,
            file="prepared-mean",
            in_report=False,
            about="The mean of the curves once they are filled, smoothed and scaled for latitude.",
        ),
        Card(
            "explained",
            explained,
            4,
            UPPER,
            file="variance-explained",
            about="The share of the differences between stations that each pattern accounts for.",
        ),
        *_row(0),
        *_row(1),
        Heading("How the curves were prepared"),
        Widgets("preparation"),
        Card(
            "before-after",
            before_and_after,
            7,
            LOWER,
            turn=2,
            file="preparation",
            about="One station's curve at each step of its preparation.",
        ),
        Card(
            "scaling",
            scaling,
            5,
            LOWER,
            turn=2,
            file="latitude-scaling",
            about="How the curves' size falls with latitude. They are divided by this before they are compared.",
        ),
        Heading("One station rebuilt, and the five means"),
        Widgets("rebuilding"),
        Card(
            "rebuilt",
            rebuilt,
            6,
            LOWER,
            turn=3,
            file="rebuilt",
            in_report=False,
            about="How closely the mean and a few patterns reproduce one station.",
        ),
        Card(
            "means",
            means_compared,
            6,
            LOWER,
            turn=3,
            file="five-means",
            about="The 2012 paper's four ways to weigh the stations, against the plain mean. The band is that of M2.",
        ),
    ],
    script,
    Chapter(
        "Components",
        "The components are the few patterns in time by which stations differ from the mean, like the EOFs of climate "
        "science. A station's score says how much of each pattern it has.",
        "X(s; t) = μ(t) + Σᵢ ξᵢ(s) eᵢ(t);   Ĉ = Σₖ wₖ Xₖ ⊗ Xₖ;   Ĉ eᵢ = λᵢ eᵢ",
        settings={"component": 0},
    ),
    about="The main patterns by which stations differ.",
)
