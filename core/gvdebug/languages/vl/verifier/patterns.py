"""The states that a path was found to describe, so that the monitor need not reason about their like again.

Two states are alike if they differ only in the numbers of their objects, and in integers that the facts leave free
or only bound. A run mostly comes back to a point in a state that is like an earlier one.
"""

from collections.abc import Hashable, Sequence
from typing import Any, TypeAlias

from gvdebug.calculus import Ref
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.state import State
from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.chains import items
from gvdebug.languages.vl.verifier.domains import Domain
from gvdebug.languages.vl.verifier.heap import Chunk
from gvdebug.languages.vl.verifier.path import Path
from gvdebug.languages.vl.verifier.terms import Sort, Term

Instance: TypeAlias = tuple[s.Predicate, Sequence[s.Value]]

_MAX_REMEMBERED = 1024


class Pattern:
    """A *slot* is a variable, or a field of the object in an earlier slot."""

    def __init__(self, path: Path) -> None:
        self._variables = list(path.store)
        self._fields: list[tuple[int, str]] = []
        terms = [path.store[x] for x in self._variables]
        unreached: dict[Term, list[Chunk]] = {}
        for chunk in path.heap.chunks():
            unreached.setdefault(chunk.receiver, []).append(chunk)
        for slot, term in enumerate(terms):
            for chunk in [each for r in path.facts.aliases(term) for each in unreached.pop(r, ())]:
                self._fields.append((slot, chunk.field[1]))
                terms.append(chunk.value)
        self._references = [slot for slot, term in enumerate(terms) if term.sort is Sort.REF]
        self._exact: list[int] = []
        self._bounded: list[tuple[int, Domain]] = []
        """The first slot that holds a free symbol plus a constant, with the values that the slot may have."""
        self._differences: list[tuple[int, int]] = []
        self._classify(path, terms)
        self._fitting: dict[Hashable, list[Instance]] = {}

    def _classify(self, path: Path, terms: Sequence[Term]) -> None:
        free = _free_symbols(path)
        first: dict[Term, int] = {}
        for slot, term in enumerate(terms):
            base, k = t.offset(term)
            if base in first:
                self._differences.append((slot, first[base]))
            elif base in free:
                first[base] = slot
                self._bounded.append((slot, path.facts.domain(base).shifted(k)))
            elif term.sort is not Sort.REF:
                self._exact.append(slot)

    def fits(self, state: State) -> bool:
        """Whether the state is like one that fitted. If not, it may fit all the same."""
        key, objects = self._key(state)
        instances = self._fitting.get(key)
        return instances is not None and all(
            state.satisfies(predicate, [objects[v.number] if isinstance(v, Ref) else v for v in values])
            for predicate, values in instances
        )

    def remember(self, state: State, chunks: int, instances: Sequence[Instance]) -> None:
        """The state fits, as far as that many chunks and these instances showed."""
        key, objects = self._key(state)
        if key is not None and chunks == len(self._fields):
            if len(self._fitting) >= _MAX_REMEMBERED:
                self._fitting.clear()
            self._fitting[key] = [
                (predicate, [Ref(objects.index(v), v.cls) if isinstance(v, Ref) else v for v in values])
                for predicate, values in instances
            ]

    def _key(self, state: State) -> tuple[Hashable, list[s.Value]]:
        """What alike states share, and the objects in order of first mention. It is `None` if a slot is amiss."""
        rho = state.rho
        values: list[Any] = [rho[x] for x in self._variables]
        for slot, field in self._fields:
            o = values[slot]
            if o is None or not state.holds(o, field):
                return None, []
            values.append(state.read(o, field))
        for slot, (low, high, _) in self._bounded:
            if (low is not None and values[slot] < low) or (high is not None and values[slot] > high):
                return None, []
        numbers: dict[s.Value, int] = {None: 0}
        key = [numbers.setdefault(values[slot], len(numbers)) for slot in self._references]
        key += [values[slot] for slot in self._exact]
        key += [values[slot] - values[other] for slot, other in self._differences]
        return tuple(key), list(numbers)


def _free_symbols(path: Path) -> set[Term]:
    """The integer symbols that are part of no other term, and of which the facts give only bounds."""
    facts, chunks = path.facts, list(path.heap.chunks())
    bases = {t.offset(term)[0] for term in (*path.store.values(), *(chunk.value for chunk in chunks))}
    tied: set[Term] = set()
    arguments = [each for held in path.heap.held() for each in held.arguments]
    for term in (*(base for base in bases if base.args), *(chunk.receiver for chunk in chunks), *arguments):
        t.symbols(term, tied)
    for chain in (*facts.pairs.values(), *facts.dormant.values()):
        for pairs in items(chain):
            for term in (pairs.guard, *((pairs.value, *pairs.others.values()) if pairs.value else ())):
                t.symbols(term, tied)
    return {
        x
        for x in bases - tied
        if x.op == "symbol" and x.sort is Sort.INT and x not in facts.tangled and not facts.domain(x).holes
    }
