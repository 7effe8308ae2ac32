"""`wf(Δ, Ψ, Σ, n)` (appendix A.3), with preservation and progress, checked on one state.

Ψ gives a base the type that it was made with, and a path the type of its field.
"""

from collections.abc import Iterable, Mapping

from gvdebug.calculus import Ref, Span, Stuck, Violation
from gvdebug.languages.icl.notation import parts, show_location, show_term, show_type, show_value
from gvdebug.languages.icl.state import LEVEL, LOCATIONS, MADE, REDEX, STORE, State, body_at, height
from gvdebug.languages.icl.store import HEAP, Base, Location, Value
from gvdebug.languages.icl.syntax import PTR, Method, Seq, Type, matches

# A store with no more bases than this is checked whole after every step that changes it. A larger one is checked whole
# at the start and the end of the run, and in between wherever a step may write, which keeps a long run linear.
_SMALL_STORE = 100


def check(state: State, previous: State | None, types: Mapping[Span, Type], accepted: bool) -> None:
    _stack_height(state)
    for level, x in _suspects(state, previous):
        l = level, x, ()
        τ = _type(state, l)
        if τ is None or x not in state[STORE][level]:
            raise Violation("domain", f"{show_location(l)} is in only one of Σ and Ψ")
        _binding(state, l, state[STORE][level][x], τ, accepted)
    _term(state, types)
    _progress(state)


def _stack_height(state: State) -> None:
    redex, _, n, K, Σ, made = state
    top = height(state)
    if K.size != top - 1 or top not in Σ or (top != n and not redex.failed):
        raise Violation("stack height", f"the redex is at level {n}, but the store has {top} frames")
    for level, wanted in (HEAP, made.size), (top, redex.body.variables + redex.temporaries):
        if len(Σ[level]) != wanted:
            raise Violation("domain", f"level {level} has {len(Σ[level])} bases in Σ and {wanted} in Ψ")


def _suspects(state: State, previous: State | None) -> Iterable[tuple[int, Base]]:
    redex, ls, n, _, Σ, made = state
    if previous and redex.span and previous[STORE] is Σ:
        return ()
    small = len(Σ) <= _SMALL_STORE and sum(len(level) for level in Σ.values()) <= _SMALL_STORE
    if small or previous is None or redex.span is None:
        return [(level, x) for level in sorted(Σ) for x in sorted(Σ[level])]
    named = [(level, x) for level, x, _ in (*previous[LOCATIONS][-2:], *ls[-1:]) if level in Σ]
    if n > previous[LEVEL]:
        named += [(n, x) for x in sorted(Σ[n])]
    if made.size > previous[MADE].size:
        named.append((HEAP, made.top))
    return named


def _binding(state: State, l: Location, v: Value, τ: Type, accepted: bool) -> None:
    """CONS_BINDING_CLS, and the rules for pointers on what lies below. A large default holds only nulls."""
    (n, x, π), (tag, held) = l, v
    if tag != τ.tag:
        raise Violation("tags", f"{show_location(l)} has type {show_type(τ)} and holds {show_value(v)}")
    if τ.target:
        if accepted and π and tag != PTR:
            raise Violation("no embedded lptr", f"the field {show_location(l)} holds {show_value(v)}")
        if held:
            _pointer(state, l, v, τ.target)
        return
    _, fields, layout, _ = state[REDEX].body.Δ[tag]
    if v is layout.default and layout.locations > _SMALL_STORE:
        return
    if set(held) != fields.keys():
        raise Violation("tags", f"the paths below {show_location(l)} are not the fields of {tag}")
    for field, τi in fields.items():
        _binding(state, (n, x, (*π, field)), held[field], τi, accepted)


def _pointer(state: State, l: Location, v: Value, target: Type) -> None:
    """CONS_BINDING_PTR, CONS_BINDING_LPTR and CONS_BINDING_REF, the last with the bound that popping needs."""
    tag, referent = v
    clause, bound = ("ptr to heap", HEAP) if tag == PTR else ("pointer lifetime", l[0])
    binding = f"{show_location(l)} holds {show_value(v)}"
    if referent[0] > bound:
        raise Violation(clause, f"{binding}, but may point to no level above {bound}")
    τ = _type(state, referent)
    if τ is None:
        raise Violation(clause, f"{binding}, which is not in the store")
    if not matches(τ, target):
        raise Violation("referent type", f"{binding}, of type {show_type(τ)} and not {show_type(target)}")


def _term(state: State, types: Mapping[Span, Type]) -> None:
    """TYPE_EXP_LOC: a location in the term is in the store, and has the type of the expression that it replaced."""
    redex, ls, n, _, _, _ = state
    for l in ls:
        if l[0] > n or _type(state, l) is None:
            raise Violation("preservation", f"the term holds {show_location(l)}, which is not in the store")
    if redex.hole or redex.span is None:
        return
    operands = parts(redex.term)[isinstance(redex.term, Seq | Method) :]
    for e, l in zip(reversed(operands), reversed(ls), strict=False):
        if not matches(_type(state, l), types[e.span]):
            message = f"`{show_term(e)}`, of type {show_type(types[e.span])}, became {show_location(l)}, of another"
            raise Violation("preservation", message)


def _progress(state: State) -> None:
    redex = state[REDEX]
    try:
        redex.rule(state, None)
    except Stuck:
        return
    except (LookupError, TypeError, ValueError) as error:
        raise Violation("progress", f"no rule applies to `{show_term(redex.term)}`") from error


def _type(state: State, l: Location) -> Type | None:
    """Ψ(l), if the base of `l` is in the store."""
    n, x, π = l
    Σ, Δ = state[STORE], state[REDEX].body.Δ
    if n not in Σ or x not in Σ[n]:
        return None
    τ = Type(x.cls) if isinstance(x, Ref) else body_at(state, n).Ψ.get(x)
    for field in π:
        τ = Δ[τ.tag].types.get(field) if τ and τ.tag in Δ else None
    return τ
