"""Gives each browser tab its state: a new one, or the one that it had."""

import asyncio
from collections.abc import Callable
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary, WeakSet

import panel as pn
from bokeh.application.handlers import Handler

from ionotrend.core.reading.inputs import Data
from ionotrend.core.saving.storage import data_folder
from ionotrend.dashboard.serving.app import App
from ionotrend.dashboard.serving.kept_tab import KeptTab
from ionotrend.dashboard.serving.recovery import Recovery
from ionotrend.dashboard.workspace.disk_cache import DiskCache
from ionotrend.dashboard.workspace.settings import Settings

Opening = Callable[[], tuple[Data, Settings]]
VISITOR_COOKIE = "ionotrend-visitor"
RELOAD_SECONDS = 10


def _left(app: App, context: Any, event: Any) -> None:
    """A tab never reconnects; it reloads. So its work stops now, and its data stay in memory only for that reload."""
    app.close()
    asyncio.get_running_loop().call_later(RELOAD_SECONDS, context.session.request_expiration)


class Tabs(Handler):  # type: ignore[misc]
    """Bokeh awaits a handler before it builds a session's page, which lets kept work be read in a thread."""

    def __init__(self, opening: Opening, shared: bool) -> None:
        super().__init__()
        self._opening, self._recovery = opening, Recovery(data_folder() / "recovery", shared)
        self._prepared: WeakKeyDictionary[Any, KeptTab] = WeakKeyDictionary()
        self._disk = DiskCache()
        self._apps: WeakSet[App] = WeakSet()

    def modify_document(self, doc: Any) -> None:
        """Panel fills the document, from `open`."""

    async def on_session_created(self, session_context: Any) -> None:
        self._prepared[session_context] = await asyncio.to_thread(self._prepare, session_context.request)

    def _prepare(self, request: Any) -> KeptTab:
        query = {
            name: [value.decode(errors="replace") for value in values] for name, values in request.arguments.items()
        }
        return KeptTab(self._recovery, self._opening(), request.cookies.get(VISITOR_COOKIE, ""), query, self._disk)

    def open(self) -> App:
        context = pn.state.curdoc.session_context
        # If preparing it failed, doing so again lets Panel show the reason.
        app = App(self._prepared.pop(context) if context in self._prepared else self._prepare(context.request))
        self._apps.add(app)
        pn.state.on_session_destroyed(lambda _: app.close())
        pn.state.curdoc.on_event("connection_lost", partial(_left, app, context))
        return app

    def close(self) -> None:
        for app in list(self._apps):
            app.close()
        self._recovery.flush()
