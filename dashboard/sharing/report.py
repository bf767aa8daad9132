"""One HTML file that opens offline, and prints."""

import json
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from html import escape
from string import Template
from typing import Any

from bokeh.embed import json_item
from bokeh.resources import Resources

from ionotrend.assets import read_text
from ionotrend.dashboard.figures.content import Chart, Content, Finding, Table
from ionotrend.dashboard.pages import data, stations
from ionotrend.dashboard.pages.catalogue import PAGES
from ionotrend.dashboard.pages.page import Card
from ionotrend.dashboard.pages.remedies import with_controls
from ionotrend.dashboard.rendering.interactive import InteractiveChart
from ionotrend.dashboard.rendering.markup import finding_html, table_html
from ionotrend.dashboard.sharing import provenance
from ionotrend.dashboard.sharing.finishing import attempt, finishing
from ionotrend.dashboard.workspace.analysis import Analysis


def report_html(analysis: Analysis, everything: bool = False) -> bytes:
    """`everything` also computes the published windows, which take minutes."""
    analysis, page = finishing(analysis, everything), _Document()
    records = analysis.selected
    chapters = [
        (each, each.chapter, attempt(each.explained_finding, analysis)) for each in PAGES.values() if each.chapter
    ]
    page.add("<h2>Findings</h2>")
    page.add_list(finding.headline for _, _, finding in chapters if isinstance(finding, Finding))
    for source, chapter, finding in chapters:
        page.add(f"<h2>{escape(chapter.title)}</h2>")
        page.show(finding)
        for card in source.cards if isinstance(finding, Finding) else ():
            if card.file and card.in_report:
                content = attempt(card.content, source.as_reported(analysis))
                missing = f"Not included: {card.file.replace('-', ' ')}. "
                page.show(missing + content if isinstance(content, str) else content)
    page.add("<h2>How these results were made</h2>")
    for build in (
        provenance.sources,
        data.account,
        Card("suspects", stations.suspects).content,
        provenance.settings_table,
    ):
        page.show(attempt(build, analysis))
    lists = {
        "Reading and repairs": analysis.records.notes or ["Nothing was dropped or repaired."],
        "Masks and breaks": provenance.edits(analysis),
        "Hand-tuned models": provenance.hand_tuned(analysis),
        "Caveats": provenance.CAVEATS,
        "Versions": [provenance.versions()],
        "Citations": provenance.citations(analysis),
    }
    for title, items in lists.items():
        page.add(f"<h3>{title}</h3>")
        page.add_list(map(with_controls, items))
    return (
        Template(read_text("report.html"))
        .substitute(
            title=escape(f"{records.quantity.name}, {records.period}"),
            summary=escape(f"{records.summary}. Written on {date.today():%d %B %Y}."),
            stamp=escape(records.simulation_label),
            body="\n".join(page.parts),
            bokeh="\n".join(Resources(mode="inline", components=["bokeh"]).js_raw),
            figures=json.dumps(page.figures).replace("<", "\\u003c"),  # so that no name can end the script
        )
        .encode()
    )


class _Document:
    def __init__(self) -> None:
        self.parts: list[str] = []
        self.figures: list[Any] = []

    def add(self, html: str) -> None:
        self.parts.append(html)

    def add_list(self, items: Iterable[str]) -> None:
        self.add(f"<ul>{''.join(f'<li>{escape(item)}</li>' for item in items)}</ul>")

    def show(self, content: Content | str) -> None:
        if isinstance(content, str):
            self.add(f'<p class="detail">{escape(content)}</p>')
        elif isinstance(content, Finding):
            self.add(finding_html(replace(content, notes=()), unfolded=True))
            self.add(f'<p class="description">{escape(content.description)}</p>')
            self.add(
                f'<div class="notes">{"".join(f"<p>{escape(note)}</p>" for note in dict.fromkeys(content.notes))}</div>'
            )
        elif isinstance(content, Table):
            self._figure(content, table_html(content))
        elif isinstance(content, Chart):
            target, height = f"figure-{len(self.figures) + 1}", max(270, 22 * len(content.y.ticks or ()))
            height = 430 if content.x.ticks == {} or "windows" in content.layers else height
            self.figures.append(json_item(InteractiveChart(content).figure, target))
            self._figure(content, f'<div class="plot" id="{target}" style="height: {height}px"></div>')

    def _figure(self, content: Chart | Table, html: str) -> None:
        self.add(
            f"<figure><h4>{escape(content.title)}</h4>{html}<figcaption>{escape(content.caption)}</figcaption></figure>"
        )
