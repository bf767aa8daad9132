"""Our numbers beside the 2017 paper's Tables 2 to 4 and Fig. 7."""

from common import arguments, header, real_table, row, wanted

# isort: split
import numpy as np
import pandas as pd

from ionotrend.core import CovarianceOptions, Terms, trend_windows
from ionotrend.core.trend.checks.sensitivity import paper_table, predictor_table

TABLE_2 = {
    "F10.7": (65.6, 110.3, 272.3), "D": (-32.68, 0.66, 23.18), "I": (43.60, 66.22, 83.14), "M": (0.12, 0.37, 0.50),
    "F": (38022, 45050, 54462), "Fx": (6458, 18370, 29252), "Fy": (-6681, 189, 6223), "Fz": (27908, 40602, 54009),
    "H": (6476, 18610, 29334),
}  # fmt: skip
# A row for each model: trend and standard error in Table 3, then in Table 4 at each of its three lags.
TRENDS = """
-2.24 0.68  -5.10 0.60  -5.85 0.60  -4.74 0.65
-3.82 0.67  nan nan  -9.60 0.71  -9.82 0.70
-3.61 0.61  -10.48 0.46  -11.52 0.46  -10.36 0.48
-4.01 0.62  -8.58 0.50  -8.75 0.48  -9.26 0.48
-3.48 0.62  -8.21 0.47  -8.19 0.46  -10.41 0.47
-4.77 0.63  -8.64 0.58  -10.08 0.55  -10.37 0.55
-4.09 0.62  -8.70 0.49  -11.94 0.48  -12.31 0.49
-3.41 0.62  -8.54 0.46  -8.44 0.47  -11.22 0.48
-3.36 0.62  -6.72 0.48  -8.82 0.46  -11.83 0.47
-3.50 0.62  -8.05 0.47  nan nan  nan nan
"""


def tables(real):
    header("Predictor", "Paper: min, median, max", "Ours")
    for ours in predictor_table(real).itertuples():
        row(
            ours.predictor,
            *(
                "; ".join(f"{x:,.0f}" if abs(x) > 999 else f"{x:.4g}" for x in three)
                for three in (TABLE_2[ours.predictor], (ours.minimum, ours.median, ours.maximum))
            ),
        )
    fits = [paper_table(real, method, Terms(), CovarianceOptions()).run() for method in ("ols", "published")]
    ours = 1000 * np.hstack([fit[["trend", "standard_error"]].to_numpy().reshape(10, -1, 2) for fit in fits])
    paper = np.array(TRENDS.split(), dtype=float).reshape(10, 4, 2)
    header("Model", *(name for table in ("Table 3", "Table 4, 1.4", "1.6", "1.8") for name in (table, "Ours")))
    for model in range(10):
        cells = (source[model, column] for column in range(4) for source in (paper, ours))
        row(model + 1, *("–" if np.isnan(trend) else f"{trend:.2f} ± {error:.2f}" for trend, error in cells))


def windows(real, logged):
    ours = trend_windows(real, "published", 4).to_frame()
    both = ours.merge(logged).dropna(subset="gls_trend")
    agree, long = np.sign(both["trend"]) == np.sign(both["gls_trend"]), both["last_year"] - both["first_year"] >= 30
    print(f"\nPublished windows: {ours['trend'].isna().sum()} of {len(ours)} failed.")
    print(
        f"Signs agree in {agree.mean():.1%} of {len(both)}, and {agree[long].mean():.1%} of {long.sum()} over 30 years."
    )
    ratios = (both["standard_error"] / both["gls_standard_error"]).quantile([0.05, 0.5, 0.95])
    print("Our standard error over theirs, at 5%, 50% and 95%:", *(f"{ratio:.2f}" for ratio in ratios))


if __name__ == "__main__":
    options = arguments(__doc__)
    if wanted(options, "tables"):
        tables(real_table(options))
    if wanted(options, "windows"):
        windows(real_table(options), pd.read_csv(options.data / "figure7_windows.csv"))
