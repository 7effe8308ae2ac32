"""From text to the syntax tree. The short forms are expanded here."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, TypeAlias, cast

from gvdebug.calculus import Grammar, Source, Span, Word
from gvdebug.engine.values import parse_int
from gvdebug.languages.vl import syntax as s
from gvdebug.limits import MAX_INT_DIGITS, MAX_TREE_DEPTH
from gvdebug.parsing.building import as_tuple, closing_bracket, of_kind
from gvdebug.parsing.syntax_errors import syntax_error

GRAMMAR = Grammar(
    Path(__file__).with_name("grammar.lark"),
    words={
        **dict.fromkeys(("RELATION", "OR", "AND", "PLUS", "STAR", "DIVIDE"), "an operator"),
        **dict.fromkeys(("INT", "NULL", "TRUE", "FALSE", "NOT"), "an expression"),
        **dict.fromkeys(("THIS", "RESULT"), "a name"),
    },
    reserved=("old",),
)

_SYNONYMS = {"==": "=", "≠": "!=", "≤": "<=", "≥": ">=", "∧": "&&", "∨": "||", "¬": "!", "∗": "*"}
_BARE_FACTOR = (
    "in a formula `*` binds more loosely than `{0}`: write `({0})` if that is a factor, "
    "or else give the product parentheses of its own, as in `(a * b) + c`"
)


def parse(source: Source) -> s.Tree:
    """The tree before its names are resolved. Raises `Rejected`."""
    tree: s.Tree = GRAMMAR.parse(source, _Builder(source))
    return tree


class _Group(NamedTuple):
    """Parts joined by `*` or `&&`, or one in brackets: conjuncts or an operand, according to where they stand."""

    span: Span
    parts: "list[_Piece]"
    separators: list[Word]


class _Allocation(NamedTuple):
    name: str


class _Invocation(NamedTuple):
    receiver: s.Expr | None
    name: str
    arguments: list[s.Expr]


class _Block(NamedTuple):
    statements: list[s.Statement]
    end: Span


class _Contract(NamedTuple):
    is_precondition: bool
    clause: s.Clause


_Piece: TypeAlias = s.Conjunct | _Group
_Rhs: TypeAlias = _Piece | _Allocation | _Invocation
_Head: TypeAlias = tuple[Span, s.Expr]
_Statements: TypeAlias = list[s.Statement]


class _Expressions:
    """Builds expressions and formulas."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._misread: tuple[Span, str] | None = None
        self._joined = 0

    def integer(self, span: Span, digits: Word) -> s.Literal:
        if len(digits.text.lstrip("0")) > MAX_INT_DIGITS:
            raise syntax_error(span, f"this number has more than {MAX_INT_DIGITS:,} digits")
        return s.Literal(span, parse_int(digits.text), s.INT)

    def null(self, span: Span) -> s.Literal:
        return s.Literal(span, None, s.NULL)

    def true(self, span: Span) -> s.Literal:
        return s.Literal(span, True, s.BOOL)

    def false(self, span: Span) -> s.Literal:
        return s.Literal(span, False, s.BOOL)

    def var(self, span: Span, name: Word) -> s.Var:
        return s.Var(span, name.text)

    def this(self, span: Span) -> s.Var:
        return s.Var(span, s.THIS)

    def result(self, span: Span) -> s.Var:
        return s.Var(span, s.RESULT)

    def read(self, span: Span, receiver: s.Expr, name: Word) -> s.FieldRead:
        return s.FieldRead(span, receiver, name.text)

    def unary(self, span: Span, op: Word, operand: _Piece) -> s.Expr:
        if op.text == "-" and isinstance(operand, s.Literal) and type(operand.value) is int:
            return s.Literal(span, -operand.value, s.INT)
        return s.Unary(span, _SYNONYMS.get(op.text, op.text), self._operand(operand))

    def binary(self, span: Span, left: _Piece, op: Word, right: _Piece) -> s.Binary:
        return s.Binary(span, _SYNONYMS.get(op.text, op.text), self._operand(left), self._operand(right))

    def bracketed(self, span: Span, inner: _Piece) -> _Group:
        return _Group(span, [inner], [])

    def arguments(self, span: Span, *arguments: _Piece) -> list[s.Expr]:
        return [self._operand(argument) for argument in arguments]

    def parts(self, span: Span, *children: _Piece | Word) -> _Group:
        return _Group(span, cast(list[_Piece], list(children[::2])), cast(list[Word], list(children[1::2])))

    def unknown(self, span: Span) -> s.Unknown:
        return s.Unknown(span)

    def acc(self, span: Span, receiver: s.Expr, name: Word) -> s.Acc:
        return s.Acc(span, s.FieldRead(receiver.span.through(name.span), receiver, name.text))

    def has_type(self, span: Span, var: s.Var, type_: str) -> s.HasType:
        return s.HasType(span, var, type_)

    def instance(self, span: Span, name: Word, arguments: list[s.Expr]) -> s.Instance:
        return s.Instance(span, name.text, arguments)

    def cond(self, span: Span, test: _Piece, then: _Piece, otherwise: _Piece) -> s.Cond:
        return s.Cond(span, self._operand(test), _conjuncts(then), _conjuncts(otherwise))

    def unfolding(self, span: Span, instance: s.Instance, word: Word, body: _Piece) -> s.Unfolding:
        if word.text != "in":
            raise syntax_error(word.span, f"expected `in`, found `{word.text}`")
        return s.Unfolding(span, instance, _conjuncts(body))

    def _clause(self, span: Span, formula: _Piece) -> s.Clause:
        clause = s.Clause(span, _conjuncts(formula), self._misread)
        self._misread, self._joined = None, 0
        return clause

    def _operand(self, piece: _Piece) -> s.Expr:
        if isinstance(piece, s.Expr):
            return piece
        if not isinstance(piece, _Group):
            self._refuse(piece.span, "`{0}` is a formula, so it cannot be an operand")
            return s.Literal(piece.span, True, s.BOOL)
        # The grammar sees a flat list here, so its bound on the depth of the tree does not cover the result.
        self._joined += len(piece.separators)
        if self._joined > MAX_TREE_DEPTH:
            raise syntax_error(piece.span, f"this chain of operators is more than {MAX_TREE_DEPTH:,} levels deep")
        joined = self._operand(piece.parts[0])
        for separator, left, right in zip(piece.separators, piece.parts, piece.parts[1:], strict=False):
            op = s.STAR if separator.text in ("*", "∗") else "&&"
            for factor in (left, right):
                if op == s.STAR and isinstance(factor, s.Binary) and factor.op in ("+", "-", "/", "%"):
                    self._refuse(factor.span, _BARE_FACTOR)
            joined = s.Binary(piece.span.through(right.span), op, joined, self._operand(right))
        return joined

    def _refuse(self, span: Span, template: str) -> None:
        self._misread = self._misread or (span, template.format(self._source.excerpt(span)))


def _conjuncts(piece: _Piece) -> list[s.Conjunct]:
    if not isinstance(piece, _Group):
        return [piece]
    conjuncts = []
    for part in piece.parts:
        conjuncts += _conjuncts(part)
    return conjuncts


class _Builder(_Expressions):
    """Builds statements and declarations. A statement is built as a list, since a short form is several."""

    def int_type(self, span: Span) -> str:
        return s.INT

    def bool_type(self, span: Span) -> str:
        return s.BOOL

    def void(self, span: Span) -> str:
        return s.VOID

    def class_type(self, span: Span, name: Word) -> str:
        return name.text

    def new(self, span: Span, name: Word) -> _Allocation:
        return _Allocation(name.text)

    def plain_call(self, span: Span, name: Word, arguments: list[s.Expr]) -> _Invocation:
        return _Invocation(None, name.text, arguments)

    def method_call(self, span: Span, receiver: s.Expr, name: Word, arguments: list[s.Expr]) -> _Invocation:
        return _Invocation(receiver, name.text, arguments)

    def declare(self, span: Span, type_: str, name: Word, rhs: _Rhs | None = None) -> _Statements:
        declaration = s.Declare(span, type_, name.text)
        return [declaration] if rhs is None else [declaration, self._store(span, s.Var(name.span, name.text), rhs)]

    def assign(self, span: Span, target: s.Var | s.FieldRead, rhs: _Rhs) -> _Statements:
        if isinstance(target, s.Var):
            return [self._store(span, target, rhs)]
        before, value = self._as_expression(span, rhs)
        return [*before, s.FieldAssign(span, target, value)]

    def perform(self, span: Span, call: _Invocation) -> _Statements:
        return [s.Call(span, None, *call)]

    def return_(self, span: Span, rhs: _Rhs) -> _Statements:
        before, value = self._as_expression(span, rhs)
        return [*before, s.Return(span, value)]

    def _store(self, span: Span, target: s.Var, rhs: _Rhs) -> s.Statement:
        if isinstance(rhs, _Allocation):
            return s.New(span, target, rhs.name)
        if isinstance(rhs, _Invocation):
            return s.Call(span, target, *rhs)
        return s.VarAssign(span, target, self._operand(rhs))

    def _as_expression(self, span: Span, rhs: _Rhs) -> tuple[_Statements, s.Expr]:
        if isinstance(rhs, _Allocation | _Invocation):
            return [self._store(span, s.Var(span, s.TEMPORARY), rhs)], s.Var(span, s.TEMPORARY)
        return [], self._operand(rhs)

    def assert_(self, span: Span, formula: _Piece) -> _Statements:
        return [s.Assert(span, s.Formula([self._clause(span, formula)]))]

    def release(self, span: Span, formula: _Piece) -> _Statements:
        return [s.Release(span, s.Formula([self._clause(span, formula)]))]

    def fold(self, span: Span, instance: s.Instance) -> _Statements:
        return [s.Fold(span, instance)]

    def unfold(self, span: Span, instance: s.Instance) -> _Statements:
        return [s.Unfold(span, instance)]

    def head(self, span: Span, test: _Piece) -> _Head:
        return span, self._operand(test)

    def if_(self, span: Span, head: _Head, then: _Block, otherwise: _Block | _Statements | None = None) -> _Statements:
        rest = otherwise.statements if isinstance(otherwise, _Block) else otherwise or []
        return [s.If(*head, then.statements, rest)]

    def while_(self, span: Span, head: _Head, *rest: s.Clause | _Block) -> _Statements:
        clauses = of_kind(s.Clause, rest)
        return [s.While(*head, s.Formula(clauses), cast(_Block, rest[-1]).statements)]

    def invariant(self, span: Span, formula: _Piece) -> s.Clause:
        return self._clause(span, formula)

    def block(self, span: Span, *statements: _Statements) -> _Block:
        return _Block([each for expanded in statements for each in expanded], closing_bracket(self._source, span))

    def requires(self, span: Span, formula: _Piece) -> _Contract:
        return _Contract(True, self._clause(span, formula))

    def ensures(self, span: Span, formula: _Piece) -> _Contract:
        return _Contract(False, self._clause(span, formula))

    def parameter(self, span: Span, type_: str, name: Word) -> s.Typed:
        return s.Typed(span, type_, name.text)

    field = parameter

    parameters = as_tuple

    def method(
        self, span: Span, type_: str, name: Word, parameters: Sequence[s.Typed], *rest: _Contract | _Block
    ) -> s.Method:
        contracts = of_kind(_Contract, rest)
        requires = s.Formula([each.clause for each in contracts if each.is_precondition])
        ensures = s.Formula([each.clause for each in contracts if not each.is_precondition])
        body = cast(_Block, rest[-1])
        return s.Method(span.through(name.span), type_, name.text, parameters, requires, ensures, *body)

    def predicate(self, span: Span, name: Word, parameters: Sequence[s.Typed], _: Word, body: _Piece) -> s.Predicate:
        return s.Predicate(span, name.text, parameters, s.Formula([self._clause(span, body)]))

    def class_(self, span: Span, name: Word, *members: s.Typed | s.Method) -> s.Class:
        methods = of_kind(s.Method, members)
        for method in methods:
            method.owner = name.text
        return s.Class(span.through(name.span), name.text, of_kind(s.Typed, members), methods)

    def start(self, span: Span, *items: s.Class | s.Predicate | s.Method | _Statements) -> s.Tree:
        methods: list[s.Method] = []
        for item in items:
            methods += item.methods if isinstance(item, s.Class) else [item] if isinstance(item, s.Method) else []
        return s.Tree(
            of_kind(s.Class, items),
            of_kind(s.Predicate, items),
            methods,
            [statement for item in items if isinstance(item, list) for statement in item],
        )
