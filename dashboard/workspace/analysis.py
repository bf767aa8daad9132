"""Turns settings into calls on the core."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError
from ionotrend.core.functional.components import Components, estimate_components, operator_variogram
from ionotrend.core.functional.correlation import MODELLED_TESTS, TESTS, CorrelationResult, ScoreFields
from ionotrend.core.functional.mean import MeanEstimate, estimate_mean
from ionotrend.core.functional.preparation import PreparedCurves, prepare_curves, prepare_second
from ionotrend.core.reading.inputs import Data
from ionotrend.core.records import Records
from ionotrend.core.spatial.fitting import VariogramFit, fit_variogram
from ionotrend.core.spatial.kriging import KrigedCurve, krige
from ionotrend.core.spatial.models import VariogramModel
from ionotrend.core.spatial.variogram import EmpiricalVariogram, empirical_variogram
from ionotrend.core.trend.result import TrendFit
from ionotrend.core.trend.sensitivity import Choice
from ionotrend.core.trend.windows import TrendWindows, fit_window, published_windows, trend_windows, window_years
from ionotrend.dashboard.workspace.cache import ResultCache
from ionotrend.dashboard.workspace.jobs import Jobs, Work
from ionotrend.dashboard.workspace.settings import Settings
from ionotrend.dashboard.workspace.tray import Tray

MOST_P, MOST_Q = 7, 3


@dataclass(frozen=True, eq=False)
class Analysis:
    """The results for one set of records and settings. It never changes, so any thread may ask it."""

    data: Data
    settings: Settings = field(default_factory=Settings)
    cached: ResultCache = field(default_factory=ResultCache)
    jobs: Jobs = field(default_factory=Jobs)
    tray: Tray = field(default_factory=Tray)

    @property
    def records(self) -> Records:
        return self.data.records

    def changed(self, **changes: object) -> "Analysis":
        return replace(self, settings=replace(self.settings, **changes))  # type: ignore[arg-type]

    def untuned(self) -> "Analysis":
        return self.changed(tunings={name: replace(t, model=None) for name, t in self.settings.tunings.items()})

    @cached_property
    def chosen(self) -> Array:
        """For each station of the records, whether it is selected."""
        stations = self.settings.stations
        return np.isin(self.records.stations, self.records.stations if stations is None else stations)

    @cached_property
    def selected(self) -> Records:
        if self.settings.stations == ():
            raise InputError("No station is selected. Pick some on the map or in the list.")
        return self.cached(Records.select, self.records, self.settings.stations, years=self.settings.years)

    @cached_property
    def in_years(self) -> Records:
        """Every station, over the selected years."""
        return self.cached(Records.select, self.records, None, years=self.settings.years)

    @property
    def network_mean(self) -> MeanEstimate:
        return self.changed(stations=None).mean("M2")

    @property
    def prepared(self) -> PreparedCurves:
        return self.cached(prepare_curves, self.selected, self.settings.preparation)

    @property
    def curves(self) -> Records:
        return self.prepared.curves

    def points(self, target: str, records: Records | None = None) -> EmpiricalVariogram:
        """The variogram behind the mean, of the selection unless other records are given, or behind CM2."""
        settings = self.settings
        lag, bins, estimator = settings.max_lag, settings.bins, settings.estimator
        if target == "CM2":
            return self.cached(
                operator_variogram, self.curves, self.prepared_mean("M2"), lag, bins=bins, estimator=estimator
            )
        return self.cached(empirical_variogram, records or self.selected, lag, bins=bins, estimator=estimator)

    def automatic(self, target: str, records: Records | None = None) -> VariogramFit:
        tuning = self.settings.tuning(target)
        nugget = None if tuning.nugget else 0.0
        return self.cached(
            fit_variogram, self.points(target, records), tuning.family, nugget=nugget, smoothness=tuning.smoothness
        )

    def model(self, target: str, records: Records | None = None) -> VariogramModel:
        return self.settings.tuning(target).model or self.automatic(target, records)

    def mean(self, method: str, records: Records | None = None) -> MeanEstimate:
        records, settings = records or self.selected, self.settings
        if method == "simple":
            return self.cached(estimate_mean, records, method)
        try:
            model = self.model("mean", records) if method == "M2" else None
        except InputError:  # no variogram: the core then weighs the stations equally, and says so
            model = None
        return self.cached(
            estimate_mean, records, method, model=model, max_lag=settings.max_lag, estimator=settings.estimator
        )

    def prepared_mean(self, method: str) -> MeanEstimate:
        return self.mean(method, self.curves)

    def components(self, method: str) -> Components:
        curves, settings = self.curves, self.settings
        if method == "standard":
            result = self.cached(estimate_components, curves, method)
        else:
            result = self.cached(
                estimate_components,
                curves,
                method,
                mean_model=self.model("mean", curves),
                model=self.model("CM2") if method == "CM2" else None,
                basis=settings.basis,
                max_lag=settings.max_lag,
                estimator=settings.estimator,
            )
        return replace(result, warnings=self.preparation_notes + result.warnings)

    @property
    def preparation_notes(self) -> tuple[str, ...]:
        return self.curves.notes[len(self.selected.notes) :]

    def kriged(self) -> KrigedCurve | None:
        if not (self.settings.kriging and self.settings.point):
            return None
        return self.cached(krige, self.selected, *self.settings.point, model=self.model("mean"))

    @property
    def score_fields(self) -> ScoreFields:
        second = self.data.second and self.cached(
            prepare_second, self.data.second, self.curves, self.settings.preparation
        )
        return self.cached(ScoreFields.of, self.curves, second, MOST_P, self.settings.q)

    def score_models(self) -> dict[str, VariogramModel]:
        """The hand-tuned models of the score fields."""
        tuned = {name.replace(" ", ""): tuning.model for name, tuning in self.settings.tunings.items()}
        return {name: model for name, model in tuned.items() if model and name in self.score_fields.scores}

    def correlation(self, p: int | None = None) -> CorrelationResult:
        """A drag changes only the tests that use the variograms, so the others are remembered apart."""
        fields, p, q = self.score_fields, p or self.settings.p, self.settings.q
        result = self.cached(ScoreFields.test, fields, p, q, 0, {})
        if not (supplied := self.score_models()):
            return result
        tuned = self.cached(ScoreFields.test, fields, p, q, 0, supplied, tests=MODELLED_TESTS)
        return replace(tuned, p_values={test: (result.p_values | tuned.p_values)[test] for test in TESTS})

    def choice(self, method: str | None = None) -> Choice:
        """The chosen trend fit, or its counterpart by another method, with the hand-tuned models that bear on it."""
        choice = self.settings.trend.by(method or self.settings.trend.method)
        tuned = {name: tuning.model for name, tuning in self.settings.tunings.items() if tuning.model}
        yearly = {int(name.split()[1]): model for name, model in tuned.items() if name.startswith("year ")}
        options = replace(choice.options, yearly_models=yearly, pooled_model=tuned.get("pooled"))
        return replace(choice, terms=choice.terms.using(self.data.solar), options=options)

    def fit(self, choice: Choice) -> TrendFit:
        return self.cached(Choice.fit, choice.relevant(), self.selected)

    def trend(self, method: str | None = None) -> TrendFit:
        return self.fit(self.choice(method))

    def windows(self, method: str) -> tuple[TrendWindows, Work | None]:
        choice = self.choice(method).relevant()
        model, lag, terms, options = choice.model, choice.max_lag, choice.terms, choice.options
        if method == "published":
            return self.jobs.get("windows", published_windows, self.selected, model, lag, terms, options).so_far()
        return self.cached(trend_windows, self.selected, method, model, lag, terms=terms, options=options), None

    @cached_property
    def window(self) -> tuple[int, int]:
        """The window that was clicked, or the longest."""
        spans = window_years(self.selected)
        clicked = self.settings.window
        return clicked if clicked and clicked in spans else max(spans, key=lambda span: span[1] - span[0])

    def window_fit(self) -> TrendFit:
        choice = self.choice(self.settings.window_method)
        arguments = (choice.method, choice.model, choice.max_lag, choice.terms, choice.options)
        return self.cached(fit_window, self.selected, self.window, *arguments)
