"""Japan's NICT, which has a file for each station and year."""

import pandas as pd

from ionotrend.core.downloads.service import Archive, BadReply, NoData, Remote, Service, YearFile
from ionotrend.core.reading.archives import nict
from ionotrend.core.reading.archives.nict import PLACES

SERVICE = Service(
    "NICT",
    "NICT asks for credit, and to be contacted before its data are published. "
    "See https://wdc.nict.go.jp/wdc-top/policy.html",
    "Soundings from the WDC for Ionosphere and Space Weather, Tokyo, National Institute of Information and "
    "Communications Technology (NICT), doi:10.17594/567ced0bbccf9. NICT asks to be contacted before publication.",
)
FOLDER = "https://wdc.nict.go.jp/Ionosphere/archive/observation-history/"
EARLIER = {"TO536": "TO535", "WK546": "WK545"}
LAST_OLD_YEAR, LAST_SHARED_YEAR = 2000, 2003  # from 2001 there are files under the new codes, and at first under both
FIRST_AUTOSCALED_YEAR = 1992


def _stations() -> pd.DataFrame:
    rows = [(code, *place) for code, place in PLACES.items() if code not in EARLIER.values()]
    return pd.DataFrame(rows, columns=["station", "name", "lat", "lon"])


def _files(code: str, year: int, quantity: str) -> list[YearFile]:
    """Manual scaling is better, and autoscaling is there sooner."""
    earlier = EARLIER.get(code, code)
    codes = [earlier] if year <= LAST_OLD_YEAR else [code, earlier] if year <= LAST_SHARED_YEAR else [code]
    kinds = [("manual", "H"), ("auto", "")][: 1 + (year >= FIRST_AUTOSCALED_YEAR)]
    names = {f"factor-{kind}-{each}-{year}{mark}": each for kind, mark in kinds for each in codes}
    return [
        YearFile(Remote(SERVICE, f"{FOLDER}{name}.sjis.txt"), name, each, year, quantity)
        for name, each in names.items()
    ]


def _cleaned(content: bytes, wanted: YearFile) -> bytes:
    lines = [line for line in content.splitlines() if line.strip()]
    if lines and b"foF2" in content and content.endswith(b"\n") and all(line.startswith(b"#") for line in lines):
        raise NoData
    if not content.endswith(b"\n") and len(lines) > 1 and len(lines[-1]) < len(lines[-2].rstrip()):
        raise BadReply("the reply is cut off")
    return content


ARCHIVE = Archive(
    SERVICE,
    _stations,
    ("foF2", "foF1", "foE", "foEs", "fmin", "h'F", "h'F2", "h'E", "M(3000)F2"),
    1948,
    _files,
    _cleaned,
    nict,
    aliases={old: new for new, old in EARLIER.items()},
)
