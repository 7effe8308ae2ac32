"""Typing: the rules of the axiomatic semantics (Section 3.1) with the trivial relation.

    E   the program environment     a   a command               T, U   types
    V   the local variables         I   the types that the register can be given

Carrying the whole set I forward does the work of Subsumption on types. `axiomatic` has the rules' relations.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from immutables import Map

from gvdebug.calculus import Diagnostic, Rejected, Span
from gvdebug.languages.rot.declarations import Environment
from gvdebug.languages.rot.notation import show_value
from gvdebug.languages.rot.relations import ALLOC
from gvdebug.languages.rot.sorts import IllFormed, well_formed
from gvdebug.languages.rot.syntax import (
    Binding,
    Command,
    Composition,
    Conditional,
    Constant,
    FieldSelection,
    FieldUpdate,
    LocalVariable,
    Main,
    Member,
    MethodInvocation,
    ObjectConstruction,
    Unit,
)
from gvdebug.languages.rot.types import Type, Types
from gvdebug.text.display import listed
from gvdebug.toolkit import wording
from gvdebug.toolkit.diagnostics import error, refusal

_MOST_MISSING = 6

_Locals = Map[str, Type]


class Typing:
    def __init__(self, E: Environment) -> None:
        self.E = E
        self.units: list[Unit] = []
        self.errors: list[Diagnostic] = []
        self.lines: set[int] = set()
        self._enclosing: list[Unit] = []

    def main(self, main: Main) -> None:
        try:
            T, U = self.E.object_type(main.T), self.E.type(main.U) if main.U else None
            R = well_formed(main.R, self.E.fields)
        except IllFormed as ill_formed:
            self.errors.append(error("Subsumption", main.span, str(ill_formed)))
        else:
            self._subsumption(Unit("main", main.span, main.body, T, U, R))

    def _subsumption(self, unit: Unit) -> None:
        self.units.append(unit)
        self.lines.add(unit.span.line)
        self._enclosing.append(unit)
        try:
            I = self._command(unit.body, Map(), Types(unit.T))
            if unit.U and not I.has(unit.U):
                message = f"`{unit.name}` must end with type {unit.U} in the register, but ends with {_held(I)}"
                raise refusal("Subsumption", unit.span, message)
        except Rejected as rejected:
            self.errors += rejected.diagnostics
        self._enclosing.pop()

    def _command(self, root: Command, V: _Locals, I: Types) -> Types:
        """Composition and Binding nest without brackets, so to any depth. Their premises wait on a stack."""
        todo: list[tuple[Command, _Locals | None]] = [(root, V)]
        while todo:
            a, scope = todo.pop()
            if scope is None:
                a.after = I
                continue
            a.V, a.before = scope, I
            self.lines.add(a.span.line)
            if isinstance(a, Composition):
                todo += (a, None), (a.a1, scope), (a.a0, scope)
            elif isinstance(a, Binding):
                T = self.binding(a, scope, I)
                todo += (a, None), (a.body, scope.set(a.v, T))
                I = Types(T)
            else:
                a.after = I = _RULES[type(a)](self, a, scope, I)
        return I

    def constant(self, a: Constant, V: _Locals, I: Types) -> Types:
        return type_of_constants(self.E, a.c)

    def local_variable(self, a: LocalVariable, V: _Locals, I: Types) -> Types:
        if a.v not in V:
            message = f"`{a.v}` is not a local variable, a field or a method"
            raise refusal("LocalVariable", a.span, message, self._why_not_local(a.v))
        return Types(V[a.v])

    def conditional(self, a: Conditional, V: _Locals, I: Types) -> Types:
        _require(I, self.E.boolean, "Conditional", a.span, "`<>`")
        I0, I1 = self._command(a.a0, V, I), self._command(a.a1, V, I)
        if (common := I0.common(I1)) is None:
            message = f"the branches have no type in common: one ends with {_held(I0)}, the other with {_held(I1)}"
            raise refusal("Conditional", a.span, message)
        return common

    def binding(self, a: Binding, V: _Locals, I: Types) -> Type:
        try:
            if a.v in V:
                raise IllFormed(f"`{a.v}` is already declared, as a local variable")
            self.E.require_undeclared(a.v)
            T = self.E.type(a.T)
        except IllFormed as ill_formed:
            raise refusal("WellFormedCommandEnvironment", a.span, str(ill_formed)) from None
        _require(I, T, "Binding", a.span, f"`with {a.v}`")
        self._enclosing[-1].locals[a.v] = a.span.start
        return T

    def object_construction(self, a: ObjectConstruction, V: _Locals, I: Types) -> Types:
        try:
            T = self.E.object_type(a.T)
        except IllFormed as ill_formed:
            raise refusal("ObjectConstruction", a.span, str(ill_formed)) from None
        for member in a.members:
            self._member(a, T, member)
        missing = [f"`{name}`" for name in self.E.members(T) if name not in a.fields and name not in a.methods]
        if len(missing) > _MOST_MISSING:
            missing[_MOST_MISSING - 1 :] = [f"{len(missing) - _MOST_MISSING + 1:,} more"]
        if missing:
            message = f"the construction of {T} leaves out {listed(missing)}"
            raise refusal("ObjectConstruction", a.span, message, "list every field and method, inherited ones too")
        a.cells = {ALLOC: True, **a.fields}
        return Types(T)

    def _member(self, a: ObjectConstruction, T: Type, member: Member) -> None:
        (name, span), body = member
        declared = self.E.members(T).get(name)
        if declared is None:
            raise refusal("ObjectConstruction", span, wording.no_member(T, "field or method", name))
        if name in a.fields or name in a.methods:
            raise refusal("ObjectConstruction", span, f"`{name}` is listed twice")
        if name in self.E.methods:
            a.methods[name] = Unit(f"{T}.{name}", span, body, T, declared.U, declared.R)
            self._subsumption(a.methods[name])
        elif not isinstance(body, Constant):
            message = f"the field `{name}` must start as `false`, `true` or `nil`"
            raise refusal("ObjectConstruction", span, message, f"update it afterwards, with `{name} := …`")
        elif not type_of_constants(self.E, body.c).has(declared.U):
            raise refusal(
                "ObjectConstruction", span, f"`{name}` has type {declared.U}, and `{show_value(body.c)}` does not"
            )
        else:
            a.fields[name] = body.c

    def field_selection(self, a: FieldSelection, V: _Locals, I: Types) -> Types:
        f = self.E.fields[a.f]
        _require(I, f.T, "FieldSelection", a.span, f"the field `{a.f}`")
        return Types(f.U)

    def field_update(self, a: FieldUpdate, V: _Locals, I: Types) -> Types:
        f = self.E.fields.get(a.f)
        if f is None:
            help = "a local variable cannot be changed" if a.f in V else ""
            raise refusal("FieldUpdate", a.span, f"`{a.f}` is not a field", help)
        _require(I, f.T, "FieldUpdate", a.span, f"the field `{a.f}`")
        if a.v not in V:
            raise refusal("FieldUpdate", a.span, f"`{a.v}` is not a local variable", self._why_not_local(a.v))
        if not V[a.v] <= f.U:
            raise refusal("FieldUpdate", a.span, f"`{a.f}` has type {f.U}, but `{a.v}` has type {V[a.v]}")
        return I.below(f.T)

    def method_invocation(self, a: MethodInvocation, V: _Locals, I: Types) -> Types:
        m = self.E.methods[a.m]
        _require(I, m.T, "MethodInvocation", a.span, f"the method `{a.m}`")
        return Types(m.U)

    def _why_not_local(self, v: str) -> str:
        if any(v in unit.locals for unit in self._enclosing[:-1]):
            return "an implementation cannot see the variables around it; pass the value through a field"
        return "bind the register with `with` first" if v == "self" or v in self.E.fields else ""


_RULES: dict[type[Command], Callable[[Typing, Any, _Locals, Types], Types]] = {
    Constant: Typing.constant,
    LocalVariable: Typing.local_variable,
    Conditional: Typing.conditional,
    ObjectConstruction: Typing.object_construction,
    FieldSelection: Typing.field_selection,
    FieldUpdate: Typing.field_update,
    MethodInvocation: Typing.method_invocation,
}


def type_of_constants(E: Environment, c: bool | None) -> Types:
    """TypeOfConstants: E ⊢const c: T."""
    return Types(E.object, nil=True) if c is None else Types(E.boolean)


def _require(I: Types, T: Type, rule: str, span: Span, needer: str) -> None:
    if not I.has(T):
        raise refusal(rule, span, f"{needer} needs type {T} in the register, which has {_held(I)}")


def _held(I: Types) -> str:
    return f"`nil`, of {I}" if I.nil else f"type {I}"
