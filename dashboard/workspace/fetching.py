"""What the Data page's downloads do for a tab. Each runs in a thread, and gives its lines of news."""

import zipfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from io import BytesIO

from ionotrend.core.downloads import authors, indices
from ionotrend.core.downloads.service import Archive, DownloadMonitor
from ionotrend.core.downloads.stations import ARCHIVES, Order, fetch_stations, today
from ionotrend.core.errors import counted
from ionotrend.core.geophysics.solar import BUNDLED
from ionotrend.core.reading.files.unpacking import DAMAGE, Upload
from ionotrend.core.reading.inputs import Data
from ionotrend.core.reading.options import ReadOptions
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.settings import DownloadRequest, Settings
from ionotrend.dashboard.workspace.state import Change, State

CYCLE_YEARS = 11
FETCHED = ".zip (fetched)"


@dataclass(frozen=True)
class Fetched:
    """`use` puts it to use, on the server's thread."""

    news: list[str]
    failures: list[str]
    use: Callable[[State], None] = lambda state: None


def archive_of(wanted: DownloadRequest) -> Archive:
    return ARCHIVES.get(wanted.provider) or ARCHIVES[DownloadRequest().provider]


def years_of(wanted: DownloadRequest) -> tuple[int, int]:
    return wanted.years or (today().year - CYCLE_YEARS, today().year - 1)


def order_of(wanted: DownloadRequest) -> Order:
    return Order.of(wanted.provider, wanted.stations, years_of(wanted), wanted.quantity)


def with_station(wanted: DownloadRequest, code: str) -> DownloadRequest:
    """Chosen if it was not, and dropped if it was."""
    return replace(wanted, stations=tuple(sorted(set(wanted.stations) ^ {code})))


def _with_newest_indices(data: Data) -> Data:
    solar = indices.with_fetched(data.solar, indices.newest_indices())
    return data if solar == data.solar else data.changed(solar=solar)


def get_indices(analysis: Analysis, monitor: DownloadMonitor) -> Fetched:
    news, failures = indices.fetch_indices(monitor)
    if not news:
        return Fetched([], [f"No index could be fetched, from any of {len(failures)} sources.", *failures])
    for key, series in indices.newest_indices().items():
        own = analysis.data.solar.get(key)
        if key not in BUNDLED and own and own != series and not indices.services_behind(own):
            news.append(f"Your own {own.name} stays in use.")
    news.append("They are among the solar proxies on the Trend page.")
    return Fetched(news, failures, lambda state: state.change_data(lambda now: Change(_with_newest_indices(now.data))))


def get_table(analysis: Analysis, monitor: DownloadMonitor) -> Fetched:
    failures = authors.fetch_table(monitor)
    if not (table := authors.authors_table()):
        return Fetched([], failures)
    failures += indices.fetch_indices(monitor, ["F10.7"])[1]

    def opened(now: Analysis) -> Change:
        data = _with_newest_indices(now.data)
        if not now.records.simulation_label:  # a user's own records are never replaced unasked
            return Change(data)
        real = data.changed(dataset=table, options=ReadOptions(), edits=())
        part = authors.papers_part(real.records)
        return Change(real, lambda settings: Settings.afresh(settings).showing(real.records, part))

    news = (
        "The authors' table is open, cut to the paper's band and years."
        if analysis.records.simulation_label
        else "Your records stay open. The authors' table opens when ionotrend is started with no file."
    )
    return Fetched([news], failures, lambda state: state.change_data(opened))


def get_stations(analysis: Analysis, monitor: DownloadMonitor) -> Fetched:
    """The files go where dropped ones do, so they are looked at, and used, in the same way."""
    order = order_of(analysis.settings.wanted)
    outcome, packed = fetch_stations(order, monitor), BytesIO()
    if not outcome.files or monitor.stop.is_set():
        return Fetched(outcome.notes, outcome.failures)
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for path in outcome.files:
            archive.write(path, path.name)
    corrections = None if order.quantity == "foF2" else ReadOptions(quantity=order.quantity)
    upload = Upload(_name_of(order), packed.getvalue(), corrections)

    def hold(state: State) -> None:
        repeated = [held.name for held in state.dropped_files.uploads if _is_repeated_in(held, upload)]
        state.hold(state.dropped_files.without(repeated).added(upload))
        state.on_message("The fetched files are at the top of the Data page. Replace or extend the records.", True)

    return Fetched([f"Fetched {counted(len(outcome.files), 'year')} of data.", *outcome.notes], outcome.failures, hold)


def _name_of(order: Order) -> str:
    stations = " ".join(order.codes) if len(order.codes) <= 3 else counted(len(order.codes), "station")
    return f"{order.archive.service.name} {order.quantity} {stations} {order.years[0]}-{order.years[-1]}{FETCHED}"


def _is_repeated_in(held: Upload, new: Upload) -> bool:
    """Whether it is an earlier fetch, all of whose years the new one has too."""
    if FETCHED not in held.name or held.corrections != new.corrections:
        return False
    try:
        return _years_in(held) <= _years_in(new)
    except DAMAGE:  # a dropped file may have any name
        return False


def _years_in(upload: Upload) -> set[str]:
    """By their files' names, whether or not each year was over."""
    with zipfile.ZipFile(BytesIO(upload.content)) as archive:
        return {name.partition(".")[0] for name in archive.namelist()}
