"""Names and types: all that makes `run` refuse a program. Verification is in `verifier`.

Γ (`scope`) gives each visible variable its type. The paper keeps types in the formula φ instead, where a `?`
could forget them.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeAlias, TypeVar

from immutables import Map

from gvdebug.calculus import Diagnostic, Rejected, Source, Span
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.typing_rules import IllTyped, Scope, Typing, fits, suggestion
from gvdebug.toolkit import wording
from gvdebug.toolkit.diagnostics import error, in_source_order

HOARE_RULES: dict[type, str] = {
    s.Declare: "HDeclare",
    s.VarAssign: "HVarAssign",
    s.FieldAssign: "HFieldAssign",
    s.New: "HNewObj",
    s.Call: "HApp",
    s.Return: "HReturn",
    s.Assert: "HAssert",
    s.Release: "HRelease",
    s.Fold: "HFold",
    s.Unfold: "HUnfold",
    s.If: "HIf",
    s.While: "HWhile",
}

_Named: TypeAlias = s.Class | s.Method | s.Predicate | s.Typed
_N = TypeVar("_N", bound=_Named)


def resolve(source: Source, tree: s.Tree) -> s.Tree:
    """Fill in the tree's types and references. Raises `Rejected` with the first error of each statement or clause."""
    resolver = _Resolver(source, tree)
    resolver.ok_program()
    if resolver.errors:
        raise Rejected(in_source_order(dict.fromkeys(resolver.errors)))
    _mark_imprecise(tree.predicates, resolver.formulas)
    return tree


class _Resolver:
    def __init__(self, source: Source, tree: s.Tree) -> None:
        self.tree = tree
        self.errors: list[Diagnostic] = []
        self.formulas: list[s.Formula] = []
        self.classes = self._unique("OKProgram", "class", tree.classes)
        self.methods = {each: self._unique("OKClass", "method", each.methods) for each in tree.classes}
        free: list[s.Method | s.Predicate] = [*(each for each in tree.methods if not each.owner), *tree.predicates]
        free.sort(key=lambda each: each.span.start)
        self.free = self._unique("OKProgram", "method or predicate", free)
        fields = {each: self._unique("OKClass", "field", each.fields) for each in tree.classes}
        self.typing = Typing(source, {name: fields[each] for name, each in self.classes.items()}, self.free)
        self._ifs = 0

    def _unique(self, rule: str, noun: str, declarations: Iterable[_N], at: Span | None = None) -> dict[str, _N]:
        named: dict[str, _N] = {}
        for each in declarations:
            first = named.setdefault(each.name, each)
            if first is not each:
                message = wording.redeclared(noun, each.name, first.span)
                self.errors.append(error(rule, _within(at or each.span, each.span), message))
        return named

    @contextmanager
    def _reporting(self, rule: str, at: Span) -> Iterator[None]:
        try:
            yield
        except IllTyped as fault:
            self.errors.append(error(fault.rule or rule, _within(at, fault.span), fault.message, fault.help))

    # Declarations

    def ok_program(self) -> None:
        """OKProgram"""
        for cls in self.tree.classes:
            self.ok_class(cls)
        for predicate in self.tree.predicates:
            self.ok_predicate(predicate)
        for method in self.tree.methods:
            self.ok_method(method)
        self.tree.final_scope = self._body(self.tree.main, Map())

    def ok_class(self, cls: s.Class) -> None:
        """OKClass"""
        for field in cls.fields:
            with self._reporting("OKClass", field.span):
                self.typing.known(field.type, field.span)

    def ok_predicate(self, predicate: s.Predicate) -> None:
        """OKPredicate"""
        predicate.scope = scope = self._parameters("OKPredicate", predicate)
        self._formula("OKPredicate", predicate.body, scope)

    def ok_method(self, method: s.Method) -> None:
        """OKMethod: FV(pre) is among `this` and the parameters, and FV(post) among those and `result`."""
        with self._reporting("OKMethod", method.span):
            self.typing.known(method.type, method.span)
        scope = self._parameters("OKMethod", method)
        if method.owner:
            scope = scope.set(s.THIS, method.owner)
        self._formula("OKMethod", method.requires, scope)
        if method.type != s.VOID:
            scope = scope.set(s.RESULT, method.type)
        self._formula("OKMethod", method.ensures, scope)
        method.scope, method.final_scope = scope, self._body(method.body, scope)

    def _parameters(self, rule: str, owner: s.Method | s.Predicate) -> Scope:
        for parameter in owner.parameters:
            with self._reporting(rule, owner.span):
                self.typing.known(parameter.type, parameter.span)
        named = self._unique(rule, "parameter", owner.parameters, owner.span)
        return Map({name: parameter.type for name, parameter in named.items()})

    def _formula(self, rule: str, formula: s.Formula, scope: Scope) -> None:
        formula.conjuncts = [conjunct for clause in formula.clauses for conjunct in clause.conjuncts]
        self.formulas.append(formula)
        for clause in formula.clauses:
            with self._reporting(rule, clause.span):
                try:
                    self.typing.clause(clause, scope)
                except IllTyped as fault:
                    if rule == "OKMethod" and fault.rule == "STVar":
                        fault.rule = rule
                    raise

    # Statements

    def _body(self, body: Sequence[s.Statement], scope: Scope) -> Scope:
        self._ifs = 0
        return self._block(body, scope, Map())

    def _block(self, block: Sequence[s.Statement], scope: Scope, outside: Scope) -> Scope:
        failed = None
        for statement in block:
            statement.scope = scope
            if statement.span is not failed:  # the rest of a short form would only repeat the error
                errors = len(self.errors)
                with self._reporting(HOARE_RULES[type(statement)], statement.span):
                    self._statement(statement, scope, outside)
                failed = statement.span if len(self.errors) > errors else None
            match statement:
                case s.Declare():
                    scope = scope.set(statement.name, statement.type)
                case s.New(target=s.Var(name=s.TEMPORARY)) | s.Call(target=s.Var(name=s.TEMPORARY)) if not failed:
                    assert statement.target
                    scope = scope.set(s.TEMPORARY, statement.target.type)
                case s.FieldAssign() | s.Return() if s.TEMPORARY in scope:
                    scope = scope.delete(s.TEMPORARY)
                case s.If():
                    statement.number, self._ifs = self._ifs, self._ifs + 1
                    self._block(statement.then, scope, scope)
                    self._block(statement.otherwise, scope, scope)
                case s.While():
                    self._formula("HWhile", statement.invariant, scope)
                    self._block(statement.body, scope, scope)
        return scope

    def _statement(self, statement: s.Statement, scope: Scope, outside: Scope) -> None:
        typing, span = self.typing, statement.span
        match statement:
            case s.Declare():
                typing.known(statement.type, span)
                if statement.name in outside:
                    message = f"`{statement.name}` is declared outside this block, and would be overwritten"
                    raise IllTyped(span, message, help="give this variable another name")
            case s.VarAssign() | s.FieldAssign():
                wanted = typing.type_of(statement.target, scope)
                typing.expect(statement.value, wanted, scope, statement.target.span)
            case s.New():
                typing.known(statement.name, span)
                statement.cls = self.classes[statement.name]
                self._store(statement.target, statement.name, f"`new {statement.name}`", scope)
            case s.Call():
                self._call(statement, scope)
            case s.Return():
                if s.RESULT not in scope:
                    raise IllTyped(span, "only a method with a result type can `return`")
                typing.expect(statement.value, scope[s.RESULT], scope, "`result`")
            case s.Assert() | s.Release():
                self._formula(HOARE_RULES[type(statement)], statement.formula, scope)
            case s.Fold() | s.Unfold():
                typing.instance(statement.instance, scope)
            case s.If() | s.While():
                typing.expect(statement.test, s.BOOL, scope, "a test")

    def _call(self, call: s.Call, scope: Scope) -> None:
        call.method = method = self._callee(call, scope)
        self.typing.arguments(call, method.parameters, scope)
        if call.target:
            if method.type == s.VOID:
                raise IllTyped(call.span, f"`{method.title}` is void, so its call has no value")
            self._store(call.target, method.type, f"the result of `{method.title}`", scope)

    def _callee(self, call: s.Call, scope: Scope) -> s.Method:
        name = call.name
        if call.receiver:
            cls = self.typing.type_of(call.receiver, scope)
            methods = self.methods[self.classes[cls]] if cls in self.classes else {}
            if name not in methods:
                raise IllTyped(call.span, wording.no_member(cls, "method", name), help=suggestion(name, methods))
            return methods[name]
        found = self.free.get(name)
        if isinstance(found, s.Method):
            return found
        if found:
            raise IllTyped(call.span, f"`{name}` is a predicate, so it can stand only in a formula")
        inherited = s.THIS in scope and name in self.methods[self.classes[scope[s.THIS]]]
        advice = f"write `this.{name}(…)`" if inherited else suggestion(name, self.free)
        raise IllTyped(call.span, f"there is no method `{name}` outside a class", help=advice)

    def _store(self, target: s.Var, found: str, what: str, scope: Scope) -> None:
        if target.name == s.TEMPORARY:
            target.type = found
        elif not fits(found, wanted := self.typing.type_of(target, scope)):
            raise IllTyped(target.span, f"`{target.name}` has type {wanted}, but {what} has type {found}")


def _within(place: Span, detail: Span) -> Span:
    """An error stands on the first line of its statement or clause, and at the culprit if that starts there."""
    return detail if detail.line == place.line else place


def _mark_imprecise(predicates: Sequence[s.Predicate], formulas: Sequence[s.Formula]) -> None:
    """Spread imprecision from each `?` to the formulas that name a predicate which has it."""
    users: dict[s.Formula, list[s.Formula]] = {predicate.body: [] for predicate in predicates}
    for formula in formulas:
        formula.imprecise = not formula.clauses
        for conjunct in s.conjuncts_in(formula.conjuncts):
            if isinstance(conjunct, s.Unknown):
                formula.imprecise = True
            elif isinstance(conjunct, s.Instance):
                users[conjunct.predicate.body].append(formula)
    pending = [body for body in users if body.imprecise]
    while pending:
        for user in users.get(pending.pop(), ()):
            if not user.imprecise:
                user.imprecise = True
                pending.append(user)
