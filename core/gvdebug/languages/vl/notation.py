"""Expressions and formulas as source text that reads back to the same tree."""

from collections.abc import Mapping, Sequence

from gvdebug.engine.values import brief_int
from gvdebug.languages.vl import syntax as s
from gvdebug.text.display import shorten

Renaming = Mapping[str, str]
"""Text to print in the place of a variable. It must bind as tightly as a path does."""

_ROW_WIDTH = 72
_OR, _AND, _COMPARISON, _SUM, _PRODUCT, _UNARY = range(6)
_LEVELS = {
    "||": _OR,
    "&&": _AND,
    **dict.fromkeys(("=", "!=", "<", "<=", ">", ">="), _COMPARISON),
    **dict.fromkeys("+-", _SUM),
    **dict.fromkeys("*/%", _PRODUCT),
}


def show_value(value: s.Value) -> str:
    if value is None:
        return "null"
    if isinstance(value, bool):
        return "true" if value else "false"
    return brief_int(value) if isinstance(value, int) else str(value)


def show_expr(expr: s.Expr, names: Renaming | None = None) -> str:
    """As in a statement, a test or an argument."""
    return _expr(expr, _OR, names or {}, False)


def show_operand(expr: s.Expr, names: Renaming | None = None) -> str:
    """As in a formula, in parentheses unless it binds as tightly as a path: fit for a `Renaming`."""
    return _expr(expr, _UNARY, names or {}, True)


def show_conjunct(conjunct: s.Conjunct, names: Renaming | None = None) -> str:
    names = names or {}
    match conjunct:
        case s.Unknown():
            return "?"
        case s.Acc():
            return f"acc({show_expr(conjunct.location, names)})"
        case s.HasType():
            return f"{show_expr(conjunct.var, names)} : {conjunct.type}"
        case s.Instance():
            return f"{conjunct.name}({', '.join([show_expr(each, names) for each in conjunct.arguments])})"
        case s.Cond():
            then, otherwise = show_conjuncts(conjunct.then, names), show_conjuncts(conjunct.otherwise, names)
            return f"if ({show_expr(conjunct.test, names)}) {then} else {otherwise}"
        case s.Unfolding():
            return f"unfolding {show_conjunct(conjunct.instance, names)} in {show_conjuncts(conjunct.body, names)}"
    return _expr(conjunct, _COMPARISON, names, True)


def show_conjuncts(conjuncts: Sequence[s.Conjunct], names: Renaming | None = None) -> str:
    texts = []
    for conjunct in conjuncts:
        text = show_conjunct(conjunct, names)
        reaches_right = isinstance(conjunct, s.Cond | s.Unfolding) and conjunct is not conjuncts[-1]
        texts.append(f"({text})" if reaches_right else text)
    return " * ".join(texts) or "true"


def brief_conjuncts(conjuncts: Sequence[s.Conjunct]) -> str:
    """For one row, in time that does not depend on their number."""
    return shorten(show_conjuncts(conjuncts[: _ROW_WIDTH // 3]), _ROW_WIDTH)


def show_formula(formula: s.Formula, names: Renaming | None = None) -> str:
    return show_conjuncts(formula.conjuncts, names) if formula.clauses else "?"


def _expr(expr: s.Expr, least: int, names: Renaming, in_formula: bool) -> str:
    match expr:
        case s.Literal():
            return show_value(expr.value)
        case s.Var():
            return names.get(expr.name, expr.name)
        case s.FieldRead():
            return f"{_expr(expr.receiver, _UNARY, names, in_formula)}.{expr.name}"
        case s.Unary():
            return expr.op + _expr(expr.operand, _UNARY, names, in_formula)
    level = _LEVELS[expr.op]
    # In a formula a product stands in parentheses of its own, and so does each factor that has an operator.
    product = in_formula and expr.op == "*"
    left = _expr(expr.left, _UNARY if product else level + (level == _COMPARISON), names, in_formula)
    text = f"{left} {expr.op} {_expr(expr.right, level + 1, names, in_formula)}"
    return f"({text})" if product or level < least else text
