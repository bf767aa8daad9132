"""One tab's life, with no widgets: the state that it opens with, and the keeping of its work until it closes."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from ionotrend.core.errors import InputError
from ionotrend.core.reading.inputs import Data
from ionotrend.dashboard.serving.address import from_query
from ionotrend.dashboard.serving.recovery import Found, Offer, Recovery
from ionotrend.dashboard.serving.work_store import Contents, TabWork, tab_key
from ionotrend.dashboard.workspace.background import Finish
from ionotrend.dashboard.workspace.disk_cache import DiskCache
from ionotrend.dashboard.workspace.settings import Settings
from ionotrend.dashboard.workspace.state import State

OTHER_RECORDS = "This tab has kept its records, but ionotrend has since been started on others. A new tab shows those."
SHORTER_HISTORY = "Some earlier data could not be read back, so Undo goes less far than it did."


class KeptTab:
    """Making one may read large data from disk, so the server does that in a thread.

    `visitor` is the secret in the cookie, which is empty on a first visit. `query` is the address's.
    """

    def __init__(
        self,
        recovery: Recovery,
        opening: tuple[Data, Settings],
        visitor: str,
        query: Mapping[str, list[str]],
        disk: DiskCache | None = None,
    ) -> None:
        self._recovery, self._visitor, self._key = recovery, visitor, ""
        self._asked_name = query.get("tab", [None])[0]
        self.name = ""  # for the address, once it is connected
        self.notice = ""  # what the user should know about how it opened
        self._found = self._find()
        fresh = TabWork(*opening)
        work = self._found.work if self._found else fresh
        work = replace(work, settings=from_query(query, work.settings, work.data.reading.records))
        # A selection that came with a link is in the address, so a tab that only shows it has nothing to keep.
        self._untouched = (fresh,) if self._found else (fresh, work)
        if self._found and self._found.record.opened_with == Contents.of(work).dataset != Contents.of(fresh).dataset:
            self.notice = OTHER_RECORDS
        if self._found and len(work.history.past) < len(self._found.record.past):
            self.notice = f"{self.notice} {SHORTER_HISTORY}".strip()
        self.state = State(work.data, work.settings, disk)
        self._take_up(work)

    def _find(self) -> Found | None:
        if not (self._visitor and self._asked_name):
            return None
        try:
            return self._recovery.find(tab_key(self._visitor, self._asked_name))
        except InputError as reason:
            self.notice = str(reason)
            return None

    def connect(self, visitor: str, on_trouble: Callable[[str], None] = lambda reason: None) -> None:
        """The page has loaded, and has made its cookie if it had none."""
        if self._key:
            return
        self._visitor = visitor
        self.name = self._recovery.attach(visitor, self._asked_name, self._found, self._untouched, on_trouble)
        self._key, self._found = tab_key(visitor, self.name), None
        self.state.on_kept_change = self._keep
        self.state.subscribe(self._keep)
        self._keep()

    def _keep(self) -> None:
        state = self.state
        work = TabWork(state.data, state.settings, state.dropped_files, state.history, state.analysis.jobs.cancelled)
        self._recovery.keep(self._key, work)

    def _take_up(self, work: TabWork) -> None:
        self.state.analysis.jobs.cancelled = work.cancelled
        self.state.take_up(work.data, work.settings, work.dropped_files, work.history)

    def offers(self) -> list[Offer]:
        """A tab that has come back with its own work is not asked about any other."""
        return [] if self._found else self._recovery.offers(self._visitor)

    def restore(self, offer: Offer, then: Finish = lambda: None) -> None:
        """What this tab held until now goes on offer in its turn."""

        def prepare() -> Finish:
            work = self._recovery.take(offer)

            def finish() -> None:
                self._recovery.set_aside(self._key)
                self._take_up(work)
                self._recovery.answered(self._visitor, offer)
                then()

            return finish

        self.state.background.in_turn(prepare)

    def dismiss(self, offer: Offer) -> None:
        self._recovery.answered(self._visitor, offer)

    def close(self) -> None:
        """Only once: by then another tab may have come back under its name."""
        key, self._key = self._key, "closed"
        self._recovery.release(key)
