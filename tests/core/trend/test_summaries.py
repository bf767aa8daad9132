"""Each trend result states its finding briefly, and prints every note."""

import re
from dataclasses import replace
from functools import partial

import pytest

from ionotrend.core import (
    CovarianceOptions,
    Quantity,
    Terms,
    VariogramModel,
    compare_trends,
    fit_trend,
    simulated_network,
    station_trends,
    trend_windows,
)
from ionotrend.core.trend.breakdowns.windows import TrendWindows
from ionotrend.core.trend.model.departures import months_in_words
from ionotrend.core.trend.solving.running import Window
from ionotrend.dashboard.figures.trend.estimate import estimate_in_words
from ionotrend.dashboard.figures.trend.estimate import finding as page_finding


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


def numbers_in(words):
    return re.findall(r"[+−-]?[0-9][0-9.]*(?:e[+−-][0-9]+)?", words.replace("95%", ""))


@pytest.fixture(scope="module")
def few(network):
    return network.select(network.stations[:3])


@pytest.mark.parametrize("scale", [1e-9, 1e-4, 0.03, 0.2, 1, 2.5, 7, 400, 1e9])
@pytest.mark.parametrize("added", [-1, 0, 0.02])
def test_a_page_and_print_give_the_same_digits(few, scale, added):
    fit = fit_trend(few.with_values(scale * (few.values + added * (few.time - 1990))))
    printed = re.search("weighed by the data: (.*)", str(fit))[1]
    beside = page_finding(fit).headline.partition("it is ")[2]
    alone = estimate_in_words(fit.with_all_proxies)
    assert beside == f"{alone}."
    assert "-" not in alone
    assert len(numbers_in(printed)) == 3
    for shown, written in zip(numbers_in(alone), numbers_in(printed), strict=True):
        assert shown.replace("−", "-") == (written if float(written) else written[1:])


def test_with_no_interval_a_page_has_the_printed_trend_and_leaves_the_unit_alone(few):
    short = few.select(years=(1980, 1987))
    falling = replace(short, values=short.values - (short.time - 1980), quantity=Quantity("NmF2", "m-3"))
    fit = fit_trend(falling)
    printed = re.search(r"trend: -(\S+)", str(fit))[1]
    assert estimate_in_words(fit) == f"−{printed} m-3/year (no honest interval)"


@pytest.mark.parametrize(
    ("months", "words"),
    [
        ((5, 6, 7, 8), "May to August"),
        ((1, 2, 11, 12), "November to February"),
        ((6, 8), "June and August"),
        ((3, 6, 7, 8, 12), "March, June to August and December"),
        ((7,), "July"),
    ],
)
def test_months_are_named_in_runs(months, words):
    assert months_in_words(months) == words


@pytest.mark.parametrize("analyse", [fit_trend, trend_windows, station_trends, partial(compare_trends, groups=1988)])
def test_a_summary_names_what_is_not_the_default(few, analyse):
    assert "Choices" not in str(analyse(few))
    edited = few.masked(few.stations[0], 1975, 1975).with_break(few.stations[0], 1995)
    printed = str(analyse(edited, terms=Terms("sunspots", ap=True, seasons="none", months=(5, 6, 7, 8))))
    assert "Choices: May to August, with Ap, with no seasonal term, 1 mask and 1 break" in printed.splitlines()
    assert "sunspot number" in printed


@pytest.mark.parametrize("analyse", [fit_trend, partial(trend_windows, lengths=11)])
@pytest.mark.parametrize(
    ("method", "choices"),
    [("calibrated", ["Choices: hand-tuned variogram"]), ("published", ["Choices: blocks of 2 years"]), ("ols", [])],
)
def test_a_summary_names_the_proxy_and_only_the_options_that_its_method_heeds(network, analyse, method, choices):
    options = CovarianceOptions(block_years=2, pooled_model=VariogramModel("exponential", 0.05, 0.2, 0.4))
    printed = str(analyse(network.select(network.stations[:14], years=(1990, 2000)), method, 1, options=options))
    assert [line for line in printed.splitlines() if line.startswith("Choices")] == choices
    assert "F10.7" in printed
