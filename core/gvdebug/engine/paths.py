"""Paths such as `x.f.g` or `Node#3.next`: the same in every language, and never in need of a permission."""

import re
import unicodedata
from itertools import islice
from typing import Any, NamedTuple

from gvdebug.engine.protocol import Program, Slot
from gvdebug.engine.report import brief
from gvdebug.engine.values import Cell
from gvdebug.errors import CommandError

_OBJECT = re.compile(r"(.+)#([0-9]{1,18})")
_PERMISSION = re.compile(r"acc\s*\((.*)\)")


class Unreadable(NamedTuple):
    """Why a path leads nowhere in some state. That is no error."""

    reason: str


class Path(NamedTuple):
    names: tuple[str, ...]
    permission: bool = False
    """Whether it was written `acc(PATH)`."""

    @classmethod
    def parse(cls, text: str, *, permission: bool = False) -> "Path":
        """Raises `CommandError`. `permission` admits `acc(PATH)`."""
        text = unicodedata.normalize("NFC", text).strip()
        wrapped = _PERMISSION.fullmatch(text) if permission else None
        names = tuple(name.strip() for name in (wrapped[1] if wrapped else text).split("."))
        first = _OBJECT.fullmatch(names[0])
        if not all(name.isidentifier() for name in (first[1] if first else names[0], *names[1:])):
            raise CommandError(f"`{text}` is not a path; a path is like `x`, `x.f.g` or `Node#3.next`")
        return cls(names, bool(wrapped))

    def __str__(self) -> str:
        return f"acc({'.'.join(self.names)})" if self.permission else ".".join(self.names)

    def of_a_cell(self) -> "Path":
        """Raises `CommandError` for an object's bare name, which is a value and no place."""
        if "#" in self.names[-1] and not self.permission:
            raise CommandError(f"`{self}` is an object; name one of its fields, or a variable that holds it")
        return self

    def read(self, program: Program[Any], state: Any, up: int = 0) -> Slot | Unreadable:
        """Follow the path from the frame that is `up` calls out from the innermost."""
        slot = self._first(program, state, up)
        for index, name in enumerate(self.names[1:], 1):
            if isinstance(slot, Unreadable):
                break
            value = slot.value
            slot = program.field(state, value, name) or Unreadable(
                f"`{'.'.join(self.names[:index])}` is {brief(program, state, value)}, which has no field `{name}`"
            )
        return slot

    def cell(self, program: Program[Any], state: Any, up: int = 0) -> Cell | Unreadable:
        """The cell at the path's end, or the permission for it."""
        slot = self.read(program, state, up)
        if isinstance(slot, Unreadable):
            return slot
        if not self.permission:
            return slot.cell
        return program.permission_for(state, slot) or Unreadable(f"`{'.'.join(self.names)}` needs no permission")

    def _first(self, program: Program[Any], state: Any, up: int) -> Slot | Unreadable:
        name = self.names[0]
        if "#" in name:
            objects, index = program.objects(state), int(name.rpartition("#")[2]) - 1
            if 0 <= index < len(objects) and program.show(state, objects[index]) == name:
                return Slot(name, objects[index], (0, name))
            return Unreadable(f"there is no object `{name}` at this step")
        frames = program.frames(state)
        frame = next(islice(frames, up, None) if up else frames)
        slot = program.variable(state, frame, program.depth(state) - up, name)
        return slot or Unreadable(f"there is no variable `{name}` in {frame.name} at this step")
