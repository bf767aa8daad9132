"""Keeps track of which files each option for parsing bore on, so that none is silently ignored."""

from ionotrend.core.errors import listing
from ionotrend.core.messages import LEAVE_IT_OUT, Message, Note, Option
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.questions import Inapplicable

WHY_NOT = {
    "columns": "its format says which column is which",
    "unit": "its format fixes the unit",
    "date_order": "it has no dates whose order is in doubt",
    "decimal": "its format fixes the decimal mark",
    "time_zone": "it has no times of day, or its format fixes their zone",
    "date_format": "it has no dates written as numbers",
    "year": "it has years of its own",
    "position": "its stations have positions already",
}


class OptionUses:
    def __init__(self) -> None:
        # For each option and its value: the files that it bore on, and those that it didn't.
        self._files: dict[tuple[str, object], tuple[list[str], list[str]]] = {}

    def add(self, file: str, options: ReadOptions, applied: set[str]) -> None:
        only_the_value = list(dict(options.columns)) == ["value"]  # which picks an archive's series too
        for option in sorted(options.given_for_parsing() & WHY_NOT.keys()):
            used, unused = self._files.setdefault((option, getattr(options, option)), ([], []))
            (used if option in applied or (option == "columns" and only_the_value) else unused).append(file)

    def notes(self) -> list[str]:
        """On the options that bore on only some files. One that bore on none is refused."""
        notes: list[str] = []
        for (option, _), (used, unused) in self._files.items():
            if not used:
                message = Message(Option(option), f" cannot apply, since {WHY_NOT[option]}. ", LEAVE_IT_OUT)
                refusal = Inapplicable(message.about(unused[0]), option)
                refusal.file = unused[0]
                raise refusal
            if unused:
                note = Note(Option(option), f" was not applied, since {WHY_NOT[option]}.")
                notes.append(note.about(listing(unused, 2)))
        return notes
