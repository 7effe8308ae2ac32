"""The static state φ on one path through a body, or on several that were merged."""

from __future__ import annotations

from immutables import Map

from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.chains import Chain
from gvdebug.languages.vl.verifier.facts import Entry, Facts, Pairs
from gvdebug.languages.vl.verifier.heap import EMPTY, NOTHING, Chunk, Field, Heap, Named
from gvdebug.languages.vl.verifier.terms import NULL, Sort, Term


class Path:
    """A rule changes a path in place. Each part is immutable, so a copy costs nothing."""

    __slots__ = ("assigned", "facts", "heap", "imprecise", "named", "store")

    def __init__(self) -> None:
        self.imprecise = False
        self.store: Map[str, Term] = Map()
        self.heap: Heap = EMPTY
        self.facts = Facts()
        self.named: Named = NOTHING
        self.assigned: Chain[str] | None = None
        """The variables in the order of their changes, so that a merge need not compare whole stores."""

    def copy(self) -> Path:
        other = Path.__new__(Path)
        other.imprecise, other.store, other.heap = self.imprecise, self.store, self.heap
        other.facts, other.named, other.assigned = self.facts, self.named, self.assigned
        return other

    def assign(self, name: str, value: Term) -> None:
        self.store = self.store.set(name, value)
        self.assigned = Chain(name, self.assigned)

    def forget(self, name: str) -> None:
        if name in self.store:
            self.store = self.store.delete(name)

    def record(self, *entries: Entry) -> None:
        for entry in entries:
            self.facts = self.facts.adding(entry)

    def add(self, chunk: Chunk, *, apart_from_firm: bool = False, apart: bool = False, fresh: bool = False) -> None:
        """Hold a chunk. Each other of its field is either apart from it, or has the same value if the two are one.

        `fresh` promises that nothing mentions the value yet.
        """
        self._relate(chunk, self.heap, apart or apart_from_firm, apart, fresh)
        self.heap = self.heap.with_chunk(chunk)

    def add_loose(self, r: Term, field: Field, sort: Sort) -> Chunk:
        chunk = Chunk(r, field, t.fresh(sort), firm=False)
        self.add(chunk, fresh=True)
        return chunk

    def _relate(self, chunk: Chunk, heap: Heap, apart_from_firm: bool, apart_from_loose: bool, fresh: bool) -> None:
        r, field, v, _ = chunk
        self.record(t.different(r, NULL))
        for firm, apart in ((True, apart_from_firm), (False, apart_from_loose)):
            if others := heap.values(field, firm):
                self.record(Pairs(r, others) if apart else Pairs(r, others, v, dormant=fresh))

    def put_back(self, frame: Heap, *, only_firm_apart: bool = False) -> None:
        """Hold again what was set aside. The cost is in what is held now, whatever the size of the frame."""
        heap = frame
        for chunk in self.heap.chunks():
            self._relate(chunk, frame, chunk.firm or not only_firm_apart, not only_firm_apart, fresh=False)
            heap = heap.with_chunk(chunk)
        for held in self.heap.held():
            heap = heap.with_instance(held)
        self.heap = heap
