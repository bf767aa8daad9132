"""`plot` draws every result with both backends."""

import subprocess
import sys
from dataclasses import replace
from io import BytesIO

import geoviews
import holoviews
import numpy as np
import pytest
from bokeh import models
from matplotlib.text import Text

from ionotrend import core
from ionotrend.core.geophysics.solar import solar_series
from ionotrend.dashboard import plot
from ionotrend.dashboard.figures.catalogue import charts_of
from ionotrend.dashboard.figures.variogram.semivariance import variogram
from ionotrend.dashboard.rendering.literal_text import INVISIBLE

pytestmark = pytest.mark.xdist_group("plot")  # the results are computed once


def every_result():
    network = core.simulated_network().select(years=(1975, 1986), latitudes=(35, 55))
    records = network.select(network.stations[:14])
    points, prepared = core.empirical_variogram(records), core.prepare_curves(records)
    return {
        "records": records,
        "points": points,
        "model": core.fit_variogram(points, family="exponential"),
        "mean": core.estimate_mean(records),
        "kriged": core.krige(records, 48.2, 16.4),
        "directions": core.empirical_variogram(records, directional=True),
        "map": core.krige_map(records, "1980-03", model=core.choose_variogram(records), step=5),
        "validation": core.cross_validate(records),
        "prepared": prepared,
        "scaling": core.fit_latitude_scaling(prepared.curves),
        "components": core.estimate_components(prepared.curves),
        "correlation": core.correlation_test(prepared.curves, core.magnetic_curves(prepared.curves), p=1),
        "trend": core.fit_trend(records),
        "comparison": core.compare_trends(records, "season"),
        "windows": core.trend_windows(records, method="ols", model=4),
        "stations": core.station_trends(records),
        "error bars": core.check_error_bars(records, runs=2, methods=["ols"]),
        "study": core.run_study("mean", runs=2, sizes=[32]),
        "solar": solar_series("F10.7"),
    }


def distinct_figures(result):
    """Of the numbered figures and those of stations, the first stands for the rest."""
    first = {}
    for name, build in charts_of(result).items():
        first.setdefault(build.func, []).append(name)
    return [name for names in first.values() for name in (names if "symbols" in names else names[:1])]


@pytest.fixture(scope="module")
def results():
    return every_result()


def bokeh_figure(shown):
    return holoviews.render(shown, backend="bokeh")


def matplotlib_texts(shown):
    figure = holoviews.render(shown, backend="matplotlib")
    figure.savefig(BytesIO(), format="png", dpi=30)  # TeX is parsed only now
    return [text for text in figure.findobj(Text) if text.get_text()]


def test_every_figure_of_every_result_draws_with_both_backends(results, caplog):
    for kind, result in results.items():
        for name in distinct_figures(result):
            chart, shown = charts_of(result)[name](), plot(result, name)
            assert chart.numbers().select_dtypes("number").notna().any(axis=None), (kind, name)
            figure = bokeh_figure(shown)
            assert figure.title.text.split() == chart.title.split(), (kind, name)
            assert len(figure.renderers) == len(shown), (kind, name)
            words = {" ".join(text.get_text().split()) for text in matplotlib_texts(shown)}
            legend = {layer.label for layer in chart.layers.values() if not layer.is_empty}
            assert {chart.title, chart.x.label, chart.y.label, *legend} - {""} <= words, (kind, name)
            if chart.x.label:
                assert (figure.xaxis[0].axis_label, figure.yaxis[0].axis_label) == (chart.x.label, chart.y.label)
    assert not caplog.records


def test_an_overlay_holds_the_numbers_the_legends_and_one_label_of_simulated_data(results):
    records, mean = results["records"], results["mean"]
    both = plot(records) * plot(mean)
    np.testing.assert_array_equal(both.values()[-1].dimension_values(1), mean.curve)
    figure = bokeh_figure(both)
    assert [item.label.value for item in figure.legend[0].items] == ["Stations", "95% band", "Curve weights (M2)"]
    assert [note.text for note in figure.select(name="footnote")] == [records.simulation_label]
    assert [text.get_text() for text in matplotlib_texts(both)].count(records.simulation_label) == 1
    assert figure.yaxis[0].axis_label == "foF2 (MHz)"
    assert any("@tip" in tool.tooltips.replace("{", "") for tool in figure.select(models.HoverTool))
    assert not bokeh_figure(plot(replace(records, planted_trend=None))).select(name="footnote")


def test_a_layout_links_only_like_axes(results):
    shown = plot(results["records"]) + plot(results["trend"]) + plot(results["points"]) * plot(results["model"])
    curves, trend, variogram = (child[0] for child in bokeh_figure(shown).children)
    assert curves.x_range is trend.x_range
    assert variogram.x_range is not curves.x_range and variogram.x_range.start < 0
    assert len({curves.y_range, trend.y_range, variogram.y_range}) == 3
    assert trend.y_range.start < 0 < curves.y_range.start
    panels = holoviews.render(shown, backend="matplotlib").axes
    assert len({axes.get_ylim() for axes in panels}) == 3


@pytest.mark.parametrize("projection", ["plate", "south"])
def test_maps_are_geoviews(results, projection):
    shown = plot(results["records"], "map", projection=projection)
    assert isinstance(shown.values()[0], geoviews.Polygons)
    figure = bokeh_figure(shown)
    across, up = (extent.end - extent.start for extent in (figure.x_range, figure.y_range))
    assert across / figure.frame_width == pytest.approx(up / figure.frame_height, rel=0.01)
    assert "Stations" in [text.get_text() for text in matplotlib_texts(shown)]


def test_a_users_text_stays_text(results):
    odd = r"<b>$\bad{x}$ $$y$$ {0}"
    one = results["records"].select(results["records"].stations[0])
    records = replace(one, stations=(odd,), quantity=core.Quantity(odd, "km"))
    for shown in (plot(records), plot(replace(results["solar"], name=odd))):
        figure = bokeh_figure(shown)
        assert odd in figure.yaxis[0].axis_label.replace(INVISIBLE, "")
        assert "$$" not in figure.title.text + figure.yaxis[0].axis_label
        assert any("<b>" in text.get_text() for text in matplotlib_texts(shown))  # as TeX, \bad would have raised
        assert "<b>" not in shown._repr_mimebundle_()[0]["text/html"]
    assert odd in figure.title.text.replace(INVISIBLE, "")


def test_what_cannot_be_drawn_is_refused(results):
    with pytest.raises(core.InputError, match="A list cannot be plotted"):
        plot([1, 2])
    with pytest.raises(core.InputError, match="Did you mean 'map'"):
        plot(results["records"], "maps")
    with pytest.raises(core.InputError, match="Unknown projection"):
        plot(results["records"], "map", projection="mercator")


def test_commands_load_no_plotting_library_and_a_chosen_backend_stays(tmp_path):
    script = """
import sys
from ionotrend.dashboard.commands.main import main
assert main(["trend", "--simulated", "--years", "1980", "1990", "--method", "ols"]) == 0
assert not {"panel", "holoviews", "geoviews", "bokeh", "matplotlib"} & set(sys.modules)

import holoviews
holoviews.extension("matplotlib")
from ionotrend.core import VariogramModel
from ionotrend.dashboard import plot
shown = plot(VariogramModel("exponential", 0.1, 0.5, 0.3))
assert holoviews.Store.current_backend == "matplotlib"
holoviews.save(shown, "model.png")
holoviews.save(shown, "model.html", backend="bokeh")
"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True, timeout=300)
    assert (tmp_path / "model.png").read_bytes().startswith(b"\x89PNG")
    assert "Variogram model" in (tmp_path / "model.html").read_text(encoding="utf-8")


def test_panels_keep_their_labels_and_their_text_to_themselves(results):
    plots = [plot(results[kind]) for kind in ("points", "trend", "mean", "model")]
    figure = holoviews.render(holoviews.Layout(plots), backend="matplotlib")
    figure.savefig(BytesIO(), format="png")
    for axes, alone in zip(figure.axes, plots, strict=True):
        own = holoviews.render(alone, backend="matplotlib").axes[0]
        assert (axes.get_xlabel(), axes.get_ylabel()) == (own.get_xlabel(), own.get_ylabel())
        notes = [text for text in axes.texts if text.get_gid() == "footnote"]
        assert len(notes) == sum(text.get_gid() == "footnote" for text in own.texts)
        assert all(text.get_window_extent().width < 1.15 * axes.bbox.width for text in (axes.title, *notes))


def test_tables_and_arrays_stand_for_records(results):
    records = results["records"]
    for stand_in in (records.to_frame(), records.to_xarray()):
        assert len(plot(stand_in)) == len(plot(records))


def test_a_long_range_is_drawn_with_no_warning(results, recwarn):
    variogram("Title", "", results["points"], model=core.VariogramModel("exponential", 0.1, 0.5, 9))
    assert not recwarn
