"""What the engine asks of a calculus: a `Language` that loads a `Program`."""

from __future__ import annotations

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Protocol, TypeVar

from gvdebug.collector import collector_paused
from gvdebug.engine.observer import Move, Observer
from gvdebug.engine.outline import Mark, Node
from gvdebug.engine.stops import LimitReached, Stuck
from gvdebug.engine.values import Cell, Ref, show_int
from gvdebug.engine.verdict import Verdict
from gvdebug.text.diagnostics import Diagnostic
from gvdebug.text.source import Source, Span

if TYPE_CHECKING:
    from gvdebug.parsing.grammar import Grammar

State = TypeVar("State")
State_co = TypeVar("State_co", covariant=True)


class Slot(NamedTuple):
    """A variable or a field, with its value."""

    name: str
    value: Any
    cell: Cell
    note: str = ""
    hidden: bool = False
    """Shown dimmed and named by no path: a shadowed variable, a temporary."""
    inline: bool = False
    """The value is an object that lies in this slot, so its fields are shown below it."""


class Frame(NamedTuple):
    name: str
    """`main`, `m` or `C.m`."""
    span: Span | None
    """Where the frame is: at the next step for the innermost, at its pending call for the others."""
    slots: Callable[[], Sequence[Slot]]
    """In an order that is the same in every process."""


class Choice(NamedTuple):
    """A rewriting that the program offers: `text` in place of the term at `span`."""

    span: Span
    text: str


class ListingLine(NamedTuple):
    """One line of the internal program that a source was translated to."""

    text: str
    span: Span | None
    mark: Mark = Mark.NONE
    """`DIM` for an operation that the translation inserted, `ASSUMED` for a run-time check."""


class Listing(NamedTuple):
    title: str
    lines: Sequence[ListingLine]
    current: int | None
    """The index of the line of the next step."""


class History(Protocol[State_co]):
    """The run up to the position on screen."""

    @property
    def position(self) -> int: ...

    def state_at(self, position: int) -> State_co:
        """A seek, which takes a few milliseconds."""


class Program(ABC, Generic[State]):
    """A program that has a meaning. States are immutable, share structure and hold no cycles.

    The abstract methods are a whole calculus. Each of the others adds one feature. A view is asked for at
    every key press, so it takes time in what is shown, never in the size of the heap, the stack or the run.
    """

    diagnostics: Sequence[Diagnostic] = ()
    """What was found wrong while loading and does not prevent a run."""
    methods: Collection[str] = ()
    """The names that frames can have, for `break METHOD`."""
    rules: Collection[str] = ()
    """The rules that can be a step of their own, for `break rule NAME`."""
    lines: Collection[int] = ()
    """The lines on which a step can stand, if known. A breakpoint elsewhere moves down to the next of them."""
    choices: Sequence[Choice] = ()
    """What `rewritten` can apply."""

    def __init__(self, source: Source, start: State) -> None:
        self.source = source
        self.start = start
        self.__verdict: Verdict | None = None
        self.__checking = threading.Lock()

    # The dynamic semantics. `step`, `span` and `depth` run at every step.

    @abstractmethod
    def step(self, state: State, observer: Observer | None = None) -> State | None:
        """The next state, or `None` if the run is over. Raises `Stuck` or `LimitReached`."""

    @abstractmethod
    def span(self, state: State) -> Span | None:
        """The term of the next step; `None` exactly when the run is over."""

    @abstractmethod
    def depth(self, state: State) -> int:
        """The number of frames, at least 1. A step that raises it is a call."""

    def rule(self, state: State) -> str:
        """The rule of the next step. Override this where the rule can be told without taking the step."""
        listener = _FirstRule()
        try:
            self.step(state, listener)
        except (Stuck, LimitReached):
            return listener.rule
        return listener.rule

    def is_check(self, state: State) -> bool:
        """Whether the next step makes a check left to run time or, with no gradual part, could fail."""
        return False

    def check_invariant(self, state: State, previous: State | None) -> None:
        """Raise `Violation` if the state, or the step to it, breaks the calculus's soundness invariant."""
        raise NotImplementedError

    def rewritten(self, choice: int) -> Program[State]:
        """The program under `choices[choice - 1]`."""
        raise NotImplementedError

    # Looking at a state.

    @abstractmethod
    def frames(self, state: State) -> Iterator[Frame]:
        """`depth(state)` frames, the innermost first."""

    def variable(self, state: State, frame: Frame, depth: int, name: str) -> Slot | None:
        """What the first name of a path means in the frame at that depth."""
        return next((slot for slot in frame.slots() if slot.name == name and not slot.hidden), None)

    def result(self, state: State) -> str | None:
        """The value of a finished program as it prints, in a calculus whose programs have one."""
        return None

    def objects(self, state: State) -> Sequence[Any]:
        """The objects of the heap, as values, in the order of their allocation."""
        return ()

    def fields(self, state: State, value: Any) -> Sequence[Slot]:
        """The fields of the object that a value is or leads to; none for any other value."""
        return ()

    def field(self, state: State, value: Any, name: str) -> Slot | None:
        """What a further name of a path means."""
        return next((slot for slot in self.fields(state, value) if slot.name == name and not slot.hidden), None)

    def referent(self, state: State, value: Any) -> Hashable:
        """The object that a value is or points at, or `None`. Aliases have equal referents."""
        return value if isinstance(value, Ref) else None

    def show(self, state: State, value: Any) -> str:
        """A value as `print` gives it."""
        if value is None or isinstance(value, bool):
            return {None: "null", True: "true", False: "false"}[value]
        return show_int(value) if type(value) is int else str(value)

    def label(self, state: State, cell: Cell) -> str:
        """A cell, or the permission for it, as the user knows it: `x`, `Node#3.next`."""
        owner, name = cell
        return str(name) if isinstance(owner, int) else f"{self.show(state, owner)}.{name}"

    def listing(self, state: State) -> Listing | None:
        """The translation of the code that is running, to show beside the source."""
        return None

    def derivation(self, state: State, step: Node | None, history: History[State]) -> Node | None:
        """The tree to show at a state, given what the next step reported (`None` at the end of the run)."""
        return step

    # Permissions, or what stands in for them.

    def permissions(self, state: State, moves: Sequence[Move]) -> Sequence[Node]:
        """The rows of the permissions pane. `moves` are those of the step that led to this state."""
        return ()

    def holdings(self, state: State) -> Iterable[tuple[Cell, str]]:
        """Every permission with the name of its holder, in any order. No pane asks, so this may scan."""
        return ()

    def permission_for(self, state: State, slot: Slot) -> Cell | None:
        """The permission that `acc(PATH)` means, for a path that ends in this slot."""
        return None

    def accessible(self, state: State, depth: int, cell: Cell) -> bool:
        """Whether the frame at that depth may touch the field. The others are dimmed."""
        return True

    # The static semantics.

    def check(self) -> Verdict:
        """All that `gvdebug check` reports. May be slow, and may run in a thread of its own; use `verdict`."""
        return Verdict(self.diagnostics)

    @property
    def verdict(self) -> Verdict:
        """The answer of `check`, worked out once however many threads ask."""
        if self.__verdict is None:
            with self.__checking, collector_paused():
                self.__verdict = self.__verdict or self.check()
        return self.__verdict

    def static_derivation(self, line: int, history: History[State] | None) -> Sequence[Node]:
        """The typing or Hoare derivation of what stands on a line, for the path that `history` took if it matters.

        Asked in a background thread, after `verdict`.
        """
        return ()

    def translation(self) -> str | None:
        """The whole internal program, in a calculus that runs one."""
        return None


class _FirstRule(Observer):
    rule = ""

    def open(self, rule: str, span: Span | None, text: str, *values: object) -> None:
        self.rule = self.rule or rule


class Language(NamedTuple):
    """What an entry point in the group `gvdebug.languages` names. The entry point's name is the file suffix."""

    name: str
    """The suffix without its dot."""
    title: str
    grammar: Grammar
    load: Callable[[Source], Program[Any]]
    """Raises `Rejected` for a program with no meaning."""
    lexer: str = ""
    """A Pygments lexer class as `module:Class`, imported when first needed."""
    rules: Path | None = None
    """A TOML file with a table for each rule: `premises` (a list), `conclusion`, and perhaps a `note`."""
    samples: Path | None = None
    """A folder of programs, each starting with a comment line on what it teaches."""
    permissions_title: str = "Permissions"
    order: int = 1
    """Where its samples stand in the list: lower first, and then by name."""
