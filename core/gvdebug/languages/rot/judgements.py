"""The axiomatic derivations of what stands on a line: E, V ⊢ a : T → U : R, with T and U the least types."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from gvdebug.calculus import Mark, Node, Source, Span
from gvdebug.languages.rot.axiomatic import Relations
from gvdebug.languages.rot.declarations import DECLARATION_RULES
from gvdebug.languages.rot.notation import show_relation, show_value
from gvdebug.languages.rot.statics import Typed
from gvdebug.languages.rot.syntax import (
    Binding,
    Command,
    Constant,
    Declaration,
    FieldSelection,
    FieldUpdate,
    LocalVariable,
    MethodInvocation,
    MethodQuadruple,
    ObjectConstruction,
    SubtypingPair,
    Unit,
    subcommands,
)
from gvdebug.languages.rot.types import Type, Types
from gvdebug.languages.rot.verdict import Outcome
from gvdebug.toolkit.sequences import line_heads, mapped

_COMMAND_WIDTH = 40
_RELATION_WIDTH = 160
# Each command writes more than ten characters, so this many overfill the width, and the text ends in an ellipsis.
_COMMANDS_SHOWN = _RELATION_WIDTH // 10
_UNFOLDED_LEVELS = 6


class StaticDerivations:
    def __init__(self, source: Source, typed: Typed, outcomes: Mapping[Unit, Outcome]) -> None:
        self._source = source
        self._E = typed.E
        self._outcomes = outcomes
        self._rows: dict[int, list[Callable[[], Node]]] = {}
        for declaration in typed.declarations:
            self._add(declaration.span, partial(self._declaration, declaration))
        for unit in typed.units:
            self._index(unit)

    def at(self, line: int) -> Sequence[Node]:
        return mapped(lambda row: row(), self._rows.get(line, []))

    def _add(self, span: Span, row: Callable[[], Node]) -> None:
        self._rows.setdefault(span.line, []).append(row)

    def _index(self, unit: Unit) -> None:
        """A line gets the outermost commands that start on it, and then the Subsumption of their unit."""
        lines = set()
        for a in line_heads(unit.body, subcommands):
            if a is not unit.body or a.span.line != unit.span.line:
                self._add(a.span, partial(self._command, a, a.span.line, 0))
                lines.add(a.span.line)
        self._add(unit.span, partial(self._subsumption, unit, unit.span.line, 0))
        if method := self._E.methods.get(unit.name.partition(".")[2]):
            lines.add(method.span.line)
        for line in lines - {unit.span.line}:
            self._rows.setdefault(line, []).append(partial(self._subsumption, unit, line, 0))

    def _declaration(self, declaration: Declaration) -> Node:
        premises = [_side(f"{declaration.name} ∉ E")]
        if isinstance(declaration, SubtypingPair):
            text = f"{declaration.name} <: {declaration.U}"
            premises.insert(0, _side(f"E ⊢obj {declaration.U}", "DeclaredTypes"))
        else:
            text = f"{declaration.name}: {declaration.T} → {declaration.U}"
            premises[:0] = [_side(f"E ⊢obj {declaration.T}", "DeclaredTypes"), _declared_type(declaration.U)]
        if isinstance(declaration, MethodQuadruple):
            R = show_relation(self._E.methods[declaration.name].R.relation)
            text += " : R"
            premises.insert(2, _side(f"E, ∅ ⊢rel {R}"))
        return Node(f"(E, {text}) ⊢ ⋄", DECLARATION_RULES[type(declaration)], Mark.HOLDS, declaration.span, premises)

    def _subsumption(self, unit: Unit, line: int, level: int) -> Node:
        outcome, body = self._outcomes[unit], unit.body
        mark = Mark.HOLDS if outcome.answer == "proved" else Mark.FAILS
        declared = show_relation(unit.R.relation)

        def premises() -> Sequence[Node]:
            reasons = [Node(text) for text in _reasons(outcome)]
            implication = Node(f"⊢fol R ⇒ {declared}", "", mark, unit.span, reasons, note=outcome.answer, name="fol")
            result = _subtyping(body.after, unit.U) if unit.U else []
            return [self._command(body, line, level + 1), *result, implication]

        text = f"E, ∅ ⊢ {unit.name} : {unit.T} → {unit.U or body.after} : {declared}"
        folded = unit.span.line != line or level > 0
        return Node(text, "Subsumption", mark, unit.span, premises, note=outcome.answer, folded=folded)

    def _command(self, a: Command, line: int, level: int) -> Node:
        R = show_relation(Relations(self._E, _COMMANDS_SHOWN).of(a), _RELATION_WIDTH)
        command = self._source.excerpt(a.span, _COMMAND_WIDTH)
        text = f"E, {'V' if a.V else '∅'} ⊢ {command} : {a.before} → {a.after} : {R}"

        def premises() -> Sequence[Node]:
            units = a.methods.values() if isinstance(a, ObjectConstruction) else ()
            return [
                *self._side_conditions(a),
                *(self._command(inner, line, level + 1) for inner in subcommands(a)),
                *(self._subsumption(unit, line, level + 1) for unit in units),
            ]

        folded = a.span.line != line or level >= _UNFOLDED_LEVELS
        return Node(text, type(a).__name__, Mark.HOLDS, a.span, premises, folded=folded)

    def _side_conditions(self, a: Command) -> list[Node]:
        E = self._E
        match a:
            case Constant():
                return [_side(f"E ⊢const {show_value(a.c)}: {a.after}", "TypeOfConstants")]
            case LocalVariable():
                return [_variable(a, a.v)]
            case Binding():
                well_formed = _side(f"E, (V, {a.v}: {a.T}) ⊢ ⋄", "WellFormedCommandEnvironment")
                return [well_formed, *_subtyping(a.before, E.types[a.T])]
            case ObjectConstruction():
                constants = (f"E ⊢const {show_value(c)}: {E.fields[f].U}" for f, c in a.fields.items())
                return [
                    _side(f"E ⊢obj {a.T}", "DeclaredTypes"),
                    *(_side(each, "TypeOfConstants") for each in constants),
                ]
            case FieldSelection() | FieldUpdate():
                f = E.fields[a.f]
                rows = [_side(f"E ⊢field {a.f}: {f.T} → {f.U}", "DeclaredFields", f.span), *_subtyping(a.before, f.T)]
                if isinstance(a, FieldUpdate):
                    rows += _variable(a, a.v), *_subtyping(Types(a.V[a.v]), f.U)
                return rows
            case MethodInvocation():
                m = E.methods[a.m]
                declared = f"E ⊢method {a.m}: {m.T} → {m.U} : {show_relation(m.R.relation)}"
                return [_side(declared, "DeclaredMethods", m.span), *_subtyping(a.before, m.T)]
        return []


def _side(text: str, rule: str = "", span: Span | None = None) -> Node:
    return Node(text, rule, Mark.HOLDS, span)


def _declared_type(T: str) -> Node:
    return _side(f"E ⊢type {T}", "DeclaredTypes")


def _variable(a: Command, v: str) -> Node:
    return _side(f"E, V ⊢var {v}: {a.V[v]}", "DeclaredLocalVariables")


def _subtyping(I: Types, T: Type) -> list[Node]:
    """The premise by which Subsumption gives the register the type that a rule needs, if it lacks it."""
    return [_side(f"E ⊢ {I.least} <: {T}", "SubtypingOrder")] if I.least is not T and I.least <= T else []


def _reasons(outcome: Outcome) -> list[str]:
    if outcome.conjunct is None:
        return [outcome.reason] if outcome.reason else []
    reasons = [f"false: {show_relation(outcome.conjunct)}", f"counter-model: {outcome.reason}"]
    return [*reasons, f"help: {outcome.help}"] if outcome.help else reasons
