"""Windows over the screen: a list to choose from, and a page to read."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from textual import events
from textual.app import ComposeResult
from textual.screen import ModalScreen

from gvdebug.engine.outline import Lazy, Node
from gvdebug_tui.app.ink import Line
from gvdebug_tui.app.panes.pane import Label, Pane
from gvdebug_tui.app.rows import Row

_MOVES = {"j": "down", "k": "up", **{key: key for key in ("up", "down", "pageup", "pagedown", "home", "end")}}
_ITEM = Node("")

WIDEST = 100


class Item(NamedTuple):
    """A row of a dialog: a first column, and a text that wraps beside it."""

    lead: Line
    text: Line
    choose: Callable[[], object] | None = None


class ItemList(Pane):
    def __init__(self, heading: str, items: Sequence[Item], hint: str) -> None:
        super().__init__(heading)
        self.hint = hint
        self.active = True
        self.add_class("-active")
        self.placeholder = "Nothing matches."
        self.fill(items)

    def fill(self, items: Sequence[Item]) -> None:
        self.items = items
        self.rows.reset(Lazy(len(items), lambda _: _ITEM))
        self.rows.cursor = next((self.rows.at([k]) for k, item in enumerate(items) if item.choose), None)

    def labels(self) -> list[Label]:
        return [*super().labels(), Label(f"  {self.hint}", "dim", "close")]

    def click(self, row: Row, x: int) -> str:
        return "open"

    def move(self, how: str) -> None:
        """The cursor passes over what cannot be chosen. With nothing to choose, the page scrolls."""
        choices = [k for k, item in enumerate(self.items) if item.choose]
        direction = -1 if how in ("up", "pageup", "home") else 1
        if not choices or not self.rows.cursor:
            far = {"up": 1, "down": 1, "home": 4 * len(self.items), "end": 4 * len(self.items)}
            self.scroll_lines(direction * far.get(how, self.size.height))
            return
        super().move(how)
        here, ordered = self.rows.cursor.index, choices[::direction]
        self.select(self.rows.at([next((k for k in ordered if (k - here) * direction >= 0), ordered[-1])]))

    def margin(self, height: int) -> int:
        return min(1, height // 3)

    def draw(self, row: Row, width: int) -> Sequence[Line]:
        ink, item, cursor = self.ink, self.items[row.index], self.rows.cursor
        lead = [(" ", ""), *item.lead]
        indent = min(ink.width(lead), width // 2) if item.text else width
        parts = ink.wrap(item.text, width - indent)
        ground = "cursor" if item.choose and cursor and cursor.index == row.index else ""
        return [ink.fit([*ink.fit([] if k else lead, indent), *part], width, ground) for k, part in enumerate(parts)]


class Dialog(ModalScreen[None]):
    """Enter or a click chooses. Esc, `q`, the key that opened it or a click outside closes it."""

    def __init__(self, heading: str, items: Sequence[Item], *, closing_key: str = "", selected: int | None = None):
        super().__init__()
        hint = "Enter chooses, Esc closes" if any(item.choose for item in items) else "Esc closes"
        self.list = ItemList(heading, items, hint)
        self._closing_keys = ("escape", "ctrl+c", "q", closing_key)
        if selected is not None:
            self.list.select(self.list.rows.at([selected]))

    def compose(self) -> ComposeResult:
        yield self.list

    def on_mount(self) -> None:
        self.list.redraw()

    def on_resize(self) -> None:
        self.fit()

    def fit(self) -> None:
        pane, width = self.list, min(self.size.width, WIDEST)
        shown = range(min(len(pane.items), self.size.height))
        pane.styles.width = width
        pane.styles.height = 2 + max(1, sum(len(pane.draw(pane.rows.at([k]), width - 3)) for k in shown))

    async def take_key(self, event: events.Key) -> None:
        if event.key in self._closing_keys or event.character == self._closing_keys[-1]:
            self.cancel()
        elif event.key == "enter":
            self.choose()
        elif event.key in _MOVES:
            self.list.move(_MOVES[event.key])
            self.list.redraw()

    def choose(self) -> None:
        cursor = self.list.rows.cursor
        if cursor and (choose := self.list.items[cursor.index].choose):
            self.close()
            choose()

    def cancel(self) -> None:
        self.close()

    def close(self) -> None:
        if self.is_active:
            self.app.pop_screen()

    def on_pane_touched(self, message: Pane.Touched) -> None:
        if message.action == "open":
            self.choose()
        elif message.action == "close":
            self.cancel()

    def on_click(self, event: events.Click) -> None:
        if event.widget is self and len(self.app.screen_stack) > 2:
            self.close()


class Palette(Dialog):
    """A list that typing narrows to the items that have all the typed words."""

    def __init__(self, items: Sequence[Item]) -> None:
        super().__init__("Do", items)
        self._items = items
        self._narrow("")

    async def take_key(self, event: events.Key) -> None:
        if event.is_printable and event.character:
            self._narrow(self._typed + event.character)
        elif event.key == "backspace":
            self._narrow(self._typed[:-1])
        else:
            await super().take_key(event)
            return
        self.fit()
        self.list.redraw()

    def _narrow(self, typed: str) -> None:
        self._typed: str = typed
        words = typed.lower().split()
        texts = ["".join(text for text, _ in (*item.lead, *item.text)).lower() for item in self._items]
        self.list.heading, self.list.hint = f"Do: {typed}█", "Esc closes" if typed else "type to search"
        self.list.fill([item for item, text in zip(self._items, texts, strict=True) if all(w in text for w in words)])
