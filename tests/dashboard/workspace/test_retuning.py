"""The curves' variogram in a tab: what is chosen, what a hand makes of it, and what it drives."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ionotrend.core import InputError, VariogramModel, choose_variogram, estimate_mean, fit_variogram
from ionotrend.core.saving.session_file import from_plain
from ionotrend.core.spatial.models import bare
from ionotrend.dashboard.pages import stations, variogram, variogram_effects
from ionotrend.dashboard.workspace import retuning
from ionotrend.dashboard.workspace.fitting import fitting
from ionotrend.dashboard.workspace.retuning import as_in_row
from ionotrend.dashboard.workspace.settings import Settings, Tuning
from ionotrend.dashboard.workspace.state import State
from ionotrend.dashboard.workspace.targets import CURVES
from ionotrend.dashboard.workspace.topics import functional, spatial


@pytest.fixture(scope="module")
def records(network):
    return network.select(years=(1980, 1989))


def test_each_row_gives_its_own_model_and_auto_fit_returns_to_the_choice(records):
    state, choice = State(records), choose_variogram(records)
    assert fitting(state.analysis).model == choice
    for row, each in enumerate(choice.candidates):
        retuning.tune(state, as_in_row(state.analysis, each.name))
        assert spatial.validation(state.analysis).result.rms_error == pytest.approx(each.rms_error)
        assert variogram_effects.comparison(state.analysis).current == row
    retuning.auto_fit(state)
    assert fitting(state.analysis).model == choice


@pytest.mark.parametrize("tuning", [{"family": "gaussian"}, {"model": vars(VariogramModel("gaussian", 0.1, 0.8, 0.6))}])
def test_a_tuning_from_an_old_session_keeps_the_papers_kind_of_model(records, tuning):
    tuning = {name: value if name == "family" else dict(list(value.items())[:5]) for name, value in tuning.items()}
    state = State(records, from_plain(Settings, {"tunings": {"mean": tuning}}))
    model = VariogramModel(**tuning["model"]) if "model" in tuning else fit_variogram(records, "gaussian")
    np.testing.assert_array_equal(
        spatial.mean(state.analysis, "M2").result.curve, estimate_mean(records, model=model).curve
    )


def test_components_keep_the_papers_model_under_a_drift(records):
    state = State(records)
    usual = functional.components(State(records, Settings(tunings={CURVES: Tuning()})).analysis, "CM2").result
    retuning.move_handle(state, "nugget", 0.05)
    assert fitting(state.analysis).model.drift == "latitude"
    np.testing.assert_array_equal(functional.components(state.analysis, "CM2").result.functions, usual.functions)


def test_a_drift_that_a_smaller_selection_cannot_show_is_explained_and_costs_no_other_page(records):
    state = State(records)
    retuning.move_handle(state, "nugget", 0.05)
    state.select_stations(records.stations[:5])
    with pytest.raises(InputError, match="8 stations"):
        variogram.finding(state.analysis)
    assert stations.curves(state.analysis).layers["M2"].label == "Weighted mean"
    assert variogram_effects.comparison(state.analysis).current is None
    retuning.auto_fit(state)
    assert fitting(state.analysis).model.drift is None


def test_a_locked_north_south_range_survives_auto_fit(records):
    state = State(records)
    retuning.refit(state, directional=True)
    east = fitting(state.analysis).model.range
    retuning.move_handle(state, "north", 0.2)
    assert fitting(state.analysis).model.range == east
    retuning.lock(state, "north", True)
    retuning.auto_fit(state)
    model = fitting(state.analysis).model
    assert (model.north_south_range, model.drift) == (pytest.approx(0.2), "latitude")
    assert bare(model) == model


@given(
    st.sampled_from(["exponential", "gaussian", "matern"]),
    *(st.floats(-3, 1.5).map(lambda power: 10**power) for _ in range(3)),
    st.sampled_from([0.05, 0.5, 1, 1.01, 4, 100]),
)
def test_every_handle_is_on_the_plot_and_apart_from_the_other_range(records, family, nugget, rise, reach, ratio):
    model = VariogramModel(family, nugget, rise, reach, anisotropy=ratio)
    chart = variogram.fitter(State(records, Settings(tunings={CURVES: Tuning(model=model, directional=True)})).analysis)
    x, y = (
        chart.layers["handles"].data[side] / axis.limits[1] for side, axis in zip("xy", (chart.x, chart.y), strict=True)
    )
    assert ((x >= 0) & (x <= 0.96) & (y >= 0) & (y <= 0.9)).all()
    assert np.hypot(x[2] - x[3], y[2] - y[3]) > 0.04
