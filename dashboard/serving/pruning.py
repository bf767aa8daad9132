"""Chooses which kept work must go, so that the recovery folder stays within its size."""

import time
from collections import Counter
from collections.abc import Collection, Iterator, Mapping

from ionotrend.dashboard.serving.work_store import Record, Standing, owner_of

MOST_BYTES = 2 * 10**9
RECORD_BYTES = 250_000  # what each tab is counted as, at least, which also bounds their number
ANSWERED_SECONDS = 14 * 86_400


def to_drop(
    records: Mapping[str, Record], sizes: Mapping[str, int], open_keys: Collection[str], most_bytes: int
) -> Iterator[str]:
    """The keys of the work to remove.

    Answered work goes first. After that, room is always made at the cost of the visitor who takes the most, from
    their oldest closed tab on, so that no one can push out the work of someone who keeps less.
    """
    kept = dict(records)
    while kept:
        answered = [key for key in kept if kept[key].standing is Standing.ANSWERED and key not in open_keys]
        key = min(answered, key=lambda key: kept[key].changed, default=None)
        if key is None or time.time() - kept[key].changed < ANSWERED_SECONDS:
            usage = _usage(kept, sizes)
            if sum(usage.values()) <= most_bytes:
                return
            heaviest = max(usage, key=usage.__getitem__)
            theirs = [key for key in kept if owner_of(key) == heaviest]
            key = key or min(theirs, key=lambda key: (key in open_keys, kept[key].changed))
        del kept[key]
        yield key


def _usage(records: Mapping[str, Record], sizes: Mapping[str, int]) -> dict[str, float]:
    """Bytes by visitor. A part is shared out among the tabs that use it."""
    users = Counter(part for record in records.values() for part in record.parts)
    usage: dict[str, float] = {}
    for key, record in records.items():
        own = max(sizes.get(f"{key}.json", 0), RECORD_BYTES)
        shared = sum(sizes.get(part, 0) / users[part] for part in record.parts)
        usage[owner_of(key)] = usage.get(owner_of(key), 0) + own + shared
    return usage
