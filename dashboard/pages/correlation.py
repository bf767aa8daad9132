"""The Correlation page."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from ionotrend.core.errors import InputError
from ionotrend.core.functional.correlation import CorrelationResult
from ionotrend.core.messages import Message, joined
from ionotrend.dashboard.figures import correlation as figures
from ionotrend.dashboard.figures.content import Chart, Finding, Table
from ionotrend.dashboard.pages.page import Card, Chapter, Heading, Page, Script, Widgets, share_of_screen
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.topics import correlation, functional

SCALINGS = {"Fitted scaling": "fitted", "The paper's": "paper", "No scaling": "none"}
ONLY_COMPLETE = "The correlation test sees only complete curves"


def _test_finding(analysis: Analysis) -> Finding:
    found = figures.finding(correlation.test(analysis).result, magnetic=analysis.data.second is None)
    return replace(found, notes=functional.preparation_notes(analysis) + found.notes)


def finding(analysis: Analysis) -> Finding:
    """On the magnetic field, the test and the regression each answer even if the other can't."""
    if analysis.data.second is not None:
        return _test_finding(analysis)
    try:
        regression = correlation.regression(analysis).finding
    except InputError as reason:
        found = _test_finding(analysis)
        refusal = Message("The regression on the magnetic field gave no answer. ", reason)
        return replace(found, detail=Message(f"{found.detail} {ONLY_COMPLETE}. ", refusal))
    try:
        found = _test_finding(analysis)
    except InputError as reason:
        sample = f"{ONLY_COMPLETE}, and gave no answer."
        return Finding(regression, joined([sample, reason]), sample=sample)
    detail = f"{found.detail} {ONLY_COMPLETE}, unlike the regression."
    return replace(found, headline=f"{found.headline} {regression}", detail=detail)


def _every_p(analysis: Analysis) -> list[CorrelationResult]:
    """Few stations cap p, and then the last results repeat."""
    results = (correlation.test(analysis, p).result for p in range(1, correlation.MOST_P + 1))
    return list({result.p: result for result in results}.values())


def against_p(analysis: Analysis) -> Chart:
    return figures.against_p(_every_p(analysis))


def p_value_table(analysis: Analysis) -> Table:
    return figures.p_value_table(_every_p(analysis))


def scatter(analysis: Analysis, index: int) -> Chart:
    fields = correlation.score_fields(analysis)
    return figures.scatter(fields.x, fields.y, index)


def model_table(analysis: Analysis) -> Table:
    return figures.model_table(correlation.test(analysis, correlation.MOST_P).result)


def scaling_table(analysis: Analysis) -> Table:
    results, reasons = {}, []
    for label, scaling in SCALINGS.items():
        other = analysis.changed(preparation=replace(analysis.settings.preparation, scaling=scaling), tunings={})
        try:
            results[label] = correlation.test(other).result
        except InputError as reason:
            reasons.append(str(reason))
    if not results:
        raise InputError(reasons[-1])
    return figures.scaling_table(results, analysis.settings.p, joined(reasons[:1]))


def paired_curves(analysis: Analysis) -> Chart:
    fields = correlation.score_fields(analysis)
    return figures.paired_curves(fields.x, fields.y)


def script(analysis: Analysis) -> Script:
    test = correlation.test(analysis)
    if analysis.data.second is None:
        with suppress(InputError):  # a regression that is refused would stop the script
            correlation.regression(analysis)
            lines = ["print(test)", "print(regression.coefficients.query(\"term == 'M'\"))"]
            return Script([test, correlation.regression_fit(analysis)], lines)
    return Script([test], ["print(test)"])


UPPER, LOWER = share_of_screen(0.56, 255, 290), share_of_screen(0.44, 255, 210)
PAGE = Page(
    "correlation",
    [
        Card("finding", finding),
        Widgets("choices"),
        Card(
            "against-p",
            against_p,
            6,
            UPPER,
            file="p-values",
            about="The chance of so close a match between two unrelated fields. Below the line it is significant.",
        ),
        Card(
            "p-values",
            p_value_table,
            6,
            UPPER,
            file="p-value-table",
            about="The same P-values as numbers. The calibrated test is the one to quote.",
        ),
        *(
            Card(
                f"scatter-{n}",
                partial(scatter, index=n - 1),
                3,
                LOWER,
                turn=1,
                file=f"score-scatter-{n}" if n < 3 else "",
                about="Each station's score on one pattern of the first field, against its score on the second field's "
                "main one.",
            )
            for n in (1, 2, 3, 4)
        ),
        Heading("What the test rests on"),
        Card(
            "score-models",
            model_table,
            7,
            "100%",
            turn=2,
            file="score-models",
            about="How alike nearby stations' scores are, which the paper's tests allow for.",
        ),
        Card(
            "by-scaling",
            scaling_table,
            5,
            "100%",
            turn=2,
            file="by-scaling",
            about="Whether the test's answer depends on how the curves were scaled for latitude.",
        ),
        Card(
            "paired-curves",
            paired_curves,
            12,
            share_of_screen(0.85, 60, 480),
            turn=2,
            file="paired-curves",
            about="Both fields' departures from their means, a panel for each station.",
        ),
    ],
    script,
    Chapter(
        "Correlation test",
        "Do stations where one field changes in a certain way also stand out in the other? Two smooth maps often look "
        "alike by chance, so the test compares the match with that of simulated maps just as smooth.",
        "Aᵢⱼ = (1/N) Σₖ ξᵢ(sₖ) ηⱼ(sₖ);   calibrated: Σᵢ (ηᵀPᵢξᵢ)ᵀ(ηᵀPᵢη)⁻¹(ηᵀPᵢξᵢ), with Pᵢ the REML precision of ξᵢ",
    ),
    about="Whether those patterns match the changing magnetic field, or another field.",
)
