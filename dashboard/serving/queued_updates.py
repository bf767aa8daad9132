"""Works round a race in Panel 1.9, by which a tab's last update is never sent, and a card keeps its old content.

Panel queues an update while the socket is busy, and marks the document as having a queue. A sender that was already at
work then clears the mark, and the next one takes that to mean that there is nothing to send.
"""

from typing import Any

from panel.io import document

_send_queue = document._dispatch_msgs


async def send_whatever_is_queued(tab_document: Any) -> None:
    if tab_document in document._WRITE_MSGS:
        document._WRITE_BLOCK[tab_document] = True
    await _send_queue(tab_document)


def never_strand_updates() -> None:
    document._dispatch_msgs = send_whatever_is_queued
