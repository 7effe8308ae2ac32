"""What stands where other calculi have permissions: E, H ⊨ Γ, and the choices that the annotations offer."""

from collections.abc import Callable, Sequence
from functools import partial

from gvdebug.calculus import Lazy, Mark, Node, Ref, Slot
from gvdebug.languages.jrw.classes import Type, is_below
from gvdebug.languages.jrw.notation import show_value
from gvdebug.languages.jrw.state import (
    Binding,
    Heap,
    State,
    vtype,
)
from gvdebug.languages.jrw.syntax import Rewriting
from gvdebug.languages.jrw.views import Scope
from gvdebug.toolkit.sequences import mapped

_ChoiceType = Callable[[Rewriting], Type | None]


def rows(
    s: State, rewritings: Sequence[Rewriting], applied: Rewriting | None, choice_type: _ChoiceType
) -> Sequence[Node]:
    if not rewritings:
        return [_typed_environment(s)]
    choices = Lazy(len(rewritings), partial(_choice_row, rewritings, applied, choice_type))
    note = "" if applied else "none applied"
    return [_typed_environment(s), Node("Rewritings", below=choices, note=note, key="rewritings")]


def _typed_environment(s: State) -> Node:
    """Definition 7, for the innermost frame."""
    scope = Scope(s, s.frame, s.E)
    below = mapped(lambda entry: _binding_row(scope.slot(*entry), entry[1], s.H), scope.bindings())
    return Node("E, H ⊨ Γ", below=below, note=f"in {s.frame.name}" if below else "no variables", key="environment")


def _binding_row(slot: Slot, binding: Binding, H: Heap) -> Node:
    """VType(E(x)) ⊑ DType(x)"""
    v, σ, _ = binding
    τ = vtype(v, H)
    holds = is_below(τ, σ)
    return Node(
        f"{slot.name} = {show_value(v)}   {τ} {'⊑' if holds else '⋢'} {σ}",
        mark=Mark.FAILS if not holds else Mark.DIM if slot.hidden else Mark.HOLDS,
        note=slot.note,
        key=slot.cell,
        path=None if slot.hidden else slot.name,
        cell=slot.cell,
        refers_to=v if isinstance(v, Ref) else None,
    )


def _choice_row(
    rewritings: Sequence[Rewriting], applied: Rewriting | None, choice_type: _ChoiceType, index: int
) -> Node:
    rewriting = rewritings[index]
    choice, original = rewriting.choice, rewriting.original
    place = f"for {original} on line {original.span.line}"
    return Node(
        f"{index + 1}. {choice} : {choice_type(rewriting) or '?'}",
        mark=Mark.CHANGED if rewriting is applied else Mark.NONE,
        span=choice.span,
        note=f"applied, {place}" if rewriting is applied else place,
    )
