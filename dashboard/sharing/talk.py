"""The talk as a file."""

from ionotrend.core.errors import InputError
from ionotrend.dashboard.pages.slides import framed
from ionotrend.dashboard.sharing.finishing import finishing
from ionotrend.dashboard.workspace import talk
from ionotrend.dashboard.workspace.analysis import Analysis


def talk_pdf(analysis: Analysis) -> bytes:
    """It waits for any slow figure that is on a slide."""
    from ionotrend.dashboard.rendering.slides_pdf import slides_pdf  # Matplotlib's figures are slow to import

    if not (slides := talk.slides(analysis.settings)):
        raise InputError("The talk has no slides. Press the + in any figure's corner.")
    waiting = finishing(analysis, everything=True)
    return slides_pdf([framed(waiting, slide) for slide in slides])
