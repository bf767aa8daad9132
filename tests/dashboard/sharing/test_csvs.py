"""Every card's CSV holds the core's result. A check gives the columns to expect, and never looks at a chart."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from loopback import giro_reply
from made_up import faulty_network

from ionotrend import core
from ionotrend.core.arrays import month_label, observed_mean
from ionotrend.core.distance import EARTH_RADIUS_KM
from ionotrend.core.functional.scaling import PAPER_SCALING, amplitude_ratios, magnetic_latitude
from ionotrend.core.geophysics.solar import solar_series
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.inputs import Data
from ionotrend.core.reading.loader import load_dataset
from ionotrend.core.reading.monthly.daily_curve import daily_curves
from ionotrend.core.reading.monthly.hour_by_month import hour_by_month
from ionotrend.core.records.edits import Edit
from ionotrend.core.spatial.intervals import pointwise_intervals
from ionotrend.core.spatial.models import semivariance_at
from ionotrend.core.trend.breakdowns.by_hour import trend_by_hour
from ionotrend.core.trend.breakdowns.stations import leave_one_out
from ionotrend.core.trend.checks import diagnostics
from ionotrend.core.trend.checks.sensitivity import paper_table, predictor_table
from ionotrend.core.trend.model.proxies import drift_against
from ionotrend.dashboard.figures.content import Finding, Framed
from ionotrend.dashboard.figures.names import TEST_NAMES
from ionotrend.dashboard.pages.catalogue import PAGES
from ionotrend.dashboard.pages.slides import SOURCES
from ionotrend.dashboard.sharing.exports import export
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.dropped_files import DroppedFiles
from ionotrend.dashboard.workspace.fetching import archive_of
from ionotrend.dashboard.workspace.fitting import fitting
from ionotrend.dashboard.workspace.settings import Group, Settings, Tuning
from ionotrend.dashboard.workspace.targets import (
    KINDS,
    Covariances,
    Curves,
    FirstScores,
    PooledResiduals,
    SecondScores,
    YearResiduals,
    is_numbered,
)
from ionotrend.dashboard.workspace.topics import (
    comparisons,
    correlation,
    functional,
    one_station,
    simulations,
    spatial,
    trends,
)
from ionotrend.dashboard.workspace.uploads import overlaps

pytestmark = pytest.mark.xdist_group("csvs")  # the results are computed once

CODES = ("AL945", "BC840", "BP440", "DB049", "EB040", "IR352", "JR055", "MO155", "PQ052", "RL052", "RO041", "SO148")
OPEN, YEAR = "RL052", 1982
LATITUDE, LONGITUDE, HOUR = "Latitude (°N)", "Longitude (°E)", "Local solar time (hours)"
SPARSE = core.ReadOptions(min_days=1)
TUNED = core.VariogramModel("exponential", 0.02, 0.08, 0.3)


def soundings():
    """Twelve years of two soundings a month at one station, and one that is impossible."""
    random = np.random.default_rng(0)
    rows = [
        f"ZZ001,40,0,{year}-{month:02d}-15 {hour}:00,{7 + np.cos(month / 2) + random.normal(0, 0.3):.2f}"
        for year in range(1980, 1992)
        for month in range(1, 13)
        for hour in (12, 15)
    ]
    text = "\n".join(["station,lat,lon,time,foF2", *rows, "ZZ001,40,0,1985-03-16 12:00,-4.5"])
    return Upload("soundings.csv", text.encode())


@pytest.fixture(scope="module")
def scenes():
    """Each card gets the least data that fill it."""
    records = faulty_network().select(CODES, years=(1980, 2003))
    data = Data.of(records).with_edits([Edit("mask", OPEN, "1990-01", "1990-06")])
    settings = Settings(CODES[:-1], opened=OPEN, groups=(Group("West", CODES[:2]),), runs=2, study_runs=2)
    whole = Analysis(data, settings)
    hourly = Data(load_dataset([soundings()], None, SPARSE), SPARSE)
    ebre = replace(records.select("EB040"), first_month=12 * 1993)
    return {
        "whole": whole,
        "short": whole.changed(years=(1980, 1984)),
        "tiny": whole.changed(stations=CODES[3:9], years=(1980, 1984)),
        "hourly": Analysis(hourly, Settings(opened="ZZ001")),
        "dropped": Analysis(Data.of(ebre), dropped_files=DroppedFiles([Upload("new", giro_reply("EB040", 2016))])),
    }


# Columns that many tables share


def dates(months):
    return {"Year": months // 12, "Month": months % 12 + 1}


def sites(records):
    return {"Station": records.stations, LATITUDE: records.latitude, LONGITUDE: records.longitude}


def values(records, heading="foF2 (MHz)", of=None):
    frame = (records if of is None else replace(records, values=of)).to_frame()
    return {"Station": frame["station"], "Year": frame["year"], "Month": frame["month"], heading: frame["value"]}


def monthly(records, columns):
    return pd.DataFrame(dates(records.months) | columns).dropna(subset=list(columns), how="all")


def band(lower, upper, unit="MHz"):
    return {f"95% lower ({unit})": lower, f"95% upper ({unit})": upper}


def rates(frame, **others):
    """`others` are headings, by the core's names for their columns."""
    found = {"Trend (kHz/year)": 1000 * frame["trend"], "Standard error (kHz/year)": 1000 * frame["standard_error"]}
    if "lower" in frame:
        found |= band(1000 * frame["lower"], 1000 * frame["upper"], "kHz/year")
    return found | {"P": frame["p_value"]} | {heading: frame[name] for name, heading in others.items()}


def fits(*results):
    return rates(pd.concat([fit.to_frame() for fit in results], ignore_index=True))


def fit_of(a):
    return trends.fit(a, getattr(a.settings.target, "method", None)).result


def result_of(job):
    return job.so_far()[0]


# Stations


def station_map(a):
    years = a.records.to_frame().groupby("station").size() / 12
    return sites(a.records) | {"Record length (years)": years, "Selected": [code != "SO148" for code in CODES]}


def curves(a):
    means = [spatial.mean(a, method).result for method in ("simple", "M2")]
    flux = {"Solar flux F10.7 (sfu)": solar_series().at(a.records.months)}
    return [
        values(a.selected) | {"Series": "Selected station"},
        values(a.records.select("SO148")) | {"Series": "Other station"},
        *(monthly(mean.records, {"foF2 (MHz)": mean.curve}) for mean in means),
        monthly(a.records, flux),
    ]


def coverage(a):
    frame = a.records.to_frame().sort_values("lat", kind="stable")
    frame["when"] = 12 * frame["year"] + frame["month"] - 1
    runs = frame.groupby(((frame["when"].diff() != 1) | (frame["lat"].diff() != 0)).cumsum())
    first, last = runs.first(), runs.last()
    return {
        "Station": first["station"],
        LATITUDE: first["lat"],
        LONGITUDE: first["lon"],
        "First month": first["when"].map(month_label),
        "Last month": last["when"].map(month_label),
        "Months": runs.size(),
        "Selected": first["station"] != "SO148",
    }


def suspects(frame):
    sizes = {"Size (MHz)": frame["size"], "Effect (kHz/year)": 1000 * frame["effect"]}
    return {"Station": frame["station"], "First month": frame["first"], "Last month": frame["last"]} | sizes


def one_stations(a, **columns):
    whole = a.data.reading.records.select(OPEN)
    masked = (whole.time > 1990) & (whole.time < 1990.5)
    return values(whole) | {name: part[whole.observed[0]] for name, part in (columns | {"Masked": masked}).items()}


def difference(a):
    record = one_station.record(a)
    yearly = pd.Series(record.difference).groupby(record.whole.months // 12).transform("mean").to_numpy()
    return one_stations(a, **{"Difference (MHz)": record.difference, "Yearly mean difference (MHz)": yearly})


def station_hours(a):
    medians = pd.DataFrame(hour_by_month(a.data.dataset, a.data.options, "ZZ001", ())).stack().dropna()
    hours, months = (medians.index.get_level_values(level) for level in (0, 1))
    return {HOUR: hours, "Month": months + 1, "Median foF2 (MHz)": medians}


# The fitter


def variogram(a):
    fit = fitting(a)
    points, unit = fit.points, fit.unit and f" ({fit.unit})"

    def bins(frame):
        return {
            "Straight-line distance (km)": frame["lag"] * EARTH_RADIUS_KM,
            f"Semivariance{unit}": frame["semivariance"],
            "Pairs": frame["pairs"],
            "Differences": frame["count"],
        }

    shared = points.pair_overlap > 0
    pairs = {
        "First station": np.array(fit.records.stations)[points.pairs.first[shared]],
        "Second station": np.array(fit.records.stations)[points.pairs.second[shared]],
        "Straight-line distance (km)": points.pairs.distance[shared] * EARTH_RADIUS_KM,
        f"Semivariance{unit}": points.pair_semivariance[shared],
    }
    parts = [bins(points.to_frame()) | (band(*pointwise_intervals(points), fit.unit) if fit.intervals else {})]
    parts += [bins(fit.by_direction.to_frame())] if fit.by_direction else []
    frame = pd.concat(map(pd.DataFrame, [*parts, pairs]))
    chords = frame["Straight-line distance (km)"].to_numpy() / EARTH_RADIUS_KM
    models = {
        f"Model{unit}": semivariance_at(TUNED, chords),
        f"Automatic fit{unit}": semivariance_at(fit.automatic, chords),
        f"Nugget{unit}": TUNED.nugget,
        f"Partial sill{unit}": TUNED.partial_sill,
        "Range (km)": TUNED.range_km,
    }
    return frame.assign(**models)


def field(a):
    result = spatial.field(a).result
    grid, month = result.to_frame(), spatial.map_month(a)
    headings = {"year": "Year", "month": "Month", "lat": LATITUDE, "lon": LONGITUDE, "value": "foF2 (MHz)"}
    headings |= {"standard_error": "Standard error (MHz)", "anomaly": "Anomaly (MHz)", "support": "Support"}
    readings = a.selected.to_frame().query(f"12 * year + month - 1 == {month}")
    anomalies = result.station_anomalies[~np.isnan(result.station_anomalies)]
    return [
        grid.rename(columns=headings),
        readings.assign(anomaly=anomalies).drop(columns="station").rename(columns=headings),
    ]


def mean_curve(a):
    weighted, plain = core.estimate_mean(a.selected, model=TUNED), core.estimate_mean(a.selected, "simple")
    return monthly(a.selected, {"Weighted mean (MHz)": weighted.curve, "Plain mean (MHz)": plain.curve})


def mean_shift(a):
    plain = core.estimate_mean(a.selected, "simple").curve
    in_use, automatic = (spatial.mean(each, "M2").result.curve - plain for each in (a, a.untuned()))
    columns = {"Weighted less plain, model in use (MHz)": in_use, "Weighted less plain, automatic fit (MHz)": automatic}
    return monthly(a.selected, columns)


def models(a):
    choice = spatial.choice(a).result
    return {
        "Model": [each.name for each in choice.candidates],
        "Error (MHz)": [each.rms_error for each in choice.candidates],
        "Chosen": np.arange(len(choice.candidates)) == choice.chosen,
        "In use": False,
    }


def weights(result):
    return sites(result.records) | {"Weight (%)": 100 * result.weights}


def yearly_models(a):
    frame = fit_of(a).yearly_frame()
    variances = {
        f"{name.replace('_', ' ').capitalize()} (MHz²)": frame[name]
        for name in ("mean_square", "partial_sill", "nugget")
    }
    ranges = frame["range"].where(frame["family"] != "flat") * EARTH_RADIUS_KM
    return {"Year": frame["year"], "Stations": frame["stations"], "Range (km)": ranges} | variances


def field_scores(a):
    target, fields = a.settings.target, correlation.score_fields(a)
    part = getattr(fields, target.side)
    unit = part.records.quantity.unit
    return sites(part.records) | {f"Score ({unit})" if unit else "Score": part.scores[:, target.component - 1]}


# Components and the correlation test


def components(a, method="CM2"):
    return functional.components(a, method).result


def component(a, index):
    weighted, plain = (components(a, method).functions[index] for method in ("CM2", "standard"))
    columns = {"Station weights (CM2)": weighted, "Unweighted": plain * np.sign(plain @ weighted)}
    return monthly(components(a).records, {f"Component {index + 1}, {name}": part for name, part in columns.items()})


def explained(a):
    frame = pd.concat([components(a, method).to_frame() for method in ("CM2", "standard")])
    shares = {"Share of variance (%)": 100 * frame["explained"], "Cumulative share (%)": 100 * frame["cumulative"]}
    return pd.DataFrame({"Component": frame["component"], "Eigenvalue (MHz²)": frame["eigenvalue"]} | shares)


def perturbed(a, index):
    result = components(a)
    mean, step = result.mean.curve, 2 * result.eigenvalues[index] ** 0.5 * result.functions[index]
    columns = {"Mean (MHz)": mean, "Mean plus 2 SD (MHz)": mean + step, "Mean less 2 SD (MHz)": mean - step}
    return monthly(result.records, columns)


def prepared_mean(a):
    mean, plain = components(a).mean, components(a, "standard").mean
    return monthly(
        mean.records, {"Weighted mean (MHz)": mean.curve, "Plain mean (MHz)": plain.curve} | band(*mean.band)
    )


def preparation(a):
    steps = functional.prepared(a).result
    columns = {
        "Observed (MHz)": steps.chosen.values[0],
        "Filled (MHz)": np.where(steps.chosen.observed[0], np.nan, steps.filled.values[0]),
        "Smoothed (MHz)": steps.smoothed.values[0],
        "Scaled (MHz)": steps.curves.values[0],
    }
    return monthly(steps.curves, columns)


def scaling(a):
    records = functional.prepared(a).result.smoothed
    magnetic = magnetic_latitude(records)
    return sites(records) | {
        "Magnetic latitude (°N)": magnetic,
        "Ratio to the reference station": amplitude_ratios(records),
        "Fit in magnetic latitude": core.fit_latitude_scaling(records)(magnetic),
        "Fit in geographic latitude": core.fit_latitude_scaling(records, False)(records.latitude),
        "The paper's curve": PAPER_SCALING(magnetic) / PAPER_SCALING(np.abs(magnetic).min()),
    }


def rebuilt(a):
    result = components(a)
    return monthly(result.records, {"Prepared (MHz)": result.records.values[0], "Rebuilt (MHz)": result.rebuilt(2)[0]})


def five_means(a):
    means = [functional.prepared_mean(a, method).result for method in ("simple", "M1a", "M1b", "M2", "M3")]
    return [
        dates(mean.records.months)
        | {"Mean (MHz)": mean.curve, "Less the plain mean (MHz)": mean.curve - means[0].curve}
        | (band(*mean.band) if mean.method == "M2" else {})
        for mean in means
    ]


def p_values(results):
    frame = pd.concat([result.to_frame() for result in results], ignore_index=True)
    return {f"P, {name}": frame[test] for test, name in TEST_NAMES.items()} | {
        "Step of simulated P": frame["resolution"]
    }


def by_p(a):
    results = [correlation.test(a, p).result for p in range(1, 8)]
    shares = 100 * results[0].x.explained[:7].cumsum()
    return {"Components (p)": range(1, 8), "Variance (%)": shares} | p_values(results)


def by_scaling(a):
    preparations = (core.Preparation(scaling=scaling) for scaling in ("fitted", "paper", "none"))
    return p_values([correlation.test(a.changed(preparation=each)).result for each in preparations])


def scatter(a, index):
    fields = correlation.score_fields(a)
    second = fields.y.records.quantity.label
    scores = {f"First field: score {index + 1} of foF2 (MHz)": fields.x.scores[:, index]}
    return sites(fields.x.records) | scores | {f"Second field: score 1 of {second}": fields.y.scores[:, 0]}


def score_models(a):
    frame = pd.concat([model.to_frame() for model in correlation.test(a, 7).result.models.values()], ignore_index=True)
    ranges = frame["range_km"].where(frame["family"] != "flat")
    return {"Nugget": frame["nugget"], "Partial sill": frame["partial_sill"], "Range (km)": ranges}


def paired_curves(a):
    fields = correlation.score_fields(a)
    return [
        values(part.records, "Departure from the mean", part.records.values - part.mean.curve) | {"Field": name}
        for name, part in (("First", fields.x), ("Second", fields.y))
    ]


# Trends


def yearly_means(a, fit):
    levels = diagnostics.yearly_levels(fit)
    since = levels["time"] - fit.centre_year
    ends = np.sort(np.outer(since, fit.interval), axis=1)
    return {
        "Year": levels["time"] - 0.5,
        "Partial residual (MHz)": levels["mean"],
        "Standard error (MHz)": levels["standard_error"],
        "Stations": levels["stations"],
        "Values": levels["values"],
        "Trend line (MHz)": fit.trend * since,
        "Trend (kHz/year)": 1000 * fit.trend,
    } | band(*ends.T)


def with_station_curves(a):
    fit = fit_of(a)
    return [yearly_means(a, fit), values(fit.records, "Partial residual (MHz)", fit.partial_residuals)]


def proxy_trends(a):
    frame = result_of(trends.alternatives_job(a)).query("question == 'Proxy'").reset_index()
    shares = fit_of(a).with_all_proxies.proxy_weights.set_index("proxy").reindex(frame["choice"]).reset_index()
    columns = {"Weight": shares["weight"], "Weight, 95% lower": shares["lower"], "Weight, 95% upper": shares["upper"]}
    return rates(frame, choice="Proxy") | columns


def proxy_drifts(a):
    drift = drift_against(solar_series("sunspots"), solar_series(), a.selected.years)
    departures = {"Departure from F10.7 (sfu)": drift.departures, "Drift (sfu/decade)": drift.per_decade}
    return {"Proxy": drift.name, "Year": np.arange(1980, 2004)} | departures


def comparison(a, way):
    return rates(comparisons.comparison(a, way).result.to_frame(), group="Group", stations="Stations", values="Values")


def station_trends(a):
    headings = {"station": "Station", "lat": LATITUDE, "lon": LONGITUDE, "weight": "Weight"}
    return rates(core.station_trends(a.selected).to_frame(), **headings, first_year="First year", last_year="Last year")


def left_out(a):
    frame = result_of(a.jobs.get("leave-one-out", leave_one_out, a.selected, trends.spec(a).relevant()))
    return rates(frame, station="Station left out") | {"Trend of all stations (kHz/year)": 1000 * fit_of(a).trend}


def error_bars(a):
    frame = result_of(simulations.error_bar_job(a)).to_frame()
    return {
        "Runs": frame["runs"],
        "No answer": frame["no_answer"],
        "False alarms (%)": 100 * frame["false_alarms"],
        "± Monte Carlo error": 100 * frame["monte_carlo_error"],
        "RMS error (kHz/year)": 1000 * frame["rms_error"],
        "Smallest detectable trend (kHz/year)": 1000 * frame["detectable_trend"].where(frame["method"] == "calibrated"),
    }


def residuals(a):
    return monthly(a.selected, {"Mean residual (MHz)": observed_mean(fit_of(a).residuals, axis=0)})


def autocorrelation(a):
    left = fit_of(a).residuals
    return {
        "Lag (months)": range(1, 37),
        "Correlation at the stations": diagnostics.autocorrelation(left),
        "Correlation of their mean": diagnostics.autocorrelation(observed_mean(left, axis=0)[None]),
    }


def coefficients(a):
    frame = fit_of(a).coefficients.set_axis(["Term", "Estimate", "Standard error", "P", "Unit"], axis=1)
    return [frame.iloc[-1:], frame.iloc[:-1]]


def predictors(a):
    frame = predictor_table(a.selected).drop(columns="predictor")
    return frame.set_axis(["Unit", "Minimum", "25%", "Median", "75%", "Maximum"], axis=1)


def papers_table(a, method, **others):
    spec = trends.spec(a, method).relevant()
    frame = result_of(a.jobs.get(f"table {method}", paper_table, a.selected, method, spec.terms, spec.options))
    return rates(frame, model="Model", **others)


def windows(a, method):
    return rates(trends.windows_so_far(a, method)[0].to_frame(), first_year="First year", last_year="Last year")


def study(a, name):
    frame = result_of(simulations.study_job(a, name)).to_frame()
    cases = {"Stations": frame["stations"], "Runs": 2}
    if name in ("mean", "components"):
        errors = {"Mean absolute error": frame["error"], "Monte Carlo error": frame["monte_carlo_error"]}
        gains = {"Ratio to the standard method's": frame["ratio"], "Gain (Monte Carlo errors)": frame["gain"]}
        return cases | errors | gains | {"Method": frame["method"]}
    headings = {"p": "Components (p)", "correlation": "Correlation", "field": "Score field", "test": "Test"}
    shares = {"Rejections (%)": 100 * frame["rejections"], "Monte Carlo error (%)": 100 * frame["monte_carlo_error"]}
    return cases | shares | {heading: frame[name] for name, heading in headings.items() if name in frame}


# Data


def daily(dataset):
    (curve,) = daily_curves(dataset, core.ReadOptions())
    columns = {
        "Station": curve.station,
        HOUR: curve.hours,
        "Median foF2 (MHz)": curve.medians,
        "Soundings": curve.counts,
    }
    return pd.DataFrame(columns).dropna()


def dropped(a):
    return a.dropped_files.outcome(a.data.options)


def trends_by_hour(a):
    job = a.jobs.get("hours", trend_by_hour, a.data.dataset, a.data.options, trends.spec(a), None, None, ())
    return rates(result_of(job), hour=HOUR)


def account(a):
    reading = a.data.reading
    return {"Count": [reading.rows_read, *reading.dropped.values(), reading.rows_kept, reading.repaired]}


def joins(a):
    (join,) = overlaps(a)
    counts = {"Shared months": len(join.differences), "New months": join.added.sum()}
    return {"Station": ["EB040"], "New less loaded (MHz)": np.median(join.differences)} | counts


def overlap(a):
    (join,) = overlaps(a)
    return monthly(join, {"Loaded foF2 (MHz)": join.loaded, "New foF2 (MHz)": join.new})


def catalogue(a):
    frame = archive_of(a.settings.wanted).stations()
    places = {"Station": frame["station"], LATITUDE: frame["lat"], LONGITUDE: frame["lon"]}
    return places | {"Loaded": frame["station"] == "EB040", "Chosen": False}


def preview(a):
    stations, times, read = zip(*a.dropped_files.shown.rows, strict=True)
    return {"1: Station": stations, "2: Time": times, "3: foF2": read}


def each(pattern, cases, check):
    return {pattern.format(name): lambda a, case=case: check(a, case) for name, case in cases.items()}


def named(*names):
    return dict(zip(names, names, strict=True))


FIRST_TWO = {1: 0, 2: 1}
# By the scene, and then by the card.
CHECKS = {
    "whole": {
        "station-map": station_map,
        "curves": curves,
        "station-count": lambda a: monthly(a.selected, {"Stations": a.selected.observed.sum(axis=0)}),
        "coverage": coverage,
        "suspects": lambda a: suspects(one_station.all_suspects(a)),
        "station-curve": lambda a: one_stations(a, **{"Predicted (MHz)": one_station.record(a).expected}),
        "network-trend": lambda a: fits(fit_of(a), one_station.unedited_trend(a), one_station.trend_without(a)),
        "station-difference": difference,
        "station-suspects": lambda a: suspects(one_station.suspects(a)),
        "station-calendar": one_stations,
        "station-flux": lambda a: one_stations(
            a, **{"Solar flux F10.7 (sfu)": solar_series().at(one_station.record(a).whole.months)}
        ),
        "partial-residuals": with_station_curves,
        "proxy-drifts": proxy_drifts,
        **each("by-{}", named(*comparisons.WAYS), comparison),
        "group-map": lambda a: sites(a.selected) | {"Group": ["West"] * 2 + [None] * 9},
        "station-trends": station_trends,
        **each("study-{}", named("mean", "components", "size", "power"), study),
    },
    "short": {
        "field": field,
        "component-mean": prepared_mean,
        "explained": explained,
        **each("component-{}", FIRST_TWO, component),
        **each("perturbed-{}", FIRST_TWO, perturbed),
        **each(
            "scores-{}",
            FIRST_TWO,
            lambda a, n: sites(components(a).records) | {"Score (MHz)": components(a).scores[:, n]},
        ),
        "before-after": preparation,
        "scaling": scaling,
        "rebuilt": rebuilt,
        "means": five_means,
        "against-p": by_p,
        "p-values": by_p,
        **each("scatter-{}", {1: 0, 2: 1, 3: 2, 4: 3}, scatter),
        "score-models": score_models,
        "by-scaling": by_scaling,
        "paired-curves": paired_curves,
        "residual-calendar": residuals,
        "autocorrelation": autocorrelation,
        "quantiles": lambda a: dict(
            zip(
                ("Normal quantile (SD)", "Residual (SD)"),
                diagnostics.normal_quantiles(fit_of(a).residuals),
                strict=True,
            )
        ),
        "coefficients": coefficients,
        "table-2": predictors,
    },
    "tiny": {
        "forest": lambda a: [fits(fit_of(a)), rates(result_of(trends.alternatives_job(a)))],
        "proxy-trends": proxy_trends,
        "leave-one-out": left_out,
        "error-bar-check": error_bars,
        "table-3": lambda a: papers_table(a, "ols"),
        "table-4": lambda a: papers_table(a, "published", max_lag="Maximum lag (chord)"),
        **each("windows-{}", named("calibrated", "ols", "published"), windows),
        "window-fit": lambda a: yearly_means(a, trends.window_fit(a)),
    },
    "hourly": {
        "station-hours": station_hours,
        "hour-by-month": lambda a: rates(result_of(comparisons.hour_by_month_job(a)), hour=HOUR, month="Month"),
        "by-hour": trends_by_hour,
        "daily": lambda a: daily(a.data.dataset),
        "repairs": lambda a: [values(a.records), {"Station": ["ZZ001"], "Year": 1985, "Month": 3, "foF2 (MHz)": -4.5}],
        "account": account,
        "sources": lambda a: {"Rows": [289], "SHA-256": a.data.dataset.files[0].sha256},
    },
    "dropped": {
        "recognised": lambda a: {"File": ["new"], "Rows": dropped(a).dataset.files[0].rows},
        "preview": preview,
        "file-notes": lambda a: {"Note": dropped(a).records.notes},
        "dropped-daily": lambda a: daily(dropped(a).dataset),
        "joins": joins,
        "overlap": overlap,
        "catalogue": catalogue,
    },
}
SLOTS = ("fitter", "weights", "effect", "second-effect", "third-effect")
OF_SCORES = (by_p, field_scores, lambda a: scatter(a, 0), by_p)
TREND_CHANGE, FITTED = lambda a: fits(fit_of(a.untuned()), fit_of(a)), lambda a: yearly_means(a, fit_of(a))
# What the four cards beside the fitter show.
EFFECTS = {
    Curves: (lambda a: weights(core.estimate_mean(a.selected, model=TUNED)), mean_curve, models, mean_shift),
    Covariances: (lambda a: weights(components(a)), lambda a: component(a, 0), lambda a: component(a, 1), explained),
    PooledResiduals: (TREND_CHANGE, FITTED, autocorrelation, residuals),
    YearResiduals: (TREND_CHANGE, yearly_models, yearly_models, FITTED),
    FirstScores: OF_SCORES,
    SecondScores: OF_SCORES,
}
# Sentences and slides, which have no download.
WORDS = {"finding", "cross-validation", "station-finding", "station-part", "plan", "slide-preview"}


def every_card():
    for page in (SOURCES | PAGES).values():
        for card in page.cards:
            if card.name in SLOTS:
                yield from (pytest.param(card, kind, id=f"{card.name} of {kind.__name__}") for kind in KINDS)
            elif card.name != "finding":
                yield pytest.param(card, None, id=card.name)


def set_up(scenes, card, kind):
    """The analysis for this card, and its check."""
    if kind:
        target = kind(YEAR if kind is YearResiduals else 1) if is_numbered(kind) else kind()
        analysis = scenes["short"].changed(target=target, tunings={target: Tuning(model=TUNED)}, cloud=True)
        return analysis, (variogram, *EFFECTS[kind])[SLOTS.index(card.name)]
    for scene, checks in CHECKS.items():
        if card.name in checks:
            return scenes[scene].changed(station_curves=card.name == "partial-residuals"), checks[card.name]
    pytest.fail(f"The card {card.name} needs a check in CHECKS.")


@pytest.mark.parametrize(("card", "kind"), list(every_card()))
def test_a_cards_csv_holds_the_cores_result(scenes, card, kind):
    if card.name in WORDS:
        assert isinstance(card.build(scenes["tiny"]), Finding | Framed)
        return
    analysis, check = set_up(scenes, card, kind)
    if card.name == "error-bar-check":
        simulations.error_bar_job(analysis).start(wait=True)
    found = pd.read_csv(io.BytesIO(export(card.content(analysis), "csv", "")))
    parts = check(analysis)
    expected = pd.concat(map(pd.DataFrame, parts if isinstance(parts, list) else [parts]), ignore_index=True)

    assert len(found) == len(expected) > 0
    numeric = found.select_dtypes(["number", "bool"]).dropna(axis=1, how="all")
    assert set(numeric) <= set(expected), "Every column of numbers needs a check."
    for name, column in expected.items():
        if name in numeric:
            np.testing.assert_allclose(
                found[name].astype(float), column.astype(float), rtol=1e-11, atol=1e-13, err_msg=name
            )
        else:
            given = column.notna() & (column != "")
            assert found[name][given].tolist() == column[given].tolist(), name


def csv_of(page, name, analysis):
    (card,) = (card for card in PAGES[page].cards if card.name == name)
    return pd.read_csv(io.BytesIO(export(card.content(analysis), "csv", "")))


def test_a_model_with_two_ranges_is_given_in_both_directions(scenes):
    model = replace(TUNED, anisotropy=2.0)
    analysis = scenes["short"].changed(tunings={Curves(): Tuning(model=model, directional=True)})
    found, bins = csv_of("variogram", "fitter", analysis), core.empirical_variogram(analysis.selected, directional=True)
    assert found["Direction"].tolist() == bins.directions.tolist()
    np.testing.assert_allclose(found["Semivariance (MHz²)"], bins.semivariance)
    np.testing.assert_allclose(found["Model, east-west (MHz²)"], semivariance_at(TUNED, bins.lags))
    np.testing.assert_allclose(
        found["Model, north-south (MHz²)"], semivariance_at(replace(TUNED, range=0.15), bins.lags)
    )
    np.testing.assert_allclose(found["North-south range (km)"], TUNED.range_km / 2)


def test_a_kriged_anomaly_is_given_with_its_band(scenes):
    analysis = scenes["short"].changed(kriging=True, point=(48.0, 16.0), anomaly=True)
    found = csv_of("stations", "curves", analysis).query("Series == 'Kriged at 48.0°N 16.0°E'")
    kriged, baseline = spatial.kriged(analysis).result, spatial.mean(analysis.changed(stations=None), "M2").result
    for heading, curve in ({"foF2 anomaly (MHz)": kriged.curve} | band(kriged.lower, kriged.upper)).items():
        np.testing.assert_allclose(found[heading], curve - baseline.curve)
