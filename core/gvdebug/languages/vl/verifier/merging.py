"""Making one state of several paths that hold the same permissions.

The merged facts say "those of this path or those of that one", so a goal is provable exactly if it was on both.
A `Fork` remembers what told them apart, and `unmerging` parts them again where they would not act alike.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from heapq import heappop, heappush
from math import prod

from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.chains import parting
from gvdebug.languages.vl.verifier.facts import Entry, Facts, Fork, Pairs
from gvdebug.languages.vl.verifier.heap import Heap, Held, Snapshot, Values
from gvdebug.languages.vl.verifier.path import Path
from gvdebug.languages.vl.verifier.terms import NULL, Sort, Term


def merge(paths: Sequence[Path], since: int) -> list[Path]:
    """One path for each set of permissions. Receivers made after the serial number `since` may stand for each other."""
    groups: dict[Hashable, list[Path]] = defaultdict(list)
    for path in paths:
        groups[_shape(path, since)].append(path)
    return [_merge_all(group) for group in groups.values()]


def _shape(path: Path, since: int) -> Hashable:
    firm, loose, instances = path.heap
    chunks = [
        frozenset(
            (field, len(values), frozenset(r for r in values if r.serial < since)) for field, values in kind.items()
        )
        for kind in (firm, loose)
    ]
    held = frozenset((predicate, sum(map(len, group.values()))) for predicate, group in instances.items())
    return path.imprecise, id(path.named), *chunks, held


def _merge_all(paths: list[Path]) -> Path:
    """Climb from each path through the facts that it came from, and merge two where they meet."""
    waiting: dict[Facts, Path] = {}
    deepest: list[tuple[int, int, Facts]] = []

    def arrive(path: Path, at: Facts) -> None:
        if at in waiting:
            waiting[at] = _merge_two(waiting[at], path, at)
        else:
            waiting[at] = path
            heappush(deepest, (-at.depth, t.next_serial(), at))

    for path in paths:
        arrive(path, path.facts)
    while len(waiting) > 1:
        facts = heappop(deepest)[2]
        assert facts.parent, "all the paths of a body come from one"
        arrive(waiting.pop(facts), facts.parent)
    return waiting.popitem()[1]


def _merge_two(a: Path, b: Path, base: Facts) -> Path:
    merged = a.copy()
    test, merged.facts = _merge_facts(a.facts, b.facts, base)
    merged.assigned, left, right = parting(a.assigned, b.assigned)
    partners = {}
    for name in dict.fromkeys(left + right):
        if name in a.store:
            partners[a.store[name]] = b.store[name]
            merged.assign(name, t.choice(test, a.store[name], b.store[name]))
    for firm, fields in ((True, a.heap.firm), (False, a.heap.loose)):
        for field in sorted(fields):
            if (ours := fields[field]) is not (theirs := b.heap.values(field, firm)):
                values = _merge_chunks(merged, test, ours, theirs, partners)
                merged.heap = merged.heap.with_values(field, firm, values)
    if a.heap.instances is not b.heap.instances:
        merged.heap = _merge_instances(merged.heap, test, a.heap.held(), b.heap.held())
    return merged


def _merge_facts(a: Facts, b: Facts, base: Facts) -> tuple[Term, Facts]:
    """The merged facts, and a test that holds on the first path and not on the second."""
    left, right = _since(a, base), _since(b, base)
    if left and right and isinstance(left[0], Term) and t.negation(left[0]) is right[0]:
        test, left, right = left[0], left[1:], right[1:]
    else:
        test = t.fresh(Sort.BOOL)
    facts = base
    for guard, entries, other in ((test, left, b), (t.negation(test), right, a)):
        own = []
        for entry in entries:
            if isinstance(entry, Pairs):
                facts = facts.adding(entry._replace(guard=t.conjunction(guard, entry.guard)))
            elif isinstance(entry, Term) and other.truth(entry):
                facts = facts.adding(entry)
            elif isinstance(entry, Term):
                own.append(entry)
        facts = facts.adding(t.implication(guard, t.conjunction(*own)))
    facts = facts.adding(_fork(test, left, right))
    if not (a.doubtful and b.doubtful):
        facts.doubtful = None
    return test, facts


def _since(facts: Facts, base: Facts) -> list[Entry]:
    entries = []
    while facts is not base and facts.parent:
        if facts.entry:
            entries.append(facts.entry)
        facts = facts.parent
    return entries[::-1]


def _fork(test: Term, left: Iterable[Entry], right: Iterable[Entry]) -> Fork:
    then, otherwise = (tuple(each for each in side if isinstance(each, Fork)) for side in (left, right))
    paths = prod(each.paths for each in then) + prod(each.paths for each in otherwise)
    symbols = dict.fromkeys([*t.symbols(test), *(symbol for each in then + otherwise for symbol in each.symbols)])
    return Fork(test, then, otherwise, paths, tuple(symbols))


def _merge_chunks(merged: Path, test: Term, ours: Values, theirs: Values, partners: dict[Term, Term]) -> Values:
    """Any pairing is right. One that follows the variables lets later look-ups succeed without the solver."""
    spare = dict.fromkeys(t.by_age(r for r in theirs if r not in ours))
    changed = t.by_age(r for r, v in ours.items() if theirs.get(r) is not v)
    values = ours
    for r in sorted(changed, key=lambda each: partners.get(each) not in spare):
        other = r if r in theirs else partners[r] if partners.get(r) in spare else next(iter(spare))
        spare.pop(other, None)
        receiver = t.choice(test, r, other)
        values = values.delete(r).set(receiver, t.choice(test, ours[r], theirs[other]))
        merged.facts = merged.facts.learning(t.different(receiver, NULL))
    return values


def _merge_instances(heap: Heap, test: Term, ours: list[Held], theirs: list[Held]) -> Heap:
    shared = set(ours) & set(theirs)
    spare = [each for each in theirs if each not in shared]
    unchanged = {(each.predicate, each.arguments) for each in spare}
    changed = [each for each in ours if each not in shared]
    for held in sorted(changed, key=lambda each: (each.predicate, each.arguments) not in unchanged):
        alike = [each for each in spare if each.predicate is held.predicate]
        other = next((each for each in alike if each.arguments == held.arguments), alike[0])
        spare.remove(other)
        arguments = tuple(t.choice(test, x, y) for x, y in zip(held.arguments, other.arguments, strict=True))
        snapshot = Snapshot.choice(test, held.snapshot, other.snapshot)
        heap = heap.without_instance(held).with_instance(Held(held.predicate, arguments, snapshot))
    return heap
