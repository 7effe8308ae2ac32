"""Values and the internal language as text, in the ASCII that the source language uses for the same symbols."""

from collections.abc import Callable, Sequence

from gvdebug.languages.gft import internal as il
from gvdebug.languages.gft.internal import Term, Variable
from gvdebug.languages.gft.state import Environment, Multiset, Store, Value

Namer = Callable[[Variable], str]


def operation(e: Term, name: Namer = lambda x: x.name) -> str:
    """A term with no term inside it, or what stands before the bracket of a `hold` or `merge`."""

    def names(ys: Sequence[Variable]) -> str:
        return ", ".join(map(name, ys))

    d = "_d" if isinstance(e, il.DYNAMIC) else ""
    dot = "._d " if d else "."
    match e:
        case il.Take():
            return name(e.x)
        case il.Split():
            return f"{name(e.x)}[{e.T1} => {e.T2}/{e.T3}]"
        case il.Release():
            return f"release[{e.type}]({name(e.x)})"
        case il.New():
            return f"new {e.type.cls}({names(e.ys)})"
        case il.Ref() | il.RefD():
            return f"{name(e.x)}{dot}{e.name}"
        case il.Swap() | il.SwapD():
            return f"{name(e.x)}.{e.name} :=:{d} {names(e.ys)}"
        case il.Invoke() | il.InvokeD():
            return f"{name(e.x)}{dot}{e.name}({names(e.ys)})"
        case il.Replacement():
            return f"{name(e.x)} <-{d} {e.cls}({names(e.ys)})"
        case il.Assertion():
            return f"assert{d}<{e.T1} >> {e.T2}>({name(e.x)})"
        case il.Hold():
            return f"hold[{name(e.x)}: {e.T1} => {e.T2}/{e.T3} >> {e.merge.T2} => {e.merge.T3}]"
        case il.Merge():
            return f"merge[{name(e.held)}: {e.T1} / {name(e.x)}: {e.T2} => {e.T3}]"
    raise AssertionError(f"{type(e).__name__} is no operation")


def bind(e: il.Let, bound: str) -> str:
    """A `let` up to its body."""
    return f"let {e.x.name} = {bound} in" if e.x else f"{bound};"


def beginning(term: Term, name: Namer = lambda x: x.name, width: int = 100) -> str:
    """As much of a term as fills about `width` columns, on one line."""
    text = ""
    while isinstance(term, il.Let) and len(text) < width:
        bound = term.bound
        inner = (
            f"({beginning(bound, name, width - len(text) - 12)})" if isinstance(bound, il.Let) else _head(bound, name)
        )
        text, term = f"{text}{bind(term, inner)} ", term.body
    return text + ("…" if isinstance(term, il.Let) else _head(term, name))


def _head(e: Term, name: Namer) -> str:
    return operation(e, name) + ("(…)" if isinstance(e, il.Hold) else "")


def show_value(mu: Store, v: Value) -> str:
    return "void" if v is None else f"{mu[v].cls}#{v.number}"


def substituted(env: Environment) -> Namer:
    """Names each variable that has been bound by its l, as the paper's substitution does."""
    return lambda x: f"l{env[x].number}" if x in env else x.name


def counted(R: Multiset) -> str:
    """R in a length that does not depend on its number of members."""
    members = sorted((str(P), len(holders)) for P, holders in R.items())
    return "[" + ", ".join(P if n == 1 else f"{P} × {n:,}" for P, n in members) + "]"
