import asyncio
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

import pytest
from bokeh.document import Document
from panel.io import document

from ionotrend.dashboard.serving import queued_updates


@pytest.mark.parametrize("delay", range(4))
def test_an_update_is_sent_whenever_it_joins_the_queue(monkeypatch, delay):
    """In turns of the event loop after the update before it, whose writing takes one."""
    sent, tab, connection = [], Document(), Mock(_socket=object())
    connection.protocol.create = lambda _, events: events
    monkeypatch.setattr(document, "dispatch_django", lambda _, msg: sent.append(msg) or [asyncio.sleep(0)])
    monkeypatch.setattr(document, "_dispatch_msgs", queued_updates.send_whatever_is_queued)

    async def update_twice():
        for update, turns in (("first", delay), ("last", 20)):
            document.schedule_write_events(tab, [connection], update)
            for _ in range(turns):
                await asyncio.sleep(0)

    with ThreadPoolExecutor(1) as thread:  # Playwright may have this thread's event loop
        thread.submit(asyncio.run, update_twice()).result()
    assert sent == ["first", "last"]
