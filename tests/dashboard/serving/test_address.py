"""A selection of any size fits in an address that servers accept."""

from urllib.parse import parse_qs

import numpy as np
import pytest
from samples import make_records

from ionotrend.dashboard.serving.address import from_query, to_query
from ionotrend.dashboard.workspace.settings import Settings

NGINX_LINE = 8192  # bytes
TORNADO_FIELDS = 1000


@pytest.fixture(scope="module")
def many():
    return make_records(np.ones((2500, 2)))


@pytest.mark.parametrize("count", [0, 1, 250, 400, 999, 1250, 1501, 2499])
def test_a_reload_keeps_a_selection_of_any_size(many, count):
    chosen = set(np.random.default_rng(0).choice(many.stations, count, replace=False))
    settings = Settings(stations=tuple(code for code in many.stations if code in chosen))
    query = to_query(settings, many, "tab")
    assert len(query) < NGINX_LINE / 2 + 100
    assert from_query(parse_qs(query, max_num_fields=TORNADO_FIELDS), Settings(), many) == settings


def test_bits_that_are_damaged_or_for_other_stations_select_nothing(many):
    (bits,) = parse_qs(to_query(Settings(stations=many.stations[:999]), many, ""))["ticked"]
    assert from_query({"ticked": [bits]}, Settings(), many.select(many.stations[1:])) == Settings()
    for damaged in (bits[:-40], bits[:-41], bits[1:], "é", ""):
        assert from_query({"ticked": [damaged]}, Settings(), many) == Settings()


def test_an_old_bookmark_that_names_many_stations_still_opens(many):
    chosen = many.stations[:900]
    assert from_query({"station": list(chosen)}, Settings(), many).stations == chosen
