"""What a referee needs to know about how the results were made."""

import platform
from dataclasses import replace
from importlib.metadata import version

import pandas as pd

from ionotrend.core.downloads import authors
from ionotrend.core.downloads.indices import services_behind
from ionotrend.core.downloads.stations import ARCHIVES
from ionotrend.core.reading import authors_table
from ionotrend.core.reading.archives.catalogue import name_of
from ionotrend.core.records.edits import BREAK_REACHES
from ionotrend.core.trend.model.blind_spots import UNSEEN_DRIFT
from ionotrend.dashboard.figures.content import Table
from ionotrend.dashboard.figures.data import reading as data
from ionotrend.dashboard.figures.variogram.semivariance import describe_model
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.description import STATIONS, describe_set_up

CAVEATS = (
    "The sign of a foF2 trend can depend on the solar proxy. One proxy's interval does not cover that choice, and that "
    f"of several weighed together covers only the choice among them. {UNSEEN_DRIFT}",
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
    """The description of the whole analysis, with every selected station's code."""
    rows = {clause.topic: clause.full for clause in describe_set_up(analysis).clauses}
    rows[STATIONS] = ", ".join(analysis.selected.stations)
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
