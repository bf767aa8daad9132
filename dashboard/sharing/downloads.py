"""The files that hold a whole analysis."""

from collections.abc import Callable

from ionotrend.dashboard.sharing.exports import all_figures
from ionotrend.dashboard.sharing.report import report_html
from ionotrend.dashboard.sharing.script import script_with_data
from ionotrend.dashboard.sharing.talk import talk_pdf
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.sessions import SESSION_NAME, save_session

# By the word on the button.
DOWNLOADS: dict[str, tuple[str, Callable[[Analysis], bytes]]] = {
    "save": (SESSION_NAME, save_session),
    "report": ("report.html", report_html),
    "figures": ("figures.zip", all_figures),
    "script": ("script.zip", script_with_data),
    "slides": ("talk.pdf", talk_pdf),
}
