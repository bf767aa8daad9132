"""The Lowell GIRO Data Center's FastChar service."""

import re
from urllib.parse import urlencode

from ionotrend.core.downloads.service import Archive, BadReply, NoData, Remote, Service, YearFile
from ionotrend.core.geophysics.catalogue import station_catalogue
from ionotrend.core.reading.archives import giro
from ionotrend.core.reading.archives.giro import LOCATION, without_requester

SERVICE = Service(
    "GIRO",
    "GIRO's data are CC BY-NC-SA 4.0: for non-commercial use, and with credit to GIRO and to each station's provider. "
    "See https://giro.uml.edu/didbase/RulesOfTheRoad.html",
    "Soundings from the Global Ionospheric Radio Observatory (GIRO) and its principal investigator, "
    "Prof. B. W. Reinisch of the University of Massachusetts Lowell, under CC BY-NC-SA 4.0. Reinisch, B. W. and "
    "Galkin, I. A. (2011), Earth Planets Space 63, 377–381, doi:10.5047/eps.2011.03.001. Each station's provider must "
    "be acknowledged too, in the words at https://giro.uml.edu/didbase/acknowledgements.htm",
    pause=2.1,
    seconds=8.0,
)
# GIRO's names, by ours. It writes a prime as a backtick.
NAMES = {name: name.replace("'", "`") for name in ("foF2", "hmF2", "foF1", "foE", "foEs", "fmin", "h'F", "h'F2", "h'E")}
NAMES |= {"M(3000)F2": "M(D)", "MUF(3000)F2": "MUF(D)", "TEC": "TEC"}
NOTHING = re.compile(r"ERROR.{0,20}No (measurement )?data", re.IGNORECASE)
STATUS = re.compile(r"STATUS:\s*(WARNING|ERROR)(\s*\([\w :,()`'-]{1,120}\))?")


def _files(code: str, year: int, quantity: str) -> list[YearFile]:
    # Both ends are included, so the year stops a second short of the next.
    span = {"fromDate": f"{year}/01/01 00:00:00", "toDate": f"{year}/12/31 23:59:59"}
    query = urlencode({"ursiCode": code, "charName": NAMES[quantity], "DMUF": 3000} | span)
    plain = re.sub(r"\W", "", quantity.replace("'", "p"))
    remote = Remote(SERVICE, f"https://lgdc.uml.edu/fastchar/getbest?{query}")
    return [YearFile(remote, f"{code}_{plain}_{year}", code, year, quantity)]


def _cleaned(content: bytes, wanted: YearFile) -> bytes:
    content = without_requester(content)
    lines = [line for line in content.decode("latin-1").splitlines() if line.strip()]
    header = "\n".join(line for line in lines if line.startswith("#") or "ERROR" in line)
    if others := {place[5] for place in LOCATION.finditer(header)} - {wanted.code}:
        raise BadReply(f"the reply is for another station, {min(others)[:12]}")
    if NOTHING.search(header) and not any(line[:1].isdigit() for line in lines):
        raise NoData
    if status := STATUS.search(header):
        raise BadReply(f"it answered with {'a warning' if status[1] == 'WARNING' else 'an error'}{status[2] or ''}")
    if "ERROR" in header:
        raise BadReply("the reply breaks off with an error")
    if not (columns := re.search(r"^#\s*(Time\s.*QD)\s*$", header, re.MULTILINE)):
        raise BadReply("the reply lacks GIRO's header")
    if lines[-1].startswith("#") and not any(line[:1].isdigit() for line in lines):
        raise NoData  # a whole header with no rows is GIRO's other way to say so
    last = lines[-1].split()
    if not lines[-1].startswith("#") and (len(last) != len(columns[1].split()) or len(last[-1]) < 2):
        raise BadReply("the reply is cut off")
    return content


ARCHIVE = Archive(
    SERVICE, station_catalogue, tuple(NAMES), 1987, _files, _cleaned, giro, other_codes=True, has_files=False
)
