"""What records can be of, and in which unit."""

import re
from dataclasses import dataclass

from ionotrend.core.checks import described
from ionotrend.core.errors import InputError


@dataclass(frozen=True)
class Quantity:
    """What was measured.

    Wherever records take a quantity, text such as "foF2" or "hmF2 (km)" will do too.

    Parameters
    ----------
    name : str
        As it should appear on an axis.
    unit : str
        The unit of the values; empty if they have none.

    Examples
    --------
    >>> from ionotrend.core import Quantity
    >>> height = Quantity("hmF2", "km")
    >>> height.label, height.trend_unit
    ('hmF2 (km)', 'km/year')
    """

    name: str = "value"
    unit: str = ""

    def __post_init__(self) -> None:
        if not (isinstance(self.name, str) and isinstance(self.unit, str)):
            raise InputError('A quantity\'s name and unit are text, as in Quantity("hmF2", "km").')

    @property
    def label(self) -> str:
        """The name with its unit, such as "foF2 (MHz)"."""
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def trend_scale(self) -> float:
        """Multiplies a trend for display in `trend_unit`."""
        return 1000.0 if self.unit == "MHz" else 1.0

    @property
    def trend_unit(self) -> str:
        """The unit in which trends are shown: kHz/year for MHz, and otherwise the values' unit per year."""
        return "kHz/year" if self.unit == "MHz" else f"{self.unit or 'units'}/year"


FOF2 = Quantity("foF2", "MHz")
UNNAMED = Quantity()


def as_quantity(given: object) -> Quantity:
    """From a `Quantity`, a name such as "foF2", or a name and its unit such as "hmF2 (km)"."""
    if isinstance(given, Quantity):
        return given
    if not isinstance(given, str) or not given.strip():
        raise InputError(f'The quantity is {described(given)}. Give "foF2", "hmF2 (km)" or Quantity("hmF2", "km").')
    name, unit = given.strip(), ""
    if with_unit := re.fullmatch(r"(.+?)\s+[(\[](.*)[)\]]", name):
        name, unit = with_unit.groups()
    is_fof2 = name.lower() == "fof2" and unit.lower() in ("", "mhz")
    return FOF2 if is_fof2 else Quantity(name, unit)


def power_of(unit: str, exponent: str) -> str:
    """A unit squared, say, from "²"."""
    return "" if not unit else f"{unit}{exponent}" if unit.isalpha() else f"({unit}){exponent}"
