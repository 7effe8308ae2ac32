"""The class table Δ, and WF-Class. The appendix lacks them, so they follow Featherweight Java."""

from collections.abc import Iterator

from gvdebug.calculus import Diagnostic, Rejected, Word
from gvdebug.languages.jrw.classes import ClassTable, Field, Method, Type
from gvdebug.languages.jrw.syntax import ClassDeclaration, MethodDeclaration, Unit
from gvdebug.toolkit import wording
from gvdebug.toolkit.diagnostics import error, in_source_order
from gvdebug.toolkit.hierarchy import in_preorder, on_cycles


def class_table(unit: Unit) -> ClassTable:
    """Raises `Rejected` with every error of WF-Class."""
    Δ = {"Object": Type("Object")}
    classes = [Type(declaration.name.text, declaration) for declaration in unit.classes]
    errors: list[Diagnostic] = []
    for C, declaration in zip(classes, unit.classes, strict=True):
        first = Δ.setdefault(C.name, C).declaration
        if first is None:
            errors.append(_error(declaration.name, "the class `Object` is predefined"))
        elif first is not declaration:
            errors.append(_error(declaration.name, wording.redeclared("class", C.name, first.name.span)))
    errors += [_unknown_class(name) for name in unit.class_names if name.text not in Δ]
    for C, declaration in zip(classes, unit.classes, strict=True):
        C.parent = _named(Δ, declaration.superclass)
    cyclic = on_cycles(classes)
    for C, declaration in zip(classes, unit.classes, strict=True):
        if C in cyclic:
            errors.append(_error(declaration.name, wording.inherits_from_itself(C.name)))
            C.parent = Δ["Object"]
    for C in in_preorder([Δ["Object"], *classes]):
        if C.declaration and C.parent:
            C.fields, C.methods = C.parent.fields, C.parent.methods
            errors += _add_fields(Δ, C, C.declaration)
            errors += _add_methods(Δ, C, C.declaration)
    if errors:
        raise Rejected(in_source_order(errors))
    return Δ


def _named(Δ: ClassTable, name: Word | None) -> Type:
    """`Object` stands in for an unknown class, so that the remaining errors can be found."""
    return Δ[name.text if name and name.text in Δ else "Object"]


def _add_fields(Δ: ClassTable, C: Type, declaration: ClassDeclaration) -> Iterator[Diagnostic]:
    inherited = C.fields
    for cls, f in declaration.fields:
        if f.text in C.fields:
            verb = "inherits" if f.text in inherited else "has"
            yield _error(f, f"`{C}` already {verb} a field `{f.text}`")
        C.fields = C.fields.set(f.text, Field(_named(Δ, cls), len(C.fields)))


def _add_methods(Δ: ClassTable, C: Type, declaration: ClassDeclaration) -> Iterator[Diagnostic]:
    for each in declaration.methods:
        yield from _repeated_parameters(each)
        m = each.name.text
        parameters = tuple((x.text, _named(Δ, cls)) for cls, x in each.parameters)
        if each.result:
            if m in C.methods and C.methods[m].owner is C:
                yield _error(each.name, f"`{C}` already has a method `{m}`, and methods cannot be overloaded")
            C.methods = C.methods.set(m, Method(f"{C}.{m}", C, parameters, _named(Δ, each.result), each))
            C.declared.append(C.methods[m])
        elif m != C.name:
            yield _error(each.name, f"`{m}` has no result type, and a constructor of `{C}` must be named `{C}`")
        elif C.constructor.declaration:
            yield _error(each.name, f"`{C}` already has a constructor")
        else:
            C.constructor = Method(C.constructor.title, C, parameters, None, each)
            C.declared.append(C.constructor)


def _repeated_parameters(declaration: MethodDeclaration) -> Iterator[Diagnostic]:
    seen = set()
    for _, x in declaration.parameters:
        if x.text in seen:
            yield _error(x, f"`{declaration.name.text}` already has a parameter `{x.text}`")
        seen.add(x.text)


def _unknown_class(name: Word) -> Diagnostic:
    from_java = name.text in ("void", "int", "boolean")
    help = "every type is a class here, and every method returns an object or null" if from_java else ""
    return error("WF-Class", name.span, wording.no_class(name.text), help)


def _error(name: Word, message: str) -> Diagnostic:
    return error("WF-Class", name.span, message)
