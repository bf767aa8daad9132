"""The curves' variogram in a tab: what is chosen, what a hand makes of it, and what it drives."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ionotrend.core import CovarianceOptions, InputError, VariogramModel, choose_variogram, estimate_mean, fit_variogram
from ionotrend.core.functional.preparation import Preparation
from ionotrend.core.reading.inputs import Data
from ionotrend.core.saving.session_file import from_plain
from ionotrend.core.spatial.choice import PAPERS
from ionotrend.core.spatial.models import bare
from ionotrend.core.trend.checks.sensitivity import TrendSpec
from ionotrend.dashboard.pages import components, variogram, variogram_effects
from ionotrend.dashboard.views.page import view_of
from ionotrend.dashboard.workspace import retuning
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.fitting import fitting
from ionotrend.dashboard.workspace.retuning import as_in_row
from ionotrend.dashboard.workspace.settings import HANDLES, Settings, Tuning
from ionotrend.dashboard.workspace.state import State
from ionotrend.dashboard.workspace.targets import COVARIANCES, CURVES, POOLED, FirstScores, SecondScores, YearResiduals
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


@pytest.mark.parametrize("by_hand", [True, False])
def test_a_drift_that_a_smaller_selection_cannot_show_is_set_aside_until_it_can(records, by_hand):
    state = State(records)
    retuning.refit(state, drift="latitude")
    if by_hand:
        retuning.move_handle(state, "nugget", 0.01)
    tuned = fitting(state.analysis).model
    state.select_stations(records.stations[:5])
    few = fitting(state.analysis)
    assert "can't show a gradient in latitude" in few.title
    assert (few.model == replace(tuned, drift=None)) == by_hand
    assert spatial.mean(state.analysis, "M2").result.model == few.model
    assert all(card.build(state.analysis) for card in variogram.PAGE.cards)
    retuning.move_handle(state, "range", 0.3)
    state.select_stations(None)
    assert (fitting(state.analysis).model.drift, fitting(state.analysis).model.range) == ("latitude", 0.3)


def changes_of_form(state):
    """All that the fitter's menus, tick boxes and table can ask for, short of a new fit."""
    changes = [{"smoothness": 2.5}, {"family": "matern"}, {"family": "flat"}, {"family": "gaussian"}]
    if state.settings.target != CURVES:
        return [partial(retuning.refit, state, **change) for change in changes]
    changes += [{"directional": False}, {"directional": True}, {"drift": None}, {"drift": "dip"}]
    rows = [partial(retuning.take_row, state, name) for name in (PAPERS, "Latitude, two ranges", "No drift, one range")]
    return [*(partial(retuning.refit, state, **change) for change in changes), *rows]


@pytest.fixture(scope="module")
def start(network):
    """Its cache serves every test."""
    return Analysis(Data.of(network.select(network.stations[:14], years=(1980, 1984))))


def opened(start, target):
    state = State(start.data)
    state.analysis = start.changed(target=target)
    if target == CURVES:
        retuning.refit(state, directional=True, drift="latitude")
    return state


@pytest.mark.parametrize(
    ("target", "handle"),
    [
        *((CURVES, handle) for handle in HANDLES),
        *((COVARIANCES, "range"), (POOLED, "nugget"), (YearResiduals(1982), "sill"), (FirstScores(1), "range")),
    ],
)
def test_a_lock_on_an_automatic_model_holds_or_refuses(start, target, handle):
    state = opened(start, target)
    value = retuning.amount(fitting(state.analysis).model, handle)
    retuning.lock(state, handle, True)
    actions = [
        *changes_of_form(state),
        partial(state.update, bins=20),
        partial(state.select_stations, start.records.stations[:13]),
        partial(retuning.auto_fit, state),
        partial(retuning.refit, state, family=None),
        partial(retuning.refit, state, nugget=False),
        *(partial(retuning.move_handle, state, each, size) for each in HANDLES for size in (1e-5, 30)),
    ]
    if target == CURVES:
        actions.insert(0, lambda: retuning.tune(state, retuning.as_in_the_papers(state.analysis)))
    for action in actions:
        before = state.settings
        try:
            action()
        except InputError as reason:
            assert "is locked" in str(reason) and state.settings is before
        now = fitting(state.analysis)
        assert now.tuning.locked == (handle,)
        assert retuning.amount(now.model, handle) == pytest.approx(value, rel=1e-9), action


def test_unlocking_an_untouched_model_makes_it_automatic_again(start):
    state = State(start.data)
    state.analysis = start
    retuning.lock(state, "sill", True)
    retuning.lock(state, "sill", False)
    assert state.settings.tuning() == Settings().tuning()


@pytest.mark.parametrize("target", [CURVES, POOLED])
def test_hand_tuned_values_outlast_every_change_of_form(start, target):
    state, refusals = opened(start, target), []
    state.on_message = lambda text, good: refusals.append(text)
    for handle, value in {"sill": 0.9, "nugget": 0.1, "range": 0.4}.items():
        retuning.move_handle(state, handle, value)
    for change in changes_of_form(state):
        change()
        model = fitting(state.analysis).model
        assert (model.nugget, model.sill, model.range) == pytest.approx((0.1, 0.9, 0.4))
    assert (model.family, model.smoothness) == ("gaussian", 2.5)
    assert ["press Auto-fit" in text for text in refusals] == [True] * 3 * (target == CURVES)


def test_a_row_is_fitted_around_a_lock(start):
    state = opened(start, CURVES)
    retuning.move_handle(state, "sill", 0.9)
    retuning.lock(state, "sill", True)
    retuning.auto_fit(state)
    retuning.take_row(state, PAPERS)
    model = fitting(state.analysis).model
    assert (model.sill, model.drift, model.anisotropy) == (pytest.approx(0.9), None, 1)


@pytest.mark.parametrize(
    ("gone", "nearest"),
    [
        ({"target": SecondScores(3), "q": 1}, SecondScores(1)),
        ({"target": YearResiduals(1970)}, YearResiduals(1980)),
        ({"target": YearResiduals(1984), "years": (1980, 1983)}, YearResiduals(1983)),
        (
            {"target": YearResiduals(1983), "trend": TrendSpec(options=CovarianceOptions(block_years=2))},
            YearResiduals(1982),
        ),
    ],
)
def test_a_variogram_that_has_gone_gives_way_to_the_nearest(start, gone, nearest):
    state = State(start.data)
    state.analysis = start.changed(**gone)
    assert variogram.fitter(state.analysis).title == variogram.fitter(state.analysis.changed(target=nearest)).title
    assert variogram_effects.effect(state.analysis, 1)
    retuning.move_handle(state, "range", 0.3)
    assert list(state.settings.tuned_models) == [nearest]


def test_other_views_of_what_has_gone_show_something_that_is_there(start):
    gone = {"station": "XX000", "pair": ("XX000", "XX001"), "cloud": True, "map_month": 1, "window": (1900, 1950)}
    stale = start.changed(
        stations=start.records.stations[:4],
        preparation=Preparation(scaling="paper"),
        component=4,
        rebuilt_from=7,
        **gone,
    )
    for card in (*variogram.PAGE.cards, *components.PAGE.cards):
        if card.name not in ("component-2", "perturbed-2", "scores-2", "scaling"):  # these need five stations
            assert card.build(stale)
    assert components.component(stale, 0).title.startswith("Component 3")


def test_only_cm2_offers_its_variogram_to_tune(start):
    for method in ("CM2", "CM3"):
        view = view_of(components.PAGE, State(start.data, Settings(component_method=method)))
        view.controls.sync()
        (button,) = view.view.select(lambda part: getattr(part, "label", "") == "Tune their variogram")
        assert button.disabled == (method == "CM3")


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
