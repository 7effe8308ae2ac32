"""Program environments (Section 2). `T` and `U` are types, `f` a field, `m` a method and `R` a relation."""

from collections.abc import Iterable
from typing import NamedTuple

from gvdebug.calculus import Rejected, Span
from gvdebug.languages.rot.relations import TRIVIAL, Specification
from gvdebug.languages.rot.sorts import IllFormed, well_formed
from gvdebug.languages.rot.syntax import Declaration, FieldTriple, MethodQuadruple, SubtypingPair
from gvdebug.languages.rot.types import Type
from gvdebug.toolkit.diagnostics import error
from gvdebug.toolkit.hierarchy import in_preorder

DECLARATION_RULES = {
    SubtypingPair: "TypesInEnvironments",
    FieldTriple: "FieldsInEnvironments",
    MethodQuadruple: "MethodsInEnvironments",
}


class Signature(NamedTuple):
    """A field `name: T → U`, or a method `name: T → U : R`."""

    span: Span
    name: str
    T: Type
    U: Type
    R: Specification = TRIVIAL


class Environment:
    """E. It starts as EmptyEnvironment, which has the two built-in types."""

    def __init__(self, declarations: Iterable[Declaration]) -> None:
        """Raises `Rejected`, with an error for each bad declaration."""
        self.boolean, self.object = Type("Boolean"), Type("Object")
        self.types = {"Boolean": self.boolean, "Object": self.object}
        self.fields: dict[str, Signature] = {}
        self.methods: dict[str, Signature] = {}
        self._declared_at: dict[Type, list[Signature]] = {}
        self._members: dict[Type, dict[str, Signature]] = {}
        errors = []
        for declaration in declarations:
            try:
                match declaration:
                    case SubtypingPair():
                        self._types_in_environments(declaration)
                    case FieldTriple():
                        self._fields_in_environments(declaration)
                    case MethodQuadruple():
                        self._methods_in_environments(declaration)
            except IllFormed as ill_formed:
                errors.append(error(DECLARATION_RULES[type(declaration)], declaration.span, str(ill_formed)))
        if errors:
            raise Rejected(errors)
        in_preorder(self.types.values())

    def _types_in_environments(self, pair: SubtypingPair) -> None:
        U = self.object_type(pair.U)
        self.require_undeclared(pair.name)
        self.types[pair.name] = Type(pair.name, U)

    def _fields_in_environments(self, triple: FieldTriple) -> None:
        T, U = self.object_type(triple.T), self.type(triple.U)
        self.require_undeclared(triple.name)
        self.fields[triple.name] = f = Signature(triple.span, triple.name, T, U)
        self._declared_at.setdefault(T, []).append(f)

    def _methods_in_environments(self, quadruple: MethodQuadruple) -> None:
        T, U = self.object_type(quadruple.T), self.type(quadruple.U)
        R = well_formed(quadruple.R, self.fields)
        self.require_undeclared(quadruple.name)
        self.methods[quadruple.name] = m = Signature(quadruple.span, quadruple.name, T, U, R)
        self._declared_at.setdefault(T, []).append(m)

    def type(self, name: str) -> Type:
        """DeclaredTypes: E ⊢type T."""
        if name not in self.types:
            kind = self.kind(name)
            raise IllFormed(
                f"`{name}` is a {kind}, not a type" if kind else f"no type `{name}` is declared before this"
            )
        return self.types[name]

    def object_type(self, name: str) -> Type:
        """DeclaredTypes: E ⊢obj T."""
        if self.type(name) is self.boolean:
            raise IllFormed("`Boolean` is not an object type")
        return self.types[name]

    def require_undeclared(self, name: str) -> None:
        """x ∉ E."""
        if kind := self.kind(name):
            raise IllFormed(f"`{name}` is already declared, as a {kind}")

    def kind(self, name: str) -> str | None:
        if name in self.types:
            return "type"
        return "field" if name in self.fields else "method" if name in self.methods else None

    def members(self, T: Type) -> dict[str, Signature]:
        """Fields(T, E) and Methods(T, E), in the order of their declarations."""
        if T not in self._members:
            inherited = [member for U in T.upwards() for member in self._declared_at.get(U, ())]
            self._members[T] = {member.name: member for member in sorted(inherited, key=lambda each: each.span)}
        return self._members[T]
