"""Rebuild the solar table and the station catalogue from their sources. README.md here says where to get them."""

import argparse
from pathlib import Path

import pandas as pd

from ionotrend.assets import FOLDER

# Both contradict where the place is: Belém lies south of the equator, and Kwajalein (also KJ609) at 167 E.
MISPLACED = ("BLJ03", "KW009")
# The source runs the words of these names together.
RESPELT = {
    "AC843": "Idaho National Lab", "AS00Q": "Ascension Island", "BVJ03": "Boa Vista", "CAJ2M": "Cachoeira Paulista",
    "CGK21": "Campo Grande", "CO764": "College", "DH224": "Al Dhafra", "DS932": "Dyess", "EA036": "El Arenosillo",
    "EG931": "Eglin", "GSJ53": "Goose Bay", "HAJ43": "Hanscom", "IF843": "Idaho National Lab", "JB57N": "Jang Bogo",
    "KI167": "Kiruna", "KI939": "Kent Island", "KS759": "King Salmon", "LAA38": "Lajes", "LD160": "St Petersburg",
    "MHJ45": "Millstone Hill", "NDA81": "Nord", "PA836": "Point Arguello", "PF765": "Poker Flat",
    "PSJ5J": "Port Stanley", "SAA0K": "Sao Luis", "SH42_": "South Hedland", "SJJ18": "Puerto Rico",
    "SMK29": "Santa Maria", "SN437": "Osan", "TNJ20": "Tucuman (INGV)", "TR170": "Tromso (EISCAT)",
    "VT139": "San Vito", "WI937": "Wallops Island", "WP937": "Wallops Island", "WS833": "White Sands",
    "XI434": "Xinxiang",
}  # fmt: skip


def solar_table(paths: list[Path]) -> pd.DataFrame:
    """Monthly indices from CelesTrak's daily text files; where they overlap, the later file wins."""
    days = {}
    for path in paths:
        observed = path.read_text().split("BEGIN OBSERVED")[1].split("END OBSERVED")[0]
        for cells in (line.split() for line in observed.strip().splitlines()):
            days[int(cells[0]), int(cells[1]), int(cells[2])] = float(cells[30]), float(cells[25]), float(cells[22])
    rows = [(*date[:2], *indices) for date, indices in days.items()]
    daily = pd.DataFrame(rows, columns=["year", "month", "f107", "sunspots", "ap"])
    months = daily.groupby(["year", "month"])
    return months.agg({"f107": "median", "sunspots": "mean", "ap": "mean"})[months.size() >= 28].round(2).reset_index()


def catalogue_table(path: Path) -> pd.DataFrame:
    source = pd.read_csv(path, encoding="utf-8-sig")
    source = source[~source["URSI"].isin(MISPLACED)]
    names = source["URSI"].map(RESPELT).fillna(source["STATIONNAME"].str.replace("_", " ").str.title())
    longitude = ((source["LONG"] + 180) % 360 - 180).round(2)
    table = pd.DataFrame({"station": source["URSI"], "name": names, "lat": source["LAT"], "lon": longitude})
    return table.sort_values("station")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solar", type=Path, nargs="+", required=True, help="SW-All.txt SW-Last5Years.txt")
    parser.add_argument("--stations", type=Path, required=True, help="digisonde_station_codes.csv")
    arguments = parser.parse_args()
    solar_table(arguments.solar).to_csv(FOLDER / "solar_monthly.csv", index=False)
    catalogue_table(arguments.stations).to_csv(FOLDER / "stations.csv", index=False)
