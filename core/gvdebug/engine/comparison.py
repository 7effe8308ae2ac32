"""Where a run under a rewriting first departs from the plain one."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from gvdebug.engine.observer import Observer
from gvdebug.engine.protocol import Program
from gvdebug.engine.report import Report, brief
from gvdebug.engine.timeline import Pulse, Timeline
from gvdebug.engine.values import Cell
from gvdebug.errors import Interrupted
from gvdebug.text.display import count

_STEPS_AT_A_TIME = 512


class Comparison(NamedTuple):
    departure: int | None
    """The position in the rewritten run of the first step that changes a variable or a field differently."""
    lines: tuple[str, ...]
    data: dict[str, Any]


class _Change(NamedTuple):
    step: int
    text: str


def compare(original: Program[Any], rewritten: Timeline, pulse: Pulse | None) -> Comparison:
    """A choice may take more steps than the term it replaces, so the runs are aligned by their writes."""
    plain = Timeline(original, rewritten.max_steps)
    outcomes = {"plain": _outcome(plain, pulse), "rewritten": _outcome(rewritten, pulse)}
    lines = [
        f"{name} run: {each['outcome']} after {count(each['steps'], 'step')}"
        + (f", with result {each['result']}" if each["result"] else "")
        for name, each in outcomes.items()
    ]
    lag = 0
    for theirs, ours in zip_longest(_changes(plain, pulse), _changes(rewritten, pulse)):
        if not (theirs and ours and theirs.text == ours.text):
            break
        lag = ours.step - theirs.step
    else:
        lines.append("both runs make the same changes to variables and fields")
        return Comparison(None, tuple(lines), {**outcomes, "departure": None})
    # A run that makes no further change departs where the plain one makes its next.
    departure = ours.step if ours else min(theirs.step + lag, rewritten.visited)
    lines.append(f"first departure at step {departure:,}: {_sentence(rewritten, ours)}")
    lines.append(f"in the plain run{f', at step {theirs.step:,}' if theirs else ''}: {_sentence(plain, theirs)}")
    return Comparison(departure, tuple(lines), {**outcomes, "departure": departure})


def _sentence(timeline: Timeline, change: _Change | None) -> str:
    return (
        Report(timeline.program, timeline.state_at(change.step)).sentence()
        if change
        else "nothing is changed from here on"
    )


def _outcome(timeline: Timeline, pulse: Pulse | None) -> dict[str, Any]:
    end = timeline.end(pulse)
    status = timeline.status(end)
    return {"outcome": status, "steps": end, "result": timeline.program.result(timeline.state_at(end))}


def _changes(timeline: Timeline, pulse: Pulse | None) -> Iterator[_Change]:
    program, listener = timeline.program, _Writes()
    found: list[_Change] = []

    def word(position: int, before: Any, after: Any) -> bool:
        texts = (f"{program.label(after, cell)} to {brief(program, after, new)}" for cell, new in listener.writes)
        found.extend(_Change(position, text) for text in texts)
        listener.writes.clear()
        return False

    for start in range(0, timeline.visited, _STEPS_AT_A_TIME):
        timeline.forward(start, min(start + _STEPS_AT_A_TIME, timeline.visited), test=word, observer=listener)
        yield from found
        found.clear()
        if pulse and not pulse(start):
            raise Interrupted(start)


class _Writes(Observer):
    """Hears the changes to all but the machine's own cells, whose names start with `$`."""

    def __init__(self) -> None:
        self.writes: list[tuple[Cell, object]] = []

    def write(
        self, owner: Hashable, name: Hashable, old: object, new: object, fed_by: Sequence[Cell] | None = None
    ) -> None:
        if old != new and not (isinstance(name, str) and name.startswith("$")):
            self.writes.append(((owner, name), new))
