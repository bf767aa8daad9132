"""The quantity that an archive's series holds."""

from ionotrend.core.quantities import Quantity
from ionotrend.core.reading.vocabulary.quantities import description_of
from ionotrend.core.reading.vocabulary.units import unit_factors


def quantity_of(name: str, unit: str | None = None) -> tuple[Quantity, float]:
    """A quantity in its usual spelling, and the factor that brings values to its unit."""
    known = description_of(name)
    if known is None:
        return Quantity(name, unit or ""), 1.0
    factors = unit_factors(unit, known.quantity.unit) if unit else (1.0,)
    if len(factors) == 1 and (known.quantity.unit == "MHz" or factors[0] == 1):
        return known.quantity, factors[0]
    return Quantity(known.name, unit or ""), 1.0
