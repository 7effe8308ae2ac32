"""The list of samples, each with what it teaches."""

from collections.abc import Callable
from functools import partial
from itertools import groupby
from pathlib import Path

from gvdebug.engine.registry import samples
from gvdebug_tui.app.dialogs import Dialog, Item
from gvdebug_tui.app.menus import heading


class SampleList(Dialog):
    """With no program behind it, closing it quits."""

    def __init__(self, open_sample: Callable[[Path], None], current: Path | None, alone: bool) -> None:
        found, selected = samples(), None
        width = max((len(sample.path.name) for sample in found), default=0)
        items: list[Item] = []
        for language, group in groupby(found, lambda sample: sample.language):
            items += [Item([], []), heading(f"{language.title[:1].upper()}{language.title[1:]} (.{language.name})")]
            for sample in group:
                selected = len(items) if sample.path == current else selected
                name = [(f"  {sample.path.name:<{width}}  ", "key")]
                items.append(Item(name, [(sample.teaches, "")], partial(open_sample, sample.path)))
        super().__init__("gvdebug: samples", items, selected=selected)
        self.list.hint = f"Enter opens one, {'q quits' if alone else 'Esc closes'}"
        self._alone = alone

    def cancel(self) -> None:
        if self._alone:
            self.app.exit()
        else:
            self.close()
