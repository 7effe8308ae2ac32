"""The simply typed lambda calculus with references, as a language for gvdebug."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from immutables import Map

from gvdebug.calculus import Cell, Frame, Grammar, Language, Lazy, Observer, Program, Ref, Slot, Source, Span
from gvdebug_stlc import machine
from gvdebug_stlc.machine import Environment, State
from gvdebug_stlc.syntax import Builder, type_of

HERE = Path(__file__).parent
GRAMMAR = Grammar(HERE / "grammar.lark", words={"INT": "a number", "OPERATOR": "an operator"})
DEAF = Observer()


class Stlc(Program[State]):
    def step(self, state: State, observer: Observer | None = None) -> State | None:
        return machine.step(state, observer or DEAF)

    def span(self, state: State) -> Span | None:
        return state.term.span if state.term else state.k.term.span if state.k else None

    def depth(self, state: State) -> int:
        return state.depth

    def is_check(self, state: State) -> bool:
        return bool(not state.term and state.k and state.k.values and state.k.term.word == "/")

    def frames(self, state: State) -> Iterator[Frame]:
        span, env, k = self.span(state), state.env, state.k
        while k:
            if len(k.values) == len(k.term.operands):
                yield Frame(k.term.operands[0].word or "fun", span, partial(_slots, env))
                span, env = k.term.span, k.env
            k = k.below
        yield Frame("main", span, partial(_slots, env))

    def objects(self, state: State) -> Sequence[Ref]:
        return Lazy(len(state.store), lambda index: Ref(index + 1, "Ref"))

    def fields(self, state: State, value: Any) -> Sequence[Slot]:
        return [Slot("value", state.store[value], (value, "value"))] if isinstance(value, Ref) else ()

    def label(self, state: State, cell: Cell) -> str:
        return str(cell[1][0]) if isinstance(cell[1], tuple) else super().label(state, cell).replace("$", "the ")

    def result(self, state: State) -> str | None:
        return None if self.span(state) else self.show(state, state.value)


def _slots(env: Environment) -> list[Slot]:
    return [Slot(name, *env[name]) for name in sorted(env)]


def load(source: Source) -> Stlc:
    term = GRAMMAR.parse(source, Builder())
    type_of(term, Map())
    return Stlc(source, State(term))


LANGUAGE = Language("stlc", "λ-calculus", GRAMMAR, load, rules=HERE / "rules.toml", samples=HERE / "samples")
