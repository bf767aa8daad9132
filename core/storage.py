"""Where ionotrend keeps files, and how it writes them."""

import os
import secrets
from pathlib import Path

import platformdirs

from ionotrend.core.errors import InputError


def data_folder() -> Path:
    return Path(os.environ.get("IONOTREND_HOME") or platformdirs.user_data_dir("ionotrend", appauthor=False))


def write_atomically(path: Path, content: bytes) -> None:
    """Whatever happens meanwhile, the path holds either its earlier content or all of the new."""
    temporary = path.parent / f".{secrets.token_hex(8)}.partial"
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not an ordinary file. Give the name of one.")
        try:
            with temporary.open("xb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}. Check the folder and its free space.") from None
