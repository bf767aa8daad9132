from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from made_up import TREND

from ionotrend.core import InputError, SolarSeries, Terms, compare_trends, fit_trend, trend_windows
from ionotrend.core.geophysics.solar import solar_series
from ionotrend.core.trend.caveats import among_indices
from ionotrend.core.trend.checks.alternatives import alternatives, fit_alternatives, questions_that_matter
from ionotrend.core.trend.checks.sensitivity import TrendSpec
from ionotrend.core.trend.model.proxies import drift_against

FLUX = solar_series()
MONTHS = np.arange(12 * 1965, 12 * 2012)


def series(name, values, months=MONTHS):
    return SolarSeries(name, "", int(months[0]), tuple(None if np.isnan(value) else value for value in values))


# It follows the flux, but drifts by 5 sfu a decade and has wiggles of its own.
ERROR = 0.5 * (MONTHS / 12 - 1988) + 12 * np.random.default_rng(0).standard_normal(len(MONTHS))
DRIFTING = series("drifting", 3 + 0.01 * (FLUX.at(MONTHS) + ERROR))
SHORT = series("short", DRIFTING.values[300:], MONTHS[300:])
HOLED = series("holed", np.where(MONTHS % 40 == 0, np.nan, DRIFTING.values))


@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_planted_weights_and_a_planted_trend_come_back(network, share):
    driver = FLUX.at(network.months) + share * ERROR[network.months - MONTHS[0]]
    noise = 0.05 * np.random.default_rng(1).standard_normal(network.values.shape)
    values = 4 + 0.03 * driver + TREND * (network.time - 1988) + noise
    fit = fit_trend(network.with_values(np.where(network.observed, values, np.nan)), terms=Terms(["F10.7", DRIFTING]))
    weights = fit.proxy_weights
    assert weights["weight"].tolist() == pytest.approx([1 - share, share], abs=0.08)
    assert weights["lower"][1] < share < weights["upper"][1] < weights["lower"][1] + 0.3
    assert (fit.trend, fit.proxy) == (pytest.approx(TREND, abs=0.001), "F10.7 and drifting")


def test_every_order_gives_one_answer(network):
    records = network.select(network.stations[:6])
    fits = [fit_trend(records, terms=Terms(order)) for order in permutations([SHORT, HOLED, "sunspots"])]
    assert fits[0].proxy == "sunspot number and holed"
    for fit in fits[1:]:
        assert (fit.trend, fit.interval, fit.warnings) == (fits[0].trend, fits[0].interval, fits[0].warnings)
        assert fit.proxy_weights.equals(fits[0].proxy_weights)


def test_the_consensus_favours_no_proxy_by_its_name_unit_or_sign(network):
    """Names set the fixed order, so new ones show whether the fit itself is free of it."""
    spots = solar_series("sunspots").at(MONTHS)
    early = np.where(MONTHS < 12 * 1970, np.nan, spots)  # gaps that cost no value, whichever comes first
    values = (FLUX.at(MONTHS), 900 - 3 * early, np.array(DRIFTING.values))
    records = network.select(network.stations[:6])
    fits = [fit_trend(records, terms=Terms(list(map(series, names, values)))) for names in ("abc", "cab", "bca")]
    weights = fits[0].proxy_weights.set_index("proxy").to_numpy()
    for fit, names in zip(fits[1:], ("cab", "bca"), strict=True):
        assert (fit.trend, *fit.interval) == pytest.approx((fits[0].trend, *fits[0].interval), rel=1e-5)
        assert fit.proxy_weights.set_index("proxy").loc[list(names)].to_numpy() == pytest.approx(weights, abs=1e-4)


def test_a_proxy_that_misses_most_of_the_record_does_not_decide_the_months(network):
    late = replace(SHORT, name="F10.7", first_month=12 * 2000, values=SHORT.values[120:])
    fit = fit_trend(network, terms=Terms([late, DRIFTING]))
    assert (fit.proxy, fit.records.observed.sum()) == ("drifting", network.observed.sum())


def test_the_fit_with_all_proxies_goes_beside_the_chosen_one(network):
    fit = fit_trend(network)
    assert fit.with_all_proxies.trend == fit_trend(network, terms=Terms(["F10.7", "sunspots"])).trend
    loaded = among_indices(fit, {"F10.7": FLUX, "Ap": solar_series("Ap"), "a": DRIFTING, "b": SHORT})
    assert (loaded.with_all_proxies.proxy, loaded.with_all_proxies.records.years) == (
        "F10.7 and drifting",
        (1970, 2005),
    )
    assert fit_trend(network, terms=Terms(None)).with_all_proxies is None


@pytest.mark.parametrize(
    ("further", "words"),
    [(SHORT, "lacks too many months of 1970–2005"), (series("twin", 2 * FLUX.at(MONTHS) - 1), "adds nothing")],
)
def test_a_proxy_that_cannot_be_weighed_changes_nothing_and_is_named(network, further, words):
    fit = fit_trend(network, terms=Terms(["F10.7", further]))
    assert (fit.trend, fit.proxy) == (fit_trend(network).trend, "F10.7")
    assert any(words in warning for warning in fit.warnings)


def test_breakdowns_name_only_the_proxies_and_the_years_that_were_fitted(network):
    records = network.select(network.stations[:6])
    assert "Fitted allowing for F10.7\n" in str(compare_trends(records, 1988, terms=Terms(["F10.7", SHORT])))
    windows = trend_windows(records, "ols", terms=Terms(SHORT), lengths=31)
    assert any(warning.startswith("Only 1990–2005 could be fitted") for warning in windows.warnings)
    assert not any("could be fitted" in warning for warning in trend_windows(records, "ols", lengths=31).warnings)


def test_gaps_in_a_further_proxy_cost_no_values(network):
    fit = fit_trend(network, terms=Terms(["F10.7", HOLED]))
    assert fit.records.observed.sum() == network.observed.sum()
    assert any("holed lacks" in warning for warning in fit.warnings)


def test_a_series_that_is_no_measure_of_the_sun_is_named(network):
    records = network.select(network.stations[:6])
    fit = fit_trend(records, terms=Terms(["F10.7", "sunspots", series("unrelated", ERROR)]))
    assert [warning.split(" (")[0] for warning in fit.warnings if "blurs" in warning] == [
        "unrelated hardly follows F10.7"
    ]


def test_lists_of_proxies():
    assert Terms(["f10.7"]) == Terms(("F10.7", "F10.7")) == Terms()
    assert Terms(["F10.7", "sunspots"]).using({"sunspots": DRIFTING}).proxies == (FLUX, DRIFTING)
    for slip in (lambda: Terms(["F10.7", None]), lambda: Terms([DRIFTING, replace(SHORT, name="drifting")]),
                 lambda: Terms().using({"f107": DRIFTING}), lambda: Terms().using(DRIFTING)):  # fmt: skip
        with pytest.raises(InputError):
            slip()


def test_a_planted_drift_is_measured():
    assert drift_against(DRIFTING, FLUX, (1965, 2011)).per_decade == pytest.approx(5, abs=1)


def test_a_short_proxy_is_compared_on_its_own_years(network):
    planned = [
        each for each in alternatives(network, TrendSpec(), (FLUX, DRIFTING, SHORT)) if each.question != "Method"
    ][:6]
    frame = fit_alternatives(network, planned).run()
    labels = ["F10.7", "drifting", "Both together", "short, 1990–2005", "F10.7, 1990–2005", "Suspects mended"]
    assert frame["choice"].tolist() == labels
    assert frame["trend"][4] == fit_trend(network.select(years=(1990, 2005))).trend
    assert questions_that_matter(fit_trend(network), frame) == ["Proxy"]


def test_a_station_that_lies_in_one_run_of_years_does_not_cost_the_weights(network):
    fit = fit_trend(network.select(["AL945", "AN438", "AT138", "BC840"]), terms=Terms(["F10.7", "sunspots"]))
    assert fit.proxy_weights["weight"].sum() == pytest.approx(1)
