"""The notes under an error: what was known there, and a state in which the goal is false."""

from collections import deque
from itertools import combinations, islice

from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.describing import formula_of, places, show_constant
from gvdebug.languages.vl.verifier.facts import Facts
from gvdebug.languages.vl.verifier.heap import field_of
from gvdebug.languages.vl.verifier.oracle import Oracle, connected
from gvdebug.languages.vl.verifier.path import Path
from gvdebug.languages.vl.verifier.terms import Sort, Term
from gvdebug.text.display import listed, shorten

_KNOWN_WIDTH = 600
_MAX_SHOWN = 8
_RECENT_FACTS = 3


def known(oracle: Oracle, path: Path) -> tuple[str, ...]:
    return (f"known: {shorten(str(formula_of(oracle, path)), _KNOWN_WIDTH)}",)


def counterexample(oracle: Oracle, path: Path, goal: Term) -> tuple[str, ...]:
    """Where the goal itself has no symbols, the values are those that lead down this path."""
    facts = path.facts.adding(t.negation(goal))
    recent = (entry for entry in path.facts.entries() if isinstance(entry, Term))
    roots = list(islice(recent, _RECENT_FACTS)) if goal.op == "const" else [goal]
    central = _depths(roots)
    seen: set[Term] = set()
    for term in (*roots, *connected(facts, roots)):
        t.symbols(term, seen)
    found = [(text, term) for text, term, _ in places(path) if term.op != "const" and t.offset(term)[0] in seen]
    shown = sorted(found, key=lambda place: central.get(t.offset(place[1])[0], len(seen)))[:_MAX_SHOWN]
    values = oracle.model(facts, [term for _, term in shown]) if shown else None
    if not values:
        return ()
    model = [(text, term, value) for (text, term), value in zip(shown, values, strict=True)]
    parts = [
        f"{text} = {show_constant(term.sort, value)}"
        for text, term, value in model
        if term.sort is not Sort.REF or (not value and term in facts.linked)
    ]
    parts += _identities(facts, goal, [each for each in model if each[1].sort is Sort.REF])
    label = "reached with" if goal.op == "const" else "counterexample"
    return (f"{label}: {', '.join(parts)}",) if parts else ()


def _depths(roots: list[Term]) -> dict[Term, int]:
    """How deep each part lies, not counting added constants. What a goal compares comes before what that is made of."""
    depths: dict[Term, int] = {}
    queue = deque((root, 0) for root in roots)
    while queue:
        term, depth = queue.popleft()
        if term not in depths:
            depths[term] = depth
            queue += [(t.offset(each)[0], depth + 1) for each in term.args]
    return depths


def where_to_unfold(path: Path, r: Term, read: s.FieldRead) -> tuple[str, ...]:
    """For a permission that is missing: an instance of its receiver whose body names that field."""
    receivers = set(path.facts.aliases(r))
    for held in path.heap.held():
        named = (field_of(c.location) for c in s.conjuncts_in(held.predicate.body.conjuncts) if isinstance(c, s.Acc))
        if receivers.intersection(held.arguments) and field_of(read) in named:
            return (f"help: it may lie inside the instance of `{held.predicate.name}`, which `unfold` would open",)
    return ()


def _identities(facts: Facts, goal: Term, references: list[tuple[str, Term, int]]) -> list[str]:
    objects: dict[tuple[Term, int], list[str]] = {}
    for text, term, value in references:
        if value:
            objects.setdefault((facts.linked.get(term, (term,))[0], value), []).append(text)
    parts = [f"{listed(texts)} are the same object" for texts in objects.values() if len(texts) > 1]
    compared = set(t.subterms(goal))
    parts += [
        f"{a} and {b} are different objects"
        for (a, x, i), (b, y, j) in combinations(references, 2)
        if i != j and t.equal(x, y) in compared
    ]
    return parts + [f"{text} is not null" for text, term, i in references if i and t.equal(term, t.NULL) in compared]
