"""What records can be of, and in which unit."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Quantity:
    """What was measured."""

    name: str = "value"
    unit: str = ""

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def trend_scale(self) -> float:
        """Multiplies a trend for display in `trend_unit`."""
        return 1000.0 if self.unit == "MHz" else 1.0

    @property
    def trend_unit(self) -> str:
        return "kHz/year" if self.unit == "MHz" else f"{self.unit or 'units'}/year"


FOF2 = Quantity("foF2", "MHz")
UNNAMED = Quantity()


def power_of(unit: str, exponent: str) -> str:
    """A unit squared, say, from "²"."""
    return "" if not unit else f"{unit}{exponent}" if unit.isalpha() else f"({unit}){exponent}"
