"""What a trend regression allows for."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from ionotrend.core.errors import InputError, require_choice
from ionotrend.core.geophysics.magnetic import FIELD_UNITS
from ionotrend.core.geophysics.solar import SolarSeries, solar_series

# The field terms of each model in Gromenko, Kokoszka and Sojka (2017), Table 3.
MODELS: dict[int, tuple[str, ...]] = {
    1: (),
    2: ("F",),
    3: ("Fx", "Fy", "Fz"),
    4: ("H",),
    5: ("F", "H"),
    6: ("M",),
    7: ("M", "F"),
    8: ("M", "Fx", "Fy", "Fz"),
    9: ("M", "H"),
    10: ("M", "F", "H"),
}
SEASONS = ("harmonics", "months", "none")
ALL_MONTHS = tuple(range(1, 13))


@dataclass(frozen=True)
class Terms:
    """Changes to the terms of a trend model.

    `solar` is "F10.7", "sunspots", a series of your own, or None for no solar term. `field` adds any of D, I, M, F,
    Fx, Fy, Fz and H. `seasons` is "harmonics", "months" (a level for each month of the year) or "none"; by default
    it is as the model has it. `months` keeps only those months of the year.
    """

    solar: str | SolarSeries | None = "F10.7"
    ap: bool | SolarSeries = False
    field: tuple[str, ...] = ()
    seasons: str | None = None
    months: tuple[int, ...] = ALL_MONTHS

    def __post_init__(self) -> None:
        object.__setattr__(self, "field", (self.field,) if isinstance(self.field, str) else tuple(self.field))
        object.__setattr__(self, "months", tuple(sorted(set(self.months))))
        if isinstance(self.solar, str):
            require_choice("solar proxy", self.solar, ("F10.7", "sunspots"))
        for name in self.field:
            require_choice("field term", name, FIELD_UNITS)
        if self.seasons is not None:
            require_choice("seasonal term", self.seasons, SEASONS)
        if not self.months or not set(self.months) <= set(ALL_MONTHS):
            raise InputError("Choose at least one month of the year, numbered from 1 to 12.")

    @property
    def proxy(self) -> SolarSeries | None:
        return solar_series(self.solar) if isinstance(self.solar, str) else self.solar

    @property
    def ap_series(self) -> SolarSeries | None:
        return self.ap if isinstance(self.ap, SolarSeries) else solar_series("Ap") if self.ap else None

    def using(self, indices: Mapping[str, SolarSeries]) -> "Terms":
        """With these series in place of the bundled ones of the same names."""
        solar = indices.get(self.solar, self.solar) if isinstance(self.solar, str) else self.solar
        return replace(self, solar=solar, ap=indices.get("Ap", True) if self.ap is True else self.ap)


DEFAULT_TERMS = Terms()


def model_name(model: int | None) -> str:
    return "default terms" if model is None else f"model {model} ({', '.join(('flux', *MODELS[model]))})"
