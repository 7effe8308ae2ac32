"""Links the statements of a program into points, each with its rule ready to fire."""

from collections.abc import Sequence

from immutables import Map

from gvdebug.calculus import Source
from gvdebug.languages.vl import machine
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.formulas import Assertion, FormulaRules
from gvdebug.languages.vl.permissions import NONE
from gvdebug.languages.vl.state import Body, Ledger, Point, Rule, Stack, State


class Code:
    """`start` is the first state of a run, and `lines` are those on which a step can stand."""

    def __init__(self, source: Source, tree: s.Tree) -> None:
        self._layout = {cls.name: {field.name: at for at, field in enumerate(cls.fields)} for cls in tree.classes}
        self._formulas = FormulaRules(tree.predicates, self._layout, source)
        self._bodies = {method: self._body(method, method.body) for method in tree.methods}
        self._requires = {method: self._formulas.assertion(method.requires) for method in tree.methods}
        self.lines: set[int] = set()
        for method, body in self._bodies.items():
            span = method.ensures.clauses[0].span if method.ensures.clauses else method.end
            end = Point(body, "ESAppFinish", span, None, method.final_scope)
            end.apply = machine.es_app_finish(method, self._formulas.assertion(method.ensures), _retyped(method))
            self.lines.add(span.line)
            body.entry = self._link(method.body, end)
        end = Point(self._body(None, tree.main), "", None, None, tree.final_scope)
        end.apply = machine.finished
        end.body.entry = self._link(tree.main, end)
        self.start = State(Map(), Map(), NONE, end.body.entry, Stack(1, None, None, 0), Ledger(Map(), None), 0)

    def _body(self, method: s.Method | None, statements: Sequence[s.Statement]) -> Body:
        names = [each.name for each in s.statements_in(statements) if isinstance(each, s.Declare)]
        given = method.given if method else []
        return Body(method, list(dict.fromkeys(given + names)), self._layout, self._formulas)

    def _link(self, block: Sequence[s.Statement], rest: Point) -> Point:
        """The first point of a block that `rest` follows."""
        for statement in reversed(block):
            rule, apply = self._rule(statement, rest)
            point = Point(rest.body, rule, statement.span, statement, statement.scope)
            point.apply, point.following = apply, rest
            self.lines.add(statement.span.line)
            rest = point
        return rest

    def _rule(self, statement: s.Statement, rest: Point) -> tuple[str, Rule]:
        layout = self._layout
        match statement:
            case s.Declare():
                return "ESDeclare", machine.es_declare(statement, rest)
            case s.VarAssign():
                return "ESVarAssign", machine.es_var_assign(statement.target.name, statement.value, rest, layout)
            case s.FieldAssign():
                return "ESFieldAssign", machine.es_field_assign(statement, rest, layout)
            case s.New():
                return "ESNewObj", machine.es_new_obj(statement, rest)
            case s.Call(method=method):
                return "ESApp", machine.es_app(statement, self._bodies[method], self._requires[method], layout)
            case s.Return():
                return "ESReturn", machine.es_return(statement, rest, layout)
            case s.Assert():
                return "ESAssert", machine.es_assert(self._formulas.assertion(statement.formula), rest)
            case s.Release():
                return "ESRelease", machine.es_release(statement, self._formulas.assertion(statement.formula), rest)
            case s.Fold():
                return "ESFold", machine.es_fold(self._instance(statement), rest)
            case s.Unfold():
                return "ESUnfold", machine.es_unfold(self._instance(statement), rest)
            case s.If():
                then, otherwise = self._link(statement.then, rest), self._link(statement.otherwise, rest)
                return "ESIf", machine.es_if(statement, then, otherwise, layout)
        return "ESWhile", self._loop(statement, rest)

    def _instance(self, statement: s.Fold | s.Unfold) -> Assertion:
        formula = s.Formula([s.Clause(statement.span, [statement.instance])])
        formula.conjuncts, formula.imprecise = [statement.instance], statement.instance.predicate.body.imprecise
        return self._formulas.assertion(formula)

    def _loop(self, loop: s.While, rest: Point) -> Rule:
        invariant, clauses = self._formulas.assertion(loop.invariant), loop.invariant.clauses
        span = clauses[0].span if clauses else loop.span
        self.lines.add(span.line)
        test = Point(rest.body, "ESWhileTest", loop.span, loop, loop.scope)
        again = Point(rest.body, "ESWhileFinish", span, loop, loop.scope)
        again.apply = machine.es_while_finish(loop, invariant, test)
        test.apply = machine.es_while_test(loop, self._link(loop.body, again), rest, self._layout)
        return machine.es_while(loop, invariant, test)


def _retyped(method: s.Method) -> list[s.Var]:
    """`check` rejects a body that declares a parameter again, but `run` runs it."""
    used = (s.root(path) for conjunct in s.conjuncts_in(method.ensures.conjuncts) for path in s.paths_in(conjunct))
    return [var for var in used if method.final_scope[var.name] != var.type]
