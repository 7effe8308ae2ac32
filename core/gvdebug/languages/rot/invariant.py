"""The invariant behind the main theorem, with the names that Section 4 and Appendix A.0 give to its clauses.

Has-type is monotonic along a run that keeps C0 and C1. So once the previous state has passed, only the objects and
the frame that the step touched need another look.
"""

from itertools import islice

from gvdebug.calculus import Ref, Violation
from gvdebug.languages.rot.declarations import Environment
from gvdebug.languages.rot.notation import show_value
from gvdebug.languages.rot.relations import ALLOC
from gvdebug.languages.rot.state import Stack, State, Then, Value, open_frames
from gvdebug.languages.rot.syntax import Command
from gvdebug.languages.rot.types import Type, Types


def check(E: Environment, state: State, previous: State | None) -> None:
    σ, μ = state.σ, state.μ
    if previous is None:
        touched = list(range(1, max(σ.size, μ.size) + 1))
    else:
        touched = sorted({*σ.differing(previous.σ), *μ.differing(previous.μ)})
        for number in touched:
            _continued(previous, state, number)
    for number in touched:
        _matches(E, state, number)
    for frame in islice(open_frames(state), None if previous is None else 1):
        if isinstance(frame, Then) and not _was_checked(previous, frame.S, frame.command):
            _well_typed_stack(E, state, frame.S, frame.command.a1)
    if isinstance(a := state.control, Command):
        if not _was_checked(previous, state.S, a):
            _well_typed_stack(E, state, state.S, a)
        _register(E, state, a.before, "(4)")
    else:
        unit = state.call.unit
        _register(E, state, Types(unit.U) if unit.U else unit.body.after, "(9)")


def _is_allocated(state: State, number: int) -> bool:
    return number <= state.σ.size and state.σ[number].get(ALLOC) is True


def _has_type(E: Environment, state: State, r: Value, T: Type) -> bool:
    """E, σ, μ ⊩ r : T, by H0, H1 and H2."""
    if not isinstance(r, Ref):
        return (T is E.boolean) == (r is not None)
    return _is_allocated(state, r.number) and r.number <= state.μ.size and E.types[state.μ[r.number].T] <= T


def _continued(previous: State, state: State, number: int) -> None:
    """(σ, μ) ≼ (σ', μ'), at one object."""
    if _is_allocated(previous, number) and not _is_allocated(state, number):
        raise Violation("C0", f"object {number} is no longer allocated")
    if number <= previous.μ.size and (number > state.μ.size or state.μ[number] is not previous.μ[number]):
        raise Violation("C1", f"the type or the methods of object {number} have changed")


def _matches(E: Environment, state: State, number: int) -> None:
    """E ⊩ σ, μ, at one object."""
    if _is_allocated(state, number) != (number <= state.μ.size):
        raise Violation("M0", f"object {number} is in only one of the data store and the method store")
    if number > state.μ.size:
        return
    made_by, cells = state.μ[number], state.σ[number]
    h, T = Ref(number, made_by.T), E.types.get(made_by.T)
    if T is None or T is E.boolean:
        raise Violation("M1", f"the allocated type of {h} is no object type")
    members = E.members(T)
    for f in filter(E.fields.__contains__, members):
        if not _has_type(E, state, cells.get(f), members[f].U):
            raise Violation("M2", f"{h}.{f} is {show_value(cells.get(f))}, which does not have type {members[f].U}")
    if made_by.methods.keys() != members.keys() & E.methods.keys():
        raise Violation("M3", f"{h} does not implement exactly the methods of {T}")
    for m, unit in made_by.methods.items():
        if not (unit.body.before.has(T) and unit.body.after.has(members[m].U) and unit.R is members[m].R):
            raise Violation("M3", f"the implementation of {m} in {h} is not typed as {T} → {members[m].U}")


def _was_checked(previous: State | None, S: Stack, a: Command) -> bool:
    return bool(previous and previous.S is S and isinstance(previous.control, Command) and previous.control.V is a.V)


def _well_typed_stack(E: Environment, state: State, S: Stack, a: Command) -> None:
    """E, V, σ, μ ⊩ S, for the V of a command that is to run with S."""
    if wrong := set(S) ^ set(a.V):
        raise Violation("S0", f"`{min(wrong)}` is in only one of the stack and the scope of line {a.span.line}")
    if wrong := {v for v, T in a.V.items() if not _has_type(E, state, S[v], T)}:
        v = min(wrong)
        raise Violation("S1", f"`{v}` is {show_value(S[v])}, which does not have type {a.V[v]}")


def _register(E: Environment, state: State, I: Types, clause: str) -> None:
    if not _has_type(E, state, state.r, I.least) or (I.nil and state.r is not None):
        raise Violation(clause, f"the register is {show_value(state.r)}, which does not have type {I}")
