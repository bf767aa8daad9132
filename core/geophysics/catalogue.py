"""The bundled list of ionosondes."""

import pandas as pd

from ionotrend.assets import FOLDER


def station_catalogue() -> pd.DataFrame:
    """URSI code, name and position of known ionosondes, as the columns station, name, lat and lon."""
    return pd.read_csv(FOLDER / "stations.csv", dtype={"station": str})
