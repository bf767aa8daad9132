"""What a result came from, in words: a few for the screen, and enough for a file to tell it from any other."""

import hashlib
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import filterfalse
from typing import Any

import numpy as np

from ionotrend.core.arrays import month_label
from ionotrend.core.distance import kilometres
from ionotrend.core.errors import InputError, counted, listing
from ionotrend.core.functional.preparation import Preparation
from ionotrend.core.geophysics.solar import BUNDLED, SolarSeries, solar_series
from ionotrend.core.reading.measurements import FOLDERS, Dataset
from ionotrend.core.reading.monthly.reduction import describe_window
from ionotrend.core.reading.options import REPAIRS, ReadOptions
from ionotrend.core.records import Records
from ionotrend.core.spatial.models import DRIFTS, FAMILY_NAMES, VariogramModel
from ionotrend.core.trend.checks.sensitivity import TrendSpec
from ionotrend.core.trend.fit import TREND_METHODS
from ionotrend.core.trend.model.departures import (
    HAND_TUNED,
    changed_fields,
    covariance_in_words,
    edits_in_words,
    plainly,
    proxies_in_words,
    terms_in_words,
)
from ionotrend.core.trend.model.proxies import in_words
from ionotrend.core.trend.model.terms import model_name
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.jobs import JobProgress
from ionotrend.dashboard.workspace.settings import ANALYSIS, MARKS, SELECTION, Settings, Tuning
from ionotrend.dashboard.workspace.targets import Target
from ionotrend.dashboard.workspace.topics import trends
from ionotrend.dashboard.workspace.usage import Usage

# The topics that a card's own words may cover.
STATIONS, YEARS = "Stations", "Years"
TERMS, PROXY, METHOD = "Terms", "Solar proxy", "Method"
HOUR, MONTHLY, EDITS = "Hour", "Monthly values", "Edits"
CHOICES = "Choices"
OF_THE_DATA = (HOUR, MONTHLY, EDITS)  # and not of the settings
MOST_LISTED = 20  # stations, files or edits; a checksum stands for more
LONGEST_VALUE = 80  # characters
DEFAULTS, DEFAULT_SPEC = Settings(), TrendSpec()


@dataclass(frozen=True)
class Clause:
    """One thing that a result came from. It has `brief` phrases only where it is not the default."""

    topic: str
    full: str
    brief: tuple[str, ...] = ()


@dataclass(frozen=True)
class Description:
    """All that a result came from."""

    clauses: tuple[Clause, ...] = ()

    @property
    def full(self) -> str:
        """Results whose numbers differ never share it."""
        return " ".join(f"{clause.topic}: {clause.full}." for clause in self.clauses)

    @property
    def brief(self) -> str:
        """Such as "May to August, with Ap, 12 stations, 1970–1995". It is empty when all is at its default."""
        return ", ".join(dict.fromkeys(phrase for clause in self.clauses for phrase in clause.brief))

    @property
    def sentence(self) -> str:
        """The brief form, to stand before a headline or a caption."""
        brief = self.brief
        return brief and f"{brief[0].upper()}{brief[1:]}."

    def on(self, topic: str) -> Clause | None:
        return next((clause for clause in self.clauses if clause.topic == topic), None)

    def apart_from(self, other: "Description") -> "Description":
        """Without the phrases that the other's brief form has."""
        said = {phrase for clause in other.clauses for phrase in clause.brief}
        return Description(
            tuple(replace(each, brief=tuple(filterfalse(said.__contains__, each.brief))) for each in self.clauses)
        )

    def hushed(self, topics: Collection[str]) -> "Description":
        """With these topics left out of the brief form."""
        return Description(tuple(replace(each, brief=()) if each.topic in topics else each for each in self.clauses))


def describe(
    analysis: Analysis, usage: Usage, progress: JobProgress | None = None, dropped_files: bool = False
) -> Description:
    """Of a result that used this much of the analysis. With `dropped_files`, it rests on those too."""
    clauses = [
        *_trend(analysis, usage),
        *_indices(analysis, usage),
        *_tunings(usage),
        *_other_settings(usage),
        *_second_field(analysis, usage),
    ]
    if dropped_files:
        files = [(upload.name, upload.digest, upload.corrections) for upload in analysis.dropped_files.uploads]
        shown = analysis.dropped_files.shown
        names = _file_names(name for name, _, _ in files)
        clauses.append(Clause("New files", f"{names} (checksum {_checksum(files, shown and shown.name)})"))
    if usage.data & {"records", "reading", "dataset"}:
        clauses += [*_reading(analysis), *_edits(analysis, usage), *_selection(analysis, usage), *_source(analysis)]
    if progress and not progress.finished:
        clauses.append(Clause("Unfinished", f"{progress.done:,} of {counted(progress.total, 'piece')}"))
    return Description(tuple(clauses))


def describe_set_up(analysis: Analysis) -> Description:
    """Of every choice that can change a number, whichever result it bears on. Nothing is fitted for it."""
    settings = analysis.settings
    usage = Usage(settings, set(settings.marked(ANALYSIS)), set(settings.tunings), {"records", "second"})
    usage.arguments.extend(settings.tuned_models.values())
    with suppress(InputError):  # the trend's own cards say why
        usage.fits.append(vars(trends.spec(analysis)))
    return describe(analysis, usage)


def _checksum(*parts: Any) -> str:
    digest = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            digest.update(np.ascontiguousarray(part).view(np.uint8).data)
        else:
            digest.update(repr(part).encode())
    return digest.hexdigest()[:8]


def _listed(items: Iterable[object]) -> str:
    texts = list(map(str, items))
    if len(texts) <= MOST_LISTED:
        return ", ".join(texts)
    return f"{listing(texts)} (checksum {_checksum(texts)})"


# The trend


def _trend(analysis: Analysis, usage: Usage) -> Iterator[Clause]:
    """The first fit that a builder asks for is its subject, and the brief form speaks of that one alone."""
    if not usage.fits:
        return
    specs = [TrendSpec(**parts) for parts in usage.fits]
    terms = specs[0].terms

    every = dict.fromkeys(", ".join(terms_in_words(spec.terms)) or "the default ones" for spec in specs)
    yield Clause(TERMS, "; ".join(every), tuple(terms_in_words(terms)))

    is_default = [proxy.name for proxy in terms.proxies] == ["F10.7"]
    proxies = [_proxies_as_fitted(analysis, usage, spec) for spec in specs]
    yield Clause(PROXY, "; ".join(dict.fromkeys(proxies)), () if is_default else (proxies[0],))

    every = dict.fromkeys(map(_method_in_full, usage.fits))
    yield Clause(METHOD, "; ".join(every), _method_in_brief(specs[0], usage.given.trend))

    covariance = covariance_in_words(_method_of(usage.fits[0]), specs[0].max_lag, specs[0].options)
    if every := dict.fromkeys(filter(None, map(_covariance_in_full, specs))):
        yield Clause("Covariance", "; ".join(every), tuple(covariance))


def _proxies_as_fitted(analysis: Analysis, usage: Usage, spec: TrendSpec) -> str:
    if len(spec.terms.proxies) < 2:
        return proxies_in_words(spec.terms)
    fitted = trends.terms_as_fitted(analysis, spec, next(iter(usage.windows), None))
    left_out = [proxy for proxy in spec.terms.proxies if proxy not in fitted.proxies]
    return proxies_in_words(fitted) + (f" ({in_words(left_out)} left out)" if left_out else "")


def _method_of(parts: dict[str, Any]) -> str:
    """The calls that take only terms are calibrated. Those that take options but no method are the paper's."""
    return str(parts.get("method", "published" if "options" in parts else "calibrated"))


def _method_in_full(parts: dict[str, Any]) -> str:
    method = TREND_METHODS[_method_of(parts)].lower()
    return f"{method}, {model_name(parts['model'])}" if parts.get("model") else method


def _method_in_brief(fitted: TrendSpec, chosen: TrendSpec) -> tuple[str, ...]:
    """Only as far as the user chose it: a card that has its own method says so in its title."""
    phrases = []
    if fitted.method == chosen.method != DEFAULT_SPEC.method:
        phrases.append("least squares" if fitted.method == "ols" else f"{fitted.method} method")
    if fitted.model and fitted.model == chosen.model:
        phrases.append(model_name(fitted.model))
    return tuple(phrases)


def _covariance_in_full(spec: TrendSpec) -> str:
    options = spec.options
    phrases = covariance_in_words(None, spec.max_lag, options)
    if options.pooled_model:
        phrases.append(f"for all years {_model(options.pooled_model)}")
    phrases += [f"for {year} {_model(model)}" for year, model in dict(options.yearly_models).items()]
    if spec.max_lag != DEFAULT_SPEC.max_lag:
        phrases.append(f"the lag as a chord {spec.max_lag}")
    return ", ".join(phrases)


def _indices(analysis: Analysis, usage: Usage) -> Iterator[Clause]:
    """A corrected file has the same name as the faulty one, so each of the user's series has a checksum."""
    used = [each for each in usage.arguments if isinstance(each, SolarSeries)]
    for terms in (parts["terms"] for parts in usage.fits):
        used += filter(None, (*terms.proxies, terms.ap_series))
    if "solar" in usage.data and not usage.fits:  # a figure that draws the flux
        used.append(analysis.data.solar["F10.7"])
    bundled = [solar_series(name) for name in BUNDLED]
    own = dict.fromkeys(series for series in used if series not in bundled)
    if own:
        each = (f"{series.name}, {series.span} (checksum {_checksum(series.values)})" for series in own)
        yield Clause("Loaded indices", "; ".join(each))


# Variograms


def _model(model: VariogramModel) -> str:
    sizes = f"nugget {model.nugget:.4g}, sill {model.sill:.4g}, range {kilometres(model.range)}"
    return f"{FAMILY_NAMES[model.family]}, {sizes} (checksum {_checksum(model)})"


def _undrifted(model: VariogramModel) -> tuple[object, ...]:
    """What tells a model from others, even where the selection can't show its drift, so that is set aside."""
    return model.family, model.nugget, model.partial_sill, model.range, model.smoothness, model.anisotropy


def _tunings(usage: Usage) -> Iterator[Clause]:
    settings = usage.given
    passed = [_undrifted(each) for each in usage.arguments if isinstance(each, VariogramModel)]
    for target in sorted(settings.tunings, key=str):
        tuning = settings.tuning(target)
        is_passed = tuning.model is not None and _undrifted(tuning.model) in passed
        if not (is_passed or target in usage.targets) or tuning == DEFAULTS.tuning(target):
            continue
        kind = _kind_of_variogram(target, tuning)
        if tuning.model:
            in_fitter = "target" in usage.settings and target == settings.target
            brief = (HAND_TUNED,) if is_passed or in_fitter else ()
            yield Clause(str(target), f"hand-tuned, {_model(tuning.model)}, from the {kind}", brief)
        else:
            fitted = "chosen by cross-validation" if tuning.chosen else "fitted"
            yield Clause(str(target), f"{kind}, {fitted}", (kind,))


def _kind_of_variogram(target: Target, tuning: Tuning) -> str:
    """Such as "Matérn variogram with no nugget and two ranges"."""
    features = []
    for name, value in changed_fields(replace(tuning, model=None), DEFAULTS.tuning(target)).items():
        match name:
            case "nugget":
                features.append("no nugget")
            case "smoothness":
                features.append(f"ν = {value}")
            case "locked":
                features.append(f"its {' and '.join(value)} locked")
            case "drift":
                features.append(DRIFTS[value])
            case "directional":
                features.append("two ranges")
            case "family" | "chosen":
                pass
            case _:
                features.append(plainly(name, value))
    noun = f"{FAMILY_NAMES[tuning.family]} variogram" if tuning.family else "variogram"
    if features:
        return f"{noun} with {' and '.join(features)}"
    return noun if tuning.family or tuning.chosen else "variogram as in the papers"


# The other settings


def _other_settings(usage: Usage) -> Iterator[Clause]:
    """Those that can change a number are given even at their defaults, which another version may not share."""
    choices, brief, shown = [], [], []
    for name, marks in MARKS.items():
        if name not in usage.settings or name in ("trend", "proxies", "tunings") or marks & SELECTION:
            continue
        value = getattr(usage.given, name)
        is_default = value == getattr(DEFAULTS, name)
        if marks & ANALYSIS and value not in (None, ()):
            choices.append(_setting_in_full(name, value))
            brief += [] if is_default else _setting_in_brief(name, value)
        elif not is_default:
            shown.append(_on_show(name, value))
    if choices:
        yield Clause(CHOICES, "; ".join(choices), tuple(brief))
    if shown:
        yield Clause("On show", "; ".join(shown))


def _setting_in_brief(name: str, value: Any) -> list[str]:
    match name:
        case "estimator":
            return [f"{value.capitalize()}'s estimator"]
        case "bins":
            return [counted(value, "bin")]
        case "max_lag":
            return [f"lags up to {kilometres(value)}"]
        case "preparation":
            return [_step(step, choice) for step, choice in changed_fields(value, Preparation()).items()]
        case "component_method":
            return [f"{value} components"]
        case "basis":
            return [f"{value} basis"]
        case "p" | "q":
            return [f"with {name} = {value}"]
        case "study_stations":
            return ["on the selected stations"]
        case "study_test":
            return [f"{value} test"]
        case "places":
            return [f"at {counted(len(value), 'loaded place')}"]
        case "noise":
            return [f"noise {value}"]
        case "mean_latitude":
            return [f"mean at latitude {value:g}°"]
        case "groups" | "slope_year" | "runs" | "study_runs":  # each figure that uses these shows them
            return []
    return [_shortened(name, value)]


def _setting_in_full(name: str, value: Any) -> str:
    match name:
        case "max_lag":
            return f"lags up to {kilometres(value)}, the chord {value}"
        case "preparation":
            return ", ".join(_step(step, choice) for step, choice in vars(value).items())
        case "groups":
            return "; ".join(f"group “{group.name}” of {_listed(group.stations) or 'no station'}" for group in value)
        case "slope_year":
            return f"the slope may change at the start of {value}"
        case "p" | "q":
            return f"{name} = {value}"
    return _shortened(name, value)


def _step(name: str, value: Any) -> str:
    """Of the curves' preparation."""
    match name:
        case "coverage":
            return f"{100 * value:.12g}% coverage"
        case "longest_line":
            return f"lines across gaps of up to {counted(value, 'month')}"
        case "smooth":
            return "smoothed" if value else "not smoothed"
        case "scaling":
            words = {None: "scaled if foF2", "fitted": "fitted scaling", "paper": "the paper's scaling"}
            return words.get(value, "not scaled")
    return plainly(name, value)


def _on_show(name: str, value: Any) -> str:
    match name:
        case "component":
            return f"from component {value + 1}"
        case "map_month":
            return month_label(value)
        case "window":
            return "the window {}–{}".format(*value)
        case "opened" | "inspected":
            return f"station {value}"
    if isinstance(value, bool):
        return f"{'with' if value else 'without'} {name.replace('_', ' ')}"
    return _shortened(name, value)


def _shortened(name: str, value: Any) -> str:
    return plainly(name, value if len(str(value)) <= LONGEST_VALUE else f"with the checksum {_checksum(value)}")


# The records


def _second_field(analysis: Analysis, usage: Usage) -> Iterator[Clause]:
    if "second" in usage.data and (second := analysis.data.second):
        yield Clause("Second field", f"{second.summary} (checksum {analysis.cached(_of_records, second)})")


def _reading(analysis: Analysis) -> Iterator[Clause]:
    """The choices for parsing are left to the measurements' checksum, and to the list of files."""
    options = analysis.data.options.parsing_as(ReadOptions())
    changed = changed_fields(options, ReadOptions())
    hour, window = changed.pop("hour", None), changed.pop("window", None)
    brief = []
    if analysis.data.dataset.has_hours:
        minutes = round(60 * options.hour)
        at = () if hour is None else (f"at {minutes // 60:02d}:{minutes % 60:02d} local time",)
        exactly = "" if minutes == 60 * options.hour else f" ({options.hour} h)"
        yield Clause(HOUR, describe_window(options) + exactly, at)
        brief += [] if window is None else [f"a window of {window:g} h"]
    phrases = [_reading_option(name, value) for name, value in changed.items()]
    if brief := brief + phrases:
        yield Clause(MONTHLY, ", ".join(brief), tuple(brief))


def _reading_option(name: str, value: Any) -> str:
    match name:
        case "statistic":
            return f"monthly {value}s"
        case "min_days":
            return f"at least {counted(value, 'day')} a month"
        case "min_confidence":
            return f"confidence scores from {value}"
        case "skip_repairs":
            return f"no repair of {' or '.join(REPAIRS[repair][0].lower() + REPAIRS[repair][1:] for repair in value)}"
        case "merge":
            return f"{_listed('+'.join(codes) for codes in value)} merged"
    return plainly(name, value)


def _edits(analysis: Analysis, usage: Usage) -> Iterator[Clause]:
    if not (usage.data & {"records", "edits"} and (edits := analysis.records.edits)):
        return
    selected = usage.given.stations if "stations" in usage.settings else None
    in_sample = (edit for edit in edits if selected is None or edit.station in selected)
    felt = edits_in_words(edit for edit in in_sample if edit.kind == "mask" or usage.fits)  # only trends heed a break
    yield Clause(EDITS, _listed(replace(edit, reason="") for edit in edits), (f"with {felt}",) if felt else ())


def _selection(analysis: Analysis, usage: Usage) -> Iterator[Clause]:
    stations = usage.given.stations if "stations" in usage.settings else None
    years = usage.given.years if "years" in usage.settings else None
    whole = analysis.records
    if stations is None:
        yield Clause(STATIONS, f"all {len(whole.stations):,}")
    else:
        codes = sorted(set(stations).intersection(whole.stations))
        count = len(codes)
        with suppress(InputError):  # some may have no values in these years
            count = len(analysis.changed(years=years).selected.stations)
        phrases = [counted(count, "station")]
        if "preparation" in usage.settings and not usage.fits:  # it keeps only the fullest of them
            phrases = [f"the fullest of {phrases[0]}"]
        if absent := set(stations).difference(analysis.data.reading.records.stations):
            phrases.append(f"without {len(absent):,} that the loaded records lack")
        full = f"{len(codes):,} of {len(whole.stations):,} ({_listed(codes)})"
        if count < len(codes):
            full += f", {count:,} of them with values in these years"
        yield Clause(STATIONS, full, tuple(phrases))
    if years is None:
        yield Clause(YEARS, f"all, {whole.period}")
    else:
        period = "{}–{}".format(*years)
        yield Clause(YEARS, period, (period,))


def _source(analysis: Analysis) -> Iterator[Clause]:
    dataset = analysis.data.dataset
    names = _file_names(file.name for file in dataset.files)
    yield Clause("Data", f"{dataset.quantity.label} from {names} (checksum {analysis.cached(_of_dataset, dataset)})")


def _file_names(paths: Iterable[str]) -> str:
    """Without their folders, which are no one else's business."""
    return listing([FOLDERS.sub("", path) for path in paths], 3)


# Unlike the fingerprints, these leave out the notes and the folders, so a saved session has the same ones.


def _of_dataset(dataset: Dataset) -> str:
    return _checksum(dataset.sites, dataset.measurements, dataset.planted_trend)


def _of_records(records: Records) -> str:
    return _checksum(records.stations, records.first_month, records.latitude, records.longitude, records.values)
