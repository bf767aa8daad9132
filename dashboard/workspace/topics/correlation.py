"""The test for correlation between the records and a second field."""

from dataclasses import replace

from ionotrend.core.functional.correlation import (
    MODELLED_TESTS,
    TESTS,
    CorrelationResult,
    ScoreFields,
    correlation_test,
)
from ionotrend.core.functional.preparation import prepare_second
from ionotrend.core.records import Records
from ionotrend.core.spatial.models import VariogramModel
from ionotrend.core.trend.breakdowns.magnetic import MODEL, MagneticEffect, magnetic_effect
from ionotrend.core.trend.fit import fit_trend
from ionotrend.core.trend.result import TrendFit
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.calls import Call, Given
from ionotrend.dashboard.workspace.targets import FirstScores, Scores
from ionotrend.dashboard.workspace.topics import functional, trends

MOST_P, MOST_Q = 7, 3


def _second(analysis: Analysis) -> Call[Records] | None:
    """None stands for the magnetic curves."""
    if analysis.data.second is None:
        return None
    given = Given("second", analysis.data.second)
    return analysis.call("second", prepare_second, given, functional.curves(analysis), analysis.settings.preparation)


def score_fields(analysis: Analysis) -> ScoreFields:
    """They serve every p, and every hand-tuned model."""
    curves = functional.curves(analysis)
    return analysis.call("fields", ScoreFields.of, curves, _second(analysis), MOST_P, analysis.settings.q).result


def tuned_models(analysis: Analysis, p: int) -> dict[str, VariogramModel]:
    """The hand-tuned models of the score fields that a test on p components uses."""
    models = {}
    for target, model in analysis.settings.tuned_models.items():
        if isinstance(target, FirstScores) and target.component > p:
            continue
        if isinstance(target, Scores) and target.score_field in score_fields(analysis).scores:
            models[target.score_field] = model
    return models


def regression(analysis: Analysis) -> MagneticEffect:
    """The magnetic question put to every value, with the Trend page's terms."""
    return analysis.cached(magnetic_effect, analysis.selected, trends.spec(analysis).terms)


def regression_fit(analysis: Analysis) -> Call[TrendFit]:
    """The fit behind `regression`, which a script can make."""
    terms = replace(trends.spec(analysis).terms, field=())
    return analysis.call("regression", fit_trend, analysis.selection, model=MODEL, terms=terms)


def test(analysis: Analysis, p: int | None = None) -> Call[CorrelationResult]:
    count, q = p or analysis.settings.p, analysis.settings.q
    models = tuned_models(analysis, count)

    def from_shared_fields() -> CorrelationResult:
        # A drag changes only the tests that use the variograms, so the others are remembered apart.
        fields = score_fields(analysis)
        result = analysis.cached(ScoreFields.test, fields, count, q, 0, {})
        if not models:
            return result
        tuned = analysis.cached(ScoreFields.test, fields, count, q, 0, models, tests=MODELLED_TESTS)
        return replace(tuned, p_values={name: (result.p_values | tuned.p_values)[name] for name in TESTS})

    curves, second = functional.curves(analysis), _second(analysis)
    call = analysis.call("test", correlation_test, curves, y=second, p=count, q=q, models=models or None)
    return call.computed_by(from_shared_fields)
