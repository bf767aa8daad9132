"""The way to the client. Its HTTP library is slow to import, and most runs make no request."""

from ionotrend.core.downloads.service import DownloadMonitor, Remote


def ask(remote: Remote, monitor: DownloadMonitor) -> bytes:
    from ionotrend.core.downloads.client import fetch

    return fetch(remote, monitor)


def duration(seconds: float) -> str:
    """Roughly, in words."""
    if seconds < 100:
        return f"{max(5 * round(seconds / 5), 5)} s"
    return f"{seconds / 60:.0f} minutes" if seconds < 6000 else f"{seconds / 3600:.1f} hours"
