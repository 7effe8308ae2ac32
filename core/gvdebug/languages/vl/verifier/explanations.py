"""The notes under an error: what was known there, and a state in which the goal is false."""

from itertools import combinations, islice

from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.facts import Facts
from gvdebug.languages.vl.verifier.notation import formula_of, places, show_constant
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
    central = {symbol for root in roots for symbol in t.symbols(root)}
    seen: set[Term] = set()
    for term in (*roots, *connected(facts, roots)):
        t.symbols(term, seen)
    found = [(text, term) for text, term, _ in places(path) if term.op != "const" and t.offset(term)[0] in seen]
    shown = sorted(found, key=lambda place: t.offset(place[1])[0] not in central)[:_MAX_SHOWN]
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
    return (f"counterexample: {', '.join(parts)}",) if parts else ()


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
