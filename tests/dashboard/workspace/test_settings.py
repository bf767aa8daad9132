"""Settings know what they are, and variogram targets are stored as they always were."""

import pytest

from ionotrend.core.saving.session_file import from_plain, to_plain
from ionotrend.dashboard.workspace import targets
from ionotrend.dashboard.workspace.settings import ANALYSIS, MARKS, TALK, VIEW, Settings, Tuning

STORED = {
    "mean": targets.CURVES,
    "CM2": targets.COVARIANCES,
    "pooled": targets.POOLED,
    "year 1970": targets.YearResiduals(1970),
    "x 1": targets.FirstScores(1),
    "y 1": targets.SecondScores(1),
}


def test_every_setting_is_of_just_one_kind():
    assert not [name for name, marks in MARKS.items() if len(marks & (ANALYSIS | VIEW | TALK)) != 1]


def test_every_kind_of_target_is_stored_as_its_released_string():
    assert {type(target) for target in STORED.values()} == set(targets.KINDS)
    settings = Settings(target=STORED["year 1970"], tunings=dict.fromkeys(STORED.values(), Tuning()))
    plain = to_plain(settings)
    assert (plain["target"], list(plain["tunings"])) == ("year 1970", list(STORED))
    assert from_plain(Settings, plain) == settings


@pytest.mark.parametrize("text", ["", "year", "mean 1", "x one", "year 19700", "z 1", 3])
def test_an_unknown_target_is_refused(text):
    for plain in ({"target": text}, {"tunings": {text: {}}}):
        with pytest.raises(ValueError):
            from_plain(Settings, plain)
