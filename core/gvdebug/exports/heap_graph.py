"""Frames, objects, references and the holders of permissions, as a graph for Graphviz."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from html import escape
from itertools import islice

from gvdebug.engine.outline import Mark, Node, walk
from gvdebug.engine.session import Session
from gvdebug.engine.values import Cell
from gvdebug.engine.view import View
from gvdebug.exports.clipping import one_line
from gvdebug.exports.contents import file_name, outcome
from gvdebug.text.display import count

# More than this cannot be read as one picture.
_FRAMES = 12
_OBJECTS = 60
_ROWS = 30
_HOLDERS = 4
_TEXT_WIDTH = 60

_FRAME_COLOUR, _OBJECT_COLOUR, _PERMISSION_COLOUR, _CHANGED_COLOUR = "#dcebff", "#e8e8e8", "#ddf4dd", "#fff3c4"
_GREY, _GREEN, _RED = "#666666", "#116329", "#c2182b"
_MORE = "<td><i>more left out</i></td>"


def dot(session: Session) -> str:
    """The innermost frames and the objects nearest them. A permission's holder stands beside its cell."""
    return _Graph(session).text()


class _Graph:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._view = view = View(session)
        self._holders: dict[Cell, list[str]] = defaultdict(list)
        for cell, holder in view.program.holdings(view.state):
            self._holders[cell].append(holder)
        self._unplaced = set(self._holders)
        self._lines: list[str] = []
        self._places: dict[Hashable, str] = {}
        self._references: list[tuple[str, Node]] = []

    def text(self) -> str:
        view = self._view
        frames = min(len(view.stack), _FRAMES)
        self._box("stack", view.stack[:frames], _FRAME_COLOUR)
        objects = 0
        for index in islice(self._nearest_objects(), _OBJECTS):
            self._note_unheld(index)
            self._box(f"object{index + 1}", [view.heap[index]], _OBJECT_COLOUR)
            objects += 1
        self._other_permissions()
        edges = [
            _edge(port, self._places[row.refers_to]) for port, row in self._references if row.refers_to in self._places
        ]
        missing = ((len(view.stack) - frames, "outer frame"), (len(view.heap) - objects, "object"))
        caption = [f"{file_name(self._session)}: {outcome(view)}"]
        caption += [f"{count(number, noun)} left out" for number, noun in missing if number]
        head = [
            "digraph state {",
            f'graph [rankdir=LR, fontname="Helvetica", labelloc=t, label=<{_text("; ".join(caption), 300)}>];',
            'node [shape=plain, fontname="Helvetica", fontsize=11];',
            "edge [arrowsize=0.7];",
        ]
        return "\n".join([*head, *self._lines, *edges, "}", ""])

    def _nearest_objects(self) -> Iterator[int]:
        """Indexes into the heap: breadth first from what is drawn, which grows meanwhile, and then the unreachable."""
        view = self._view
        drawn: set[int] = set()
        sought: set[Hashable] = set()
        for _, row in self._references:
            if row.refers_to in self._places or row.refers_to in sought:
                continue
            sought.add(row.refers_to)
            route = view.find_object(row)
            if route and view.store[route[0]].key == "heap" and route[1] not in drawn:
                drawn.add(route[1])
                yield route[1]
        yield from (index for index in range(len(view.heap)) if index not in drawn)

    def _note_unheld(self, index: int) -> None:
        program, state = self._view.program, self._view.state
        for slot in program.fields(state, program.objects(state)[index])[:_ROWS]:
            if program.permission_for(state, slot) == slot.cell:
                self._holders.setdefault(slot.cell, [])

    def _box(self, name: str, owners: Sequence[Node], colour: str) -> None:
        """An object, or all the frames: as one node they keep their order."""
        cells: list[str] = []
        for owner in owners:
            if owner.identity is not None:
                self._places[owner.identity] = f"{name}:p{len(cells)}"
            cells.append(
                f'<td port="p{len(cells)}" bgcolor="{colour}"><b>{_text(owner.text)}</b>{_aside(owner.note)}</td>'
            )
            slots = list(islice(walk(owner.children, unfold=True), _ROWS + 1))
            for depth, slot in slots[:_ROWS]:
                cells.append(self._slot(name, f"p{len(cells)}", depth, slot))
            cells += [_MORE] * (len(slots) > _ROWS)
        self._table(name, cells)

    def _slot(self, box: str, port: str, depth: int, slot: Node) -> str:
        if slot.identity is not None:
            self._places[slot.identity] = f"{box}:{port}"
        if slot.refers_to is not None:
            self._references.append((f"{box}:{port}", slot))
        text = _text(slot.text) + _aside(slot.note)
        text = f'<font color="{_GREY}">{text}</font>' if slot.mark is Mark.DIM else text
        if slot.cell in self._holders:
            self._unplaced.discard(slot.cell)
            text += (
                f'  <font color="{_GREEN if self._holders[slot.cell] else _RED}">[{self._held_by(slot.cell)}]</font>'
            )
        changed = f' bgcolor="{_CHANGED_COLOUR}"' if slot.mark is Mark.CHANGED else ""
        return f'<td align="left" port="{port}"{changed}>{"&#160;" * 4 * depth}{text}</td>'

    def _other_permissions(self) -> None:
        """Those that are for no cell in the picture."""
        view = self._view
        labelled = sorted((view.program.label(view.state, cell), self._held_by(cell)) for cell in self._unplaced)
        rows = [f'<td align="left">{_text(label)}: {holders}</td>' for label, holders in labelled[:_ROWS]]
        if rows:
            title = f'<td bgcolor="{_PERMISSION_COLOUR}"><b>{_text(self._session.language.permissions_title)}</b></td>'
            self._table("permissions", [title, *rows, *[_MORE] * (len(labelled) > _ROWS)])

    def _held_by(self, cell: Cell) -> str:
        names = sorted(self._holders[cell]) or ["nobody"]
        more = [f"{len(names) - _HOLDERS:,} more"] * (len(names) > _HOLDERS)
        return "held by " + ", ".join([*map(_text, names[:_HOLDERS]), *more])

    def _table(self, name: str, cells: Sequence[str]) -> None:
        self._lines.append(f'{name} [label=<<table border="0" cellborder="1" cellspacing="0" cellpadding="4">')
        self._lines += [f"  <tr>{cell}</tr>" for cell in cells]
        self._lines.append("</table>>];")


def _edge(tail: str, head: str) -> str:
    """An arrow within one box leaves and returns on the same side, or it would cross the text."""
    within = tail.partition(":")[0] == head.partition(":")[0]
    return f"{tail}:w -> {head}:w;" if within else f"{tail}:e -> {head};"


def _aside(note: str) -> str:
    return f"  <i>{_text(note)}</i>" if note else ""


def _text(text: str, width: int = _TEXT_WIDTH) -> str:
    """Graphviz reads `\\N` and its like even in an HTML label, and refuses an element with no text."""
    return escape(one_line(text, width), quote=False).replace("\\", "\\\\").replace("]", "&#93;") or " "
