"""The words for each failed check. `resume` is the state with `error` in place of the redex."""

from gvdebug.calculus import Cell, Stuck
from gvdebug.languages.icl.layout import DEFAULT_POINTERS
from gvdebug.languages.icl.notation import show_location, show_term
from gvdebug.languages.icl.state import LOCATIONS, State, body_at
from gvdebug.languages.icl.store import Location, Value, cell
from gvdebug.languages.icl.syntax import REF, Deref


def ptr_to_stack(state: State, referent: Location, resume: State) -> Stuck:
    pointer, target = show_location(state[LOCATIONS][-2]), show_location(referent)
    return Stuck(
        "heap",
        f"level({target}) = {referent[0]} ≰ 0",
        f"the ptr {pointer} would point to {target}, which is on the stack",
        wanted="a location on the heap (level 0)",
        found=_placed(state, referent),
        help="make the referent with `new`, or keep its address in an `lptr`",
        cells=_last_operand(state),
        resume=resume,
    )


def lptr_outlives(state: State, referent: Location, resume: State) -> Stuck:
    _, ls, n, _, _, _ = state
    l1 = ls[-2]
    pointer, target = show_location(l1), show_location(referent)
    return Stuck(
        "lifetime",
        f"level({target}) = {referent[0]} ≰ {l1[0]} = level({pointer})",
        f"the lptr {pointer} would outlive {target}, to which it would point",
        wanted=_at_most(l1[0]),
        found=_placed(state, referent),
        help="make the referent with `new`, or declare it in a frame that lives as long as the pointer",
        cells=(*_last_operand(state), (n, len(ls) - 2)),
        resume=resume,
    )


def null_dereference(state: State, v: Value, resume: State) -> Stuck:
    redex, ls, _, _, _, _ = state
    assert isinstance(redex.term, Deref)
    tag, pointer = v[0], show_location(ls[-1])
    return Stuck(
        "non-null",
        f"Σ({pointer}) = {tag}(bad_ptr), which is no location",
        f"`{show_term(redex.term.operand)}` is null, so it cannot be dereferenced",
        wanted="a location",
        found=f"null in {pointer}",
        help="a pointer starts as null, and this one was never assigned" if v is DEFAULT_POINTERS[tag] else "",
        cells=(cell(ls[-1]),),
        resume=resume,
    )


def dangling_result(state: State, pointer: Location, referent: Location, resume: State) -> Stuck:
    redex, ((level, y, prefix),), above, _, _, _ = state
    n, _, π = pointer
    copied = () if redex.body.τ1.tag == REF else (cell((level, y, prefix + π)),)
    target = show_location(referent)
    return Stuck(
        "lifetime",
        f"level({target}) = {referent[0]} ≰ {n}",
        f"the result of {redex.body.name} would point to {target}, which the return pops",
        wanted=_at_most(n),
        found=_placed(state, referent),
        help="return a copy, or a `ptr` to an object made with `new`",
        cells=(*copied, (above, 0)),
        resume=resume,
    )


def written_error(resume: State) -> Stuck:
    return Stuck("reached", "error is not reached", "the statement `error` was reached", cells=(), resume=resume)


def _last_operand(state: State) -> tuple[Cell, Cell]:
    _, ls, n, _, _, _ = state
    return cell(ls[-1]), (n, len(ls) - 1)


def _at_most(level: int) -> str:
    return f"a location at level {level} or below" if level else "a location on the heap (level 0)"


def _placed(state: State, l: Location) -> str:
    return f"{show_location(l)}, in the frame of {body_at(state, l[0]).name} (level {l[0]})"
