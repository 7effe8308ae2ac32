"""The code that runs: at most one choice applied, and every annotation erased. No operational rule sees one."""

from collections.abc import Iterator

from gvdebug.languages.jrw.classes import ClassTable, Method
from gvdebug.languages.jrw.syntax import ANNOTATED, PLACEHOLDERS, Rewriting, Term, Unit


class Code:
    """A class table with the bodies and the main statement as they are under `applied`."""

    __slots__ = ("bodies", "main", "Δ")

    def __init__(self, unit: Unit, Δ: ClassTable, applied: Rewriting | None) -> None:
        def erased(term: Term) -> Term:
            return _erased(term, applied) if unit.rewritings else term

        self.Δ = Δ
        self.main = erased(unit.main)
        self.bodies: dict[Method, Term] = {
            method: erased(method.declaration.body) for C in Δ.values() for method in C.declared if method.declaration
        }

    def lines(self) -> set[int]:
        """The lines on which a term stands."""
        seen = {self.main, *self.bodies.values()}
        stack = list(seen)
        while stack:
            unseen = set(stack.pop().parts) - seen
            seen |= unseen
            stack += unseen
        return {term.span.line for term in seen}


def _erased(root: Term, applied: Rewriting | None) -> Term:
    """All the placeholders of the applied choice share one copy of the original."""
    result: dict[Term, Term] = {}
    for term in reversed(list(_surviving(root, applied))):
        if applied and term is applied.annotated:
            result[term] = result[applied.choice]
        elif applied and isinstance(term, PLACEHOLDERS):
            result[term] = result[applied.original]
        elif isinstance(term, ANNOTATED):
            result[term] = result[term.parts[0]]
        else:
            result[term] = term.with_parts(tuple([result[part] for part in term.parts]))
    return result[root]


def _surviving(root: Term, applied: Rewriting | None) -> Iterator[Term]:
    """The terms outside the choices that are not applied. Each comes before those that its erasure is made of."""
    stack = [root]
    while stack:
        term = stack.pop()
        yield term
        if applied and term is applied.annotated:
            stack += applied.original, applied.choice
        else:
            stack += term.parts[:1] if isinstance(term, ANNOTATED) else term.parts
