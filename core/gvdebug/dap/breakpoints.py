"""The editor's breakpoints, kept in step with the session's.

An editor sends the whole of a list at each change, perhaps before the launch. Only the difference becomes
commands, so a watchpoint stays bound to its cell, and breakpoints from the console or a recording are left alone.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from gvdebug.dap.debuggee import Debuggee
from gvdebug.dap.places import Conventions
from gvdebug.dap.wire import Arguments, Json
from gvdebug.engine.breakpoints import Breakpoint
from gvdebug.errors import CommandError

Group: TypeAlias = Path | int | Literal["functions", "data", "filters"]
"""A list that an editor replaces at once. That of a source goes by its file or its `sourceReference`."""

CHECKS_FILTER = "checks"


class Wish(NamedTuple):
    command: str
    depth: int = 0
    """That of the frame to give it in, or 0 for any."""
    fault: str = ""
    """Why it cannot be set. The rest of its list is set all the same."""


@dataclass(slots=True, eq=False, repr=False)
class _Entry:
    id: int
    wish: Wish
    point: Breakpoint | None = None
    message: str = "the program has not been launched yet"


def line_wish(point: Arguments, conventions: Conventions) -> Wish:
    line = conventions.line_in(point.need("line", int))
    return _wish(f"break {line}", point) if line > 0 else Wish("", fault="there is no such line")


def function_wish(point: Arguments) -> Wish:
    """The name is whatever `break` takes, so `rule NAME` is one too."""
    name = point.need("name", str).strip()
    return _wish(f"break {name}", point) if name else Wish("", fault="the name is empty")


def filter_wish(name: object) -> Wish:
    if name != CHECKS_FILTER:
        return Wish("", fault=f"the only exception filter is `{CHECKS_FILTER}`")
    return Wish("break checks")


def data_id(path: str, depth: int) -> str:
    return f"{depth}:{path}"


def data_wish(point: Arguments) -> Wish:
    depth, colon, path = point.need("dataId", str).partition(":")
    if not (colon and depth.isdecimal() and len(depth) < 10):
        return Wish("", fault="`dataId` must come from a `dataBreakpointInfo` request")
    return _wish(f"watch {path}", point)._replace(depth=int(depth))


def _wish(command: str, point: Arguments) -> Wish:
    if point.get("hitCondition", "") or point.get("logMessage", ""):
        return Wish("", fault="hit counts and log points are not supported")
    condition = " ".join(point.get("condition", "").split())
    return Wish(f"{command} if {condition}" if condition else command)


class EditorBreakpoints:
    def __init__(self, conventions: Conventions) -> None:
        self._conventions = conventions
        self._debuggee: Debuggee | None = None
        self._groups: dict[Group, list[_Entry]] = {}
        self._ids = count(1)

    def replace(self, group: Group, wishes: Sequence[Wish]) -> list[Json]:
        """Returns a `Breakpoint` for each wish."""
        old = self._groups.get(group, [])
        entries = self._groups[group] = []
        for wish in wishes:
            entry = next((each for each in old if each.wish == wish and each.point), None)
            if entry:
                old.remove(entry)
            else:
                entry = _Entry(next(self._ids), wish)
                self._set(group, entry)
            entries.append(entry)
        for entry in old:
            if entry.point and self._debuggee:
                self._debuggee.session.execute(f"delete {entry.point.number}")
        return [self._describe(entry) for entry in entries]

    def launch(self, debuggee: Debuggee) -> list[Json]:
        """Set those that have waited for the program, and return them as they now are."""
        self._debuggee = debuggee
        for group, entries in self._groups.items():
            for entry in entries:
                self._set(group, entry)
        return [self._describe(entry) for entries in self._groups.values() for entry in entries]

    def follow_session(self) -> list[int]:
        """After a command of the console: find each breakpoint again, and return the ids of those that are gone.

        A restart under a rewriting makes them all anew.
        """
        present = list(self._debuggee.session.breakpoints) if self._debuggee else []
        entries = [entry for group in self._groups.values() for entry in group]
        unclaimed = [point for point in present if all(point is not entry.point for entry in entries)]
        gone = []
        for entry in entries:
            if entry.point and entry.point not in present:
                entry.point = next((point for point in unclaimed if point.command == entry.point.command), None)
                if entry.point:
                    unclaimed.remove(entry.point)
                else:
                    gone.append(entry.id)
        return gone

    def ids_of(self, point: Breakpoint) -> list[int]:
        """Several lines may have moved down to one. Two watchpoints with one path may be on different cells."""
        return [
            entry.id
            for group in self._groups.values()
            for entry in group
            if entry.point is point or (point.kind != "watch" and entry.point and entry.point.command == point.command)
        ]

    def _set(self, group: Group, entry: _Entry) -> None:
        debuggee = self._debuggee
        if debuggee is None:
            return
        session = debuggee.session
        up = session.program.depth(session.state) - entry.wish.depth if entry.wish.depth else session.up
        if entry.wish.fault:
            entry.message = entry.wish.fault
        elif not debuggee.debugging:
            entry.message = "the program was launched without debugging"
        elif not isinstance(group, str) and not debuggee.is_source(group):
            entry.message = f"this file is not the program being debugged, {debuggee.path.name}"
        elif up < 0:
            entry.message = "the frame of this variable has ended"
        else:
            selected = session.up
            debuggee.select_frame(up)
            try:
                entry.point = session.execute(entry.wish.command).answer.breakpoint
            except CommandError as error:
                entry.message = str(error)
            debuggee.select_frame(selected)

    def _describe(self, entry: _Entry) -> Json:
        if not (entry.point and self._debuggee):
            reason = "failed" if self._debuggee else "pending"
            return {"id": entry.id, "verified": False, "message": entry.message, "reason": reason}
        line = entry.point.line
        place = {"source": self._debuggee.source, "line": self._conventions.line_out(line)} if line else {}
        return {"id": entry.id, "verified": True, **place}
