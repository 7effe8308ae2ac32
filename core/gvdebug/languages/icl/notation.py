"""Types, terms, locations and values as the paper writes them, cut short in time that does not depend on their size."""

from gvdebug.languages.icl.store import Location, Value
from gvdebug.languages.icl.syntax import (
    POINTERS,
    Addr,
    Assign,
    Call,
    Deref,
    Error,
    Field,
    Method,
    New,
    Null,
    Seq,
    Skip,
    Term,
    Type,
    Var,
)

_TYPE_DEPTH = 12
_TERM_DEPTH = 8


def show_type(τ: Type, depth: int = _TYPE_DEPTH) -> str:
    if τ.target is None:
        return τ.tag
    return f"{τ.tag}<{show_type(τ.target, depth - 1) if depth else '…'}>"


def show_location(l: Location) -> str:
    n, x, π = l
    return f"{x}{f'^{n}' if n else ''}{'@' if π else ''}{'.'.join(π)}"


def show_value(v: Value) -> str:
    tag, pv = v
    return f"{tag}({show_location(pv) if pv else 'bad_ptr'})" if tag in POINTERS else tag


def show_term(term: Term, depth: int = _TERM_DEPTH) -> str:
    match term:
        case Var(_, x):
            return x
        case Null():
            return "null"
        case New(_, C):
            return f"new {C}()"
        case Skip():
            return "skip"
        case Error():
            return "error"
    return compose(term, [show_term(part, depth - 1) for part in parts(term)]) if depth else "…"


def parts(term: Term) -> tuple[Term, ...]:
    """The subterms, in the order of their evaluation."""
    match term:
        case Field() | Addr() | Deref():
            return (term.operand,)
        case Call():
            return term.receiver, term.argument
        case Assign():
            return term.left, term.right
        case Seq():
            return (term.first,)
        case Method():
            return term.body, term.result.operand
    return ()


def compose(term: Term, texts: list[str]) -> str:
    """A term with these texts in place of its `parts`. All that follows the first of a sequence is `…`."""
    match term, texts:
        case Field(_, _, x), [e]:
            return f"{_bracketed(e)}.{x}"
        case Call(_, _, f, _), [e1, e2]:
            return f"{_bracketed(e1)}.{f}({e2})"
        case Addr(), [e]:
            return f"&{e}"
        case Deref(), [e]:
            return f"*{e}"
        case Assign(), [e1, e2]:
            return f"{e1} = {e2}"
        case Seq(), [s1]:
            return f"{s1}; {'skip' if isinstance(term.rest, Skip) else '…'}"
        case Method(), [s, e]:
            return f"{{{s}; return {e}}}"
    return show_term(term)


def _bracketed(operand: str) -> str:
    return f"({operand})" if operand[0] in "*&" else operand
