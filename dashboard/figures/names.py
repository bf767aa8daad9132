"""Plain names for the papers' methods, each with the paper's symbol beside it."""

MEAN_NAMES = {
    "simple": "Plain mean",
    "M1a": "Monthly weights (M1a)",
    "M1b": "Monthly, pooled (M1b)",
    "M2": "Curve weights (M2)",
    "M3": "Fourier weights (M3)",
}
COMPONENT_NAMES = {"standard": "Unweighted", "CM2": "Station weights (CM2)", "CM3": "Product weights (CM3)"}
TEST_NAMES = {
    "simple": "Independent (simple)",
    "S": "Chi-squared (S)",
    "SM": "Simulated (SM)",
    "T": "Unscaled (T)",
    "calibrated": "Calibrated",
}
FIELD_NAMES = {
    "D": "Declination (D)",
    "I": "Dip (I)",
    "M": "sin I cos I (M)",
    "F": "Total (F)",
    "Fx": "North (Fx)",
    "Fy": "East (Fy)",
    "Fz": "Down (Fz)",
    "H": "Horizontal (H)",
}
