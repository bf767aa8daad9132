"""Numbers and units as a reader wants them."""

import math
import re

from ionotrend.core.records import Records
from ionotrend.core.records.quantities import Quantity


def number(value: float, digits: int = 3, signed: bool = False) -> str:
    """To `digits` significant figures, with a true minus sign and no needless exponent."""
    if not math.isfinite(value):
        return "–"
    sign = "+" if signed else ""
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e7:
        return f"{value:{sign}.{digits - 1}e}".replace("-", "−")
    decimals = max(digits - 1 - math.floor(math.log10(abs(float(f"{value:.{digits - 1}e}")))), 0)
    return f"{value:{sign},.{decimals}f}".replace("-", "−")


def to_precision_of(value: float, error: float) -> str:
    """Signed, and to the decimal place that its standard error warrants."""
    if not (1e-6 < error < 1e7 and abs(value) < 1e7):
        return number(value, signed=True)
    text = f"{value:+,.{max(-math.floor(math.log10(error / 3)), 0)}f}"
    return text.replace("-", "−") if text.strip("+-0.") else text[1:]  # what rounds to zero claims no sign


def with_true_minus(sentence: str) -> str:
    """For sentences from the core, which keeps to the hyphen that terminals and spreadsheets understand."""
    return re.sub(r"(?<=[ (])-(?=[0-9])", "−", sentence)


def with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def trend_label(quantity: Quantity) -> str:
    return f"Trend ({quantity.trend_unit})"


def place(latitude: float, longitude: float) -> str:
    return f"{abs(latitude):.1f}°{'S' if latitude < 0 else 'N'} {abs(longitude):.1f}°{'W' if longitude < 0 else 'E'}"


def station_titles(records: Records) -> list[str]:
    return [
        code if name == code else f"{name} ({code})" for code, name in zip(records.stations, records.names, strict=True)
    ]
