"""The permissions pane: who holds what, and what the last step moved. No row scans the heap or the stack."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import islice
from typing import cast

from gvdebug.calculus import Cell, Lazy, Mark, Move, Node, Ref, drawn_from
from gvdebug.engine.values import holder_name
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.formulas import Conjuncts, Premise, show_instance, unroll
from gvdebug.languages.vl.permissions import Footprint, Locations, Pages, loss_of
from gvdebug.languages.vl.state import Activation, Checked, State
from gvdebug.text.display import count
from gvdebug.toolkit.sequences import mapped

_OPEN_FRAMES = 12  # the others wait under one folded row, so that what nobody holds stays within reach
_OPEN_ROWS = 40  # a longer group starts folded
_MOST_NAMED = 2


def holdings(state: State) -> Iterator[tuple[Cell, str]]:
    for (name, _), held in state.holders():
        yield from ((cell, name) for cell in state.locations(held))


def rows(state: State, moves: Sequence[Move]) -> Sequence[Node]:
    """What the last step moved and checked, then what each frame and loop holds, then what nobody holds."""
    pane = _Pane(state, moves)
    frames = state.frames()
    shown = [pane.last_step(), *pane.instances(), *map(pane.frame, islice(frames, _OPEN_FRAMES))]
    if (outer := state.stack.depth - _OPEN_FRAMES) > 0:
        below = drawn_from(outer, map(pane.frame, frames))
        shown.append(Node(f"⋮ {count(outer, 'outer frame')}", "", Mark.DIM, None, below, key="outer", folded=True))
    if state.ledger.lost:
        shown.append(pane.nobody())
    return shown


class _Pane:
    def __init__(self, state: State, moves: Sequence[Move]) -> None:
        self._state = state
        self._moves = [move for move in moves if move.source != move.target]

    def last_step(self) -> Node:
        """Always one row, so that those below it hold still."""
        if not self._moves:
            return Node("the last step moved none", mark=Mark.DIM, key="moved")
        rows = [self._move(move) for move in self._moves]
        if len(rows) == 1:
            rows[0].key = "moved"
            return rows[0]
        totals: dict[str, int] = {}
        for move in self._moves:
            totals[move.kind] = totals.get(move.kind, 0) + len(move.cells)
        text = ", ".join(f"{total:,} {kind}" for kind, total in totals.items())
        return Node(text, mark=Mark.CHANGED, below=rows, key="moved", folded=True)

    def _move(self, move: Move) -> Node:
        cells = move.cells.in_order if isinstance(move.cells, Locations) else list(move.cells)
        what = ", ".join(f"{o}.{f}" for o, f in cells) if len(cells) <= _MOST_NAMED else f"{len(cells):,}"
        hands = f"{holder_name(move.source)} → " * bool(move.source) + holder_name(move.target)
        note = f"{hands}, because of a ?" if move.gradual else hands
        return Node(f"{what} {move.kind}", "", Mark.CHANGED, None, self._rows(cells), note=note, folded=True)

    def instances(self) -> Iterator[Node]:
        """The outermost instances of the formula that the last step checked, each over its footprint."""
        checked = self._state.ledger.checked
        if checked and checked.step == self._state.steps - 1:
            premises = self._outermost(checked, checked.assertion.conjuncts)
            for index, premise in enumerate(islice(premises, _OPEN_ROWS)):
                yield self._instance(checked, premise, index)

    def _outermost(self, checked: Checked, phi: Conjuncts) -> Iterator[Premise]:
        pending = list(zip(phi.terms, phi.checks, strict=True))[::-1]
        while pending:
            term, check = pending.pop()
            if isinstance(term, s.Instance | s.Cond):
                premise = cast(Premise, check(self._state.heap, checked.rho, checked.held, {}, None))
                if isinstance(term, s.Instance):
                    yield premise
                else:
                    pending += list(zip(premise[0].terms, premise[0].checks, strict=True))[::-1]

    def _instance(self, checked: Checked, premise: Premise, index: int) -> Node:
        def below() -> Sequence[Node]:
            footprint: Footprint = {}
            unroll(premise, self._state.heap, checked.held, footprint, [])
            return self._rows(self._state.locations(footprint).in_order)

        return Node(
            show_instance(premise[2] or ()),
            below=below if checked.pages else (),
            note="checked by the last step",
            key=("instance", index),
            folded=checked.pages > 1,
        )

    def frame(self, frame: Activation) -> Node:
        name, depth = frame.holder
        loops = [
            self._group(
                f"set aside by the loop on line {each.statement.span.line}", each.aside, ("loop", each.statement.span)
            )
            for each in frame.loops()
            if each.aside
        ]
        return self._group(name, frame.held, ("frame", depth), loops)

    def nobody(self) -> Node:
        return self._group("nobody", {page: lost[0] for page, lost in self._state.ledger.lost.items()}, "nobody")

    def _group(self, title: str, pages: Pages, key: Hashable, groups: Sequence[Node] = ()) -> Node:
        locations = self._state.locations(pages)
        size = len(locations)

        def row(index: int) -> Node:
            return self._row(locations.in_order[index]) if index < size else groups[index - size]

        note = count(size, "permission") if size else "none"
        return Node(title, below=Lazy(size + len(groups), row), note=note, key=key, folded=size > _OPEN_ROWS)

    def _rows(self, cells: Sequence[Cell]) -> Sequence[Node]:
        return mapped(self._row, cells)

    def _row(self, cell: Cell) -> Node:
        o, f = cast(tuple[Ref, str], cell)
        row = Node(f"{o}.{f}", key=cell, permission=cell, refers_to=o, path=f"acc({o}.{f})")
        if move := _move_of(cell, self._moves):
            row.mark, row.note = Mark.CHANGED, f"{move.kind}, because of a ?" if move.gradual else move.kind
        if loss := loss_of(self._state.ledger.lost, o, self._state.field_index(o, f)):
            row.note, row.position = f"step {loss.step:,}: {loss.how}", loss.step
        return row


def _move_of(cell: Cell, moves: Iterable[Move]) -> Move | None:
    return next((move for move in moves if cell in move.cells), None)
