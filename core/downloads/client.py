"""The one queue through which every request goes, whichever visitor makes it."""

import re
import threading
import time
from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import version
from typing import Any

import requests
from urllib3 import exceptions
from urllib3.util import Retry

from ionotrend.core.downloads.service import (
    BadReply,
    Cancelled,
    DownloadMonitor,
    NoConnection,
    NotFound,
    Remote,
    Service,
    Unavailable,
)

CONNECT_SECONDS, SILENCE_SECONDS, TOTAL_SECONDS = 4.0, 90.0, 600.0
LONGEST_WAIT = 900.0  # that a service may ask for
MOST_REDIRECTS = 5
BUSY = 429
# Pauses double from two seconds. A refusal to serve so fast lasts about a minute, and other faults get three tries.
RETRIES = Retry(total=5, status=5, read=2, backoff_factor=2.0, backoff_max=120)
WEB_PAGE = re.compile(rb"<(!doctype|html|head|body|title|\?xml)\b", re.IGNORECASE)

_line: deque[object] = deque()
_line_moved = threading.Condition()
_not_before: defaultdict[str, float] = defaultdict(float)  # by service, on the monotonic clock
now = time.monotonic


class _Passing(Exception):
    """A failure that may not happen again."""

    def __init__(self, reason: str, reply: Any = None) -> None:
        super().__init__(reason)
        self.reply = reply


def fetch(remote: Remote, monitor: DownloadMonitor) -> bytes:
    """A whole reply that is no web page. Raises `NotFound`, `BadReply`, `Unavailable` or `Cancelled`."""
    service = remote.service
    retries = RETRIES if service.insist else Retry(total=0)
    with _turn(monitor):
        while True:
            _await_welcome(service, monitor)
            try:
                return _attempt(remote, monitor)
            except _Passing as failure:
                retries = _plan_retry(retries, failure, service)
            finally:
                _put_off(service, service.pause)


def wait(seconds: float, monitor: DownloadMonitor) -> None:
    if monitor.stop.wait(seconds):
        raise Cancelled


@contextmanager
def _turn(monitor: DownloadMonitor) -> Iterator[None]:
    """First come, first served, so that two long downloads take turns."""
    _line.append(ticket := object())
    try:
        if _line[0] is not ticket:
            monitor.say("Waiting for another download…")
        with _line_moved:
            while _line[0] is not ticket and not monitor.stop.is_set():
                _line_moved.wait(0.2)
        yield
    finally:
        with _line_moved:
            _line.remove(ticket)
            _line_moved.notify_all()


def _put_off(service: Service, seconds: float) -> None:
    _not_before[service.name] = max(_not_before[service.name], now() + seconds)


def _await_welcome(service: Service, monitor: DownloadMonitor) -> None:
    seconds = max(_not_before[service.name] - now(), 0)
    if seconds > LONGEST_WAIT:
        raise Unavailable(f"it has asked to be left alone for another {seconds / 60:,.0f} minutes")
    if seconds > 2 * service.pause + 1:
        monitor.say(f"{service.name} is busy. Trying again in {seconds:.0f} s…")
    wait(seconds, monitor)


def _plan_retry(retries: Retry, failure: _Passing, service: Service) -> Retry:
    reply = failure.reply
    with suppress(exceptions.InvalidHeader):
        _put_off(service, (retries.get_retry_after(reply) or 0) if reply else 0)
    busy = bool(reply and reply.status == BUSY)
    try:
        if busy:
            retries = retries.increment("GET", response=reply)
        else:
            retries = retries.increment("GET", error=exceptions.ProtocolError())
    except exceptions.MaxRetryError:
        raise (Unavailable if busy else BadReply)(str(failure)) from None
    _put_off(service, max(retries.get_backoff_time(), retries.backoff_factor))
    return retries


def _attempt(remote: Remote, monitor: DownloadMonitor) -> bytes:
    service = remote.service

    def space_redirects(reply: requests.Response, **_: Any) -> None:
        if reply.is_redirect and service.insist:
            reply.close()  # or the library would read its body, however long
            wait(service.pause, monitor)

    with requests.Session() as session:
        session.max_redirects = MOST_REDIRECTS
        try:
            with session.get(
                remote.address,
                headers={"User-Agent": f"ionotrend/{version('ionotrend')} (ionospheric trend analysis)"},
                timeout=(CONNECT_SECONDS, SILENCE_SECONDS),
                allow_redirects=service.insist,
                hooks={"response": space_redirects},
                stream=True,
            ) as reply:
                _check_status(reply)
                return _body(reply, service, monitor)
        except (requests.RequestException, exceptions.HTTPError, ValueError) as fault:
            if isinstance(fault, BadReply | Unavailable):
                raise
            raise _in_words(fault) from None


def _check_status(reply: requests.Response) -> None:
    reason = f"the server answered {reply.status_code}"
    if reply.status_code in (404, 410):
        raise NotFound(reason)
    if reply.status_code == BUSY or reply.status_code >= 500:
        raise _Passing(reason, reply.raw)
    if reply.status_code in (401, 403, 407):
        raise Unavailable(f"{reason}, which refuses access")
    if reply.status_code != 200:
        raise BadReply(reason)


def _body(reply: requests.Response, service: Service, monitor: DownloadMonitor) -> bytes:
    deadline, content = now() + TOTAL_SECONDS, bytearray()
    promised = reply.raw.length_remaining or 0
    # One read at a time, so that a reply which only trickles can still be timed out and cancelled.
    while promised <= service.most_bytes and (block := reply.raw.read1(2**16, decode_content=True)):
        content += block
        wait(0, monitor)
        if now() > deadline:
            raise BadReply(f"the reply was not finished after {TOTAL_SECONDS / 60:g} minutes")
        promised = len(content)
    if promised > service.most_bytes:
        raise BadReply(f"the reply is over {service.most_bytes / 1e6:g} MB, far more than is expected")
    if reply.raw.length_remaining:
        raise _Passing("the connection broke off")
    if WEB_PAGE.search(content[:2000]):
        raise BadReply("the reply is a web page, and not data")
    return bytes(content)


def _in_words(fault: Exception) -> Exception:
    cause = fault.args[0] if fault.args else None
    if isinstance(fault, requests.exceptions.SSLError):
        return Unavailable("its certificate could not be verified. If a proxy signs it, set REQUESTS_CA_BUNDLE")
    if isinstance(fault, requests.exceptions.ProxyError):
        return NoConnection("there is no connection through the proxy")
    if isinstance(fault, requests.ReadTimeout | exceptions.ReadTimeoutError):
        return _Passing("the server stopped answering")
    if isinstance(fault, requests.TooManyRedirects):
        return BadReply("it redirects without end")
    if isinstance(fault, requests.ConnectionError) and not isinstance(cause, exceptions.ProtocolError):
        return NoConnection("there is no connection to it")
    if isinstance(fault, ValueError):
        return BadReply("the address, or one that it redirects to, is not a web address")
    return _Passing("the connection broke off")
