"""assume(φ): the formula's permissions and facts join the state, and nothing is listed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.explorer import Explorer
from gvdebug.languages.vl.verifier.facts import Pairs
from gvdebug.languages.vl.verifier.heap import EMPTY, Chunk, Held, Snapshot, field_of
from gvdebug.languages.vl.verifier.path import Path
from gvdebug.languages.vl.verifier.permissions import find_chunk, find_instance
from gvdebug.languages.vl.verifier.reading import Reader
from gvdebug.languages.vl.verifier.terms import FALSE, Term


class Assume(Reader):
    """It works on a path that holds only what the formula has given so far."""

    def formula(self, path: Path, formula: s.Formula, *, only_firm_apart: bool = False) -> list[Path]:
        frame, path.heap = path.heap, EMPTY
        path.imprecise |= formula.imprecise
        paths = self.conjuncts([path], formula.conjuncts)
        for each in paths:
            each.put_back(frame, only_firm_apart=only_firm_apart)
        return self.explorer.alive(paths)

    def holds(self, path: Path, term: Term, conjunct: s.Expr | s.HasType) -> None:
        path.record(term)

    def divisor(self, path: Path, nonzero: Term, division: s.Binary) -> None:
        path.record(nonzero)

    def read(self, path: Path, r: Term, read: s.FieldRead) -> Term:
        if chunk := find_chunk(self.explorer, path, r, field_of(read)):
            return chunk.value
        self.unframed(path, read)
        return path.add_loose(r, field_of(read), t.sort_of(read.type)).value

    def acc(self, path: Path, acc: s.Acc) -> None:
        r, field = self.value(path, acc.location.receiver), field_of(acc.location)
        known = self.known_value(acc)
        chunk = find_chunk(self.explorer, path, r, field)
        if chunk is None:
            chunk = Chunk(r, field, known or t.fresh(t.sort_of(acc.location.type)), firm=True)
            path.add(chunk, apart_from_firm=True, fresh=known is None)
        elif chunk.firm:
            path.record(FALSE)
        else:
            path.record(t.equal(chunk.value, known or chunk.value))
            path.record(Pairs(chunk.receiver, path.heap.values(field, firm=True)))
            path.heap = path.heap.without_chunk(chunk).with_chunk(chunk._replace(firm=True))

    def instance(self, path: Path, instance: s.Instance) -> None:
        held = Held(instance.predicate, self.values(path, instance.arguments), self.snapshot_of(instance))
        path.heap = path.heap.with_instance(held)

    def unfolding(self, paths: list[Path], unfolding: s.Unfolding) -> list[Path]:
        def look_up(path: Path) -> Held | None:
            instance = unfolding.instance
            held = find_instance(self.explorer, path, instance.predicate, self.values(path, instance.arguments))
            if held is None:
                self.unframed(path, instance)
            return held

        found = self.explorer.run(paths, look_up)
        return [each for path, held in found for each in within(self, path, held, unfolding.body)]

    def unframed(self, path: Path, missing: s.FieldRead | s.Instance) -> None:
        """The formula uses a permission that it has not named."""

    def known_value(self, acc: s.Acc) -> Term | None:
        return None

    def snapshot_of(self, instance: s.Instance) -> Snapshot:
        return Snapshot()


class _Body(Assume):
    """The body of an instance, with the values and snapshots that its own snapshot gives."""

    def __init__(self, explorer: Explorer, held: Held, nested: bool) -> None:
        super().__init__(explorer, bind(held.predicate.parameters, held.arguments))
        self._snapshot = held.snapshot
        self._nested = nested

    def known_value(self, acc: s.Acc) -> Term:
        return self._snapshot.value(acc, t.sort_of(acc.location.type))

    def snapshot_of(self, instance: s.Instance) -> Snapshot:
        return self._snapshot.within(instance)

    def unfolding(self, paths: list[Path], unfolding: s.Unfolding) -> list[Path]:
        """Skipped within another `unfolding`, or a recursive predicate would be opened without end."""
        return paths if self._nested else super().unfolding(paths, unfolding)


def bind(parameters: Sequence[s.Typed], arguments: Sequence[Term]) -> dict[str, Term]:
    return {parameter.name: term for parameter, term in zip(parameters, arguments, strict=True)}


def assume(explorer: Explorer, path: Path, formula: s.Formula, bound: Mapping[str, Term] | None = None) -> list[Path]:
    return Assume(explorer, bound).formula(path, formula)


def open_instance(explorer: Explorer, path: Path, held: Held, *, nested: bool = False) -> list[Path]:
    """Trade an instance for its body. A loose chunk may be one of the body's, so only firm ones are apart."""
    path.heap = path.heap.without_instance(held)
    return _Body(explorer, held, nested).formula(path, held.predicate.body, only_firm_apart=True)


def within(reader: Reader, path: Path, held: Held | None, body: Sequence[s.Conjunct]) -> list[Path]:
    """Read the formula after `in` with the instance open. Its facts stay, and its permissions do not."""
    if held is None:
        return reader.conjuncts([path], body)
    heap = path.heap
    paths = reader.conjuncts(open_instance(reader.explorer, path, held, nested=True), body)
    for each in paths:
        each.heap = heap
    return paths
