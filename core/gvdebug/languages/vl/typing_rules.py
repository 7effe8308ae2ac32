"""The types of expressions and formulas, Γ ⊢ e : T (section 3.4 of the paper)."""

from collections.abc import Collection, Mapping, Sequence
from typing import TypeAlias

from immutables import Map

from gvdebug.calculus import Source, Span
from gvdebug.languages.vl import syntax as s
from gvdebug.toolkit import wording

Scope: TypeAlias = Map[str, str]

_MOST_CANDIDATES = 100  # looking for a near miss is linear in these, and a long program may have many errors


class IllTyped(Exception):
    """Reported under `rule`, or else under the rule of the statement or declaration around it."""

    def __init__(self, span: Span, message: str, rule: str = "", help: str = "") -> None:
        super().__init__(message)
        self.span, self.message, self.rule, self.help = span, message, rule, help


def fits(found: str, wanted: str) -> bool:
    """STValNull: `null` has every class type. There is no subtyping."""
    return found == wanted or (found == s.NULL and s.is_class(wanted))


def suggestion(name: str, candidates: Collection[str]) -> str:
    from difflib import get_close_matches

    close = get_close_matches(name, sorted(candidates), 1) if len(candidates) <= _MOST_CANDIDATES else []
    return f"did you mean `{close[0]}`?" if close else ""


class Typing:
    """Sets the type of each expression that it is shown, or raises `IllTyped`."""

    def __init__(
        self, source: Source, fields: Mapping[str, Mapping[str, s.Typed]], free: Mapping[str, s.Method | s.Predicate]
    ) -> None:
        self._source = source
        self._fields = fields
        self._free = free

    def known(self, type_: str, span: Span) -> None:
        if s.is_class(type_) and type_ not in self._fields:
            raise IllTyped(span, wording.no_class(type_), help=suggestion(type_, self._fields))

    def expect(self, expr: s.Expr, wanted: str, scope: Scope, place: str | Span) -> None:
        """`place` is what takes the value, in words or as the target's own text."""
        if not fits(found := self.type_of(expr, scope), wanted):
            what = "the value" if isinstance(expr, s.Var) and expr.name == s.TEMPORARY else self._quote(expr.span)
            where = self._quote(place) if isinstance(place, Span) else place
            has = "is a reference" if found == s.NULL else f"has type {found}"
            raise IllTyped(expr.span, f"{where} takes {wanted}, but {what} {has}")

    def type_of(self, expr: s.Expr, scope: Scope) -> str:
        """STValNum, STValBool and STValNull were applied by the parser."""
        match expr:
            case s.Var():
                expr.type = self._st_var(expr, scope)
            case s.FieldRead():
                expr.type = self._st_field(expr, scope)
            case s.Unary():
                expr.type = s.BOOL if expr.op == "!" else s.INT
                self.expect(expr.operand, expr.type, scope, f"`{expr.op}`")
            case s.Binary():
                expr.type = self._st_op(expr, scope)
        return expr.type

    def _st_var(self, var: s.Var, scope: Scope) -> str:
        """STVar"""
        if var.name in scope:
            return scope[var.name]
        advice = {
            s.THIS: "only a method of a class has `this`",
            s.RESULT: "only the body and the `ensures` of a method with a result type have `result`",
        }.get(var.name)
        if not advice and var.name in self._fields.get(scope.get(s.THIS, ""), ()):
            advice = f"write `this.{var.name}` for the field"
        raise IllTyped(var.span, wording.no_variable(var.name), "STVar", advice or suggestion(var.name, scope))

    def _st_field(self, read: s.FieldRead, scope: Scope) -> str:
        """STField"""
        cls = self.type_of(read.receiver, scope)
        fields = self._fields.get(cls, {})
        if read.name not in fields:
            message = f"{self._quote(read.receiver.span)} has type {cls}, which has no field `{read.name}`"
            raise IllTyped(read.span, message, "STField", suggestion(read.name, fields))
        return fields[read.name].type

    def _st_op(self, expr: s.Binary, scope: Scope) -> str:
        """STOp"""
        if expr.op not in ("=", "!=", s.STAR):
            operands = s.BOOL if expr.op in ("&&", "||") else s.INT
            self.expect(expr.left, operands, scope, f"`{expr.op}`")
            self.expect(expr.right, operands, scope, f"`{expr.op}`")
            return s.INT if expr.op in ("+", "-", "*", "/", "%") else s.BOOL
        left, right = self.type_of(expr.left, scope), self.type_of(expr.right, scope)
        if expr.op != s.STAR and (fits(left, right) or fits(right, left)):
            return s.BOOL
        if expr.op == s.STAR and left == right and left in (s.INT, s.BOOL):
            expr.op = "*" if left == s.INT else "&&"
            return left
        sides = f"{self._quote(expr.left.span)} has type {left} and {self._quote(expr.right.span)} has type {right}"
        if expr.op != s.STAR:
            raise IllTyped(expr.span, f"`{expr.op}` takes two values of one type, but {sides}")
        advice = self._product_advice(expr.left, expr.right)
        raise IllTyped(expr.span, f"this `*` takes two ints or two bools, but {sides}", help=advice)

    def arguments(self, use: s.Call | s.Instance, parameters: Sequence[s.Typed], scope: Scope) -> None:
        if len(use.arguments) != len(parameters):
            raise IllTyped(use.span, wording.wrong_arity(use.name, len(parameters), len(use.arguments)))
        for argument, parameter in zip(use.arguments, parameters, strict=True):
            self.expect(argument, parameter.type, scope, f"the parameter `{parameter.name}` of `{use.name}`")

    def instance(self, instance: s.Instance, scope: Scope) -> None:
        name, found = instance.name, self._free.get(instance.name)
        if isinstance(found, s.Method):
            raise IllTyped(instance.span, f"`{name}` is a method, so it cannot stand in a formula")
        if not found:
            raise IllTyped(instance.span, f"there is no predicate `{name}`", help=suggestion(name, self._free))
        instance.predicate = found
        self.arguments(instance, found.parameters, scope)

    def clause(self, clause: s.Clause, scope: Scope) -> None:
        if clause.misread:
            raise IllTyped(*clause.misread)
        self._conjuncts(clause.conjuncts, scope, pure=False)

    def _conjuncts(self, conjuncts: Sequence[s.Conjunct], scope: Scope, pure: bool) -> None:
        for index, conjunct in enumerate(conjuncts):
            match conjunct:
                case s.Unknown() | s.Acc() | s.Instance() if pure:
                    message = f"{self._quote(conjunct.span)} cannot stand after `in`, where only values are compared"
                    raise IllTyped(conjunct.span, message, help="put `unfolding … in …` in parentheses to end it")
                case s.Unknown():
                    pass
                case s.Acc():
                    self.type_of(conjunct.location, scope)
                case s.HasType():
                    self.type_of(conjunct.var, scope)
                    self.known(conjunct.type, conjunct.span)
                case s.Instance():
                    self.instance(conjunct, scope)
                case s.Cond():
                    self.expect(conjunct.test, s.BOOL, scope, "a test")
                    self._conjuncts(conjunct.then, scope, pure)
                    self._conjuncts(conjunct.otherwise, scope, pure)
                case s.Unfolding():
                    self.instance(conjunct.instance, scope)
                    self._conjuncts(conjunct.body, scope, pure=True)
                case _ if (found := self.type_of(conjunct, scope)) != s.BOOL:
                    message = f"a conjunct must have type bool, but {self._quote(conjunct.span)} has type {found}"
                    beside = conjuncts[index - 1 : index + 1] if index else conjuncts[:2]
                    advice = self._product_advice(*beside) if found == s.INT and len(beside) == 2 else ""
                    raise IllTyped(conjunct.span, message, help=advice)

    def _product_advice(self, left: s.Conjunct, right: s.Conjunct) -> str:
        """Where the parentheses go, if the `*` between these two was meant to multiply its nearest neighbours."""
        while isinstance(left, s.Binary) and left.op != "*":
            left = left.right
        while isinstance(right, s.Binary) and right.op != "*":
            right = right.left
        if not (isinstance(left, s.Expr) and isinstance(right, s.Expr)):
            return ""
        product = f"({self._source.excerpt(left.span)} * {self._source.excerpt(right.span)})"
        return f"in a formula `*` joins conjuncts, so a product needs parentheses of its own: `{product}`"

    def _quote(self, span: Span) -> str:
        return f"`{self._source.excerpt(span)}`"
