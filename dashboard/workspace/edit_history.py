"""The masks and breaks in force, with those that Undo and Redo lead to."""

from dataclasses import dataclass

from ionotrend.core.records.edits import Edit

Edits = tuple[Edit, ...]


@dataclass(frozen=True)
class EditHistory:
    edits: Edits = ()
    past: tuple[Edits, ...] = ()  # the latest last
    future: tuple[Edits, ...] = ()  # the next last

    def then(self, edits: Edits) -> "EditHistory":
        edits = tuple(dict.fromkeys(edits))
        return self if edits == self.edits else EditHistory(edits, (*self.past, self.edits))

    def undone(self) -> "EditHistory":
        return EditHistory(self.past[-1], self.past[:-1], (*self.future, self.edits)) if self.past else self

    def redone(self) -> "EditHistory":
        return EditHistory(self.future[-1], (*self.past, self.edits), self.future[:-1]) if self.future else self
