"""What a trend regression allows for."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from ionotrend.core.checks import (
    as_settings,
    one_of,
    one_or_several,
    refusal,
    require_kind,
    require_whole_number,
    yes_or_no,
)
from ionotrend.core.errors import InputError
from ionotrend.core.geophysics.magnetic import FIELD_UNITS
from ionotrend.core.geophysics.solar import BUNDLED, SolarSeries, solar_series
from ionotrend.core.messages import Advice, Message, Option, Topic
from ionotrend.core.reading.indices.names import index_named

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
MODEL_WORDS = (
    *("No magnetic term", "Total field", "Field vector", "Horizontal field", "Total and horizontal field"),
    *("Dip", "Dip and total field", "Dip and field vector", "Dip and horizontal field", "Dip, total and horizontal"),
)
SEASONS = ("harmonics", "months", "none")
ALL_MONTHS = tuple(range(1, 13))
MONTH_NAMES = "january february march april may june july august september october november december"
OWN_SERIES = "a SolarSeries, a pandas Series indexed by dates, or a DataFrame with the columns year, month and value"


@dataclass(frozen=True)
class Terms:
    """Changes to the terms of a trend model, eq. 3.3 of Gromenko, Kokoszka and Sojka (2017).

    Parameters
    ----------
    solar : {"F10.7", "sunspots"}, SolarSeries, pandas.Series, a list of these, or None
        The solar proxy, or None for no solar term. "F10.7" is the monthly median of the observed flux, in sfu. A series
        of your own may be in any unit. A pandas Series needs dates as its index, and each month gets the median of its
        values. Months that the proxy lacks are left out of the fit, with a note. Given several, the data weigh them:
        see `TrendFit.proxy_weights`. Their order changes no calibrated fit: F10.7 decides the months, or else the
        sunspot number, or else the longest. The paper's methods build on the first. One that doesn't cover those months
        is left out, with a note, so select its years to weigh it.
    ap : bool, SolarSeries or pandas.Series
        Whether to add geomagnetic activity: the bundled monthly mean Ap, or your own series.
    field : str or sequence of str
        Terms of the IGRF at 250 km, added to the model's: declination "D" and inclination "I" in degrees,
        "M" = sin I cos I, and the strengths "F", "Fx", "Fy", "Fz" and "H" in nT.
    seasons : {"harmonics", "months", "none"}, optional
        Annual and semiannual waves, a level for each month of the year, or nothing. By default, as the model has it.
        The calibrated method adds waves of four and three months, where the data are enough.
    months : int, str or a sequence of them
        Fit only these months of the year, numbered from 1 or named in English. Each is listed: (6, 8) leaves out July.

    Examples
    --------
    >>> from ionotrend.core import Terms
    >>> Terms(solar="sunspots", field="H", months=["June", "July"])
    Terms(solar='sunspots', ap=False, field=('H',), seasons=None, months=(6, 7))
    """

    solar: str | SolarSeries | Sequence[str | SolarSeries] | None = "F10.7"
    ap: bool | SolarSeries = False
    field: tuple[str, ...] = ()
    seasons: str | None = None
    months: tuple[int, ...] = ALL_MONTHS

    def __post_init__(self) -> None:
        # Whatever form was typed, each field is stored in one form, so that equal terms compare and hash equal.
        field = one_or_several(() if self.field is None else self.field)
        object.__setattr__(self, "solar", _as_proxies(self.solar))
        object.__setattr__(self, "ap", _as_ap(self.ap))
        object.__setattr__(self, "field", tuple(one_of("field term", name, FIELD_UNITS) for name in field))
        object.__setattr__(self, "seasons", _as_seasons(self.seasons))
        object.__setattr__(self, "months", _as_months(self.months))

    @property
    def proxy(self) -> SolarSeries | None:
        """The first of `proxies`, as a monthly series, or None if there is no solar term."""
        return next(iter(self.proxies), None)

    @property
    def proxies(self) -> tuple[SolarSeries, ...]:
        """Every solar proxy, as a monthly series."""
        return tuple(map(_series_of, _listed(self.solar)))

    @property
    def ap_series(self) -> SolarSeries | None:
        """Ap as a monthly series, or None if it is not a term."""
        return self.ap if isinstance(self.ap, SolarSeries) else solar_series("Ap") if self.ap else None

    def using(self, indices: Mapping[str, SolarSeries]) -> "Terms":
        """These terms with other series in place of the bundled ones.

        Parameters
        ----------
        indices : mapping of str to SolarSeries
            The replacements, under the names "F10.7", "sunspots" or "Ap".

        Returns
        -------
        Terms
        """
        if not isinstance(indices, Mapping):
            raise refusal("indices", indices, 'Give them by name, as in {"F10.7": series}.')
        for name, series in indices.items():
            require_kind(f"The index {name}", series, SolarSeries, "Make one with read_solar.")
            if (index := index_named(str(name))) and index.key in BUNDLED and index.key not in indices:
                raise InputError(
                    f"To replace the bundled {index.key}, give the series under that name, and not {name!r}."
                )
        solar = [indices.get(proxy, proxy) if isinstance(proxy, str) else proxy for proxy in _listed(self.solar)]
        return replace(self, solar=solar, ap=indices.get("Ap", True) if self.ap is True else self.ap)


def _listed(solar: str | SolarSeries | Sequence[str | SolarSeries] | None) -> tuple[str | SolarSeries, ...]:
    return (solar,) if isinstance(solar, str | SolarSeries) else tuple(solar or ())


def _series_of(proxy: str | SolarSeries) -> SolarSeries:
    return solar_series(proxy) if isinstance(proxy, str) else proxy


def _as_proxies(given: object) -> str | SolarSeries | tuple[str | SolarSeries, ...] | None:
    """A list of one is stored as that one, and a repeat is dropped."""
    if not isinstance(given, list | tuple):
        return _as_proxy(given)
    by_name: dict[str, str | SolarSeries] = {}
    for proxy in map(_as_proxy, given):
        if proxy is None:
            raise InputError(
                "The list of proxies holds none, which means no solar term. Give that alone, or leave it out."
            )
        series = _series_of(proxy)
        if _series_of(by_name.setdefault(series.name, proxy)) != series:
            raise InputError(f"Two different proxies are both named {series.name}. Give each a name of its own.")
    proxies = tuple(by_name.values())
    return proxies if len(proxies) > 1 else next(iter(proxies), None)


def _as_proxy(given: object) -> str | SolarSeries | None:
    if given is None or isinstance(given, SolarSeries):
        return given
    if isinstance(given, bool):
        return "F10.7" if given else None
    if isinstance(given, pd.Series | pd.DataFrame):
        return _as_series(given, "own index")
    if isinstance(given, os.PathLike):
        raise refusal("solar", given, "Read the file first, with read_solar(path).")
    if not isinstance(given, str):
        raise refusal("solar", given, f'A proxy is "F10.7", "sunspots", None, {OWN_SERIES}.')
    if given.lower() == "none":
        return None
    try:
        return one_of("solar proxy", given, ("F10.7", "sunspots"))
    except InputError as unknown:
        raise InputError(Message(unknown, " For another index, pass read_solar(path).")) from None


def _as_ap(given: object) -> bool | SolarSeries:
    if isinstance(given, SolarSeries):
        return given
    if isinstance(given, pd.Series | pd.DataFrame):
        return _as_series(given, "Ap")
    return yes_or_no("ap", given, f"Give True, False, {OWN_SERIES}.")


def _as_series(given: "pd.Series[float] | pd.DataFrame", unnamed: str) -> SolarSeries:
    """A monthly index from pandas. Plain numbers are never taken for dates, since 1985 or 198501 could be either."""
    if isinstance(given, pd.DataFrame):
        if given.shape[1] != 1:
            return SolarSeries.from_frame(given, unnamed)
        given = given.iloc[:, 0]
    name = given.name if isinstance(given.name, str) else unnamed
    index = given.index
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):
        years, months = index.year, index.month
    elif set(index.names) == {"year", "month"}:
        years, months = index.get_level_values("year"), index.get_level_values("month")
    else:
        raise InputError(
            f"The index of the series {name!r} must say which month each value is for. "
            "Make it dates, with pandas.to_datetime, or two levels named year and month."
        )
    return SolarSeries.from_frame(pd.DataFrame({"year": years, "month": months, "value": given.array}), name)


def _as_seasons(given: object) -> str | None:
    if isinstance(given, bool):
        return "harmonics" if given else "none"
    return None if given is None else one_of("seasonal term", given, SEASONS)


def _as_months(given: object) -> tuple[int, ...]:
    if given is None:
        return ALL_MONTHS
    remedy = Message(
        "Choose at least one month of the year, numbered from 1 to 12",
        Advice(Topic.NAMED_MONTHS, (" or named, as in ", Option("months", ((6, 7, 8), "June")))),
        ".",
    )
    months = set()
    for month in one_or_several(given):
        if isinstance(month, str) and len(month) >= 3:  # three letters tell any month from the others
            named = (number for number, name in enumerate(MONTH_NAMES.split(), 1) if name.startswith(month.lower()))
            month = next(named, month)
        months.add(require_whole_number("A month", month, remedy, least=1, most=12))
    if not months:
        raise InputError(remedy)
    return tuple(sorted(months))


DEFAULT_TERMS = Terms()


def as_terms(given: object) -> Terms:
    """The terms that a caller means by `Terms`, a dictionary of its fields, or None."""
    return as_settings("terms", given, DEFAULT_TERMS, 'Terms(solar="sunspots", field="H", months=(6, 7, 8))')


def as_model(given: object) -> int | None:
    """The number of one of `MODELS`, or None for the default terms."""
    if given is None:
        return None
    remedy = (
        "Choose a model from 1 to 10 (the 2017 paper's Table 3), or None for the default terms. "
        "Other terms go in terms=Terms(...), and a variogram in options=CovarianceOptions(...)."
    )
    return require_whole_number("model", given, remedy, least=1, most=len(MODELS))


def model_name(model: int | None) -> str:
    return "default terms" if model is None else f"model {model} ({', '.join(('flux', *MODELS[model]))})"


def model_in_words(model: int | None, symbols: bool = False) -> str:
    """What a model adds to the solar flux, in plain words, with the paper's number and perhaps its symbols."""
    if model is None:
        return "Default terms"
    letters = f": {', '.join(MODELS[model])}" if symbols and MODELS[model] else ""
    return f"{MODEL_WORDS[model - 1]} (model {model}{letters})"
