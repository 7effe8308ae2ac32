"""Showing that a long run of facts is still satisfiable, by mending the values that satisfied it a moment ago."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import TypeAlias

from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.chains import items
from gvdebug.languages.vl.verifier.facts import Facts, Witness
from gvdebug.languages.vl.verifier.terms import FALSE, TRUE, Term

Solve: TypeAlias = Callable[[Sequence[Term]], dict[Term, Term] | None]
"""A constant for each symbol of some facts, with which they are all true."""

# A symbol that more facts than this speak of keeps its value.
_MAX_MENTIONS = 8


def mend(facts: Facts, solve: Solve) -> bool:
    """Extend the witness to all the facts, changing only the symbols of those that it makes false.

    To fail says nothing of the facts.
    """
    values, covered = facts.witness
    new = list(islice(items(facts.stated), facts.size - covered))[::-1]
    rest = t.substituted(new, values.get)
    if FALSE in rest:
        seen: set[Term] = set()
        false = [fact for fact, truth in zip(new, rest, strict=True) if truth is FALSE]
        movable = [x for fact in false for x in t.symbols(fact, seen) if _mentions(facts, x) <= _MAX_MENTIONS]
        for symbol in movable:
            values = values.delete(symbol) if symbol in values else values
        rest = t.substituted([*new, *_about(facts, movable)], values.get)
    rest = [each for each in rest if each is not TRUE]
    found = None if FALSE in rest else solve(rest) if rest else {}
    if found is not None:
        facts.witness = Witness(values.update(found), facts.size)
    return found is not None


def _mentions(facts: Facts, symbol: Term) -> int:
    return chain.length if (chain := facts.about.get(symbol)) else 0


def _about(facts: Facts, symbols: Iterable[Term]) -> list[Term]:
    return [fact for symbol in symbols for each in items(facts.about.get(symbol)) for fact in facts.spelt_out(each)]
