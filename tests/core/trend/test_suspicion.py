import numpy as np
import pandas as pd

from ionotrend.core.trend.checks.suspects import suspicion


def test_opposite_effects_add_up_and_unknown_ones_stay_unknown():
    suspects = pd.DataFrame({"station": ["A", "A", "C"], "effect": [-2.0, 1.0, np.nan]})
    np.testing.assert_array_equal(suspicion(suspects, "ABC"), [[2, 3], [0, 0], [1, np.nan]])
    np.testing.assert_array_equal(suspicion(suspects[:0], "A"), [[0, 0]])
