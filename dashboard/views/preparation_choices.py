"""The controls that prepare curves, for the Components and Correlation pages."""

from dataclasses import replace
from typing import Any

from ionotrend.dashboard.views.controls import Controls, menu, tick_box
from ionotrend.dashboard.workspace.state import State

SCALINGS = {None: "Fitted, if foF2", "fitted": "Fitted", "paper": "The paper's a, b, c", "none": "None"}


def preparation_choices(state: State, controls: Controls) -> list[Any]:
    def bind(widget: Any, name: str) -> Any:
        def write(value: Any) -> None:
            state.update(preparation=replace(state.settings.preparation, **{name: value}))

        return controls.bind(widget, lambda: getattr(state.settings.preparation, name), write)

    return [
        bind(
            menu(
                "Least coverage",
                {share: f"{share:.0%}" for share in (0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)},
                100,
                about="A station needs values in this share of the months to be used.",
            ),
            "coverage",
        ),
        bind(
            menu(
                "Lines bridge",
                {0: "No gap", 1: "1 month"} | {n: f"{n} months" for n in (2, 3, 6, 12)},
                110,
                about="Gaps up to this long get a straight line. Longer ones are filled from other stations.",
            ),
            "longest_line",
        ),
        bind(
            menu(
                "Latitude scaling",
                SCALINGS,
                160,
                about="Divides each curve by its usual size at that latitude, as the 2012 paper does.",
            ),
            "scaling",
        ),
        bind(tick_box("Smooth over 16 months", about="Takes out the seasons, as the 2012 paper does."), "smooth"),
    ]
