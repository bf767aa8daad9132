import numpy as np
import pandas as pd
import pytest

from ionotrend.core import Records
from ionotrend.core.spatial.station_means import station_means


def test_means_do_not_depend_on_the_years_covered():
    sun = dict(zip(range(1980, 1986), [4.0, 3, 0, -1, -6, 9], strict=True))
    stations = {"A": (7, range(1980, 1982)), "B": (8, range(1981, 1985)), "C": (5, [1984]), "alone": (1, [1985])}
    rows = [
        (code, 40, 10 * level, year, 1, 10 + level + sun[year])
        for code, (level, years) in stations.items()
        for year in years
    ]
    records = Records.from_frame(pd.DataFrame(rows, columns=["station", "lat", "lon", "year", "month", "foF2"]))
    assert station_means(records) == pytest.approx(np.array([17, 18, 15, 20]))
