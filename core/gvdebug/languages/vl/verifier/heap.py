"""The permissions of a static state: chunks and predicate instances."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from immutables import Map

from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.terms import Sort, Term

Field: TypeAlias = tuple[str, str]
"""C.f"""
Values: TypeAlias = Map[Term, Term]
"""The chunks of one field and kind: each receiver with its value."""
NO_VALUES: Values = Map()


def field_of(read: s.FieldRead) -> Field:
    return read.receiver.type, read.name


class Chunk(NamedTuple):
    """(r, C.f, v). The firm chunks of a field have provably different receivers, and lie outside every instance."""

    receiver: Term
    field: Field
    value: Term
    firm: bool


class Snapshot:
    """The values within an instance: one for each `acc` of the body, and a snapshot for each instance of it.

    Only `fold` ever equates two snapshots, so a table does the work of an uninterpreted function.
    """

    __slots__ = ("_either", "snapshots", "values")

    def __init__(self, either: tuple[Term, Snapshot, Snapshot] | None = None) -> None:
        self.values: dict[s.Acc, Term] = {}
        self.snapshots: dict[s.Instance, Snapshot] = {}
        self._either = either

    @staticmethod
    def choice(test: Term, a: Snapshot, b: Snapshot) -> Snapshot:
        return a if a is b else Snapshot((test, a, b))

    def value(self, acc: s.Acc, sort: Sort) -> Term:
        if acc not in self.values:
            if self._either:
                test, a, b = self._either
                return self.values.setdefault(acc, t.choice(test, a.value(acc, sort), b.value(acc, sort)))
            return self.values.setdefault(acc, t.fresh(sort))
        return self.values[acc]

    def within(self, instance: s.Instance) -> Snapshot:
        if instance not in self.snapshots:
            if self._either:
                test, a, b = self._either
                return self.snapshots.setdefault(instance, self.choice(test, a.within(instance), b.within(instance)))
            return self.snapshots.setdefault(instance, Snapshot())
        return self.snapshots[instance]


class Held:
    """P(t̄, s). Two with equal arguments are two permissions."""

    __slots__ = ("arguments", "predicate", "serial", "snapshot")

    def __init__(self, predicate: s.Predicate, arguments: tuple[Term, ...], snapshot: Snapshot) -> None:
        self.predicate = predicate
        self.arguments = arguments
        self.snapshot = snapshot
        self.serial = t.next_serial()


Instances: TypeAlias = Map[tuple[Term, ...], tuple[Held, ...]]
"""Those of one predicate, by their arguments."""


class Heap(NamedTuple):
    """No inner map is empty."""

    firm: Map[Field, Values] = Map()
    loose: Map[Field, Values] = Map()
    instances: Map[s.Predicate, Instances] = Map()

    def values(self, field: Field, firm: bool) -> Values:
        return (self.firm if firm else self.loose).get(field, NO_VALUES)

    def with_values(self, field: Field, firm: bool, values: Values) -> Heap:
        fields = (self.firm if firm else self.loose).set(field, values)
        if not values:
            fields = fields.delete(field)
        return Heap(fields, self.loose, self.instances) if firm else Heap(self.firm, fields, self.instances)

    def with_chunk(self, chunk: Chunk) -> Heap:
        r, field, v, firm = chunk
        return self.with_values(field, firm, self.values(field, firm).set(r, v))

    def without_chunk(self, chunk: Chunk) -> Heap:
        r, field, _, firm = chunk
        values = self.values(field, firm)
        return self.with_values(field, firm, values.delete(r)) if r in values else self

    def chunks_of(self, field: Field, firm: bool) -> list[Chunk]:
        values = self.values(field, firm)
        return [Chunk(r, field, values[r], firm) for r in t.by_age(values)]

    def chunks(self) -> Iterator[Chunk]:
        for firm, fields in ((True, self.firm), (False, self.loose)):
            for field in sorted(fields):
                yield from self.chunks_of(field, firm)

    def with_instance(self, held: Held) -> Heap:
        group = self.instances.get(held.predicate, Map())
        group = group.set(held.arguments, (*group.get(held.arguments, ()), held))
        return Heap(self.firm, self.loose, self.instances.set(held.predicate, group))

    def without_instance(self, held: Held) -> Heap:
        group = self.instances[held.predicate]
        others = tuple(each for each in group[held.arguments] if each is not held)
        group = group.set(held.arguments, others) if others else group.delete(held.arguments)
        instances = self.instances.set(held.predicate, group) if group else self.instances.delete(held.predicate)
        return Heap(self.firm, self.loose, instances)

    def without_imprecise_instances(self) -> Heap:
        """An imprecise predicate may read locations that it does not own, so any write may falsify it."""
        instances = self.instances
        for predicate in self.instances:
            if predicate.body.imprecise:
                instances = instances.delete(predicate)
        return Heap(self.firm, self.loose, instances)

    def held(self, predicate: s.Predicate | None = None) -> list[Held]:
        """The instances of one predicate or of all, the oldest first."""
        groups = [self.instances.get(predicate, Map())] if predicate else self.instances.values()
        found = [held for group in groups for alike in group.values() for held in alike]
        return sorted(found, key=lambda each: each.serial)


EMPTY = Heap()


class Named(NamedTuple):
    """The permissions that a formula has named so far, while it is needed."""

    heap: Heap = EMPTY
    parts: Map[s.Acc | s.Instance, Chunk | Held | None] = Map()
    """What each conjunct named. `None` is an instance that was assumed."""
    mentions: Map[tuple[Field, Term], s.FieldRead] = Map()
    """How the formula writes each chunk."""


NOTHING = Named()
