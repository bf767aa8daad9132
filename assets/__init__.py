"""Files that ship with ionotrend. README.md in this folder gives their sources and licences."""

from pathlib import Path

__all__: list[str] = []

FOLDER = Path(__file__).parent


def read_text(name: str) -> str:
    return (FOLDER / name).read_text(encoding="utf-8")
