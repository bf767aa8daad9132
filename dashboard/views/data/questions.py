"""Why the dropped files cannot be read yet, with the one control that answers the reader's question."""

from html import escape
from typing import Any

import panel as pn

from ionotrend.core.messages import as_message
from ionotrend.core.reading.questions import Inapplicable, Question
from ionotrend.dashboard.pages.remedies import label_of, with_controls
from ionotrend.dashboard.views.controls import Controls, explained, menu, options_of
from ionotrend.dashboard.views.data.corrections import EXAMPLES
from ionotrend.dashboard.workspace.dropped_files import Outcome
from ionotrend.dashboard.workspace.state import State

UNANSWERED: dict[Any, str] = {None: "Choose…"}
ANSWERING = "Your answer applies to this file, which is then read again."
Answer = tuple[str, str]  # an option, and its value


class QuestionBox:
    def __init__(self, state: State, controls: Controls) -> None:
        self._state = state
        self._words = pn.pane.HTML(margin=0, sizing_mode="stretch_width", disable_math=True)
        self._menu = menu("", UNANSWERED, 260, about=ANSWERING)
        self._field = pn.widgets.TextInput(width=260, margin=0, **explained(ANSWERING))
        self._clear = controls.button(
            "Clear",
            lambda: self._answer(None),
            align="start",
            about="Forgets the answer that cannot apply to this file.",
        )
        self.view = pn.Column(self._words, self._menu, self._field, self._clear, css_classes=["question"], margin=0)
        controls.bind(self._menu, lambda: None, self._chosen)
        controls.bind(self._field, lambda: "", self._typed)
        for result in (False, True):
            controls.follow(self.view, self._box, result)
            controls.follow(self._words, self._wording, result)
            controls.follow(self._menu, self._choices, result)
            controls.follow(self._field, self._typing, result)
            controls.follow(self._clear, self._clearing, result)

    def _outcome(self) -> Outcome | None:
        """None while the files are being read. The box then stays as it was, so that the page doesn't jump."""
        return self._state.dropped_files.known_outcome(self._state.data.options)

    def _question(self) -> Question | None:
        problem = outcome.problem if (outcome := self._outcome()) else None
        return problem if isinstance(problem, Question) and problem.option else None

    def _answer(self, value: str | None, option: str = "") -> None:
        if question := self._question():
            dropped_files = self._state.dropped_files
            self._state.hold(
                dropped_files.answered(dropped_files.concerned(question), option or question.option, value)
            )

    def _chosen(self, answer: Answer | None) -> None:
        if answer:
            self._answer(answer[1], answer[0])

    def _typed(self, text: str) -> None:
        if text.strip():
            self._answer(text)

    def _box(self) -> dict[str, Any]:
        if not self._state.dropped_files:
            return {"visible": False}
        return {"visible": outcome.problem is not None} if (outcome := self._outcome()) else {}

    def _wording(self) -> dict[str, Any]:
        outcome, question = self._outcome(), self._question()
        if not (outcome and outcome.problem):
            return {}
        title, words = "This gives no records", with_controls(str(outcome.problem))
        if question:
            file = self._state.dropped_files.concerned(question)
            title = f"A question about {file}"
            message = as_message(question)
            words = with_controls(
                message.without_heading() if message.source == file else message, label_of(question.option)
            )
        return {"object": f'<h2 class="asking">{escape(title)}</h2><p class="asked">{escape(words)}</p>'}

    def _choices(self) -> dict[str, Any]:
        if not self._outcome():
            return {"disabled": True}
        if not ((question := self._question()) and any(question.choices)):
            return {"visible": False}
        options = options_of(UNANSWERED | _answers(question))
        return {"visible": True, "disabled": False, "label": label_of(question.option), "options": options}

    def _typing(self) -> dict[str, Any]:
        if not self._outcome():
            return {"disabled": True}
        if not (question := self._question()) or any(question.choices) or isinstance(question, Inapplicable):
            return {"visible": False}
        example = f"{EXAMPLES[question.option]}, then Enter" if question.option in EXAMPLES else "Type, then Enter"
        return {"visible": True, "disabled": False, "label": label_of(question.option), "placeholder": example}

    def _clearing(self) -> dict[str, Any]:
        if not self._outcome():
            return {"disabled": True}
        if not isinstance(question := self._question(), Inapplicable):
            return {"visible": False}
        return {"visible": True, "disabled": False, "label": f"Clear “{label_of(question.option)}”"}


def _answers(question: Question) -> dict[Answer, str]:
    """A table that lacks a time may have it in parts. Once the year is named, the reader asks for the rest."""
    choices = [choice for choice in question.choices if choice]
    answers = {(question.option, choice): choice for choice in choices}
    if question.option == "columns.time":
        answers |= {("columns.year", choice): f"{choice} (only the year)" for choice in choices}
    return answers
