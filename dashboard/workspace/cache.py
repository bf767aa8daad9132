"""Remembers results by their inputs, within a bound on memory."""

import sys
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, ParamSpec, TypeVar
from weakref import WeakValueDictionary

import numpy as np

from ionotrend.core.reading.measurements import Dataset
from ionotrend.core.records import Records
from ionotrend.dashboard.workspace.digests import digest_of
from ionotrend.dashboard.workspace.disk_cache import DiskCache

MOST_BYTES = 256 * 2**20  # for each browser tab
SLOW_SECONDS = 0.12  # of a processor's time, from which a result is worth keeping on disk

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")


class ResultCache:
    def __init__(self, most_bytes: int = MOST_BYTES, disk: DiskCache | None = None) -> None:
        self._most_bytes, self._disk = most_bytes, disk
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._lock = threading.Lock()
        self._oversized: dict[Hashable, Any] = {}  # the latest result that is too large to share the cache
        self._turns: WeakValueDictionary[Hashable, threading.Lock] = WeakValueDictionary()
        self.bytes = 0

    def __call__(
        self, function: Callable[Parameters, Result], *args: Parameters.args, **kwargs: Parameters.kwargs
    ) -> Result:
        """Call `function`, unless its result is known. The least recently used results are the first to go."""
        key = call_key(function, args, kwargs)
        with self._lock:
            turn = self._turns.setdefault(key, threading.Lock())
        with turn:  # a second thread waits for the first one's result
            result: Result = self._recall_or_work_out(key, function, args, kwargs)
        return result

    def _recall_or_work_out(
        self, key: Hashable, function: Callable[..., Any], args: tuple[Any, ...], kwargs: dict[str, Any]
    ) -> Any:
        with self._lock:
            if key in self._oversized:
                return self._oversized[key]
            if key in self._entries:
                self._entries.move_to_end(key)
                return self._entries[key][0]
        result = self._from_disk_or_call(function, args, kwargs)
        size = _size((result, key), set())
        with self._lock:
            if size > self._most_bytes:
                self._oversized = {key: result}
            elif key not in self._entries:
                self._entries[key] = result, size
                self.bytes += size
            while self.bytes > self._most_bytes:
                self.bytes -= self._entries.popitem(last=False)[1][1]
        return result

    def _from_disk_or_call(self, function: Callable[..., Any], args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
        key = self._disk and digest_of(function, args, kwargs)
        if self._disk and key and (kept := self._disk.read(key)):
            return kept[0]
        start = time.thread_time()
        result = function(*args, **kwargs)
        if self._disk and key and time.thread_time() - start >= SLOW_SECONDS:
            self._disk.add(key, 0, result)
        return result


def call_key(function: Callable[..., Any], args: tuple[Any, ...], kwargs: dict[str, Any]) -> Hashable:
    return (function, *map(_identity, args), *((name, _identity(value)) for name, value in kwargs.items()))


def _identity(argument: Any) -> Any:
    if isinstance(argument, dict):
        return tuple(sorted(argument.items()))
    return argument.fingerprint if isinstance(argument, Records | Dataset) else argument


def _size(thing: Any, seen: set[int]) -> int:
    """Bytes held. Arrays that results share are counted once for each, which errs on the safe side."""
    if id(thing) in seen or callable(thing):
        return 0
    seen.add(id(thing))
    if isinstance(thing, np.ndarray):
        return int(thing.nbytes)
    if hasattr(thing, "__dataclass_fields__"):
        thing = tuple(vars(thing).values())
    if isinstance(thing, tuple | list) and thing and not isinstance(thing[0], float):
        return sys.getsizeof(thing) + sum(_size(part, seen) for part in thing)
    return sys.getsizeof(thing)
