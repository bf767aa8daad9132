"""Takes dropped files, and puts them to use."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import panel as pn

from ionotrend.core.errors import InputError
from ionotrend.core.reading.archives.giro import without_requester
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.saving.session_file import is_session
from ionotrend.dashboard.pages.remedies import CORRECTING
from ionotrend.dashboard.views.controls import Controls, menu, options_of, toolbar
from ionotrend.dashboard.views.data.corrections import Corrections
from ionotrend.dashboard.workspace import uploads
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.background import Finish
from ionotrend.dashboard.workspace.dropped_files import MOST_MEGABYTES, DroppedFiles
from ionotrend.dashboard.workspace.state import Change, State

CHUNK_BYTES = 2_000_000  # the server decodes each on its own thread
NUMBERING = re.compile(r"\u2009\(\d+\)$")  # that browser.js gives to a second file of one name
ACTIONS: dict[str, tuple[Callable[[Analysis], Change], str]] = {
    "Replace the records": (uploads.replace_records, "Uses these files in place of the loaded records."),
    "Add to the records": (uploads.add_records, "Pools these files with the loaded records."),
    "Use as second field": (uploads.use_as_second_field, "The Correlation page then compares the records with these."),
    "Use as solar index": (uploads.use_as_indices, "Offers this index as a proxy on the Trend page."),
    "Use for the studies": (uploads.use_as_places, "The simulated networks then stand at these stations' places."),
}


class Dropper(pn.widgets.FileDropper):  # type: ignore[misc]
    """Hands each file over in its chunks. Panel would join and decode them on the server's thread, and keep a copy."""

    def __init__(self, on_file: Callable[[str, list[bytes]], None], on_removal: Callable[[str], None]) -> None:
        limit = f"{MOST_MEGABYTES}MB"
        super().__init__(
            multiple=True,
            max_file_size=limit,
            max_total_file_size=limit,
            chunk_size=CHUNK_BYTES,
            # An empty list never reaches the browser, whose default PDF preview fails when a dropper is replaced.
            previews=["image"],
            sizing_mode="stretch_width",
            margin=0,
        )
        self._on_file, self._on_removal = on_file, on_removal
        self.arriving: dict[str, list[bytes]] = {}

    def _process_event(self, event: Any) -> None:
        name = event.data["name"]
        if event.event_name == "delete_event":
            self._on_removal(name)
            return
        if event.data["chunk"] == 1:
            self.arriving[name] = []
        self.arriving[name].append(event.data["data"])
        if event.data["chunk"] == event.data["total_chunks"]:
            self._on_file(name, self.arriving.pop(name))


class Dropping:
    def __init__(self, state: State, controls: Controls) -> None:
        self._state = state
        self._held_as: dict[str, str] = {}  # each file's name among the dropped files, by its name in the dropper
        self.view = pn.Column(margin=0, css_classes=["dropper"])
        self._new_dropper()
        buttons = [
            controls.button(label, partial(self.apply, action), about=about)
            for label, (action, about) in ACTIONS.items()
        ]
        buttons[0].color = "primary"
        controls.follow(buttons[1], lambda: {"visible": not state.records.simulation_label})  # they can't be mixed
        buttons.append(controls.button("Clear", self._clear, about="Takes the dropped files away, unused."))
        self._corrections = Corrections(state, controls)
        more, self.corrections = controls.folded(
            *self._corrections.widgets, label=CORRECTING, about="Says what the reader could not tell from the file."
        )
        controls.follow(self.corrections, lambda: {"visible": bool(more.value and state.dropped_files)})
        chooser = menu("", {None: "–"}, 240, about="The file or sheet whose first rows are on show.")
        chooser.param.watch(lambda change: controls.act(self._show, change.new), "value")
        remove = controls.button("Remove this file", self._remove_shown, about="Takes the file on show away.")
        for result in (False, True):  # the previews are known once the files are parsed
            controls.follow(chooser, self._previews, result)
            controls.follow(remove, self._removal, result)
        self.actions, self.files = toolbar(*buttons), toolbar(chooser, remove, more)
        self.files.css_classes = [*self.files.css_classes, "files"]
        for row in (self.actions, self.files):
            controls.follow(row, lambda: {"visible": bool(state.dropped_files)})

    def _previews(self) -> dict[str, Any]:
        dropped_files = self._state.dropped_files
        if not dropped_files.shown:
            return {"disabled": True}
        options = options_of({each.name: each.name for each in dropped_files.known_previews})
        return {"options": options, "value": dropped_files.shown.name, "visible": len(options) > 1, "disabled": False}

    def _removal(self) -> dict[str, Any]:
        if not (shown := self._state.dropped_files.shown):
            return {"disabled": True}
        whole = "this file" if shown.name == shown.upload else "its whole file"
        return {"label": f"Remove {whole}", "disabled": False}

    def _show(self, name: str) -> None:
        dropped_files = self._state.dropped_files.showing(name)
        self._corrections.choose(dropped_files.shown.upload if dropped_files.shown else None)
        self._state.hold(dropped_files)

    def _remove_shown(self) -> None:
        """The dropper's own list cannot serve for this, since a reload empties it."""
        if shown := self._state.dropped_files.shown:
            self._state.hold(self._state.dropped_files.without([shown.upload]))
            if not (self._dropper.arriving or self._state.background.busy):
                self._new_dropper()

    def _new_dropper(self) -> None:
        """Emptying a dropper from the server leaves its files on show, so a new one takes its place."""
        self._dropper, self._held_as = Dropper(self._received, self._removed), {}
        self.view.objects = [self._dropper]

    def _received(self, shown_name: str, chunks: list[bytes]) -> None:
        def prepare() -> Finish:
            content = b"".join(chunks)
            if b"Global Ionospheric Radio Obs" in content[:200]:  # dropped files are kept on disk until they are used
                content = without_requester(content)
            upload = Upload(NUMBERING.sub("", shown_name), content)
            chunks.clear()
            return (
                partial(self._open_session, upload) if is_session(upload) else partial(self._hold, shown_name, upload)
            )

        self._state.background.in_turn(prepare)

    def _hold(self, shown_name: str, upload: Upload) -> None:
        dropped_files = self._state.dropped_files.added(upload)
        self._held_as[shown_name] = dropped_files.uploads[-1].name
        self._state.hold(dropped_files)

    def _removed(self, shown_name: str) -> None:
        def remove() -> None:
            if name := self._held_as.pop(shown_name, None):
                self._state.hold(self._state.dropped_files.without([name]))

        self._state.background.in_turn(lambda: remove)  # in turn, since the file may not have been taken in yet

    def _open_session(self, upload: Upload) -> None:
        self._state.change_data(lambda _: uploads.open_session(upload))  # the dropper stays: more may be on their way

    def apply(self, action: Callable[[Analysis], Change]) -> None:
        """Acts on the files that are on show now. Any that arrive meanwhile are left for later."""
        state, dropped_files = self._state, self._state.dropped_files
        if self._dropper.arriving or state.background.busy:
            raise InputError("Files are still being read. Wait until they show under “What was recognised”.")

        def used() -> None:
            state.hold(state.dropped_files.without(upload.name for upload in dropped_files.uploads))
            self._tidy()

        state.change_data(lambda analysis: action(replace(analysis, dropped_files=dropped_files)), used)

    def _clear(self) -> None:
        self._state.hold(DroppedFiles())
        self._new_dropper()

    def _tidy(self) -> None:
        if not (self._state.dropped_files or self._dropper.arriving):
            self._new_dropper()
