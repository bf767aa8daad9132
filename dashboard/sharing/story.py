"""The analysis in the order in which it is told. The report, the zip and the slides all follow it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from ionotrend.core.simulation.studies import STUDY_SIZES
from ionotrend.core.trend.fit import TREND_METHODS
from ionotrend.dashboard.figures import (
    components,
    correlation,
    data,
    effects,
    error_bars,
    preparation,
    residuals,
    stations,
    studies,
    trend,
    trend_stations,
    trend_tables,
    variogram,
    windows,
)
from ionotrend.dashboard.figures.content import Chart, Content, Finding, Table
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.jobs import NothingYet, explain

Figure = Callable[[Analysis], Chart | Table]


@dataclass(frozen=True)
class Chapter:
    title: str
    finding: Callable[[Analysis], Finding]
    explanation: str
    equation: str
    figures: dict[str, Figure]  # by file name
    slides: tuple[str, ...]
    view: dict[str, Any] = field(default_factory=dict)  # the settings that its builders assume

    def seen(self, analysis: Analysis) -> Analysis:
        return analysis.changed(**self.view)

    def explained(self, analysis: Analysis) -> Finding:
        return replace(self.finding(self.seen(analysis)), explanation=self.explanation, equation=self.equation)


def _numbered(name: str, build: Callable[[Analysis, int], Chart], count: int) -> dict[str, Figure]:
    return {
        f"{name}-{index + 1}": partial(lambda analysis, index: build(analysis, index), index=index)
        for index in range(count)
    }


CHAPTERS = (
    Chapter(
        "Stations",
        stations.finding,
        "Each station gives one curve, with gaps of up to decades. "
        "The solar cycle and the seasons dominate every curve, "
        "so any trend must be found beneath them.",
        "X(s; t) = μ(t) + ε(s; t)",
        {
            "map": stations.station_map,
            "curves": stations.curves,
            "coverage": stations.coverage,
            "station-count": stations.station_count,
        },
        ("map", "curves"),
        {"kriging": False},
    ),
    Chapter(
        "Variogram and mean",
        effects.finding,
        "Nearby stations repeat each other. "
        "The variogram shows how their difference grows with distance, and from it each "
        "station gets a weight, so that a crowded region does not outvote the rest.",
        "γ(d) = ½ ⟨[X(s) − X(s + d)]²⟩ = nugget + partial sill × [1 − ρ(d / range)];   w = C⁻¹1 / 1ᵀC⁻¹1",
        {
            "variogram": variogram.variogram,
            "weights": effects.weights,
            "mean": effects.mean_curve,
            "mean-shift": effects.mean_shift,
        },
        ("variogram", "weights"),
        {"target": "mean"},
    ),
    Chapter(
        "Components",
        components.finding,
        "The components are the few patterns in time by which stations differ from the mean, like the EOFs of climate "
        "science. A station's score says how much of each pattern it has.",
        "X(s; t) = μ(t) + Σᵢ ξᵢ(s) eᵢ(t);   Ĉ = Σₖ wₖ Xₖ ⊗ Xₖ;   Ĉ eᵢ = λᵢ eᵢ",
        {
            "preparation": preparation.before_and_after,
            "latitude-scaling": preparation.scaling,
            "five-means": components.means_compared,
            "variance-explained": components.explained,
            **_numbered("component", components.component, 2),
            **_numbered("scores", components.score_map, 2),
        },
        ("component-1",),
    ),
    Chapter(
        "Correlation test",
        correlation.finding,
        "Do stations where one field changes in a certain way also stand out in the other? Two smooth maps often look "
        "alike by chance, so the test compares the match with that of simulated maps just as smooth.",
        "Aᵢⱼ = (1/N) Σₖ ξᵢ(sₖ) ηⱼ(sₖ);   calibrated: Σᵢ (ηᵀPᵢξᵢ)ᵀ(ηᵀPᵢη)⁻¹(ηᵀPᵢξᵢ), with Pᵢ the REML precision of ξᵢ",
        {
            "p-values": correlation.against_p,
            "p-value-table": correlation.p_value_table,
            "score-models": correlation.model_table,
            "by-scaling": correlation.scaling_table,
            **_numbered("score-scatter", correlation.scatter, 2),
            "paired-curves": correlation.paired_curves,
        },
        ("p-values",),
    ),
    Chapter(
        "Trend",
        trend.finding,
        "One straight line is fitted to all stations, beside the Sun and the seasons. "
        "The calibrated interval comes from "
        "refitting without each run of years, so slow noise that the stations share cannot pass for a trend.",
        "Y(s; t) = a(s) + β t + Σⱼ bⱼ(s) zⱼ(t) + ε;   SE² = (K − 1)/K Σₖ (β₍₋ₖ₎ − mean β₍₋ₖ₎)²",
        {
            "partial-residuals": trend.partial_residuals,
            "sensitivity": trend.forest,
            "station-trends": trend_stations.station_map,
            "leave-one-out": trend_stations.left_out,
            "residuals": residuals.by_month,
            "autocorrelation": residuals.correlations,
            "quantiles": residuals.quantiles,
            "error-bar-check": error_bars.check,
            "predictors": trend_tables.predictors,
            "least-squares-trends": trend_tables.least_squares,
            "published-trends": trend_tables.published,
        },
        ("partial-residuals", "sensitivity"),
    ),
    Chapter(
        "Windows",
        windows.finding,
        "The same fit is repeated on every run of years. "
        "Short runs, at the bottom, give either sign, which is why studies "
        "of different periods disagree.",
        "β(c, h) = the trend over the years from c − h to c + h",
        {f"windows-{method}": partial(windows.heatmap, method=method) for method in TREND_METHODS},
        ("windows-calibrated",),
        {"window_method": ""},  # none is outlined
    ),
)
SLIDES = tuple((chapter, name) for chapter in CHAPTERS for name in chapter.slides)
# These are in the zip, and not told.
EXTRAS: dict[str, Figure] = {
    "coefficients": trend.coefficients,
    "window-fit": windows.window_fit,
    "trend-by-hour": data.by_hour,
    "rows": data.account,
    "flagged": data.flagged,
    "rebuilt": components.rebuilt,
    "prepared-mean": components.mean,
    **_numbered("mean-and-component", components.perturbed_mean, 2),
    **{f"study-{name}": partial(studies.chart, study=name) for name in STUDY_SIZES},
}
# Minutes of work. They are included if the dashboard has finished them.
SLOW_JOBS = frozenset({"windows", "study mean"})


def finishing(analysis: Analysis, everything: bool = False) -> Analysis:
    """The same analysis, for which a builder waits until its job is done."""
    return replace(analysis, jobs=analysis.jobs.waiting(frozenset() if everything else SLOW_JOBS))


def attempt(build: Callable[[Analysis], Content], analysis: Analysis) -> Content | str:
    """The content, or the reason why there is none."""
    try:
        return build(analysis)
    except NothingYet as waiting:
        return waiting.failure or "It is slow to compute, and has not been run to the end."
    except Exception as fault:
        return explain(fault, "A figure")
