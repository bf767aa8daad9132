"""Each trend result states its finding briefly, and prints every note."""

from dataclasses import replace

import pytest

from ionotrend.core import Quantity, fit_trend, simulated_network, station_trends, trend_windows
from ionotrend.core.trend.breakdowns.windows import TrendWindows
from ionotrend.core.trend.solving.running import Window


@pytest.mark.parametrize("analyse", [fit_trend, trend_windows, station_trends])
def test_a_long_list_of_notes_is_cut_in_the_repr_alone(analyse):
    network = simulated_network()
    notes = tuple(f"Remark <{number}>." for number in range(20))
    result = analyse(network.select(network.stations[:4]))
    result = replace(result, **{"_warnings" if analyse is fit_trend else "warnings": notes})
    assert len(repr(result).splitlines()) == 12
    assert "kHz/year" in repr(result)
    assert "Simulated data" in repr(result)
    assert all(note in str(result) for note in notes)
    assert "Remark &lt;0&gt;." in result._repr_html_()
    assert "<table" in result._repr_html_()


@pytest.mark.parametrize(
    ("trends", "finding"),
    [
        ((1.0, -1.0, -2.0), "negative in every one of 7 years or more"),
        ((1.0, 1.0, -2.0), "even the longest disagree in sign"),
        ((float("nan"),) * 3, "none could be fitted"),
    ],
)
def test_windows_state_their_sign(trends, finding):
    spans = ((1980, 1984), (1980, 1986), (1981, 1987))
    windows = tuple(Window(*span, trend) for span, trend in zip(spans, trends, strict=True))
    assert repr(TrendWindows("ols", 1, Quantity(), windows)).splitlines()[0].endswith(finding)
