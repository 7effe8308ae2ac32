"""A CEK machine with a store. `term` is being evaluated or, where it is `None`, `value` is being handed to `k`."""

from typing import Any, NamedTuple

from immutables import Map

from gvdebug.calculus import UNSET, Cell, Observer, Ref, Stuck, bounded
from gvdebug_stlc.syntax import Term

Environment = Map[str, tuple[Any, Cell]]
REGISTER: Cell = (0, "$value")


class Closure(NamedTuple):
    term: Term
    env: Environment

    def __str__(self) -> str:
        return f"<fun {self.term.word}>"


class Pending(NamedTuple):
    """A term that waits for an operand or, once it has them all, an application that waits for its body."""

    term: Term
    env: Environment
    values: tuple[Any, ...]
    height: int
    below: "Pending | None"


class State(NamedTuple):
    term: Term | None
    value: Any = None
    env: Environment = Map()
    store: Map[Ref, Any] = Map()
    k: Pending | None = None
    depth: int = 1
    bindings: int = 0


def step(s: State, o: Observer) -> State | None:
    if s.term:
        return (e_push if s.term.operands else e_value)(s, s.term, o)
    if not s.k:
        return None
    k, t = s.k, s.k.term
    if len(k.values) == len(t.operands):
        o.open("E-Return", t.span, "{} ⇓ {}", t.span, s.value)
        return s._replace(env=k.env, k=k.below, depth=s.depth - 1)
    if len(k.values) + 1 < len(t.operands):
        o.open("E-Next", t.span, "{} has its first operand, {}", t.span, s.value)
        o.carry(0, ("$operand", k.height), [REGISTER])
        return s._replace(term=t.operands[1], env=k.env, k=k._replace(values=(s.value,)))
    o.open(f"E-{t.form.title()}", t.span, "{}", t.span)
    for cell in [(0, ("$operand", k.height))] * len(k.values) + [REGISTER]:
        o.read(*cell)
    return RULES[t.form](s._replace(env=k.env, k=k.below), k, o, *k.values, s.value)


def e_push(s: State, t: Term, o: Observer) -> State:
    o.open("E-Push", t.span, "{} needs its operands", t.span)
    return s._replace(term=t.operands[0], k=Pending(t, s.env, (), s.k.height + 1 if s.k else 0, s.k))


def e_value(s: State, t: Term, o: Observer) -> State:
    o.open(f"E-{t.form.title()}", t.span, "{}", t.span)
    if t.form != "variable":
        return _give(s, int(t.word) if t.form == "number" else Closure(t, s.env), o)
    o.carry(*REGISTER, [s.env[t.word][1]])
    return s._replace(term=None, value=s.env[t.word][0])


def e_let(s: State, k: Pending, o: Observer, value: Any) -> State:
    return _bind(s, k.term, value, o)


def e_apply(s: State, k: Pending, o: Observer, function: Closure, argument: Any) -> State:
    call = k._replace(values=(function, argument))
    return _bind(s._replace(env=function.env, k=call, depth=s.depth + 1), function.term, argument, o)


def e_ref(s: State, k: Pending, o: Observer, value: Any) -> State:
    location = Ref(len(s.store) + 1, "Ref")
    o.write(location, "value", UNSET, value)
    return _give(s._replace(store=s.store.set(location, value)), location, o)


def e_deref(s: State, k: Pending, o: Observer, location: Ref) -> State:
    o.read(location, "value")
    return _give(s, s.store[location], o)


def e_assign(s: State, k: Pending, o: Observer, location: Ref, value: Any) -> State:
    o.write(location, "value", s.store[location], value)
    return s._replace(store=s.store.set(location, value))


def e_arithmetic(s: State, k: Pending, o: Observer, left: int, right: int) -> State:
    if k.term.word != "/":
        return _give(s, bounded(left + right if k.term.word == "+" else left - right), o)
    if right == 0:
        raise Stuck("divisor", "0 ≠ 0", "the divisor is 0", detail=k.term.operands[1].span, cells=[REGISTER])
    o.premise("divisor", k.term.operands[1].span, "{} ≠ 0", right)
    return _give(s, left // right, o)


def _give(s: State, value: Any, o: Observer) -> State:
    o.write(*REGISTER, s.value, value)
    o.close(" ⇓ {}", value)
    return s._replace(term=None, value=value)


def _bind(s: State, binder: Term, value: Any, o: Observer) -> State:
    """A closure outlives its frame, so a variable's cell belongs to the whole run, under a number of its own."""
    cell = 0, (binder.word, s.bindings)
    o.write(*cell, UNSET, value)
    return s._replace(term=binder.body, env=s.env.set(binder.word, (value, cell)), bindings=s.bindings + 1)


RULES: dict[str, Any] = {
    rule.__name__.removeprefix("e_"): rule for rule in (e_let, e_apply, e_ref, e_deref, e_assign, e_arithmetic)
}
