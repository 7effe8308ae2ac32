"""A failed premise in words: what was wanted, what was there, and which cells are to blame."""

from collections.abc import Iterable, Sequence
from typing import Any

from gvdebug.calculus import Cell, Ref, Span, Stuck
from gvdebug.engine.report import FlowObserver
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.expressions import Bindings, Evaluate, Unmet, expression
from gvdebug.languages.vl.formulas import MAX_INSTANCE_DEPTH, NO_FRAME, Level, Refuted, show_instance
from gvdebug.languages.vl.notation import show_conjunct, show_expr, show_value
from gvdebug.languages.vl.permissions import contains, loss_of
from gvdebug.languages.vl.state import State
from gvdebug.text.display import listed, shorten

_WIDTH = 100
_MOST_VALUES = 6
_RELATIONS = {"=": "=", "!=": "≠", "<": "<", "<=": "≤", ">": ">", ">=": "≥"}


def explain(failure: Unmet | Refuted, state: State) -> Stuck:
    """The failure of the step from `state`."""
    unmet, trail = (failure.unmet, failure.trail) if isinstance(failure, Refuted) else (failure, ())
    stuck = _Explanation(state, unmet, trail).stuck()
    stuck.rule, stuck.detail = state.point.rule, unmet.term.span
    if isinstance(failure, Refuted):
        stuck.message = f"{_subject(state)} does not hold: {_inside(trail)}{stuck.message}"
        if stuck.rule in ("ESAppFinish", "ESWhileFinish"):
            stuck.span = _clause_of(trail[0].term, failure.formula)
    return stuck


def _subject(state: State) -> str:
    point = state.point
    match point.statement:
        case None:
            return f"the postcondition of {point.body.title}"
        case s.Call(method=method):
            return f"the precondition of {method.title}"
        case s.While():
            return (
                "on entry to the loop, the invariant"
                if point.rule == "ESWhile"
                else "after an iteration, the invariant"
            )
        case s.Fold(instance=instance) | s.Unfold(instance=instance):
            return _quote(instance)
        case s.Release():
            return "the formula to release"
    return "the assertion"


def _inside(trail: Sequence[Level]) -> str:
    innermost = next((level.instance for level in reversed(trail) if level.instance), None)
    return f"in {shorten(show_instance(innermost), _WIDTH)}, " if innermost else ""


def _clause_of(term: s.Conjunct, formula: s.Formula) -> Span:
    return next(clause.span for clause in formula.clauses if term in clause.conjuncts)


def _text(term: s.Conjunct) -> str:
    return shorten(show_conjunct(term), _WIDTH)


def _quote(term: s.Conjunct) -> str:
    return f"`{_text(term)}`"


class _Explanation:
    """Evaluates again the parts of the failed term, which the step had evaluated before it failed."""

    def __init__(self, state: State, unmet: Unmet, trail: Sequence[Level]) -> None:
        self._state, self._unmet, self._trail = state, unmet, trail
        self._rules: dict[s.Expr, Evaluate] = {}

    def stuck(self) -> Stuck:
        premise, term = self._unmet.premise, self._unmet.term
        match term:
            case s.Acc(location=location) if premise == "separation":
                return self._separation(term, location)
            case s.Acc(location=location) | (s.FieldRead() as location) if premise == "permission":
                return self._permission(location)
            case s.Acc(location=location) | (s.FieldRead() as location) if premise == "non-null":
                return self._null(location.receiver, f"it has no field `{location.name}`")
            case s.Var() | s.FieldRead() if premise == "receiver":
                return self._null(term, "there is no object to call the method on")
            case s.Binary(right=divisor) if premise == "divisor":
                message = f"`{shorten(show_expr(term), _WIDTH)}` divides by zero"
                wanted, found = f"{_text(divisor)} != 0", self._found(divisor)
                return Stuck(premise, "0 ≠ 0", message, wanted=wanted, found=found, cells=self._blame([divisor]))
            case s.Var() if premise == "parameter":
                return self._type(term, term.type, help=f"the body declares `{term.name}` again: give it another name")
            case s.HasType():
                return self._type(term.var, term.type)
            case s.Instance():
                return self._instance(term)
        assert isinstance(term, s.Expr)
        return self._comparison(term)

    def _null(self, receiver: s.Expr, consequence: str) -> Stuck:
        message = f"{_quote(receiver)} is null, so {consequence}"
        wanted, found = f"{_text(receiver)} != null", f"{_text(receiver)} = null"
        return Stuck("non-null", "null ≠ null", message, wanted=wanted, found=found, cells=self._blame([receiver]))

    def _permission(self, location: s.FieldRead) -> Stuck:
        o, f = self._value(location.receiver), location.name
        return Stuck(
            "permission",
            f"({o}, {f}) ∈ A",
            f"{self._state.point.body.title} has no permission for {_quote(location)}",
            wanted=f"acc({_text(location)})",
            found=self._whereabouts(o, f),
            cells=self._blame([location.receiver]),
            permission=(o, f),
        )

    def _whereabouts(self, o: Ref, f: str) -> str:
        state = self._state
        index = state.field_index(o, f)
        if loss := loss_of(state.ledger.lost, o, index):
            return f"nobody holds {o}.{f}: it was {loss.how}, at step {loss.step:,}"
        for (name, depth), held in state.holders():
            if contains(held, o, index):
                return f"{o}.{f} is held by {name}" + (", a caller" if depth < state.stack.depth else "")
        return f"nobody holds {o}.{f}"

    def _separation(self, term: s.Acc, location: s.FieldRead) -> Stuck:
        o, f = self._value(location.receiver), location.name
        twin = self._named_before(o, f)
        also = f"{_quote(twin)} has named already" if twin else "the formula has named already"
        receivers = [location.receiver, *([twin.location.receiver] if twin else [])]
        return Stuck(
            "separation",
            f"({o}, {f}) is not named twice",
            f"{_quote(term)} names {o}.{f}, which {also}",
            wanted=" != ".join(map(_text, reversed(receivers))) if twin else "a different location for each acc",
            found=f"both are {o}" if twin else f"{o}.{f} twice",
            cells=self._blame(receivers),
        )

    def _named_before(self, o: Ref, f: str) -> s.Acc | None:
        """The `acc` that named the location first, if it is written in the same formula or predicate body."""
        for level in reversed(self._trail):
            for term in level.conjuncts.terms[: level.at]:
                if isinstance(term, s.Acc) and term.location.name == f and self._value(term.location.receiver) == o:
                    return term
            if level.instance:
                break
        return None

    def _type(self, var: s.Var, type_: str, help: str = "") -> Stuck:
        return Stuck(
            "type",
            f"H ⊢ {show_value(self._value(var))} : {type_}",
            f"`{var.name}` is not of type {type_}",
            wanted=f"{var.name} : {type_}",
            found=self._found(var),
            help=help,
            cells=self._blame([var]),
        )

    def _instance(self, term: s.Instance) -> Stuck:
        instance = shorten(show_instance((term.name, *map(self._value, term.arguments))), _WIDTH)
        if self._unmet.premise == "depth":
            condition = f"{instance} is at most {MAX_INSTANCE_DEPTH:,} instances deep"
            message, found = f"{_quote(term)} is nested too deep", f"more than {MAX_INSTANCE_DEPTH:,} nested instances"
        else:
            condition = f"{instance} does not need itself"
            message, found = f"{_quote(term)} leads back to {instance}", f"a cycle through {instance}"
        cells = self._blame(term.arguments)
        return Stuck(self._unmet.premise, condition, message, wanted=_text(term), found=found, cells=cells)

    def _comparison(self, term: s.Expr) -> Stuck:
        condition = f"{_text(term)} ⇓ true"
        if isinstance(term, s.Binary) and term.op in _RELATIONS:
            left, right = show_value(self._value(term.left)), show_value(self._value(term.right))
            condition = f"{left} {_RELATIONS[term.op]} {right}"
        found = self._found(term) or "false"
        message = f"{_quote(term)} is false"
        return Stuck("comparison", condition, message, wanted=_text(term), found=found, cells=self._blame([term]))

    def _found(self, term: s.Expr) -> str:
        """The values of the paths in a term."""
        values: dict[str, str] = {}
        for path in s.paths_in(term):
            try:
                values[_text(path)] = show_value(self._value(path))
            except Unmet:  # beyond a short circuit
                continue
            if len(values) == _MOST_VALUES:
                break
        return listed([f"{path} = {value}" for path, value in values.items()])

    def _value(self, e: s.Expr, rho: Bindings | None = None, observer: FlowObserver | None = None) -> Any:
        state = self._state
        if e not in self._rules:
            self._rules[e] = expression(e, state.point.body.layout)
        return self._rules[e](state.heap, self._unmet.rho if rho is None else rho, state.held, observer, NO_FRAME)

    def _blame(self, terms: Iterable[s.Expr]) -> list[Cell]:
        """The cells that the terms read, following each parameter out to the argument that it was bound to."""
        cells: dict[Cell, None] = {}
        observer = FlowObserver()

        def variables(expressions: Iterable[s.Expr], rho: Bindings) -> list[str]:
            for e in expressions:
                self._value(e, rho, observer)
            reads = observer.take()
            cells.update((cell, None) for cell in reads if cell[0] != NO_FRAME)
            return [str(name) for owner, name in reads if owner == NO_FRAME]

        names = variables(terms, self._unmet.rho)
        for level in reversed(self._trail[:-1]):
            if isinstance(level.term, s.Instance):
                names = variables((e for x, e in s.bindings(level.term) if x in names), level.rho)
        call = self._state.point.statement
        if self._trail and isinstance(call, s.Call):
            names = variables((e for x, e in s.bindings(call) if x in names), self._state.rho)
        return [*cells, *((self._state.stack.depth, name) for name in dict.fromkeys(names))]
