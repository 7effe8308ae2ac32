"""What to write so that a permission is not lost, in the names that the clause can use.

Each function is given the state before the step that moved the permission, and the footprint of that step's formula.
"""

from collections import deque
from collections.abc import Iterable

from gvdebug.calculus import Cell, Ref
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.permissions import Footprint
from gvdebug.languages.vl.state import State, Store

_LONGEST_PATH = 3  # in fields before the last; what lies further off belongs in a predicate
_MOST_VISITED = 2000


def for_precondition(state: State, method: s.Method, rho: Store, footprint: Footprint, cell: Cell) -> str:
    names = (name for name in method.given if name != s.RESULT)
    conjuncts = _conjuncts(state, rho, names, footprint, cell)
    advice = _add(conjuncts, "requires", method.requires, f" of {method.title}")
    return advice + (", and have `ensures` give it back" if conjuncts and not method.ensures.imprecise else "")


def for_postcondition(state: State, method: s.Method, footprint: Footprint, cell: Cell) -> str:
    conjuncts = _conjuncts(state, state.rho, method.given, footprint, cell)
    return _add(conjuncts, "ensures", method.ensures, f" of {method.title}")


def for_invariant(state: State, loop: s.While, footprint: Footprint, cell: Cell) -> str:
    names = (name for name in state.point.body.variables if name in loop.scope)
    return _add(_conjuncts(state, state.rho, names, footprint, cell), "invariant", loop.invariant, "")


def for_release(state: State, cell: Cell) -> str:
    assert state.point.span
    return f"nothing gives a released permission back: move the `release` on line {state.point.span.line} further on"


def _add(conjuncts: str, keyword: str, formula: s.Formula, owner: str) -> str:
    clause = f"the `{keyword}` clause{owner} on line {formula.clauses[-1].span.line}"
    if conjuncts:
        return f"add `{conjuncts}` to {clause}"
    return f"{clause} has no short path to this object: cover it with a predicate, or add `?` to the clause"


def _conjuncts(state: State, rho: Store, names: Iterable[str], footprint: Footprint, cell: Cell) -> str:
    """`acc` of a shortest path to the cell, after the `acc`s that the formula lacks for reading that path."""
    target, field = cell
    named, held = state.locations(footprint), state.locations(state.held)
    pending: deque[tuple[s.Value, str, tuple[str, ...], int]] = deque((rho[name], name, (), 0) for name in names)
    visited: set[Ref] = set()
    while pending and len(visited) < _MOST_VISITED:
        o, path, framing, length = pending.popleft()
        if not isinstance(o, Ref) or o in visited:
            continue
        if o == target:
            return " * ".join((*framing, f"acc({path}.{field})"))
        visited.add(o)
        for name in state.point.body.layout[o.cls] if length < _LONGEST_PATH else ():
            if (o, name) in held:
                needed = () if (o, name) in named else (f"acc({path}.{name})",)
                pending.append((state.read(o, name), f"{path}.{name}", framing + needed, length + 1))
    return ""
