"""The reader's errors that say more than their words."""

from collections.abc import Iterable

from ionotrend.core.errors import InputError


class Question(InputError):
    """The file can be read once the user has settled something.

    `option` is the field of `ReadOptions` that settles it, or "columns." and a role. `choices` are the likely answers;
    with none, any text may be one. `file` is filled in by the loader.
    """

    def __init__(self, message: str, option: str = "", choices: Iterable[str] = (), remedy: str = "") -> None:
        super().__init__(message, remedy=remedy)
        self.option = option
        self.choices = tuple(choices)
        self.file = ""


class Inapplicable(Question):
    """An option that was given bears on none of the files. The answer is to leave it out."""


class NotData(InputError):
    """A file holds nothing to read. It is named and skipped if others do."""


class Unrecognised(Question):
    """A file is of no known kind, or of another quantity. In a folder, an archive or a workbook it is skipped."""
