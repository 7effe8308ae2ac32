"""The small-step semantics (appendix A.6): one function for each axiom. `state` and `store` explain the letters.

A step of the whole program is one axiom under a chain of congruence rules. The chain is the redex's contexts, so it
costs nothing here; `derivation` spells it out. An axiom that gives `error` raises `Stuck`, and the run can go on from
there by `propagate`.
"""

from functools import partial

from gvdebug.calculus import Observer, Ref
from gvdebug.languages.icl import failures, reporting
from gvdebug.languages.icl.notation import show_term
from gvdebug.languages.icl.reporting import ERROR, SKIP
from gvdebug.languages.icl.state import REDEX, Redex, State
from gvdebug.languages.icl.store import HEAP, Location, Value, bindings, lookup, update
from gvdebug.languages.icl.syntax import LPTR, PTR, REF, THIS, Seq
from gvdebug.toolkit.tuples import make

_NULL: Value = PTR, None
_DEREF = {PTR: "EVAL_EXP_DEREF_PTR", LPTR: "EVAL_EXP_DEREF_LPTR", REF: "EVAL_EXP_DEREF_REF"}
_DEREF_NULL = {PTR: "EVAL_EXP_DEREF_PTR_NULL", LPTR: "EVAL_EXP_DEREF_LPTR_NULL", REF: "EVAL_EXP_DEREF_REF_NULL"}

AXIOMS = (
    *("EVAL_STMT_ASSIGN_PTR_PTR", "EVAL_STMT_ASSIGN_LPTR_PTR", "EVAL_STMT_SEQ_SKIP"),
    *(f"EVAL_STMT_ASSIGN_{tag}_LPTR{case}" for tag in ("PTR", "LPTR") for case in ("", "_NULL", "_ERR")),
    *("EVAL_EXP_VAR", "EVAL_EXP_FLD", "EVAL_EXP_NULL", "EVAL_EXP_ADDR", "EVAL_EXP_NEW"),
    *_DEREF.values(),
    *_DEREF_NULL.values(),
    *("EVAL_EXP_METH", "EVAL_EXP_METH_REF", "EVAL_EXP_BODY_RET", "EVAL_EXP_BODY_RET_REF", "EVAL_EXP_BODY_RET_ERR"),
)


# Statements


def assign(state: State, observer: Observer | None) -> State:
    """`l1 = l2`: the tags of the two stored values choose the rule."""
    _, (*_, l1, l2), _, _, Σ, _ = state
    tag1, _ = lookup(Σ, l1)
    tag2, pv2 = lookup(Σ, l2)
    return _ASSIGN[tag1, tag2](state, l1, pv2, observer)


def eval_stmt_assign_ptr_ptr(state: State, l1: Location, pv2: Location | None, observer: Observer | None) -> State:
    if observer and observer.derives:
        reporting.assignment(observer, "EVAL_STMT_ASSIGN_PTR_PTR", state, SKIP)
    return _assigned(state, l1, (PTR, pv2), observer)


def eval_stmt_assign_lptr_ptr(state: State, l1: Location, pv2: Location | None, observer: Observer | None) -> State:
    if observer and observer.derives:
        reporting.assignment(observer, "EVAL_STMT_ASSIGN_LPTR_PTR", state, SKIP)
    return _assigned(state, l1, (LPTR, pv2), observer)


def eval_stmt_assign_ptr_lptr(state: State, l1: Location, pv2: Location | None, observer: Observer | None) -> State:
    """With its two other cases: a `ptr` may take from an `lptr` only null or a location on the heap."""
    if pv2 is None:
        if observer and observer.derives:
            reporting.assignment(observer, "EVAL_STMT_ASSIGN_PTR_LPTR_NULL", state, SKIP)
    elif pv2[0] == HEAP:
        if observer and observer.derives:
            reporting.assignment(observer, "EVAL_STMT_ASSIGN_PTR_LPTR", state, SKIP)
            observer.premise("heap", None, "level({}) = 0", pv2)
    else:
        if observer and observer.derives:
            reporting.assignment(observer, "EVAL_STMT_ASSIGN_PTR_LPTR_ERR", state, ERROR)
        raise failures.ptr_to_stack(state, pv2, _error(state))
    return _assigned(state, l1, (PTR, pv2), observer)


def eval_stmt_assign_lptr_lptr(state: State, l1: Location, pv2: Location | None, observer: Observer | None) -> State:
    """With its two other cases: an `lptr` may take only null or a location that lives as long as itself."""
    if pv2 is None:
        if observer and observer.derives:
            reporting.assignment(observer, "EVAL_STMT_ASSIGN_LPTR_LPTR_NULL", state, SKIP)
    elif (n2 := pv2[0]) <= (n1 := l1[0]):
        if observer and observer.derives:
            reporting.assignment(observer, "EVAL_STMT_ASSIGN_LPTR_LPTR", state, SKIP)
            observer.premise("lifetime", None, "level({}) = {} ≤ {} = level({})", pv2, n2, n1, l1)
    else:
        if observer and observer.derives:
            reporting.assignment(observer, "EVAL_STMT_ASSIGN_LPTR_LPTR_ERR", state, ERROR)
        raise failures.lptr_outlives(state, pv2, _error(state))
    return _assigned(state, l1, (LPTR, pv2), observer)


_ASSIGN = {
    (PTR, PTR): eval_stmt_assign_ptr_ptr,
    (LPTR, PTR): eval_stmt_assign_lptr_ptr,
    (PTR, LPTR): eval_stmt_assign_ptr_lptr,
    (LPTR, LPTR): eval_stmt_assign_lptr_lptr,
}


def _assigned(state: State, l1: Location, v: Value, observer: Observer | None) -> State:
    """(Σ[l1 ↦ v], skip)"""
    redex, ls, n, K, Σ, made = state
    if observer:
        reporting.assigned(observer, state, v)
    return redex.next, ls[:-2], n, K, update(Σ, l1, v), made


def eval_stmt_seq_skip(state: State, observer: Observer | None) -> State:
    redex, ls, n, K, Σ, made = state
    if observer and observer.derives:
        assert isinstance(redex.term, Seq)
        reporting.axiom(observer, "EVAL_STMT_SEQ_SKIP", state, partial(show_term, redex.term.rest))
        observer.say("moved past the finished statement")
    return redex.next, ls, n, K, Σ, made


# Expressions


def eval_exp_var(state: State, observer: Observer | None) -> State:
    redex, ls, n, K, Σ, made = state
    l = n, redex.name, ()
    if observer:
        observer.carry(n, len(ls), ())
        if observer.derives:
            reporting.axiom(observer, "EVAL_EXP_VAR", state, l)
            observer.say("found the variable {} at {}", redex.name, l)
    return redex.next, (*ls, l), n, K, Σ, made


def eval_exp_fld(state: State, observer: Observer | None) -> State:
    redex, ls, n, K, Σ, made = state
    level, x, π = ls[-1]
    l = level, x, (*π, redex.name)
    if observer and observer.derives:
        reporting.axiom(observer, "EVAL_EXP_FLD", state, l)
        observer.say("found the field {} of {} at {}", redex.name, ls[-1], l)
    return redex.next, (*ls[:-1], l), n, K, Σ, made


def eval_exp_deref(state: State, observer: Observer | None) -> State:
    """The six rules for `*l`, which differ in the tag of Σ(l) and in whether it holds `bad_ptr`."""
    redex, ls, n, K, Σ, made = state
    tag, pv = v = lookup(Σ, ls[-1])
    if pv is None:
        if observer:
            reporting.axiom(observer, _DEREF_NULL[tag], state, ERROR)
        raise failures.null_dereference(state, v, _error(state))
    if observer:
        reporting.dereference(observer, _DEREF[tag], state, v)
    return redex.next, (*ls[:-1], pv), n, K, Σ, made


def eval_exp_null(state: State, observer: Observer | None) -> State:
    redex, ls, n, K, Σ, made = state
    l = n, redex.fresh, ()
    if observer:
        reporting.temporary(observer, "EVAL_EXP_NULL", state, l, _NULL, operands=0)
        observer.say("put the literal null in the temporary {}", l)
    return redex.next, (*ls, l), n, K, update(Σ, l, _NULL), made


def eval_exp_addr(state: State, observer: Observer | None) -> State:
    redex, ls, n, K, Σ, made = state
    l, v = (n, redex.fresh, ()), (LPTR, ls[-1])
    if observer:
        reporting.temporary(observer, "EVAL_EXP_ADDR", state, l, v, operands=1)
        observer.say("took the address of {}, at level {}, into the temporary {}", ls[-1], ls[-1][0], l)
    return redex.next, (*ls[:-1], l), n, K, update(Σ, l, v), made


def eval_exp_new(state: State, observer: Observer | None) -> State:
    redex, ls, n, K, Σ, made = state
    y = make(Ref, (made.size + 1, redex.name))
    l, l0 = (n, redex.fresh, ()), (HEAP, y, ())
    default, v = redex.body.Δ[redex.name].layout.default, (PTR, l0)
    if observer:
        reporting.temporary(observer, "EVAL_EXP_NEW", state, l, v, operands=0)
        reporting.allocation(observer, l0, default)
    return redex.next, (*ls, l), n, K, update(update(Σ, l0, default), l, v), made.pushed(y)


def eval_exp_meth(state: State, observer: Observer | None) -> State:
    """EVAL_EXP_METH copies the argument, and EVAL_EXP_METH_REF binds a `ref` to it."""
    redex, ls, n, K, Σ, made = state
    l1, l2 = ls[-2:]
    C, _ = lookup(Σ, l1)
    method = redex.body.Δ[C].methods[redex.name]
    x = method.parameter
    by_ref = method.Ψ[x].tag == REF
    v = (REF, l2) if by_ref else lookup(Σ, l2)
    if observer:
        reporting.call(observer, "EVAL_EXP_METH_REF" if by_ref else "EVAL_EXP_METH", state, C, method, v)
    frame = method.defaults.set(x, v).set(THIS, (LPTR, l1))
    return method.entry, (), n + 1, K.pushed((redex, ls[:-2])), Σ.set(n + 1, frame), made


def eval_exp_body_ret(state: State, observer: Observer | None) -> State:
    """`{skip; return l}`. EVAL_EXP_BODY_RET copies the result, and EVAL_EXP_BODY_RET_REF binds a `ref` to it."""
    redex, _, above, K, Σ, made = state
    n = above - 1
    call, ls = K.top
    l, v = (n, call.fresh, ()), result(state)
    if redex.body.may_dangle:
        eval_exp_body_ret_err(state, l, v, observer)
    if observer:
        rule = "EVAL_EXP_BODY_RET_REF" if redex.body.τ1.tag == REF else "EVAL_EXP_BODY_RET"
        reporting.returned(observer, rule, state, l, v)
    return call.next, (*ls, l), n, K.below, update(Σ, l, v).delete(above), made


def eval_exp_body_ret_err(state: State, l: Location, v: Value, observer: Observer | None) -> None:
    """Fails if `v`, stored at `l`, would point into the frame that is popped. The paper has no such check."""
    n, x, _ = l
    if dangling := [(π, pv) for π, (tag, pv) in bindings(v) if tag in (LPTR, REF) and pv and pv[0] > n]:
        if observer:
            reporting.axiom(observer, "EVAL_EXP_BODY_RET_ERR", state, ERROR)
        π, pv = min(dangling, key=lambda pointer: pointer[0])
        raise failures.dangling_result(state, (n, x, π), pv, _error(state))


def result(state: State) -> Value:
    """What the redex `{skip; return l}` would store in its caller's frame."""
    redex, (l,), _, _, Σ, _ = state
    return (REF, l) if redex.body.τ1.tag == REF else lookup(Σ, l)


# Errors


def propagate(state: State, observer: Observer | None) -> State:
    """The rules that turn a context with `error` in its hole into `error`. `linking` gives each context its own."""
    redex = state[REDEX]
    assert redex.hole
    if observer:
        reporting.axiom(observer, redex.hole.propagation, state, ERROR)
    if not redex.failed:
        raise failures.written_error(_error(state))
    if observer:
        reporting.propagation(observer, state)
    return _error(state)


def stop(state: State, observer: Observer | None) -> None:
    """The whole term is `skip` or `error`."""


def _error(state: State) -> State:
    """The state in which `error` has taken the place of the redex."""
    redex, ls, n, K, Σ, made = state
    hole = redex.context
    if hole is None and n > 1:
        n -= 1
        call, ls = K.at(n)
        hole = call.context
    if hole:
        following = Redex(propagate, hole.term, hole.span, hole.outer, redex.body)
    else:
        following = Redex(stop, redex.term, None, None, redex.body)
    following.hole, following.failed, following.temporaries = hole, redex.failed or state, redex.temporaries
    return following, ls[: hole.held] if hole else (), n, K, Σ, made


def could_fail(state: State) -> bool:
    redex, ls, _, _, Σ, _ = state
    if redex.rule is assign:
        return lookup(Σ, ls[-1])[0] == LPTR
    if redex.rule is eval_exp_body_ret:
        return redex.body.may_dangle
    return redex.rule is eval_exp_deref or (redex.rule is propagate and not redex.failed)
