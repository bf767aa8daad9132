"""One browser tab's records and settings, with no widgets."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from ionotrend.core.reading.inputs import Data
from ionotrend.core.records import Records
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.background import Background, Finish
from ionotrend.dashboard.workspace.disk_cache import DiskCache
from ionotrend.dashboard.workspace.dropped_files import DroppedFiles
from ionotrend.dashboard.workspace.history import Entry, History
from ionotrend.dashboard.workspace.settings import SELECTION, Settings


@dataclass(frozen=True)
class Change:
    """Other data for a tab. `adapt` is given the settings as they are by the time that the data are ready."""

    data: Data
    adapt: Callable[[Settings], Settings] = lambda settings: settings
    message: str = ""


class State:
    """A tab's current `Analysis`, its history, and who listens. `mending`, `retuning` and `talk` hold its actions."""

    def __init__(self, data: Data | Records, settings: Settings | None = None, disk: DiskCache | None = None) -> None:
        self.on_progress: Callable[[], None] | None = None  # called from other threads as slow results fill in
        data = data if isinstance(data, Data) else Data.of(data)
        self.analysis = Analysis.keeping(data, settings or Settings(), disk, self._progressed)
        self.slide_zoom = 1.6  # for figures, to suit the screen that the browser has reported
        self.on_download: Callable[[str, Callable[[], bytes]], None] = lambda name, make: None  # a browser's to set
        self.on_message: Callable[[str, bool], None] = lambda text, good: None
        self.on_kept_change: Callable[[], None] = lambda: None  # one that is kept, and that no page need follow
        self.background = Background(self._refused)
        self.history = History()
        self._listeners: list[Callable[[], None]] = []
        self._key_run: object = None  # the run of key presses that is under way
        self._last_key_run: object = None  # that which made the last entry in the history

    @property
    def records(self) -> Records:
        return self.analysis.records

    @property
    def unedited(self) -> Records:
        """These still have a station that is masked from end to end."""
        return self.data.reading.records

    @property
    def settings(self) -> Settings:
        return self.analysis.settings

    def subscribe(self, listener: Callable[[], None]) -> None:
        self._listeners.append(listener)

    @property
    def data(self) -> Data:
        return self.analysis.data

    def update(self, **changes: Any) -> None:
        changed = self.analysis.changed(**changes)
        if changed.settings != self.settings:
            self._change_to(changed)

    def note_view(self, **changes: Any) -> None:
        """A view setting that its card shows already. It is kept, but no page is told, since each would redraw."""
        self.analysis = self.analysis.changed(**changes)
        self.on_kept_change()

    def use(self, data: Data, settings: Settings | None = None) -> None:
        """Switch to other data. If they give no records, the error leaves everything as it was."""
        codes, settings = data.reading.records.stations, settings or self.settings
        if settings.stations:
            settings = replace(settings, stations=tuple(code for code in settings.stations if code in codes))
        self._change_to(replace(self.analysis, data=data, settings=settings))

    def _change_to(self, analysis: Analysis) -> None:
        """Every change passes through here, so none can escape the history."""
        continued = self._key_run is not None and self._key_run == self._last_key_run
        history = self.history.after(self.analysis, analysis, continued)
        if history is not self.history:
            self._last_key_run = self._key_run if len(history.past) >= len(self.history.past) else None
        self._become(history, analysis)

    def _become(self, history: History, analysis: Analysis) -> None:
        other_records = analysis.data is not self.data and analysis.records.fingerprint != self.records.fingerprint
        if other_records or analysis.settings.marked(SELECTION) != self.settings.marked(SELECTION):
            self.analysis.jobs.stop_all()
        self.history, self.analysis = history, analysis
        self.notify()

    def take_up(self, data: Data, settings: Settings, dropped_files: DroppedFiles, history: History) -> None:
        """Become another tab's work, with its history."""
        self._last_key_run = None
        self._become(history, replace(self.analysis, data=data, settings=settings, dropped_files=dropped_files))

    def keys_pressed(self, run: object) -> None:
        """Changes of one thing that are made during one run of key presses are one step. None ends the run."""
        self._key_run = run

    def undo(self) -> None:
        self._travel("Undid", lambda: self.history.past, History.undone)

    def redo(self) -> None:
        self._travel("Redid", lambda: self.history.future, History.redone)

    def _travel(
        self,
        verb: str,
        entries: Callable[[], tuple[Entry, ...]],
        move: Callable[[History, Analysis], tuple[History, Analysis]],
    ) -> None:
        """In turn with changes of the data, and off the server's thread, since kept data must first be reduced."""

        def prepare() -> Finish:
            for entry in entries()[-1:]:
                entry.data.reduced()
            return finish

        def finish() -> None:
            for entry in entries()[-1:]:
                self._last_key_run = None
                self._become(*move(self.history, self.analysis))
                self.on_message(f"{verb} {entry.words}.", True)

        self.background.in_turn(prepare)

    def toggle_job(self, name: str) -> None:
        """Cancel a slow result, or resume it. That is kept with the tab's work."""
        self.analysis.jobs.toggle(name)
        self.on_kept_change()

    def change_data(self, prepare: Callable[[Analysis], Change], then: Finish = lambda: None) -> None:
        """As `use`, but the data are made in the background. A failure becomes a message, and changes nothing."""

        def slow_part() -> Finish:
            change = prepare(self.analysis)
            _ = change.data.reduced().fingerprint

            def finish() -> None:
                self.use(change.data, change.adapt(self.settings))
                if change.message:
                    self.on_message(change.message, True)
                then()

            return finish

        self.background.in_turn(slow_part)

    def read_with(self, **options: Any) -> None:
        """Change how soundings become monthly values."""

        def reread(analysis: Analysis) -> Change:
            data = analysis.data.read_with(**options)
            if data.options.merge == analysis.data.options.merge:
                return Change(data)
            successors = data.successors(analysis.data)
            return Change(data, lambda settings: settings.following(successors))

        self.change_data(reread)

    def _refused(self, reason: str) -> None:
        self.on_message(reason, False)
        self.notify()  # puts the controls back

    @property
    def dropped_files(self) -> DroppedFiles:
        return self.analysis.dropped_files

    def hold(self, dropped_files: DroppedFiles) -> None:
        self.analysis = replace(self.analysis, dropped_files=dropped_files)
        self.notify()

    def _progressed(self) -> None:
        if self.on_progress:
            self.on_progress()

    def change_trend(self, **changes: Any) -> None:
        """Change the trend's method, model or lag, or any field of its terms or options."""
        spec = self.settings.trend
        for part in ("terms", "options"):
            old = getattr(spec, part)
            changes[part] = replace(old, **{name: changes.pop(name) for name in list(changes) if hasattr(old, name)})
        self.update(trend=replace(spec, **changes))

    def notify(self) -> None:
        for listener in self._listeners:
            listener()

    def select_stations(self, codes: Iterable[str] | None, latitudes: tuple[float, float] | None = None) -> None:
        chosen = None if codes is None else tuple(sorted(set(codes).intersection(self.unedited.stations)))
        self.update(stations=None if chosen == self.unedited.stations else chosen, latitudes=latitudes)

    def select_band(self, south: float, north: float) -> None:
        places = zip(self.unedited.stations, self.unedited.latitude, strict=True)
        self.select_stations((code for code, latitude in places if south <= latitude <= north), (south, north))

    def open_station(self, code: str | None) -> None:
        """Look at a station, or at none. The selection and the running jobs stay as they are."""
        self.update(opened=code if code in self.unedited.stations else None)

    def step_station(self, by: int) -> None:
        """Through all the stations, in the order of the sidebar's list."""
        if opened := self.analysis.opened:
            codes = self.unedited.stations
            self.open_station(codes[(codes.index(opened) + by) % len(codes)])
