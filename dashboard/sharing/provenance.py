"""What a referee needs to know about how the results were made."""

import platform
from dataclasses import replace
from importlib.metadata import version

import pandas as pd

from ionotrend.core.distance import kilometres
from ionotrend.core.downloads import authors
from ionotrend.core.downloads.indices import services_behind
from ionotrend.core.downloads.stations import ARCHIVES
from ionotrend.core.reading import authors_table
from ionotrend.core.reading.archives.catalogue import name_of
from ionotrend.core.reading.monthly.reduction import describe_window
from ionotrend.core.reading.options import REPAIRS
from ionotrend.core.records.edits import BREAK_REACHES
from ionotrend.core.trend.model.proxies import SHARED_DRIFT
from ionotrend.core.trend.model.terms import model_name
from ionotrend.dashboard.figures.content import Table
from ionotrend.dashboard.figures.data import reading as data
from ionotrend.dashboard.figures.variogram.semivariance import describe_model
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.topics import comparisons, trends

CAVEATS = (
    "The sign of a foF2 trend can depend on the solar proxy. One proxy's interval does not cover that choice, and that "
    f"of several weighed together covers only the choice among them. {SHARED_DRIFT}",
    "Only the calibrated trend interval holds its level. The published and least-squares ones are far too narrow.",
    "The calibrated interval is somewhat too narrow if noise that all stations share persists for five years or more.",
    "The trend is that of these stations. "
    "It is not an area average, and an instrument change is allowed for only where a break is declared.",
    "A comparison's P-value holds for groups, or a year, chosen beforehand. It does not allow for a search.",
    "Overlapping windows are not independent tests.",
    "Components and the correlation test rest partly on filled values, and assume one variogram for the whole network.",
    "The correlation test sees only complete curves, so it can miss a magnetic effect that the regression finds.",
    "A model that was tuned while watching a P-value makes that P-value optimistic.",
)
CITATIONS = (
    "Gromenko, O., Kokoszka, P., Zhu, L. and Sojka, J. (2012). "
    "Estimation and testing for spatially indexed curves with "
    "application to ionospheric and magnetic field trends. Ann. Appl. Stat. 6, 669–696. doi:10.1214/11-AOAS524",
    "Gromenko, O., Kokoszka, P. and Sojka, J. (2017). "
    "Evaluation of the cooling trend in the ionosphere using functional "
    "regression with incomplete curves. Ann. Appl. Stat. 11. doi:10.1214/17-AOAS1022",
    "Bundled indices, through CelesTrak: F10.7 from Natural Resources Canada; sunspot number from WDC-SILSO, Royal "
    "Observatory of Belgium (CC BY-NC 4.0); Ap from GFZ Potsdam (CC BY 4.0). Field: IGRF, through ppigrf. "
    "Land: Natural Earth.",
)


def sources(analysis: Analysis) -> Table:
    table = data.sources(analysis.data)
    return replace(table, frame=table.frame.rename(columns={"SHA-256": "SHA-256 of its text"}))


def settings_table(analysis: Analysis) -> Table:
    settings, options, spec, records = (
        analysis.settings,
        analysis.data.options,
        trends.spec(analysis),
        analysis.selected,
    )
    terms, steps, groups = spec.terms, settings.preparation, comparisons.selected_groups(analysis)
    rows = {
        "Stations": ", ".join(records.stations),
        "Years": records.period,
        "Soundings": f"{options.statistic} {describe_window(options)}, from {options.min_days} days"
        if analysis.data.dataset.has_hours
        else "none",
        "Repairs switched off": ", ".join(REPAIRS[name] for name in options.skip_repairs) or "none",
        "Variogram": f"{settings.estimator}, {settings.bins} bins, maximum lag "
        f"{kilometres(settings.max_lag) if settings.max_lag else 'automatic'}",
        "Preparation": f"coverage {steps.coverage:.0%}, lines up to {steps.longest_line} months, "
        f"{'smoothed' if steps.smooth else 'not smoothed'}, scaling {steps.scaling or 'fitted if foF2'}",
        "Components": f"{settings.component_method}, {settings.basis or 'default'} basis",
        "Correlation": f"p = {settings.p}, q = {settings.q}, seed 0",
        "Trend": f"{spec.method}, {model_name(spec.model)}, maximum lag {kilometres(spec.max_lag)}",
        "Solar proxies": "; ".join(f"{proxy.name}, {proxy.span}" for proxy in terms.proxies) or "none",
        "Other terms": f"Ap {'yes' if terms.ap else 'no'}; field {', '.join(terms.field) or 'as the model'}; "
        f"seasons {terms.seasons or 'as the model'}; months {', '.join(map(str, terms.months))}",
        "Groups": "; ".join(f"{name}: {', '.join(codes)}" for name, codes in groups.items()) or "none",
        "Change of slope": f"at the start of {comparisons.slope_year(analysis)}",
        "Covariance": "; ".join(
            f"{name.replace('_', ' ')} {value}"
            for name, value in vars(replace(spec.options, yearly_models=(), pooled_model=None)).items()
            if value not in ((), None) or value is False
        ),
    }
    return Table("Settings", pd.DataFrame({"Setting": list(rows), "Value": list(rows.values())}))


def hand_tuned(analysis: Analysis) -> list[str]:
    models = analysis.settings.tuned_models
    found = [f"{target}: {describe_model(model, '')}." for target, model in models.items()]
    return found or ["None: every variogram was fitted automatically."]


def edits(analysis: Analysis) -> list[str]:
    made = analysis.records.edits
    reach = [BREAK_REACHES] if any(edit.kind == "break" for edit in made) else []
    return [*(f"{edit}." for edit in made), *reach] or ["None: no stretch was masked, and no break declared."]


def citations(analysis: Analysis) -> list[str]:
    """With each provider's credit, whether its files were fetched or dropped."""
    files, credits = analysis.data.dataset.files, []
    for archive in ARCHIVES.values():
        if any(file.archive == name_of(archive.reader) for file in files):
            credits.append(archive.service.credit)
    if any(file.format == authors_table.FORMAT for file in files):
        credits.append(authors.SERVICE.credit)
    credits += [service.credit for series in analysis.data.solar.values() for service in services_behind(series)]
    return [*CITATIONS, *dict.fromkeys(credits)]


def versions() -> str:
    packages = ", ".join(
        f"{name} {version(name)}" for name in ("ionotrend", "numpy", "scipy", "pandas", "ppigrf", "bokeh")
    )
    return f"{packages}, on Python {platform.python_version()}."
