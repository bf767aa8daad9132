"""The check of the error bars on simulated records with no trend."""

import numpy as np
import pandas as pd

from ionotrend.core.simulation.error_bars import ErrorBarCheck
from ionotrend.core.simulation.no_trend import NOISES
from ionotrend.core.trend.fit import TREND_METHODS
from ionotrend.core.trend.result import SIGNIFICANCE
from ionotrend.dashboard.figures.content import Axis, Chart, Layer, Table


def check(result: ErrorBarCheck) -> Table:
    found, scale, unit = result.to_frame(), result.quantity.trend_scale, result.quantity.trend_unit
    frame = pd.DataFrame(
        {
            "Method": found["method"].map(TREND_METHODS),
            "Runs": found["runs"],
            "No answer": found["no_answer"],
            "False alarms (%)": 100 * found["false_alarms"],
            "± Monte Carlo error": 100 * found["monte_carlo_error"],
            f"RMS error ({unit})": scale * found["rms_error"],
            f"Smallest detectable trend ({unit})": scale
            * found["detectable_trend"].where(found["method"] == "calibrated"),
        }
    )
    formats = {"False alarms (%)": ".1f", "± Monte Carlo error": ".1f"}
    caption = f"Detectable means found in 80% of runs. Noise {result.noise} is {NOISES[result.noise]}."
    return Table("Simulated records with no trend: 5% false alarms is honest", frame, formats, caption)


def false_alarms(result: ErrorBarCheck) -> Chart:
    found = result.to_frame()
    x, share, half = np.arange(len(found), dtype=float), 100 * found["false_alarms"], 200 * found["monte_carlo_error"]
    bars = {"x0": x, "y0": (share - half).clip(lower=0).to_numpy(), "x1": x, "y1": (share + half).to_numpy()}
    layers = {
        "level": Layer("level", {"y": [100 * SIGNIFICANCE]}, "ink", "Honest", size=1, dashed=True),
        "bars": Layer("segments", bars, "blue"),
        "methods": Layer("points", {"x": x, "y": share.to_numpy()}, "blue", size=9),
    }
    methods = Axis(
        "Method", (-0.5, len(x) - 0.5), dict(zip(x.tolist(), found["method"].map(TREND_METHODS), strict=True))
    )
    title = f"False alarms with no trend planted, noise {result.noise}"
    caption = "Bars are two Monte Carlo standard errors."
    return Chart(title, methods, Axis("False alarms (%)"), layers, lambda: check(result).frame, caption=caption)
