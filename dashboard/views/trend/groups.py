"""The controls for the groups of stations that are drawn on the Trend page's map."""

from typing import Any

import panel as pn

from ionotrend.dashboard.views.controls import Controls, caption, explained, switch, toolbar
from ionotrend.dashboard.workspace.state import State
from ionotrend.dashboard.workspace.topics.comparisons import GROUP_LETTERS, LONGEST_NAME, groups, in_hand, with_name


def group_choices(state: State, controls: Controls) -> Any:
    letter = controls.bind(
        switch(dict(enumerate(GROUP_LETTERS)), about="The group that a box or a lasso on the map fills."),
        lambda: in_hand(state.settings),
        lambda place: state.update(drawn_group=place),
    )
    name = controls.bind(
        pn.widgets.TextInput(
            label="Its name", max_length=LONGEST_NAME, width=170, margin=0, **explained("What to call this group.")
        ),
        lambda: groups(state.settings)[in_hand(state.settings)].name,
        lambda text: state.update(groups=with_name(state.settings, text)),
    )
    clear = controls.button(
        "Clear the groups", lambda: state.update(groups=(), drawn_group=0), about="Forgets the groups that were drawn."
    )
    controls.follow(clear, lambda: {"disabled": not state.settings.groups})
    return toolbar(caption("Draw group"), letter, name, clear)
