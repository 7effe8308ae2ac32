"""The typing of expressions and the translation that it directs, in one pass (Figures 3 and 13).

x and y are variables, C, D and E classes, k an access permission, T a type and j the judgement being derived.
`self.delta` is Δ, which each rule threads through its premises from left to right.
"""

from collections.abc import Callable, Sequence

from gvdebug.calculus import Span
from gvdebug.languages.gft import internal as il
from gvdebug.languages.gft import refusals, syntax
from gvdebug.languages.gft.classes import subclass
from gvdebug.languages.gft.declarations import OBJECT
from gvdebug.languages.gft.internal import Role, Term, Variable
from gvdebug.languages.gft.judgements import Judgement
from gvdebug.languages.gft.premises import Operand, Premises
from gvdebug.languages.gft.types import (
    DYN,
    FULL,
    VOID,
    Permission,
    Static,
    Type,
    demote,
    merge,
    residual,
    split,
)
from gvdebug.toolkit import wording
from gvdebug.toolkit.diagnostics import refusal


class Typing(Premises):
    """Given a type T, a rule checks its expression against it; given none, it synthesises the type."""

    def premise(self, j: Judgement, e: syntax.Expression, T: Type | None = None) -> Judgement:
        premise = self.expression(e, T)
        j.premises.append(premise)
        return premise

    def expression(self, e: syntax.Expression, T: Type | None) -> Judgement:
        if isinstance(e, syntax.Chain):
            return self.let(e, T)
        j = Judgement(e.span, self.delta, checks=T is not None)
        if isinstance(e, syntax.Use):
            (x,) = self.operands(j, "ctx<=" if T else "ctx=>", [e.name])
            return self.variable(j, x.x, T)
        if T:
            return self.sub(j, e, T)
        if isinstance(e, syntax.Hold):
            return self.hold(j, e)
        if isinstance(e, syntax.Assert):
            return self.assertion(j, e)
        static, dynamic = _OPERATIONS[e.form]
        if dynamic and (x0 := self.scope.get(e.operands[0].text)) and self.type_of(x0) is DYN:
            return dynamic(self, j, e.name, *self.operands(j, f"{e.form}_d=>", e.operands))
        return static(self, j, e.name, *self.operands(j, f"{e.form}=>", e.operands))

    def variable(self, j: Judgement, x: Variable, T: Type | None) -> Judgement:
        if T is None:
            return self.ctx_synthesis(j, x)
        if self.type_of(x) is DYN and isinstance(T, Static):
            return self.ctx_d(j, x, T)
        return self.ctx_checking(j, x, T)

    def ctx_synthesis(self, j: Judgement, x: Variable) -> Judgement:
        """ctx=>."""
        T1 = self.type_of(x)
        T2 = residual(T1)
        j.given("{} ⇓ {}", T1, T2)
        self.assign(x, T2)
        return self.conclude(j, "ctx=>", T1, il.Split(j.span, x, T1, T1, T2))

    def ctx_checking(self, j: Judgement, x: Variable, T2: Type) -> Judgement:
        """ctx<=."""
        T1 = self.type_of(x)
        T3 = self.split_off(j, "ctx<=", x, T2)
        return self.conclude(j, "ctx<=", T2, il.Split(j.span, x, T1, T2, T3))

    def ctx_d(self, j: Judgement, x: Variable, T: Static) -> Judgement:
        """ctx_d<=."""
        span, ret = j.span, Variable(self.ret, Role.PASSING, j.span)
        j.deferred("{} can be given the type {}", x.name, T)
        checked = il.sequence(span, [il.AssertD(span, ret, DYN, T)], il.Take(span, ret, T))
        return self.conclude(j, "ctx_d<=", T, il.Let(span, ret, DYN, il.Split(span, x, DYN, DYN, DYN), checked))

    def let(self, chain: syntax.Chain, T: Type | None) -> Judgement:
        """let=>, let<=, letT=> and letT<=, for each binding of the chain: first all the e1, then outwards."""
        opened = []
        for binding in chain.bindings:
            j = Judgement(binding.span.through(chain.span), self.delta, checks=T is not None)
            e1 = self.premise(j, binding.bound, binding.type and self.table.type_ok(binding.type))
            name = binding.name
            x = Variable(name.text, Role.NAMED, name.span) if name else Variable(self.tmp, Role.DISCARDED, binding.span)
            opened.append((binding, j, e1, x, self.scope.get(x.name)))
            self.scope[x.name] = x if name else None
            self.assign(x, e1.type)
        e2 = self.expression(chain.last, T)
        for binding, j, e1, x, shadowed in reversed(opened):
            j.premises.append(e2)
            j.variables = e1.variables
            j.given("{} : {} is released", x.name, self.type_of(x))
            release = il.Release(binding.binder, x, self.type_of(x))
            self.delta, self.scope[x.name] = self.delta.drop(x), shadowed
            rest = returning(binding.binder, Variable(self.ret, Role.PASSING, j.span), e2, [release], e2.type)
            rule = ("letT" if binding.type else "let") + ("<=" if T else "=>")
            e2 = self.conclude(j, rule, e2.type, il.Let(binding.span, x, e1.type, e1.term, rest))
        return e2

    def sub(self, j: Judgement, e: syntax.Expression, T2: Type) -> Judgement:
        """sub<=, which Figure 3 calls (ê⇐)."""
        e1 = self.premise(j, e)
        ret = Variable(self.ret, Role.PASSING, j.span)
        self.assign(ret, e1.type)
        coercion = self.coerce(j, "sub<=", Operand(ret, j.span), T2, "this expression is needed")
        self.delta = self.delta.drop(ret)
        j.variables = e1.variables
        return self.conclude(j, "sub<=", T2, returning(j.span, ret, e1, [coercion], T2))

    def split_operands(self, j: Judgement, ys: Sequence[Operand], Ts: Sequence[Type]) -> dict[Variable, Judgement]:
        """Each y ⇐ T, under the fresh y′ that takes its value."""
        passed = {}
        for (y, span), T in zip(ys, Ts, strict=True):
            premise = Judgement(span, self.delta, checks=True)
            premise.variables = (y,)
            j.premises.append(premise)
            passed[Variable(y.name + "'", Role.PASSING, span)] = self.variable(premise, y, T)
        return passed

    def new(self, j: Judgement, name: str, *ys: Operand) -> Judgement:
        """new=>."""
        C, Ts = self.fields(j, "new=>", name, ys)
        passed = self.split_operands(j, ys, Ts)
        T = Static(Permission(FULL, self.table.classes[OBJECT]), C)
        return self.conclude(j, "new=>", T, _binding(j.span, passed, il.New(j.span, T, list(passed))))

    def ref(self, j: Judgement, f: str, x: Operand) -> Judgement:
        """ref=>."""
        T = self.field(j, "ref=>", x.x, f).type
        j.given("{} ⇓ {}", T, residual(T))
        return self.conclude(j, "ref=>", residual(T), il.Ref(j.span, x.x, f))

    def ref_d(self, j: Judgement, f: str, x: Operand) -> Judgement:
        """ref_d=>."""
        j.deferred("{} has a field {}", x.x.name, f)
        return self.conclude(j, "ref_d=>", DYN, il.RefD(j.span, x.x, f))

    def swap(self, j: Judgement, f: str, x: Operand, y: Operand) -> Judgement:
        """swap=>."""
        self.writer(j, "swap=>", x.x)
        T = self.field(j, "swap=>", x.x, f).type
        passed = self.split_operands(j, [y], [T])
        return self.conclude(j, "swap=>", T, _binding(j.span, passed, il.Swap(j.span, x.x, f, list(passed))))

    def swap_d(self, j: Judgement, f: str, x: Operand, y: Operand) -> Judgement:
        """swap_d=>."""
        passed = self.split_operands(j, [y], [DYN])
        j.deferred("{} may be written, and has a field {} that can take {}", x.x.name, f, y.x.name)
        return self.conclude(j, "swap_d=>", DYN, _binding(j.span, passed, il.SwapD(j.span, x.x, f, list(passed))))

    def update(self, j: Judgement, name: str, x: Operand, *ys: Operand) -> Judgement:
        """update=>."""
        P = self.writer(j, "update=>", x.x)
        C, Ts = self.fields(j, "update=>", name, ys)
        if not subclass(C, P.guarantee):
            raise refusal(
                "update=>", j.span, f"`{x.x.name}` has {P}, so it cannot become {C}, which is no {P.guarantee}"
            )
        j.given("{} <: {}", C, P.guarantee)
        passed = self.split_operands(j, ys, Ts)
        self.demote(j)
        self.assign(x.x, Static(P, C))
        return self.conclude(j, "update=>", VOID, _binding(j.span, passed, il.Update(j.span, x.x, C, list(passed))))

    def update_d(self, j: Judgement, name: str, x: Operand, *ys: Operand) -> Judgement:
        """update_d=>."""
        C, Ts = self.fields(j, "update_d=>", name, ys)
        passed = self.split_operands(j, ys, Ts)
        j.deferred("{} may be written, and may become {}", x.x.name, C)
        self.demote(j)
        return self.conclude(j, "update_d=>", VOID, _binding(j.span, passed, il.UpdateD(j.span, x.x, C, list(passed))))

    def invoke(self, j: Judgement, m: str, x: Operand, *ys: Operand) -> Judgement:
        """invoke=>."""
        T = self.target(j, "invoke=>", x.x)
        method = T.cls.methods.get(m)
        if not method:
            raise refusals.no_member("invoke=>", j.span, x.x.name, T, "method", m, self.table)
        if len(ys) != len(method.changes) - 1:
            message = wording.wrong_arity(f"{method.owner}.{m}", len(method.changes) - 1, len(ys))
            raise refusal("invoke=>", j.span, message)
        j.given("mdecl({}, {}) = {}", m, T.cls, method)
        operands = list(zip((x, *ys), method.changes, strict=True))
        coercions = [
            self.coerce(j, "invoke=>", y, change.before, f"`{m}` needs `{y.x.name}`") for y, change in operands
        ]
        self.demote(j)
        for y, change in operands:
            self.assign(y.x, change.after)
        call = il.Invoke(j.span, x.x, m, [y.x for y in ys])
        return self.conclude(j, "invoke=>", method.result, il.sequence(j.span, coercions, call))

    def invoke_d(self, j: Judgement, m: str, x: Operand, *ys: Operand) -> Judgement:
        """invoke_d=>."""
        coercions = [self.coerce(j, "invoke_d=>", y, DYN, f"a dynamic call needs `{y.x.name}`") for y in ys]
        j.deferred("{} has a method {} that can take these operands", x.x.name, m)
        self.demote(j)
        call = il.InvokeD(j.span, x.x, m, [y.x for y in ys])
        return self.conclude(j, "invoke_d=>", DYN, il.sequence(j.span, coercions, call))

    def assertion(self, j: Judgement, e: syntax.Assert) -> Judgement:
        """assert=> where it applies, and assert_d=> elsewhere."""
        ((x, _),) = self.operands(j, "assert=>", [e.target])
        T1, T2 = self.type_of(x), self.table.type_ok(e.type)
        self.assign(x, T2)
        if split(T1, T2):
            j.given("{} ⇛ {}", T1, T2)
            return self.conclude(j, "assert=>", VOID, il.Assert(j.span, x, T1, T2, inserted=False))
        if VOID in (T1, T2):
            rule = "assert_d=>" if T1 is DYN else "assert=>"
            raise refusals.no_split(rule, j.span, f"`{x.name}` is asserted", T1, T2)
        j.deferred("{} can be given the type {}", x.name, T2)
        return self.conclude(j, "assert_d=>", VOID, il.AssertD(j.span, x, T1, T2, inserted=False))

    def hold(self, j: Judgement, e: syntax.Hold) -> Judgement:
        """hold=>."""
        ((x, _),) = self.operands(j, "hold=>", [e.target])
        T1, T2 = self.type_of(x), self.table.type_ok(e.type)
        T3 = self.split_off(j, "hold=>", x, T2)
        body = self.premise(j, e.body)
        held, left = demote(T2), self.type_of(x)
        merged = merge(held, left)
        if not merged:
            raise refusal("hold=>", j.span, f"the body leaves `{x.name}` as {left}, which does not merge with {held}")
        j.given("{} / {} ⇛ {}", held, left, merged)
        self.assign(x, merged)
        closing = il.Merge(j.span, Variable(x.name + "'", Role.HELD, j.span), x, held, left, merged)
        return self.conclude(j, "hold=>", body.type, il.Hold(j.span, x, T1, T2, T3, body.term, closing))


_Rule = Callable[..., Judgement]
_OPERATIONS: dict[str, tuple[_Rule, _Rule | None]] = {
    "new": (Typing.new, None),
    "ref": (Typing.ref, Typing.ref_d),
    "swap": (Typing.swap, Typing.swap_d),
    "update": (Typing.update, Typing.update_d),
    "invoke": (Typing.invoke, Typing.invoke_d),
}


def returning(span: Span, ret: Variable, e: Judgement, effects: Sequence[Term], T: Type) -> Term:
    """let ret = e in effects; ret."""
    return il.Let(span, ret, e.type, e.term, il.sequence(span, effects, il.Take(span, ret, T)))


def _binding(span: Span, passed: dict[Variable, Judgement], operation: Term) -> Term:
    """let y′ = e in … operation."""
    for y, e in reversed(passed.items()):
        operation = il.Let(span, y, e.type, e.term, operation)
    return operation
