"""How much each station's suspect stretches matter."""

from collections.abc import Sequence

import pandas as pd


def suspicion(suspects: pd.DataFrame, stations: Sequence[str]) -> pd.DataFrame:
    """For each station, how many `stretches` of `find_suspects` it has, and the sum of their `effect`s' sizes.

    The effect is zero for a station with no stretch, and NaN for one whose effects are all unknown.
    """
    sizes = suspects["effect"].abs().groupby(suspects["station"])
    frame = pd.DataFrame({"stretches": sizes.size(), "effect": sizes.sum(min_count=1)})
    return frame.reindex(list(stations), fill_value=0)
