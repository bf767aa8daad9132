"""Where ionotrend keeps files, and how it writes them."""

import errno
import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

import platformdirs

from ionotrend.core.errors import InputError


def data_folder() -> Path:
    return Path(os.environ.get("IONOTREND_HOME") or platformdirs.user_data_dir("ionotrend", appauthor=False))


def check_destination(path: Path) -> None:
    """Refuses what is sure to fail, so that it can be asked before any slow work."""
    if os.path.isdir(path):
        raise InputError(f"{path} is a folder, not an ordinary file. Give the name of a file.")
    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError(f"{path} is not an ordinary file. Give the name of one.")
    try:
        os.stat(path)
    except FileNotFoundError:
        if not os.path.isdir(path.parent):
            raise InputError(f"The folder of {path} does not exist. Make it first.") from None
    except OSError as error:
        raise _refusal(path, error, replacing=False) from None


def write_atomically(path: Path, content: bytes) -> None:
    """Whatever happens meanwhile, the path holds either its earlier content or all of the new."""
    check_destination(path)
    temporary = path.parent / f".{secrets.token_hex(8)}.partial"
    replacing = False
    try:
        with temporary.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        replacing = True
        temporary.replace(path)
    except OSError as error:
        raise _refusal(path, error, replacing) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def _refusal(path: Path, error: OSError, replacing: bool, verb: str = "written") -> InputError:
    # The folder has just taken a new file, so a refusal to replace is about the old one.
    if replacing and (isinstance(error, PermissionError) or error.errno in (errno.EBUSY, errno.ETXTBSY)):
        advice = (
            "It is probably open in another program, such as Excel. Close it there, or choose another name."
            if os.access(path, os.W_OK) or not os.path.exists(path)
            else "The file is read-only. Allow writing to it, or choose another name."
        )
    elif path.is_relative_to(data_folder()) and error.errno not in (errno.ENAMETOOLONG, errno.EINVAL):
        advice = "That is ionotrend's data folder. Make room or allow writing there, or set IONOTREND_HOME to another."
    elif error.errno in (errno.ENOSPC, errno.EDQUOT):
        advice = "The disk is full. Free some space, or write to another disk."
    elif isinstance(error, PermissionError) or error.errno == errno.EROFS:
        advice = "You may not write in its folder. Choose another folder."
    elif error.errno in (errno.ENAMETOOLONG, errno.EINVAL):
        advice = "Choose a shorter or plainer name."
    else:
        advice = "Check its folder, or choose another."
    return InputError(f"{path} cannot be {verb}: {error.strerror or error}. {advice}")


def require_writable(folder: Path) -> None:
    """Whether it, or the folder in which it would be made, takes a file. No provider should be troubled in vain."""
    try:
        nearest = next((each for each in (folder, *folder.parents) if each.exists()), folder)
        with tempfile.TemporaryFile(dir=nearest) as stream:
            stream.write(b"room")
    except OSError as error:
        raise _refusal(folder, error, replacing=False) from None


def as_refusal(error: OSError) -> InputError:
    """For a failure of the disk that nothing nearer to it has explained."""
    if not isinstance(error.filename, str | Path):
        return InputError(
            f"A file could not be read or written: {error.strerror or error}. Check that the disk has room."
        )
    return _refusal(Path(error.filename), error, replacing=False, verb="used")


def write_in_folder(path: Path, content: bytes) -> None:
    """As `write_atomically`, making the folder if need be."""
    with suppress(OSError):  # writing then says what is wrong
        path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, content)
