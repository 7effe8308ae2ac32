"""The line at which commands and searches are typed."""

from collections import defaultdict
from collections.abc import Callable
from os.path import commonprefix
from typing import NamedTuple

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.widgets import Input, Static

from gvdebug.text.display import printable


class Question(NamedTuple):
    sign: str
    """What stands before the text. Each sign has a history of its own."""
    answered: Callable[[str], None]
    complete: Callable[[str], list[str]] = lambda _: []
    """The words that could stand in place of the last word of a text."""


class Prompt(Horizontal):
    """Textual's `Input`, with history and completion. The screen hands it its keys, so that they stay in order."""

    def __init__(self, id: str) -> None:
        super().__init__(id=id)
        self.question: Question | None = None
        self.candidates: list[str] = []
        """What the last Tab could not choose between."""
        self.input = Input(compact=True, select_on_focus=False)
        self.input.cursor_blink = False
        self._sign = Static(markup=False)
        self._histories: dict[str, list[str]] = defaultdict(list)
        self._back = 0
        self._draft = ""

    def compose(self) -> ComposeResult:
        yield self._sign
        yield self.input

    def ask(self, question: Question, text: str = "") -> None:
        self.question, self._back = question, 0
        self._sign.update(question.sign)
        self._set(text)
        self.display = True
        self.screen.set_focus(self.input)

    def close(self) -> None:
        self.question, self.candidates = None, []
        self.display = False
        self.screen.set_focus(None)

    def paste(self, text: str) -> None:
        self.input.replace(printable(" ".join(text.split("\n"))).replace("\t", " "), *self.input.selection)

    async def take_key(self, event: events.Key, question: Question) -> None:
        self.candidates = []
        history, text = self._histories[question.sign], self.input.value
        if event.key == "enter":
            if text.strip() and history[-1:] != [text]:
                history.append(text)
            self.close()
            question.answered(text)
        elif event.key in ("escape", "ctrl+c") or (event.key == "backspace" and not text):
            self.close()
        elif event.key in ("up", "down"):
            self._draft = self._draft if self._back else text
            self._back = max(0, min(len(history), self._back + (1 if event.key == "up" else -1)))
            self._set(history[-self._back] if self._back else self._draft)
        elif event.key == "tab":
            self._complete(text, question.complete(text))
        elif event.is_printable and event.character:
            self.paste(event.character)
        elif (active := self.screen.active_bindings.get(event.key)) and active.node is self.input:
            await self.input.run_action(active.binding.action)

    def _complete(self, text: str, candidates: list[str]) -> None:
        if candidates:
            self._set(text[: text.rfind(" ") + 1] + commonprefix(candidates))  # noqa: RUF071 (words, not paths)
        self.candidates = candidates if len(candidates) > 1 else []

    def _set(self, text: str) -> None:
        self.input.value = printable(text)
        self.input.cursor_position = len(text)
