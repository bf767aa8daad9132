from dataclasses import replace

import pytest
from samples import MODEL

from ionotrend import core

RECORDS = core.simulated_network().select(years=(1980, 1985))
MAKERS = {
    core.Records: lambda: RECORDS,
    core.SolarSeries: lambda: core.SolarSeries("index", "sfu", 12 * 1980, (1.0, None, 3.0)),
    core.VariogramModel: lambda: MODEL,
    core.EmpiricalVariogram: lambda: core.empirical_variogram(RECORDS),
    core.VariogramFit: lambda: core.fit_variogram(RECORDS),
    core.MeanEstimate: lambda: core.estimate_mean(RECORDS),
    core.KrigedCurve: lambda: core.krige(RECORDS, 48, 16),
    core.CrossValidation: lambda: core.cross_validate(RECORDS),
    core.PreparedCurves: lambda: core.prepare_curves(RECORDS),
    core.LatitudeScaling: lambda: core.fit_latitude_scaling(core.complete_curves(RECORDS)),
    core.Components: lambda: core.estimate_components(RECORDS),
    core.CorrelationResult: lambda: core.correlation_test(RECORDS, draws=19),
}


@pytest.mark.parametrize("kind", MAKERS)
def test_every_result_is_brief_and_has_a_table(kind):
    result = MAKERS[kind]()
    assert type(result) is kind
    assert len(repr(result).splitlines()) <= 12
    assert "array(" not in repr(result) and "nan" not in repr(result)
    assert f"<th>{result.to_frame().columns[0]}</th>" in result._repr_html_()


def test_print_keeps_the_notes_that_the_repr_cuts():
    mean = replace(core.estimate_mean(RECORDS), warnings=tuple(f"Warning {index}." for index in range(30)))
    short, whole = repr(mean).splitlines(), str(mean).splitlines()
    assert len(short) == 12
    assert f"{len(whole) - 11} more lines" in short[-1]
    assert whole[-30:] == [f"Note: {warning}" for warning in mean.warnings]


def test_html_escapes_names_from_files():
    records = core.Records.from_frame(RECORDS.select("JR055").to_frame().assign(station="<b>"), "<i>")
    html = records.with_values(records.values, "<u>")._repr_html_()
    for tag in "biu":
        assert f"<{tag}>" not in html and f"&lt;{tag}&gt;" in html


def test_the_reprs_that_identify_settings_are_exact():
    assert (
        repr(MODEL) == "VariogramModel(family='exponential', nugget=0.2, partial_sill=0.8, range=0.3, smoothness=1.5)"
    )
    fit = core.fit_variogram(RECORDS)
    assert repr(fit) != repr(replace(fit, range=fit.range + 1e-12))


def test_curves_tables_have_the_records_calendar():
    expected = RECORDS.to_frame()[["year", "month"]].drop_duplicates().sort_values(["year", "month"]).to_numpy()
    for result in (core.estimate_mean(RECORDS), core.krige(RECORDS, 48, 16)):
        frame = result.to_frame()
        assert (frame[["year", "month"]].to_numpy() == expected).all()
        assert (frame["value"] == result.curve).all()
