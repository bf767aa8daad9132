"""A short script on ionotrend.core that gives the numbers of the page on show."""

import re
import textwrap
from collections.abc import Callable
from dataclasses import MISSING, fields, is_dataclass, replace
from typing import Any

from ionotrend import core
from ionotrend.core.geophysics.solar import SolarSeries, solar_series
from ionotrend.core.quantities import FOF2
from ionotrend.core.spatial.models import VariogramModel
from ionotrend.core.trend.sensitivity import Choice
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.sessions import SESSION_NAME
from ionotrend.dashboard.workspace.settings import Settings, Tuning


def python_script(analysis: Analysis) -> str:
    writer, settings = _Writer(analysis), analysis.settings
    by_target = {
        "CM2": writer.components,
        "pooled": writer.tuned_trend,
        "year": writer.tuned_trend,
        "x": writer.correlation,
        "y": writer.correlation,
    }
    pages: dict[str, Callable[[], list[str]]] = {
        "stations": writer.stations,
        "variogram": by_target.get(settings.kind, writer.variogram),
        "components": writer.components,
        "correlation": writer.correlation,
        "trend": lambda: writer.trend(analysis.choice()),
        "windows": writer.windows,
        "studies": writer.studies,
        "data": lambda: ['print(*records.notes, sep="\\n")'],
    }
    body = pages[settings.page]()
    code = "\n".join([*writer.loading(), "print(records)", "", *body])
    used = [name for name in core.__all__ if re.search(rf"\b{name}\(", code)]
    return f"from ionotrend.core import {', '.join(used)}\n\n{code}\n"


class _Writer:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.settings = analysis, analysis.settings
        self.needs_session = False

    def literal(self, value: Any) -> str:
        """Python that makes the value again, leaving out what is at its default."""
        if isinstance(value, SolarSeries):
            self.needs_session = True
            key = next((key for key, series in self.analysis.data.solar.items() if series == value), None)
            return (
                f"saved.solar[{key!r}]"
                if key
                else f"SolarSeries{(value.name, value.unit, value.first_month, value.values)!r}"
            )
        if is_dataclass(value):
            kind: Any = VariogramModel if isinstance(value, VariogramModel) else type(value)
            given = (
                (part.name, getattr(value, part.name))
                for part in fields(kind)
                if part.default is MISSING or getattr(value, part.name) != part.default
            )
            return f"{kind.__name__}({self.keywords(**dict(given))})"
        if isinstance(value, tuple):
            return f"({', '.join(map(self.literal, value))}{',' * (len(value) == 1)})"
        if isinstance(value, dict):
            return "{" + ", ".join(f"{key!r}: {self.literal(item)}" for key, item in value.items()) + "}"
        return repr(float(value) if isinstance(value, float) else value)

    def keywords(self, **given: Any) -> str:
        return ", ".join(f"{name}={self.literal(value)}" for name, value in given.items())

    def call(self, function: str, *arguments: str, **given: Any) -> str:
        """Arguments that are None are left to their defaults."""
        parts = [*arguments, *(self.keywords(**{name: value}) for name, value in given.items() if value is not None)]
        short = f"{function}({', '.join(parts)})"
        return short if len(short) < 90 else f"{function}(\n" + "".join(f"    {part},\n" for part in parts) + ")"

    def loading(self) -> list[str]:
        data, settings = self.analysis.data, self.settings
        origin = data.origin
        if origin and origin.kind == "simulated" and not self.needs_session and not data.options.merge:
            lines = ["records = simulated_network()"]
        elif origin and origin.kind == "files" and not self.needs_session:
            options = data.options.parsing_as(origin.options)
            reading = self.call(
                "read_records",
                repr(list(origin.paths)),
                stations=origin.stations,
                options=None if options == core.ReadOptions() else options,
            )
            lines = [f"records = {reading}"]
        else:
            from_file = origin and origin.kind == "session"
            lines = (
                []
                if from_file
                else [f"# First press Save in the dashboard, and put {SESSION_NAME} beside this script."]
            )
            lines += [
                f"saved = read_session({origin.paths[0] if origin and from_file else SESSION_NAME!r})",
                "records = saved.records",
            ]
        if settings.stations is not None:
            lines.append("stations = " + "\n    ".join(_wrapped([repr(code) for code in settings.stations])))
        if settings.stations is not None or settings.years:
            lines.append(
                "records = "
                f"{self.call('records.select', *['stations'] * (settings.stations is not None), years=settings.years)}"
            )
        return lines

    def model(self, target: str, of_curves: bool = False) -> VariogramModel | None:
        """None where the library's own automatic fit is the one on screen."""
        settings, usual = self.settings, Settings()
        plain = (settings.max_lag, settings.bins, settings.estimator) == (usual.max_lag, usual.bins, usual.estimator)
        if plain and replace(settings.tuning(target), locked=()) == Tuning():
            return None
        return self.analysis.model(target, self.analysis.curves if of_curves else None)

    def stations(self) -> list[str]:
        if not (self.settings.kriging and self.settings.point):
            return [f"mean = {self.call('estimate_mean', 'records', model=self.model('mean'))}", "print(mean.curve)"]
        return [
            "kriged = "
            f"{self.call('krige', 'records', *map(self.literal, self.settings.point), model=self.model('mean'))}",
            "print(kriged.curve, kriged.lower, kriged.upper)",
        ]

    def variogram(self) -> list[str]:
        settings, model = self.settings, self.model("mean")
        binning = {"max_lag": settings.max_lag, "bins": settings.bins, "estimator": settings.estimator}
        return [
            f"points = {self.call('empirical_variogram', 'records', **binning)}",
            f"model = {self.literal(model) if model else 'fit_variogram(points)'}",
            'mean = estimate_mean(records, "M2", model=model)',
            'print(points.to_frame(), model, sep="\\n")',
            'print(f"Worth {mean.effective_stations:.1f} independent stations")',
            'print(f"Cross-validation error {cross_validate(records, model=model).rms_error:.4g}")',
        ]

    def _curves(self) -> str:
        return f"curves = prepare_curves(records, {self.literal(self.settings.preparation)}).curves"

    def components(self) -> list[str]:
        settings = self.settings
        method = "CM2" if settings.page == "variogram" else settings.component_method
        models = {
            "mean_model": self.model("mean", of_curves=True),
            "model": self.model("CM2") if method == "CM2" else None,
        }
        fit = self.call(
            "estimate_components",
            "curves",
            repr(method),
            **models,
            basis=settings.basis,
            max_lag=settings.max_lag,
            estimator=settings.estimator,
        )
        return [
            self._curves(),
            f"components = {fit}",
            'print("Shares of the variance:", *(f"{share:.1%}" for share in components.explained))',
        ]

    def correlation(self) -> list[str]:
        settings, second, lines = self.settings, self.analysis.data.second, [self._curves()]
        if second:
            self.needs_session = True
            alike = settings.preparation if second.quantity == FOF2 else replace(settings.preparation, scaling="none")
            lines += [
                "second = saved.second.select(set(saved.second.stations) & set(curves.stations), years=curves.years)",
                f"second = prepare_curves(second, {self.literal(alike)}).curves",
            ]
        supplied = {
            name: model
            for name, model in self.analysis.score_models().items()
            if name[0] == "y" or int(name[1:]) <= settings.p
        }
        test = self.call(
            "correlation_test",
            "curves",
            *["second"] * bool(second),
            p=settings.p,
            q=settings.q,
            models=supplied or None,
        )
        return [*lines, f"test = {test}", "print(test)"]

    def _fit(self, function: str, choice: Choice) -> str:
        choice, terms = choice.relevant(), choice.terms
        solar = next((name for name in ("F10.7", "sunspots") if terms.solar == solar_series(name)), terms.solar)
        terms = replace(terms, solar=solar, ap=True if terms.ap == solar_series("Ap") else terms.ap)
        given = {"model": choice.model, "max_lag": choice.max_lag, "terms": terms, "options": choice.options}
        return self.call(
            function,
            "records",
            repr(choice.method),
            **{name: value for name, value in given.items() if value != getattr(Choice(), name)},
        )

    def trend(self, choice: Choice) -> list[str]:
        return [f"fit = {self._fit('fit_trend', choice)}", "print(fit)"]

    def tuned_trend(self) -> list[str]:
        return self.trend(self.analysis.choice("published" if self.settings.kind == "year" else "calibrated"))

    def windows(self) -> list[str]:
        fit = self._fit("trend_windows", self.analysis.choice(self.settings.window_method))
        return [
            f"windows = {fit}",
            'print("Length and sign from which all agree:", windows.stable_sign)',
            "print(windows.to_frame())",
        ]

    def studies(self) -> list[str]:
        settings, lines, where = self.settings, [], []
        if settings.study_stations == "selection":
            where = ["stations=records"]
        elif settings.places:
            lines = [
                "import pandas as pd",
                "places = " + "\n    ".join(_wrapped([self.literal(place) for place in settings.places])),
            ]
            where = ['stations=pd.DataFrame(places, columns=["lat", "lon"])']
        study = self.call("run_study", "'mean'", str(settings.study_runs), *where)
        return [*lines, f'print({study})  # or "components", "size" or "power"']


def _wrapped(items: list[str]) -> list[str]:
    """A list over several lines, broken only between its items."""
    text = "[" + ", ".join(item.replace(" ", "\0") for item in items) + "]"
    return [
        line.replace("\0", " ") for line in textwrap.wrap(text, 100, break_long_words=False, break_on_hyphens=False)
    ]
