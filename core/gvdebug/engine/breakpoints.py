"""Breakpoints and watchpoints: what the user asked for, parsed and checked against the program."""

import re
from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, Any, Literal

from gvdebug.engine.paths import Path, Unreadable
from gvdebug.engine.protocol import Program
from gvdebug.engine.timeline import Timeline
from gvdebug.engine.values import Cell
from gvdebug.errors import CommandError
from gvdebug.text.display import listed, suggestion

if TYPE_CHECKING:
    from gvdebug.engine.conditions import Condition

_CONDITION = re.compile(r"(?:^|\s)if\b")


class Breakpoint:
    """Stops before each step on a line, of a rule, that starts a method, or that makes a check."""

    def __init__(self, kind: Literal["line", "method", "rule", "checks", "watch"], target: str, condition: str) -> None:
        self.number = 0
        self.kind = kind
        self.target = target
        self.condition = condition
        self.enabled = True
        self.holds: Condition | None = None
        if condition:
            from gvdebug.engine.conditions import parse_condition

            self.holds = parse_condition(condition)

    @property
    def line(self) -> int | None:
        return int(self.target) if self.kind == "line" else None

    @property
    def command(self) -> str:
        """The command that sets it."""
        verb = {"watch": "watch", "rule": "break rule"}.get(self.kind, "break")
        return f"{verb} {self.target}" + (f" if {self.condition}" if self.condition else "")

    def __str__(self) -> str:
        noun = "watchpoint" if self.kind == "watch" else "breakpoint"
        place = {"line": "at line ", "method": "in ", "rule": "at rule ", "checks": "at ", "watch": "on "}[self.kind]
        return f"{noun} {self.number} {place}{self.target}" + (f" if {self.condition}" if self.condition else "")


class Watchpoint(Breakpoint):
    """Stops before a step that changes a cell or moves a permission. It is *pending* while it has no cell."""

    def __init__(self, path: Path, everything: bool, condition: str) -> None:
        super().__init__("watch", f"-all {path}" if everything else str(path), condition)
        self.path = path
        self.everything = everything
        self.cell: Cell | None = None
        self.label = ""
        self.bound_at: tuple[int, int] | None = None
        """The position, and how many frames up, where the path was read."""
        self.scope = 0
        """The depth of the frame in which it was read."""
        self.depth = 0
        """That of the cell's frame, if the frame can end."""
        self.first = 0
        self.last: int | None = None
        """The positions of that frame's call and, once it is known, of the step that ends it."""

    def bind(self, timeline: Timeline, position: int, up: int = 0) -> Unreadable | None:
        state = timeline.state_at(position)
        cell = self.path.cell(timeline.program, state, up)
        if isinstance(cell, Unreadable):
            return cell
        self.cell, self.label, self.bound_at = cell, timeline.program.label(state, cell), (position, up)
        self.scope = timeline.program.depth(state) - up
        if isinstance(cell[0], int) and cell[0] > 1:
            self.depth = cell[0]
            self.first = timeline.previous_shallower(position, self.depth) or 0
        return None

    def find_end_of_frame(self, timeline: Timeline) -> None:
        """Look through the visited run, which may have grown past the frame's end while nothing was watched."""
        if self.depth and self.last is None and self.bound_at:
            after = timeline.next_shallower(self.bound_at[0], self.depth, stop=timeline.visited)
            if timeline.program.depth(timeline.state_at(after)) < self.depth:
                self.last = after - 1

    def __str__(self) -> str:
        if self.cell is None:
            return f"{super().__str__()} (pending)"
        return super().__str__() + (f" ({self.label})" if self.label != ".".join(self.path.names) else "")


class Breakpoints:
    """A session's breakpoints and watchpoints, under numbers that are never used twice."""

    def __init__(self) -> None:
        self._by_number: dict[int, Breakpoint] = {}
        self.last_number = 0

    def __iter__(self) -> Iterator[Breakpoint]:
        return iter(list(self._by_number.values()))

    def __len__(self) -> int:
        return len(self._by_number)

    def add(self, point: Breakpoint) -> None:
        point.number = point.number or self.last_number + 1
        self.last_number = max(self.last_number, point.number)
        self._by_number[point.number] = point

    def remove(self, point: Breakpoint) -> None:
        del self._by_number[point.number]

    def select(self, numbers: str) -> list[Breakpoint]:
        """Those that a command names by number; all of them if it names none."""
        known = {str(number): point for number, point in self._by_number.items()}
        words = list(dict.fromkeys(numbers.replace(",", " ").split()))
        for word in words:
            if word not in known:
                raise CommandError(f"there is no breakpoint {word}")
        return [known[word] for word in words] or list(self)


def parse_breakpoint(text: str, program: Program[Any]) -> Breakpoint:
    """From what follows `break`. Raises `CommandError`."""
    place, condition = _split_condition(text)
    match place.split():
        case ["checks"]:
            return Breakpoint("checks", "checks", condition)
        case ["rule", name]:
            return Breakpoint("rule", _step_rule(name, program.rules), condition)
        case [word] if word.isdecimal():
            return Breakpoint("line", str(line_with_steps(word, program)), condition)
        case [_] | ["new", _] if place != "rule":
            if program.methods and not any(names_method(place, method) for method in program.methods):
                short = {method.rpartition(".")[2] for method in program.methods}
                raise CommandError(f"there is no method `{place}`{suggestion(place, {*program.methods, *short})}")
            return Breakpoint("method", place, condition)
    raise CommandError("`break` takes a line, a method, `rule NAME` or `checks`, and then perhaps `if COND`")


def parse_watchpoint(text: str) -> Watchpoint:
    """From what follows `watch`. Raises `CommandError`."""
    place, condition = _split_condition(text)
    words = place.split()
    path = " ".join(word for word in words if word != "-all")
    if not path:
        raise CommandError("`watch` takes a path, or `acc(PATH)`")
    return Watchpoint(Path.parse(path, permission=True).of_a_cell(), "-all" in words, condition)


def line_with_steps(word: str, program: Program[Any]) -> int:
    """The line that the word names or, as in gdb, the next one on which a step can stand."""
    last = len(program.source.lines) - program.source.text.endswith("\n")
    if not word.isdecimal() or len(word) > 9 or not 1 <= int(word) <= last:
        raise CommandError(f"there is no line {word}: the program has lines 1 to {last}")
    line = min((each for each in program.lines if each >= int(word)), default=None if program.lines else int(word))
    if line is None:
        raise CommandError(f"no step stands on line {word} or after it")
    return line


def names_method(word: str, frame_name: str) -> bool:
    return frame_name == word or frame_name.endswith("." + word)


def _step_rule(name: str, rules: Collection[str]) -> str:
    if name in rules or not rules:
        return name
    spelt = next((rule for rule in rules if rule.lower() == name.lower()), None)
    if not spelt:
        hint = suggestion(name, rules) or f"; the steps are {listed(sorted(rules))}"
        raise CommandError(f"no step has the rule `{name}`{hint}")
    return spelt


def _split_condition(text: str) -> tuple[str, str]:
    place, *rest = _CONDITION.split(text, maxsplit=1)
    if rest and not rest[0].strip():
        raise CommandError("a condition must follow `if`")
    return " ".join(place.split()), "".join(rest).strip()
