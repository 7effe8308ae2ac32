"""What is true of every run of a program that `check` accepts: Definition 7 and Lemmas 1 and 2, made checkable.

A step is checked where its rule may write. So that a rule which writes elsewhere is caught too, the whole state is
checked at each of the first steps, at the end, and in between ever more rarely, so the cost stays linear.
"""

from collections.abc import Callable

from gvdebug.calculus import Ref, Stuck, Violation
from gvdebug.languages.jrw import machine
from gvdebug.languages.jrw.classes import VOID, Type, is_below
from gvdebug.languages.jrw.notation import show_value
from gvdebug.languages.jrw.rewriting import Code
from gvdebug.languages.jrw.state import BULLET, Binding, Environment, Heap, State, Value, activations, is_final, vtype
from gvdebug.languages.jrw.syntax import Assignment, Block, FieldWrite, Skip, Term

_FIRST_STEPS = 128
_SWEEPS_PER_DOUBLING = 4

_LeastType = Callable[[Term], Type | None]


def check(code: Code, s: State, previous: State | None, least_type: _LeastType, accepted: bool) -> None:
    _preservation(s, previous, least_type)
    if accepted:
        _progress(code, s)


def _preservation(s: State, previous: State | None, least_type: _LeastType) -> None:
    spacing = 1 if s.position < _FIRST_STEPS else (1 << s.position.bit_length()) // (2 * _SWEEPS_PER_DOUBLING)
    if previous is None or is_final(s) or s.position % spacing == 0:
        _check_state(s)
    else:
        _check_step(s, previous)
    if s.K.trail:
        t = s.K.trail.term
        _check_result(t, s.K.values[-1], s.H, VOID if isinstance(t, Skip) else least_type(t))


def _progress(code: Code, s: State) -> None:
    """Lemma 2 says that a well-typed term always evaluates, which is false of a null receiver or operand of a cast."""
    if machine.could_fail(s):
        try:
            machine.step(code, s, None)
        except Stuck as stuck:
            if stuck.premise != "non-null":
                raise Violation("progress", f"a well-typed program is stuck: {stuck.message}") from None


def _check_state(s: State) -> None:
    for number in range(1, len(s.H) + 1):
        _check_record(number, s.H)
    for frame, E in activations(s):
        _check_environment(E, s.H, f" in {frame.name}")


def _check_step(s: State, previous: State) -> None:
    t, values = previous.K[:2]
    if len(s.H) > len(previous.H):
        _check_record(len(s.H), s.H)
    if s.frame.depth > previous.frame.depth:
        _check_environment(s.E, s.H, f" in {s.frame.name}")
    elif isinstance(t, Assignment | Block) and t.name in s.E:
        _check_binding(t.name, s.E[t.name], s.H, f" in {s.frame.name}")
    elif isinstance(t, FieldWrite) and len(values) == 2 and isinstance(values[0], Ref):
        _check_allocated(values[0], s.H)
        _check_record(values[0].number, s.H)


def _check_environment(E: Environment, H: Heap, place: str) -> None:
    """The hidden bindings too."""
    for key in sorted(E, key=str):
        _check_binding(key if isinstance(key, str) else key[0], E[key], H, place)


def _check_binding(x: str, binding: Binding, H: Heap, place: str) -> None:
    v, τ, _ = binding
    _check_allocated(v, H)
    if v is BULLET or not is_below(vtype(v, H), τ):
        raise Violation("typed bindings", f"`{x}`{place} is declared as `{τ}` and holds {show_value(v)}")


def _check_record(number: int, H: Heap) -> None:
    if number not in H:
        raise Violation("well-formed heap", f"object {number} has left the heap")
    C, Eo = H[number]
    o = Ref(number, C.name)
    if set(Eo) != {"this", *C.fields} or Eo["this"].value != o:
        raise Violation("well-formed heap", f"the record of {o} does not bind exactly `this`, to it, and its fields")
    _check_environment(Eo, H, f" of {o}")


def _check_allocated(v: Value, H: Heap) -> None:
    if isinstance(v, Ref) and (v.number not in H or H[v.number][0].name != v.cls):
        raise Violation("well-formed heap", f"{v} is not in the heap with the class that it was allocated with")


def _check_result(t: Term, v: Value, H: Heap, σ: Type | None) -> None:
    _check_allocated(v, H)
    if σ and not is_below(vtype(v, H), σ):
        raise Violation("typed results", f"`{t}` has type `{σ}` and gave {show_value(v)}")
