"""A web server on loopback that answers as it is told to, and the providers' replies in their own layouts."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pandas as pd

from ionotrend.core.geophysics.catalogue import station_catalogue
from ionotrend.core.geophysics.solar import solar_series

REQUESTER = "192.0.2.77"
NORP = "solar.nro.nao.ac.jp/norp/data/daily/TYKW-NoRP_dailyflux.txt"
BREMEN = "www.iup.uni-bremen.de/gome/solar/MgII_composite.dat"
LISIRD = "lasp.colorado.edu/lisird/latis/dap/"
GFZ = "kp.gfz.de/app/files/Kp_ap_Ap_SN_F107_since_1932.txt"
NICT = "wdc.nict.go.jp/Ionosphere/archive/observation-history/"
TREND = -0.02  # MHz/year


def name_of(path):
    """A GIRO request goes by its station and year, and any other by its path."""
    query = parse_qs(urlsplit(path).query)
    return f"{query['ursiCode'][0]} {query['fromDate'][0][:4]}" if "ursiCode" in query else path[1:]


@contextmanager
def file_server(answers, requests=None):
    """`answers` maps a name to a list, used up in turn. `requests` collects each one's path and headers.

    An answer is bytes, a status, (status, headers), "cut", "hang", ("slow" or "unframed", bytes), or a function.
    """
    released, asked = threading.Event(), []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(name := name_of(self.path))
            if requests is not None:
                requests.append((self.path, dict(self.headers)))
            waiting = answers.get(name, [404])
            answer = waiting.pop(0) if len(waiting) > 1 else waiting[0]
            answer = answer() if callable(answer) else answer
            if answer == "hang":
                released.wait()
                return
            how, what = answer if isinstance(answer, tuple) else (answer, {})
            body = next((part for part in (how, what) if isinstance(part, bytes)), b"")
            self.send_response(how if isinstance(how, int) else 200)
            if how != "unframed":
                self.send_header("Content-Length", "1000" if how == "cut" else str(len(body)))
            for header, value in what.items() if isinstance(what, dict) else ():
                self.send_header(header, value)
            self.end_headers()
            for half in (body[: len(body) // 2], body[len(body) // 2 :]):
                released.wait(0.1 * (how == "slow"))
                self.wfile.write(half)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.handle_error = lambda *_: None  # a client may hang up on a bad reply
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", asked
        finally:
            released.set()
            server.shutdown()


def f30(months):
    return np.round(20 + 0.55 * solar_series().at(months) + 4 * np.sin(months / 7), 1)


def planted(code, year, month):
    """foF2 at noon, in steps of 0.1 MHz."""
    scatter = np.random.default_rng([year, month, *code.encode()]).normal(0, 0.1)
    solar = 0.05 * float(f30(np.array([12 * year + month - 1]))[0])
    return round(2 + solar + np.cos(np.pi * month / 6) + TREND * (year - 2010) + scatter, 1)


def _soundings(code, year, longitude):
    """At local noon and midnight, on twelve days of each month, in UT."""
    for month in range(1, 13):
        for day in range(2, 26, 2):
            noon = (pd.Timestamp(year, month, day, 12) - pd.Timedelta(hours=longitude / 15)).round("5min")
            yield noon, planted(code, year, month)
            yield noon + pd.Timedelta(hours=12), 3.0


def giro_reply(code, year, rows=True):
    site = station_catalogue().set_index("station").loc[code]
    head = [
        "# Global Ionospheric Radio Observatory (GIRO)",
        "# Tabulated Rapid Access Ionospheric Characteristics, Version 1.1",
        f"# Location: GEO ( {site['lat']:.1f} N   {site['lon'] % 360:.1f} E ), URSI-Code {code}, SOMEWHERE",
        f"# Requested by unknown guest from IP:{REQUESTER}",
        "# foF2[MHz] = F2 layer critical frequency",
        "# Time                    CS   foF2 QD",
    ]
    soundings = _soundings(code, year, site["lon"]) if rows else ()
    return "\n".join(head + [f"{at:%Y-%m-%dT%H:%M:%S}.000Z  90 {value:6.3f} //" for at, value in soundings]).encode()


def nict_reply(code, year, autoscaled=False):
    lines = ["#国分寺", "#                    fmin ,foE  ,foF2 "]
    for at, value in _soundings(code, year, 139.49):
        cells = (
            f"  162    ,     ----,{round(100 * value):5d}    "
            if autoscaled
            else f"015  ,   A ,{round(10 * value):03d} F"
        )
        lines.append(f"{code},{at + pd.Timedelta(hours=9):%Y%m%d%H%M%S}:{cells}")
    return "\n".join([*lines, ""]).encode("cp932")


def index_replies(first=2008, last=2025):
    """Every source's, by name, with ten days a month."""
    days = [day for day in pd.date_range(f"{first}-01-01", f"{last}-12-31") if day.day <= 10]
    months = np.array([12 * day.year + day.month - 1 for day in days])
    rows = list(zip(days, f30(months), solar_series().at(months), strict=True))

    def reply(header, line, end=""):
        return [(header + "".join(line(*row) + "\n" for row in rows) + end).encode()]

    def magnesium(flux):
        return 0.14 + flux / 8000

    cls = ",".join(
        f"{kind}_f30{part} (solar flux unit (SFU))" for kind in ("absolute", "adjusted") for part in ("", "_c")
    )
    return {
        NORP: reply("TYKW-NoRP solar daily flux\nDate,1 GHz,2 GHz\n", lambda day, f30, _: f'"{day:%F}",{f30:.3f},NaN'),
        f"{LISIRD}cls_radio_flux_f30.csv": reply(
            f"time (yyyy MM dd),{cls}\n",
            lambda day, f30, _: f"{day.year} {day.month} {day.day},999,{f30},{f30 + 2},{f30 + 2}",
        ),
        BREMEN: reply(
            "; Composite MgII index V5\n",
            lambda day, _, flux: (
                f"  {day.year + (day.day_of_year - 0.5) / 366:.5f} {day:%m %d}  {magnesium(flux):.4f}   1"
            ),
        ),
        f"{LISIRD}bremen_composite_mgii.csv": reply(
            "time (yyyy MM dd),mgii,uncertainty,source\n",
            lambda day, _, flux: f"{day:%Y %m %d},{magnesium(flux):.5f},4.8E-4,18",
        ),
        f"{LISIRD}composite_lyman_alpha.csv": reply(
            "time (days since 1947-01-01T12:00),irradiance (W/m^2),uncertainty (W/m^2),type\n",
            lambda day, _, flux: f"{(day - pd.Timestamp('1947-01-01')).days}.0,{0.005 + flux / 5e4:.5f},6E-4,17",
        ),
        "SW-Last5Years.txt": [celestrak_reply()],
        GFZ: [
            (
                "#YYY MM DD days Ap SN F10.7obs F10.7adj D\n"
                + "".join(f"2026 07 {day:02d} " + "1 " * 20 + "7 50 124.0 999 1\n" for day in range(1, 32))
            ).encode()
        ],
    }


def celestrak_reply():
    days = "".join(f"2026 07 {day:02d} " + "1 " * 19 + "7 0.1 0 50 1 0 1 1 123.0 1 1\n" for day in range(1, 32))
    return f"DATATYPE CssiSpaceWeather\nBEGIN OBSERVED\n{days}END OBSERVED\n".encode()
