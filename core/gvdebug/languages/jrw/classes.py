"""The class table Δ, the order ⊑ on types, and WF-Class. The appendix lacks them, so they follow Featherweight Java."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple, TypeAlias

from immutables import Map

from gvdebug.calculus import Diagnostic, Rejected, Word
from gvdebug.languages.jrw.syntax import ClassDeclaration, MethodDeclaration, Unit


class Type:
    """A class, ⊤ or void."""

    def __init__(self, name: str, declaration: ClassDeclaration | None = None) -> None:
        self.name = name
        self.declaration = declaration
        self.superclass: Type | None = None
        self.fields: Map[str, Field] = Map()
        """Fields(C), sharing the inherited ones with the superclass."""
        self.methods: Map[str, Method] = Map()
        """Methods(C), likewise."""
        self.constructor = Method(f"new {name}", self)
        self.declared: list[Method] = []
        """The methods and the constructor that the class's own text has."""
        self.number = -1
        self.subclasses = range(0)
        """Classes are numbered in preorder, so those ≼ this one are an interval and ≼ takes constant time."""

    def __str__(self) -> str:
        return self.name

    @cached_property
    def field_names(self) -> list[str]:
        """The inherited fields first, then in the order of the text."""
        return sorted(self.fields, key=lambda name: self.fields[name].place)


class Field(NamedTuple):
    type: Type
    place: int


class Method:
    """A method or, with no result type, a constructor. Only the default constructor has no declaration."""

    __slots__ = ("declaration", "owner", "parameters", "result", "title")

    def __init__(
        self,
        title: str,
        owner: Type,
        parameters: tuple[tuple[str, Type], ...] = (),
        result: Type | None = None,
        declaration: MethodDeclaration | None = None,
    ) -> None:
        self.title = title
        self.owner = owner
        self.parameters = parameters
        self.result = result
        self.declaration = declaration

    @property
    def signature(self) -> str:
        return f"({', '.join(τ.name for _, τ in self.parameters)}) → {self.result or self.owner}"


TOP = Type("⊤")
"""The type of `null`. Despite its symbol it lies below every class."""
VOID = Type("void")
"""The type of •, and the least of all."""

ClassTable: TypeAlias = dict[str, Type]


def is_below(τ: Type, σ: Type) -> bool:
    """τ ⊑ σ, which on classes is ≼."""
    return τ.number in σ.subclasses or τ is VOID or (τ is TOP and σ is not VOID)


def join(τ: Type, σ: Type) -> Type:
    """τ ⊔ σ"""
    while not is_below(τ, σ):
        if σ.superclass is None:
            return τ
        σ = σ.superclass
    return σ


def class_table(unit: Unit) -> ClassTable:
    """Raises `Rejected` with every error of WF-Class."""
    Δ = {"Object": Type("Object")}
    classes = [Type(declaration.name.text, declaration) for declaration in unit.classes]
    errors: list[Diagnostic] = []
    for C, declaration in zip(classes, unit.classes, strict=True):
        if Δ.setdefault(C.name, C) is not C:
            errors.append(_error(declaration.name, f"the class `{C}` is already declared"))
    errors += [_unknown_class(name) for name in unit.class_names if name.text not in Δ]
    for C, declaration in zip(classes, unit.classes, strict=True):
        C.superclass = _named(Δ, declaration.superclass)
    cyclic = _on_cycles(classes)
    for C, declaration in zip(classes, unit.classes, strict=True):
        if C in cyclic:
            errors.append(_error(declaration.name, f"the class `{C}` inherits from itself"))
            C.superclass = Δ["Object"]
    for C in _number(Δ["Object"], classes):
        if C.declaration and C.superclass:
            C.fields, C.methods = C.superclass.fields, C.superclass.methods
            errors += _add_fields(Δ, C, C.declaration)
            errors += _add_methods(Δ, C, C.declaration)
    if errors:
        raise Rejected(sorted(errors, key=lambda error: error.span.start))
    return Δ


def _named(Δ: ClassTable, name: Word | None) -> Type:
    """`Object` stands in for an unknown class, so that the remaining errors can be found."""
    return Δ[name.text if name and name.text in Δ else "Object"]


def _on_cycles(classes: Iterable[Type]) -> set[Type]:
    reached_from: dict[Type, Type] = {}
    cyclic: set[Type] = set()
    for start in classes:
        if start in reached_from:
            continue
        C: Type | None = start
        while C and C not in reached_from:
            reached_from[C] = start
            C = C.superclass
        if C and reached_from[C] is start:
            while C and C not in cyclic:
                cyclic.add(C)
                C = C.superclass
    return cyclic


def _number(root: Type, classes: Iterable[Type]) -> list[Type]:
    """Number the classes in preorder, and return them in that order."""
    children: dict[Type | None, list[Type]] = defaultdict(list)
    for C in classes:
        children[C.superclass].append(C)
    order, stack = [], [root]
    while stack:
        order.append(stack.pop())
        stack += children[order[-1]]
    for number, C in reversed(list(enumerate(order))):
        C.number = number
        C.subclasses = range(number, number + 1 + sum(len(child.subclasses) for child in children[C]))
    return order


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
    error = _error(name, f"there is no class `{name.text}`")
    if name.text in ("void", "int", "boolean"):
        return error._replace(notes=("help: every type is a class here, and every method returns an object or null",))
    return error


def _error(name: Word, message: str) -> Diagnostic:
    return Diagnostic("WF-Class", name.span, message)
