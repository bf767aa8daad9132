"""Where and when records may lie, and how many stations they may hold."""

from ionotrend.core.errors import InputError

MOST_STATIONS = 2_000
YEARS = (1700, 2200)


def too_many_stations(source: str, count: int) -> InputError:
    return InputError(
        f"{source} names {count:,} or more stations or positions, and the limit is {MOST_STATIONS:,}. "
        "Check that the station column holds station codes."
    )


def checked_position(latitude: float, longitude: float, place: str) -> tuple[float, float]:
    """With the longitude from -180 to 180."""
    if not (abs(latitude) <= 90 and abs(longitude) <= 360):
        swapped = abs(longitude) <= 90 and abs(latitude) <= 360
        remedy = "The two look swapped: exchange them." if swapped else "Give both in degrees."
        raise InputError(f"{place}: there is no place at latitude {latitude:g}, longitude {longitude:g}. {remedy}")
    return latitude, longitude if -180 <= longitude < 180 else round((longitude + 180) % 360 - 180, 9)
