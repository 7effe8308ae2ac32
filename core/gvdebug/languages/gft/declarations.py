"""The class table, and the rules of Figure 4 that need no expression: CL-ok, F-ok and N-ok."""

from collections.abc import Sequence

from gvdebug.calculus import Diagnostic, Rejected
from gvdebug.languages.gft.classes import Change, Class, Field, Method, subclass
from gvdebug.languages.gft.syntax import ClassDeclaration, FieldDeclaration, MethodDeclaration, WrittenType
from gvdebug.languages.gft.types import DYN, VOID, Permission, Static, Type, demote
from gvdebug.toolkit import wording
from gvdebug.toolkit.diagnostics import error, in_source_order, refusal
from gvdebug.toolkit.hierarchy import in_preorder, on_cycles

OBJECT = "Object"


class ClassTable:
    """Raises `Rejected` with the errors of the hierarchy or, if it has none, with the first of each member."""

    def __init__(self, declarations: Sequence[ClassDeclaration]) -> None:
        self.classes = _cl_ok(declarations)
        """By name, each after its superclass."""
        self.methods: list[tuple[Method, MethodDeclaration]] = []
        errors: list[Diagnostic] = []
        members = {each.name: each.members for each in declarations}
        for C in self.classes.values():
            errors += self._declare_members(C, members.get(C.name, ()))
        if errors:
            raise Rejected(in_source_order(errors))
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
                raise refusal("type-ok", written.span, wording.no_class(name.text))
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
            raise refusal("F-ok", field.span, f"the field `{field.name}` cannot have the type Void")
        if demote(T) != T:
            message = f"the field `{field.name}` cannot have the type {T}: another reference could change that state"
            raise refusal("F-ok", field.span, message, f"declare it as {demote(T)}, or give it a full permission")
        if repeated:
            raise refusal("F-ok", field.span, f"{C} already has a field `{field.name}`")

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
                "N-ok", span, f"the receiver of `{C}.{m}` must come in with a permission and the class {C}, not as {Tt}"
            )
        names: set[str] = set()
        for parameter in parameters:
            if parameter.name.text in names:
                raise refusal("N-ok", span, f"`{C}.{m}` has two parameters named `{parameter.name.text}`")
            names.add(parameter.name.text)
        if repeated:
            raise refusal("N-ok", span, f"{C} already declares a method `{m}`")
        if overridden and (difference := _difference(method, overridden)):
            message = f"`{C}.{m}` overrides `{overridden.owner}.{m}` and differs from it in {difference}"
            raise refusal("N-ok", span, message, wanted=str(overridden), found=str(method))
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


def _cl_ok(declarations: Sequence[ClassDeclaration]) -> dict[str, Class]:
    """CL-ok, as far as the sanity conditions of section 2.2. The classes that it returns have no members yet."""
    first = {each.name: each for each in reversed(declarations) if each.name != OBJECT}
    classes = {name: Class(name) for name in (OBJECT, *(each.name for each in declarations))}
    for name, declaration in first.items():
        classes[name].parent = classes.get(declaration.parent)
    cyclic = on_cycles(classes.values())

    def objection(declaration: ClassDeclaration) -> str | None:
        _, name, parent, _ = declaration
        if name == OBJECT:
            return "the class `Object` is predefined"
        if first[name] is not declaration:
            return wording.redeclared("class", name, first[name].span)
        if parent not in classes:
            return wording.no_class(parent)
        return wording.inherits_from_itself(name) if classes[name] in cyclic else None

    if errors := [error("CL-ok", each.span, message) for each in declarations if (message := objection(each))]:
        raise Rejected(errors)
    return {C.name: C for C in in_preorder(classes.values())}
