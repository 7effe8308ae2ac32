"""What is asked of a contract, an invariant or a predicate's body on its own: it is self-framed and satisfiable."""

from gvdebug.calculus import Diagnostic, Source
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.assuming import Assume
from gvdebug.languages.vl.verifier.explorer import Explorer, TooManyPaths, too_many_paths
from gvdebug.languages.vl.verifier.framing import Framing
from gvdebug.languages.vl.verifier.path import Path
from gvdebug.languages.vl.verifier.terms import NULL, Term


class _Unframed(Exception):
    def __init__(self, missing: s.FieldRead | s.Instance) -> None:
        self.missing = missing


class _Strict(Assume):
    def unframed(self, path: Path, missing: s.FieldRead | s.Instance) -> None:
        if not path.imprecise and self.explorer.oracle.satisfiable(path.facts):
            raise _Unframed(missing)


class _FreshSymbols(dict[str, Term]):
    def __init__(self, scope: s.Scope) -> None:
        self._scope = scope

    def __missing__(self, name: str) -> Term:
        return self.setdefault(name, t.fresh(t.sort_of(self._scope[name])))


def fault(
    source: Source, explorer: Explorer, rule: str, what: str, formula: s.Formula, scope: s.Scope
) -> Diagnostic | None:
    """The first error in a specification, at its clause. `what` names it in the message."""
    framing = Framing(source)
    framing.g_sfrm(formula)
    if framing.unframed:
        read = framing.unframed[0]
        clause = [each for each in formula.clauses if each.span.start <= read.span.start][-1]
        text = source.excerpt(read.span)
        message = f"{what} is not self-framed: it reads `{text}` before any `acc({text})`"
        return Diagnostic(rule, clause.span, message, notes=(f"help: put `acc({text}) *` or `? *` before the read",))

    start, bound = Path(), _FreshSymbols(scope)
    start.imprecise = formula.imprecise
    if s.THIS in scope:
        start.record(t.different(bound[s.THIS], NULL))
    paths = [start]
    for clause in formula.clauses:
        try:
            paths = explorer.alive(_Strict(explorer, bound).conjuncts(paths, clause.conjuncts))
        except _Unframed as unframed:
            text = source.excerpt(unframed.missing.span)
            wanted = f"acc({text})" if isinstance(unframed.missing, s.FieldRead) else text
            return Diagnostic(rule, clause.span, f"{what} is not self-framed: on one path `{wanted}` is not held")
        except TooManyPaths:
            return too_many_paths(rule, clause.span)
        if not paths:
            return Diagnostic(rule, clause.span, f"{what} is unsatisfiable: no state meets it")
    return None
