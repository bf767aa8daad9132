"""Gives each browser tab its state: a new one, or the one that it had."""

import asyncio
import secrets
from collections.abc import Callable
from functools import partial
from typing import Any
from weakref import WeakSet

import panel as pn

from ionotrend.core.errors import InputError
from ionotrend.core.reading.loaded import Data
from ionotrend.core.storage import data_folder
from ionotrend.dashboard.address import from_query
from ionotrend.dashboard.app import App
from ionotrend.dashboard.recovery import Offer, Recovery, tab_key
from ionotrend.dashboard.settings import Settings
from ionotrend.dashboard.state import State

Opening = Callable[[], tuple[Data, Settings]]
VISITOR_COOKIE = "ionotrend-visitor"
RELOAD_SECONDS = 10


def _left(app: App, context: Any, event: Any) -> None:
    """A tab never reconnects; it reloads. So its work stops now, and its state waits only for that reload."""
    app.close()
    asyncio.get_running_loop().call_later(RELOAD_SECONDS, context.session.request_expiration)


class Tabs:
    def __init__(self, opening: Opening, shared: bool) -> None:
        self._opening, self._recovery = opening, Recovery(data_folder() / "recovery", shared)
        self._apps: WeakSet[App] = WeakSet()

    def open(self) -> App:
        query = {
            name: [value.decode(errors="replace") for value in values] for name, values in pn.state.session_args.items()
        }
        visitor, (data, settings) = pn.state.cookies.get(VISITOR_COOKIE, ""), self._opening()
        restored = self._recovery.restored(tab_key(visitor, query["tab"][0])) if visitor and "tab" in query else None
        state = restored or State(data, settings)
        state.use(state.data, from_query(query, state.settings, state.records))
        tab = secrets.token_urlsafe(6)  # a new name each time, so that a duplicated tab goes its own way
        app = App(
            state,
            tab,
            lambda secret: self._recovery.watch(tab_key(secret, tab), state, data, at_once=restored is not None),
        )
        if restored is None and (offer := self._recovery.offer(visitor)):
            app.offer(offer.words, partial(self._answer, state, offer))
        self._apps.add(app)
        pn.state.on_session_destroyed(lambda context: app.close())
        pn.state.curdoc.on_event("connection_lost", partial(_left, app, pn.state.curdoc.session_context))
        return app

    def _answer(self, state: State, offer: Offer, restore: bool) -> None:
        if restore:
            if (earlier := self._recovery.restored(offer.key)) is None:
                raise InputError("That work could not be read back. Load the files or a saved session instead.")
            state.use(earlier.data, earlier.settings)
        self._recovery.settle(offer)

    def close(self) -> None:
        for app in list(self._apps):
            app.close()
        self._recovery.flush()
