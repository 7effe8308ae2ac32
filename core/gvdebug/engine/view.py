"""What a user sees at one position, as plain data. Each part is worked out when it is first asked for."""

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import islice
from typing import Any

from gvdebug.engine.outline import Lazy, Mark, Node, walk
from gvdebug.engine.paths import Unreadable
from gvdebug.engine.protocol import Frame, Listing, Program, Slot
from gvdebug.engine.report import Report, Write, brief
from gvdebug.engine.session import Session
from gvdebug.engine.values import Cell
from gvdebug.engine.verdict import Verdict
from gvdebug.text.display import count
from gvdebug.text.source import Span

_OBJECT_NUMBER = re.compile(r"#([0-9]{1,18})")
_ROWS_SEARCHED = 50_000
_FRAMES_NEARBY = 64
# Bounds on the search for a written row, which is made at every step.
_WRITES_NAMED = 8
_ROWS_NEARBY = 200


class View:
    """A session's position, frozen: later commands do not change it, so one thread may draw while another moves.

    With a `verdict`, each premise of the derivation says whether it had been proved.
    """

    def __init__(self, session: Session, verdict: Verdict | None = None) -> None:
        self.program = session.program
        self.timeline = session.timeline
        self.position = session.position
        self.state = session.state
        self.status = session.status
        self.span = session.span
        self.rule = session.rule
        self.failure = session.failure
        self.limit = session.limit
        self.up = session.up
        self.verdict = verdict
        self._displays = tuple(session.displays)

    def prepare(self) -> None:
        """Work out now the parts that take a step or a seek, which a screen would rather not wait for."""
        _ = self.sentence, self.derivation, self.permissions, self.store, self.listing, self.change

    def state_at(self, position: int) -> Any:
        return self.timeline.state_at(position)

    @cached_property
    def last_step(self) -> Report | None:
        return Report(self.program, self.state_at(self.position - 1)) if self.position else None

    @cached_property
    def sentence(self) -> str:
        """What the last step did."""
        return self.last_step.sentence() if self.last_step else "no step has been taken yet"

    @property
    def last_span(self) -> Span | None:
        """The term of the last step."""
        return self.program.span(self.last_step.before) if self.last_step else None

    @cached_property
    def change(self) -> Node | None:
        """A row of `store` that the last step wrote, under the cell's full name. A cell of the machine has no row."""
        labels = {cell: self.program.label(self.state, cell) for cell in islice(self._written, _WRITES_NAMED)}
        for roots in (*(rows for _, rows in self._objects_named(" ".join(labels.values()))), self.stack):
            for _, row in islice(walk(roots, unfold=True), _ROWS_NEARBY if labels else 0):
                if row.cell in labels:
                    value = brief(self.program, self.state, self._written[row.cell].new)
                    return Node(f"{labels[row.cell]} = {value}", mark=row.mark, note=row.note, cell=row.cell)
        return None

    @cached_property
    def frames(self) -> Sequence[Frame]:
        """The innermost first."""
        return _frames_on_demand(self.program, self.state)

    @cached_property
    def listing(self) -> Listing | None:
        return self.program.listing(self.state)

    @cached_property
    def permissions(self) -> Sequence[Node]:
        return self.program.permissions(self.state, self.last_step.moves if self.last_step else ())

    @cached_property
    def derivation(self) -> Node | None:
        """That of the step about to be taken, inside whatever the calculus puts around it."""
        step = Report(self.program, self.state).derivation() if self.program.span(self.state) else None
        if step and self.verdict and step.span:
            step.below = [_with_proofs(child, self.verdict, step.span) for child in step.children]
        if step and self.failure and self.failure.violation:
            step.mark = Mark.FAILS
            step.below = [*step.children, Node(self.failure.message, "invariant", Mark.FAILS)]
        return self.program.derivation(self.state, step, self)

    def static_derivation(self, line: int) -> Sequence[Node]:
        """The typing or Hoare derivation for a line. It waits for the verdict, so it may be slow."""
        _ = self.program.verdict
        return self.program.static_derivation(line, self)

    @cached_property
    def displays(self) -> Sequence[Node]:
        rows = []
        for path in self._displays:
            slot = path.read(self.program, self.state, self.up)
            if isinstance(slot, Unreadable):
                rows.append(Node(str(path), mark=Mark.DIM, note="cannot be read here", key=str(path)))
            else:
                rows.append(self._slot_row(slot._replace(name=str(path)), str(path), None))
        return rows

    @cached_property
    def stack(self) -> Sequence[Node]:
        """A row for each frame, the innermost first, over its variables."""
        return Lazy(len(self.frames), self._frame_row)

    @cached_property
    def heap(self) -> Sequence[Node]:
        """A row for each object, in the order of allocation, over its fields."""
        objects = self.program.objects(self.state)
        return Lazy(len(objects), lambda index: self._object_row(objects[index]))

    @cached_property
    def store(self) -> Sequence[Node]:
        """The displayed paths, the stack and the heap, as one outline."""
        groups = (
            Node("displayed", below=self.displays, key="displays"),
            Node("stack", below=self.stack, key="stack", note=count(len(self.stack), "frame")),
            Node("heap", below=self.heap, key="heap", note=count(len(self.heap), "object")),
        )
        return [group for group in groups if group.has_children]

    def find_object(self, row: Node) -> list[int] | None:
        """The indexes that lead through `store` to the object that a row refers to.

        It is looked for in each object that the row's text names, and then in the frames.
        """
        places = [("heap", index, rows) for index, rows in self._objects_named(row.text)]
        for group, first, roots in (*places, ("stack", 0, self.stack)) if row.refers_to is not None else ():
            route = [first - 1]
            for depth, node in islice(walk(roots, unfold=True), _ROWS_SEARCHED):
                route = [*route[:depth], route[depth] + 1 if depth < len(route) else 0]
                if node.identity == row.refers_to:
                    return [[each.key for each in self.store].index(group), *route]
        return None

    def _objects_named(self, text: str) -> list[tuple[int, Sequence[Node]]]:
        """Each `#n` of a text, the last first, as its index in `heap` and the slice that holds just that row."""
        numbers = [int(digits) for digits in reversed(_OBJECT_NUMBER.findall(text))]
        return [(n - 1, self.heap[n - 1 : n]) for n in numbers if 0 < n <= len(self.heap)]

    @cached_property
    def _written(self) -> dict[Cell, Write]:
        return {write.cell: write for write in self.last_step.writes} if self.last_step else {}

    def _frame_row(self, up: int) -> Node:
        frame = self.frames[up]
        notes = [f"line {frame.span.line}"] if frame.span else []
        notes += ["selected"] if up == self.up and up else []
        return Node(
            frame.name,
            span=frame.span,
            below=lambda: self._slot_rows(frame.slots(), "" if up == self.up else None),
            note=", ".join(notes),
            key=("frame", len(self.frames) - up),
        )

    def _object_row(self, value: Any) -> Node:
        name = brief(self.program, self.state, value)
        referent = self.program.referent(self.state, value)
        below = self._slot_rows(self.program.fields(self.state, value), f"{name}.")
        return Node(name, below=below, key=("object", referent), identity=referent)

    def _slot_rows(self, slots: Sequence[Slot], prefix: str | None) -> Sequence[Node]:
        def row(index: int) -> Node:
            slot = slots[index]
            return self._slot_row(slot, None if prefix is None or slot.hidden else prefix + slot.name, slot.cell)

        return Lazy(len(slots), row)

    def _slot_row(self, slot: Slot, path: str | None, key: Cell | None) -> Node:
        program, state = self.program, self.state
        row = Node(f"{slot.name} = {brief(program, state, slot.value)}", cell=slot.cell, key=key or path, path=path)
        referent = program.referent(state, slot.value)
        if slot.inline:
            row.identity = referent
            row.below = lambda: self._slot_rows(program.fields(state, slot.value), path and f"{path}.")
        else:
            row.refers_to = referent
        notes = [slot.note] if slot.note else []
        if slot.hidden or not program.accessible(state, len(self.frames) - self.up, slot.cell):
            row.mark = Mark.DIM
        if self.last_step and (write := self._written.get(slot.cell)):
            old = self.last_step.old_text(write)
            row.mark = Mark.CHANGED
            notes.insert(0, "new" if old is None else f"was {old}")
        row.note = ", ".join(notes)
        return row


def _frames_on_demand(program: Program[Any], state: Any) -> Sequence[Frame]:
    """Only the frames near those that are asked for are kept, since keeping one costs more than passing it."""
    kept: dict[int, Frame] = {}
    frames, passed = program.frames(state), 0

    def frame(up: int) -> Frame:
        nonlocal frames, passed
        if up not in kept:
            if up < passed:
                frames, passed = program.frames(state), 0
            start = max(passed, up - _FRAMES_NEARBY)
            kept.update(enumerate(islice(frames, start - passed, up + _FRAMES_NEARBY - passed), start))
            passed = up + _FRAMES_NEARBY
        return kept[up]

    return Lazy(program.depth(state), frame)


def _with_proofs(node: Node, verdict: Verdict, step: Span) -> Node:
    proved = verdict.proved(step, node.span, node.name or node.rule) if node.span else None
    if proved is not None:
        node.note = ", ".join(filter(None, (node.note, "proved" if proved else "left to run time")))
    if node.has_children:
        below = node.below
        node.below = lambda: [_with_proofs(each, verdict, step) for each in (below() if callable(below) else below)]
    return node
