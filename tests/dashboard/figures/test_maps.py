import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from ionotrend import core
from ionotrend.core.reading.inputs import Data
from ionotrend.dashboard.figures import geography
from ionotrend.dashboard.figures.stations.station_map import station_map
from ionotrend.dashboard.figures.variogram import means
from ionotrend.dashboard.pages import station_map as page
from ionotrend.dashboard.rendering.interactive import structure
from ionotrend.dashboard.rendering.static import figure_bytes
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.settings import COLOURINGS, Settings

PACIFIC = [(35, 139), (-43, 172), (21, -158), (34, -120)]


def at(places):
    rows = [(f"S{row}", *place, 1980, month, 5.0 + row) for row, place in enumerate(places) for month in (1, 2)]
    return core.Records.from_frame(pd.DataFrame(rows, columns=["station", "lat", "lon", "year", "month", "foF2"]))


@seed(13)
@settings(max_examples=40, deadline=None)
@given(
    st.lists(st.tuples(st.floats(-90, 90), st.floats(-180, 180)), min_size=1, max_size=30),
    st.sampled_from(list(geography.PROJECTIONS)),
)
def test_any_stations_lie_inside_the_frame(places, projection):
    chart = station_map(at(places), projection)
    points = chart.layers["stations"].data
    assert projection in geography.POLAR or len(points["x"]) == len(places)
    for side, (low, high) in (("x", chart.x.limits), ("y", chart.y.limits)):
        assert ((low < points[side]) & (points[side] < high)).all()


@seed(13)
@settings(max_examples=300)
@given(st.lists(st.floats(-360, 360), min_size=1, max_size=60))
def test_no_longitudes_are_split_needlessly(longitudes):
    longitudes = np.round(longitudes, 4)
    narrowest = min(((longitudes - west + 1e-6) % 360).max() for west in longitudes)
    centre = geography.central_longitude(longitudes)
    drawn = geography.wrapped(longitudes - centre)
    assert np.ptp(drawn) <= (1 if centre else geography.ABOUT_AS_WIDE) * narrowest + 1e-3
    assert abs(drawn.min() + drawn.max()) / 2 <= geography.NEAR_GREENWICH


@pytest.mark.parametrize(
    ("longitudes", "centre"),
    [([170, -170], -180), ([130, 150], 140), ([-5, 40], 0), ([-90, 90], 0), (range(-175, 180, 25), 0)],
)
def test_greenwich_stays_only_where_it_does_about_as_well(longitudes, centre):
    assert geography.central_longitude(np.array(longitudes)) == centre


@pytest.mark.parametrize("centre", [-180, -100, 20, 150])
def test_land_is_cut_at_the_seam_and_joined_at_180_degrees(centre):
    land = geography.land(f"plate {centre}")
    assert land.is_valid
    assert land.area == pytest.approx(geography.land("plate").area, rel=1e-4)
    assert max(np.abs(np.diff(shapely.get_coordinates(part.exterior), axis=0)).max() for part in land.geoms) < 3.01
    assert shapely.contains_xy(land, *geography.project(f"plate {centre}", np.array([67.0]), np.array([180.0]))).all()


@pytest.mark.parametrize("projection", geography.PROJECTIONS)
def test_a_click_on_a_station_gives_its_place(projection):
    records = at(PACIFIC)
    chart = station_map(records, projection)
    points = chart.layers["stations"].data
    assert chart.projection != projection
    for x, y, code in zip(points["x"], points["y"], points["station"], strict=True):
        row = records.stations.index(code)
        assert geography.place_at(chart.projection, x, y) == (records.latitude[row], records.longitude[row])
    assert geography.place_at("robinson 150", 1.6e7, 8e6) is None


def test_marks_added_to_a_map_share_its_centre():
    layers = means.weights("", at(PACIFIC), np.full(4, 0.25), "robinson", ["S2"]).layers
    assert layers["pair"].data["x"] == layers["stations"].data["x"][2]
    layers = station_map(at(PACIFIC), "robinson", starred=PACIFIC[2]).layers
    assert layers["point"].data["x"] == layers["stations"].data["x"][2]


@pytest.mark.parametrize("colour_by", COLOURINGS)
def test_a_selection_changes_the_rings_and_nothing_else(network, colour_by):
    whole = Analysis(Data.of(network), Settings(colour_by=colour_by, years=(1975, 1990)))
    before, after = page.station_map(whole), page.station_map(whole.changed(stations=network.stations[:5]))
    assert (before.x, before.y, before.scale, before.caption) == (after.x, after.y, after.scale, after.caption)
    assert structure(before) == structure(after)
    assert [len(chart.layers["selected"].data["x"]) for chart in (before, after)] == [0, 5]

    points, scale = after.layers["stations"].data, after.scale
    assert tuple(points["key"]) == network.stations
    assert scale.label.endswith(")") and all(scale.label in tip for tip in points["tip"])
    assert (scale.low == -scale.high) == scale.diverging == (colour_by == "trend")
    unknown = np.isnan(points["value"]).sum()
    assert 0 < unknown == len(after.layers["unknown"].data["x"]) < len(network.stations)
    assert f"Crosses mark {unknown} station" in after.caption


@pytest.mark.parametrize("colour_by", COLOURINGS)
def test_the_map_stays_when_the_records_give_no_values(colour_by):
    chart = page.station_map(Analysis(Data.of(at([(40, -105)])), Settings(colour_by=colour_by)))
    assert chart.scale.low < chart.scale.high
    assert chart.caption or chart.layers["unknown"].is_empty
    assert figure_bytes(chart, "svg")
