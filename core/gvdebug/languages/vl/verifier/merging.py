"""Making one state of several paths that hold the same permissions.

The merged facts say "those of this path or those of that one", so a goal is provable exactly if it was on both.
A `Fork` remembers what told them apart, and `unmerging` parts them again where they would not act alike.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import product
from typing import TypeAlias, TypeVar

from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.chains import parting
from gvdebug.languages.vl.verifier.domains import Domain, bounds
from gvdebug.languages.vl.verifier.facts import Branch, Entry, Facts, Fork, Pairs
from gvdebug.languages.vl.verifier.heap import Field, Heap, Held, Snapshot, Values
from gvdebug.languages.vl.verifier.oracle import Oracle
from gvdebug.languages.vl.verifier.path import Path
from gvdebug.languages.vl.verifier.terms import NULL, Sort, Term

T = TypeVar("T")
Either: TypeAlias = Callable[[Term, Term], Term]
"""One term for a term of the first path and a term of the second."""
Partners: TypeAlias = set[tuple[Term, Term]]
"""What one variable or field holds on the first path and on the second."""


def merge(oracle: Oracle, paths: Sequence[Path], since: int) -> list[Path]:
    """One path for each set of permissions. `since` is the serial number at which the paths began to part.

    Receivers count as the same if they are, or if both are newer than that, or else if one variable holds both.
    """
    paths = _merge_alike(oracle, paths, since, ())
    changed = {name for path in paths[1:] for side in parting(paths[0].assigned, path.assigned)[1:] for name in side}
    return _merge_alike(oracle, paths, since, sorted(changed)) if changed else paths


def _merge_alike(oracle: Oracle, paths: Sequence[Path], since: int, variables: Sequence[str]) -> list[Path]:
    groups: dict[Hashable, list[Path]] = defaultdict(list)
    for path in paths:
        groups[_shape(path, since, variables)].append(path)
    return [_merge_all(oracle, group) for group in groups.values()]


def _shape(path: Path, since: int, variables: Sequence[str]) -> Hashable:
    holders = {path.store.get(name): name for name in variables}

    def chunks(fields: Mapping[Field, Values]) -> Hashable:
        return frozenset(
            (field, len(values), frozenset(holders.get(r, r) for r in values if r.serial < since or r in holders))
            for field, values in fields.items()
        )

    firm, loose, instances = path.heap
    held = frozenset((predicate, sum(map(len, group.values()))) for predicate, group in instances.items())
    return path.imprecise, id(path.named), chunks(firm), chunks(loose), held


def _merge_all(oracle: Oracle, paths: list[Path]) -> Path:
    """Climb from each path through the facts that it came from, and merge two where they meet."""
    waiting: dict[Facts, Path] = {}
    deepest: list[tuple[int, int, Facts]] = []

    def arrive(path: Path, at: Facts) -> None:
        if at in waiting:
            waiting[at] = _merge_two(oracle, waiting[at], path, at)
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


def _merge_two(oracle: Oracle, a: Path, b: Path, base: Facts) -> Path:
    merged = a.copy()
    test, merged.facts = _merge_facts(a.facts, b.facts, base)

    def either(x: Term, y: Term) -> Term:
        term = t.choice(test, x, y)
        if x is not y and term.sort is Sort.INT:
            merged.facts = merged.facts.hinting(term, _common_bounds(oracle, (x, a.facts), (y, b.facts)))
        return term

    merged.assigned, left, right = parting(a.assigned, b.assigned)
    partners: Partners = set()
    for name in dict.fromkeys(left + right):
        if name in a.store:
            partners.add((a.store[name], b.store[name]))
            merged.assign(name, either(a.store[name], b.store[name]))
    changed = [
        (field, firm, fields[field], b.heap.values(field, firm))
        for firm, fields in ((True, a.heap.firm), (False, a.heap.loose))
        for field in sorted(fields)
        if fields[field] is not b.heap.values(field, firm)
    ]
    for _, _, ours, theirs in changed:
        partners.update((v, theirs[r]) for r, v in ours.items() if theirs.get(r, v) is not v)
    for field, firm, ours, theirs in changed:
        values = _merge_chunks(merged, either, ours, theirs, partners)
        merged.heap = merged.heap.with_values(field, firm, values)
    if a.heap.instances is not b.heap.instances:
        merged.heap = _merge_instances(merged.heap, test, a.heap.held(), b.heap.held(), partners)
    return merged


def _common_bounds(oracle: Oracle, *sides: tuple[Term, Facts]) -> Domain:
    """A bound that is plain on one path only, as for a variable that the other changes, is tried on the other."""
    ours, theirs = (bounds(term, facts.domain) for term, facts in sides)
    common = ours.around(theirs)
    for (low, high, _), (term, facts) in ((ours, sides[1]), (theirs, sides[0])):
        if common.low is None and low is not None and oracle.evident(facts, t.at_most(t.number(low), term)):
            common = common.within(low, None)
        if common.high is None and high is not None and oracle.evident(facts, t.at_most(term, t.number(high))):
            common = common.within(None, high)
    return common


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
    facts = facts.adding(Fork.of(test, _branch(left), _branch(right)))
    facts.adopt(a, base.size)
    if not (a.doubtful and b.doubtful):
        facts.doubtful = None
    return test, facts


def _branch(entries: Sequence[Entry]) -> Branch:
    forks = tuple(each for each in entries if isinstance(each, Fork))
    return Branch(forks, tuple(each for each in entries if isinstance(each, Term)))


def _since(facts: Facts, base: Facts) -> list[Entry]:
    entries = []
    while facts is not base and facts.parent:
        if facts.entry:
            entries.append(facts.entry)
        facts = facts.parent
    return entries[::-1]


def _merge_chunks(merged: Path, either: Either, ours: Values, theirs: Values, partners: Partners) -> Values:
    values = ours
    for r in t.by_age(r for r, v in ours.items() if theirs.get(r, v) is not v):
        values = values.set(r, either(ours[r], theirs[r]))
    only_ours, only_theirs = t.by_age(r for r in ours if r not in theirs), t.by_age(r for r in theirs if r not in ours)
    for r, other in _pair_off(only_ours, only_theirs, lambda x, y: (x, y) in partners):
        receiver = either(r, other)
        values = values.delete(r).set(receiver, either(ours[r], theirs[other]))
        merged.facts = merged.facts.learning(t.different(receiver, NULL))
    return values


def _merge_instances(heap: Heap, test: Term, ours: list[Held], theirs: list[Held], partners: Partners) -> Heap:
    def likeness(a: Held, b: Held) -> int:
        if a.predicate is not b.predicate:
            return -1
        return sum(x is y or (x, y) in partners for x, y in zip(a.arguments, b.arguments, strict=True))

    shared = set(ours) & set(theirs)
    ours, theirs = ([each for each in side if each not in shared] for side in (ours, theirs))
    for held, other in _pair_off(ours, theirs, likeness):
        arguments = tuple(t.choice(test, x, y) for x, y in zip(held.arguments, other.arguments, strict=True))
        snapshot = Snapshot.choice(test, held.snapshot, other.snapshot)
        heap = heap.without_instance(held).with_instance(Held(held.predicate, arguments, snapshot))
    return heap


def _pair_off(ours: list[T], theirs: list[T], likeness: Callable[[T, T], int]) -> Iterator[tuple[T, T]]:
    """Any pairing is right. One that follows the variables lets later look-ups succeed without the solver."""
    taken: set[T] = set()
    for a, b in sorted(product(ours, theirs), key=lambda pair: -likeness(*pair)):
        if a not in taken and b not in taken:
            taken.update((a, b))
            yield a, b
