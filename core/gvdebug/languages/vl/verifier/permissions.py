"""Looking permissions up, and giving them up."""

from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.explorer import Explorer
from gvdebug.languages.vl.verifier.heap import EMPTY, NOTHING, Chunk, Field, Heap, Held
from gvdebug.languages.vl.verifier.path import Path
from gvdebug.languages.vl.verifier.terms import NULL, Sort, Term


def find_chunk(explorer: Explorer, path: Path, r: Term, field: Field) -> Chunk | None:
    """A chunk of the field whose receiver is provably r, and a firm one if there is any."""
    for firm in (True, False):
        values = path.heap.values(field, firm)
        if r in values:
            return Chunk(r, field, values[r], firm)
        for other in path.facts.considering(r).linked.get(r, ()) if values else ():
            if other in values and explorer.surely(path, t.equal(r, other)):
                return Chunk(other, field, values[other], firm)
    return None


def find_instance(
    explorer: Explorer, path: Path, predicate: s.Predicate, arguments: tuple[Term, ...], taken: Heap = EMPTY
) -> Held | None:
    """A held instance with provably equal arguments that is not among those taken."""

    def alike(heap: Heap, key: tuple[Term, ...]) -> tuple[Held, ...]:
        return heap.instances[predicate].get(key, ()) if predicate in heap.instances else ()

    used = set(alike(taken, arguments))
    if held := next((each for each in alike(path.heap, arguments) if each not in used), None):
        return held
    for held in path.heap.held(predicate):
        if held not in alike(taken, held.arguments):
            pairs = list(zip(arguments, held.arguments, strict=True))
            if all(_may_be_provably_equal(path, a, b) for a, b in pairs):
                goal = t.conjunction(*[t.equal(a, b) for a, b in pairs])
                if explorer.surely(path, goal):
                    return held
    return None


def _may_be_provably_equal(path: Path, a: Term, b: Term) -> bool:
    if a.sort is not Sort.REF or a is b:
        return True
    return all(r is NULL or r.args or r in path.facts.linked or r in path.facts.dormant for r in (a, b))


def overlapping(explorer: Explorer, path: Path, chunk: Chunk) -> list[Chunk]:
    """The other chunks of the field whose receiver is not provably different."""
    others = path.heap.chunks_of(chunk.field, False)
    if not chunk.firm:
        others = path.heap.chunks_of(chunk.field, True) + others
    return [
        other
        for other in others
        if (other.receiver, other.firm) != (chunk.receiver, chunk.firm)
        and not explorer.surely(path, t.different(chunk.receiver, other.receiver))
    ]


def give_up(explorer: Explorer, path: Path) -> None:
    """Drop all that may overlap what the formula that was just needed has named."""
    named = path.named.heap
    if None in path.named.parts.values():
        path.heap, path.named = EMPTY, NOTHING
        return
    chunks = list(named.chunks())
    for chunk in chunks:
        path.heap = path.heap.without_chunk(chunk)
    for chunk in chunks:
        for other in overlapping(explorer, path, chunk):
            path.heap = path.heap.without_chunk(other)
    for held in named.held():
        path.heap = path.heap.without_instance(held)
    # A loose chunk may lie inside any instance.
    firm, loose, instances = path.heap
    path.heap = Heap(firm, EMPTY.loose if named.instances else loose, EMPTY.instances if named.loose else instances)
    path.named = NOTHING


def hand_over(explorer: Explorer, path: Path, formula: s.Formula) -> None:
    """A `?` may stand for any permission, so an imprecise formula takes them all and nothing is left to rely on."""
    if formula.imprecise:
        path.heap, path.named, path.imprecise = EMPTY, NOTHING, True
    else:
        give_up(explorer, path)
        path.heap = path.heap.without_imprecise_instances()
