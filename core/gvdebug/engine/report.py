"""Everything that one step reports, as text and trees. It is made for the step on screen, never during a run."""

from collections.abc import Callable, Collection, Hashable, Sequence
from typing import Any, NamedTuple

from gvdebug.engine.observer import Move, Observer
from gvdebug.engine.outline import Mark, Node
from gvdebug.engine.protocol import Program
from gvdebug.engine.stops import LimitReached, Stuck
from gvdebug.engine.values import UNSET, Cell, Holder, brief_int
from gvdebug.text.display import shorten
from gvdebug.text.source import Span

_VALUE_WIDTH = 120


class Write(NamedTuple):
    cell: Cell
    old: object
    new: object
    fed_by: Sequence[Cell]


class FlowObserver(Observer):
    """Keeps the reads that wait for a write."""

    def __init__(self) -> None:
        self._reads: list[Cell] = []

    def read(self, owner: Hashable, name: Hashable) -> None:
        self._reads.append((owner, name))

    def take(self) -> Sequence[Cell]:
        reads, self._reads = self._reads, []
        return reads


class Report(FlowObserver):
    """Takes the step from `before` and keeps what it reports. The run must not be over."""

    derives = True

    def __init__(self, program: Program[Any], before: Any) -> None:
        super().__init__()
        self.program = program
        self.before = before
        self.after: Any = None
        self.stuck: Stuck | None = None
        self.writes: list[Write] = []
        self.moves: list[Move] = []
        self._sentence: _Text | None = None
        self._top = _Judgement("", None, [], [])
        self._open = [self._top]
        try:
            self.after = program.step(before, self)
        except Stuck as stuck:
            self.stuck, self.after = stuck, stuck.resume
            span = stuck.detail or self._open[-1].span
            self._stop(Mark.FAILS, Node(stuck.condition, "", Mark.FAILS, span, name=stuck.premise))
        except LimitReached as limit:
            self._stop(Mark.OPEN, Node(limit.message, "", Mark.OPEN, name=limit.which))
        self.unspent_reads = self.take()

    def _stop(self, mark: Mark, reason: Node) -> None:
        if self.stuck:
            stuck = self.stuck
            reason.permission = stuck.permission
            facts = (("wanted", stuck.wanted), ("found", stuck.found))
            reason.below = [Node(f"{label}: {text}", name=label) for label, text in facts if text]
        self.attach(lambda: reason)
        for judgement in self._open:
            judgement.mark = mark

    def derivation(self) -> Node:
        """The rule that fired, over its premises."""
        root = self._node(self._top.parts[0])
        if later := self._top.parts[1:]:
            root.below = [*root.children, *map(self._node, later)]
            root.mark = self._top.mark
        return root

    def sentence(self) -> str:
        if self._sentence:
            return self._fill(self._sentence)
        if self.writes:
            state = self._shown_state
            changes = (
                f"{self.program.label(state, w.cell)} to {brief(self.program, state, w.new)}" for w in self.writes
            )
            return shorten("set " + ", ".join(changes), 2 * _VALUE_WIDTH)
        return f"applied {self.derivation().rule}"

    def old_text(self, write: Write) -> str | None:
        return None if write.old is UNSET else brief(self.program, self.before, write.old)

    @property
    def _shown_state(self) -> Any:
        return self.before if self.after is None else self.after

    def _node(self, part: "_Judgement | Callable[[], Node]") -> Node:
        if callable(part):
            return part()
        text = "".join(map(self._fill, part.texts))
        below = (lambda: [self._node(each) for each in part.parts]) if part.parts else ()
        return Node(text, part.rule, part.mark, part.span, below)

    def _fill(self, text: "_Text") -> str:
        return text[0].format(*map(self._show, text[1]))

    def _show(self, value: object) -> str:
        if isinstance(value, str):
            return value
        if isinstance(value, Span):
            return self.program.source.excerpt(value)
        return str(value()) if callable(value) else brief(self.program, self._shown_state, value)

    def open(self, rule: str, span: Span | None, text: str, *values: object) -> None:
        judgement = _Judgement(rule, span, [(text, values)], [])
        self._open[-1].parts.append(judgement)
        self._open.append(judgement)

    def close(self, text: str = "", *values: object) -> None:
        self._open.pop().texts.append((text, values))

    def premise(self, name: str, span: Span | None, text: str, *values: object) -> None:
        self.attach(lambda: Node(self._fill((text, values)), "", Mark.HOLDS, span, name=name))

    def attach(self, build: Callable[[], Node]) -> None:
        self._open[-1].parts.append(build)

    def say(self, text: str, *values: object) -> None:
        self._sentence = text, values

    def write(
        self, owner: Hashable, name: Hashable, old: object, new: object, fed_by: Sequence[Cell] | None = None
    ) -> None:
        self.writes.append(Write((owner, name), old, new, self.take() if fed_by is None else fed_by))

    def carry(self, owner: Hashable, name: Hashable, fed_by: Sequence[Cell] | None = None) -> None:
        if fed_by is None:
            self.take()

    def follows(self, cell: Cell) -> bool:
        return True

    def move(
        self,
        kind: str,
        cells: Collection[Cell],
        source: Holder | None,
        target: Holder | None,
        gradual: bool = False,
        help: Callable[[Cell], str] | None = None,
    ) -> None:
        if len(cells):
            self.moves.append(Move(kind, cells, source, target, gradual, help))


_Text = tuple[str, tuple[object, ...]]


class _Judgement:
    __slots__ = ("mark", "parts", "rule", "span", "texts")

    def __init__(
        self, rule: str, span: Span | None, texts: list[_Text], parts: "list[_Judgement | Callable[[], Node]]"
    ) -> None:
        self.rule = rule
        self.span = span
        self.texts = texts
        self.parts = parts
        self.mark = Mark.HOLDS


def brief(program: Program[Any], state: Any, value: object) -> str:
    """A value's text for a row of a pane, bounded before it is built."""
    return brief_int(value) if type(value) is int else shorten(program.show(state, value), _VALUE_WIDTH)
