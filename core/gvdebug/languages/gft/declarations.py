"""The class table, and the rules of Figure 4 that need no expression: CL-ok, F-ok and N-ok."""

from collections.abc import Iterator, Sequence

from gvdebug.calculus import Diagnostic, Rejected, Span
from gvdebug.languages.gft.classes import Change, Class, Field, Method, subclass
from gvdebug.languages.gft.syntax import ClassDeclaration, FieldDeclaration, MethodDeclaration, WrittenType
from gvdebug.languages.gft.types import DYN, VOID, Permission, Static, Type, demote

OBJECT = "Object"


def refusal(rule: str, span: Span, message: str, *notes: str) -> Rejected:
    """The error that ends the checking of one member or one body."""
    return Rejected([Diagnostic(rule, span, message, notes=notes)])


class ClassTable:
    """Raises `Rejected` with the errors of the hierarchy or, if it has none, with the first of each member."""

    def __init__(self, declarations: Sequence[ClassDeclaration]) -> None:
        if errors := list(_cl_ok(declarations)):
            raise Rejected(errors)
        self.classes = _hierarchy(declarations)
        """By name, each after its superclass."""
        self.methods: list[tuple[Method, MethodDeclaration]] = []
        members = {each.name: each.members for each in declarations}
        for C in self.classes.values():
            errors += self._declare_members(C, members.get(C.name, ()))
        if errors:
            raise Rejected(sorted(errors, key=lambda error: error.span))
        self.methods.sort(key=lambda each: each[1].span)

    def _declare_members(self, C: Class, members: Sequence[FieldDeclaration | MethodDeclaration]) -> list[Diagnostic]:
        if C.parent:
            C.field_named, C.methods = C.parent.field_named, C.parent.methods
        errors: list[Diagnostic] = []
        declared: set[tuple[type, str]] = set()
        for member in members:
            repeated = (type(member), member.name) in declared
            declared.add((type(member), member.name))
            try:
                if isinstance(member, FieldDeclaration):
                    self._f_ok(C, member, repeated)
                else:
                    self._n_ok(C, member, repeated)
            except Rejected as rejected:
                errors += rejected.diagnostics
        return errors

    def type_ok(self, written: WrittenType) -> Type:
        """type-ok: k(D) C is well formed if both classes exist and C <: D."""
        if not written.classes:
            return VOID if written.keyword == "Void" else DYN
        for name in written.classes:
            if name.text not in self.classes:
                raise refusal("type-ok", written.span, f"there is no class {name.text}")
        D, C = (self.classes[name.text] for name in written.classes)
        T = Static(Permission(written.keyword, D), C)
        if not subclass(C, D):
            raise refusal(
                "type-ok", written.span, f"{T} is not well formed: {C} is not a subclass of its guarantee {D}"
            )
        return T

    def _f_ok(self, C: Class, field: FieldDeclaration, repeated: bool) -> None:
        """F-ok."""
        T = self.type_ok(field.type)
        repeated = repeated or field.name in C.field_named
        if not repeated:
            C.own_fields.append(Field(field.name, T, len(C.field_named)))
            C.field_named = C.field_named.set(field.name, C.own_fields[-1])
        if T is VOID:
            raise refusal("F-ok", field.span, f"the field {field.name} cannot have the type Void")
        if demote(T) != T:
            message = f"the field {field.name} cannot have the type {T}: another reference could change that state"
            raise refusal("F-ok", field.span, message, f"help: declare it as {demote(T)}, or give it a full permission")
        if repeated:
            raise refusal("F-ok", field.span, f"{C} already has a field {field.name}")

    def _n_ok(self, C: Class, declaration: MethodDeclaration, repeated: bool) -> None:
        """N-ok."""
        span, result, m, (receiver, *parameters), _ = declaration
        Tr = self.type_ok(result)
        changes = [Change(self.type_ok(each.before), self.type_ok(each.after)) for each in (*parameters, receiver)]
        method = Method(C, m, Tr, (changes.pop(), *changes))
        overridden = C.methods.get(m)
        if not repeated:
            C.methods = C.methods.set(m, method)
        Tt = method.changes[0].before
        if not isinstance(Tt, Static) or Tt.cls is not C:
            raise refusal(
                "N-ok", span, f"the receiver of {C}.{m} must come in with a permission and the class {C}, not as {Tt}"
            )
        names: set[str] = set()
        for parameter in parameters:
            if parameter.name.text in names:
                raise refusal("N-ok", span, f"{C}.{m} has two parameters named {parameter.name.text}")
            names.add(parameter.name.text)
        if repeated:
            raise refusal("N-ok", span, f"{C} already declares a method {m}")
        if overridden and (difference := _difference(method, overridden)):
            message = f"{C}.{m} overrides {overridden.owner}.{m} and differs from it in {difference}"
            raise refusal("N-ok", span, message, f"wanted: {overridden}", f"found: {method}")
        self.methods.append((method, declaration))


def _difference(method: Method, overridden: Method) -> str | None:
    """What an override changes besides the class in which its receiver comes in."""
    (receiver, *parameters), (old_receiver, *old_parameters) = method.changes, overridden.changes
    if method.result != overridden.result:
        return "its result type"
    if parameters != old_parameters:
        return "its parameters"
    if receiver.before.permission != old_receiver.before.permission:
        return "the permission of its receiver"
    return "the output type of its receiver" if receiver.after != old_receiver.after else None


def _cl_ok(declarations: Sequence[ClassDeclaration]) -> Iterator[Diagnostic]:
    """CL-ok, as far as the sanity conditions of section 2.2."""
    first = {each.name: each for each in reversed(declarations) if each.name != OBJECT}
    cyclic = _on_cycles({name: each.parent for name, each in first.items()})
    for each in declarations:
        if each.name == OBJECT:
            yield Diagnostic("CL-ok", each.span, "the class Object is predefined")
        elif first[each.name] is not each:
            message = f"the class {each.name} is already declared on line {first[each.name].span.line}"
            yield Diagnostic("CL-ok", each.span, message)
        elif each.parent != OBJECT and each.parent not in first:
            yield Diagnostic("CL-ok", each.span, f"{each.name} extends {each.parent}, and there is no such class")
        elif each.name in cyclic:
            yield Diagnostic("CL-ok", each.span, f"{each.name} is among its own superclasses")


def _on_cycles(parents: dict[str, str]) -> set[str]:
    cyclic: set[str] = set()
    reached_from: dict[str, str] = {}
    for start in parents:
        name = start
        while name in parents and name not in reached_from:
            reached_from[name] = start
            name = parents[name]
        while reached_from.get(name) == start and name not in cyclic:
            cyclic.add(name)
            name = parents[name]
    return cyclic


def _hierarchy(declarations: Sequence[ClassDeclaration]) -> dict[str, Class]:
    children: dict[str, list[str]] = {}
    for each in reversed(declarations):
        children.setdefault(each.parent, []).append(each.name)
    classes: dict[str, Class] = {}
    pending: list[tuple[str, Class | None]] = [(OBJECT, None)]
    while pending:
        name, parent = pending.pop()
        classes[name] = C = Class(name, parent, len(classes))
        pending += ((child, C) for child in children.get(name, ()))
    for C in reversed(classes.values()):
        if C.parent:
            C.parent.last = max(C.parent.last, C.last)
    return classes
