"""The controls for the groups of stations that are drawn on the Trend page's map."""

from dataclasses import replace
from typing import Any

from ionotrend.dashboard.views.controls import Controls, caption, switch, text_field, toolbar
from ionotrend.dashboard.workspace.state import State
from ionotrend.dashboard.workspace.topics.comparisons import GROUP_LETTERS, LONGEST_NAME, groups, in_hand, with_name


def group_choices(state: State, controls: Controls) -> Any:
    letter = controls.bind(
        switch(dict(enumerate(GROUP_LETTERS)), about="The group that a box or a lasso on the map fills."),
        lambda: in_hand(state.settings),
        lambda place: state.update(drawn_group=place),
    )

    def named() -> dict[str, Any]:
        place = in_hand(state.settings)
        return {"subject": place, "text": groups(state.settings)[place].name}

    def rename(place: int, text: str) -> None:
        renamed = with_name(replace(state.settings, drawn_group=place), text)
        if list(renamed) != groups(state.settings):
            state.update(groups=renamed)

    name = text_field(
        state,
        controls,
        named,
        rename,
        caption="Its name",
        about="What to call this group.",
        longest=LONGEST_NAME,
        width=170,
    )
    clear = controls.button(
        "Clear the groups", lambda: state.update(groups=(), drawn_group=0), about="Forgets the groups that were drawn."
    )
    controls.follow(clear, lambda: {"disabled": not state.settings.groups})
    return toolbar(caption("Draw group"), letter, name, clear)
