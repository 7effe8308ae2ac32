"""What the rules tell an observer: their side conditions, the cells that they touch, and a sentence.

The value of premise i of an instance lies in `register(height + i)`, and the instance leaves its own value in
`register(height)`. A rule that concludes with the value of its first premise therefore moves nothing.
"""

from collections.abc import Iterable
from functools import partial
from itertools import islice

from gvdebug.calculus import UNSET, Mark, Node, Observer, Ref
from gvdebug.languages.jrw.classes import Method, Type
from gvdebug.languages.jrw.notation import show_value
from gvdebug.languages.jrw.state import (
    BULLET,
    Binding,
    Environment,
    State,
    Value,
    is_field_copy,
    register,
    variable_cell,
    vtype,
)
from gvdebug.languages.jrw.syntax import If, Term

PENDING = "pending"
"""The name of the row for the premise that a step goes on to."""

_MOST_LISTED = 6


def outcome(observer: Observer, before: State, after: State) -> None:
    """End the step's judgement with the value that it gave, or with the premise that it went on to."""
    t, values = after.K[:2]
    if values:
        observer.close(" ⇓ {}", "•" if values[-1] is BULLET else values[-1])
        return
    observer.attach(partial(_pending, t))
    if not _says_how_it_starts(before, after):
        observer.say("went on to `{}`", t)


def _says_how_it_starts(before: State, after: State) -> bool:
    """Whether the premise is a body, a block's statement or a branch, which their rules describe."""
    return after.frame is not before.frame or (type(before.K.term) is If and len(before.K.values) == 2)


def _pending(t: Term) -> Node:
    return Node(f"{t} ⇓ ?", mark=Mark.OPEN, span=t.span, name=PENDING)


def _gives(observer: Observer, s: State, v: Value) -> None:
    """The step's value is born here and comes from no cell."""
    observer.write(*register(s.K.height), UNSET, v, ())


# Expressions


def null(observer: Observer, s: State) -> None:
    _gives(observer, s, None)
    if observer.derives:
        observer.say("evaluated the literal null")


def variable_read(observer: Observer, s: State, binding: Binding) -> None:
    t = s.K.term
    observer.carry(*register(s.K.height), (variable_cell(s.frame.depth, t.name, binding.level),))
    if observer.derives:
        observer.premise("bound", t.span, "E({}) = {}", t.name, binding.value)
        observer.say("read {} from {}", binding.value, t.name)


def field_read(observer: Observer, s: State, o: Ref, v: Value) -> None:
    t = s.K.term
    observer.carry(*register(s.K.height), ((o, t.name),))
    if observer.derives:
        observer.premise("field", t.span, "{} ∈ Fields({})", t.name, o.cls)
        observer.premise("content", t.span, "Eo({}) = {}", t.name, v)
        observer.say("read {} from {}.{}", v, o, t.name)


def method_found(observer: Observer, t: Term, method: Method, C: Type) -> None:
    observer.premise("method", t.span, "{} ∈ Methods({}), declared in {}", t.name, C, method.owner)


def call(observer: Observer, s: State, method: Method, o: Ref, C: Type, Eo: Environment) -> None:
    """`s` has entered the body."""
    depth = s.frame.depth
    observer.write(depth, "this", UNSET, o, (register(s.K.height),))
    for f in C.field_names:
        observer.write(depth, f, UNSET, Eo[f].value, ((o, f),))
    _parameters(observer, s, method, 1)
    if observer.derives:
        _arity(observer, s, method)
        copies = _bindings(", copying ", C.field_names, Eo)
        observer.say("called {} on {}{}{}", method.title, o, _arguments(method, s.E), copies)


def method_returned(observer: Observer, s: State, v: Value) -> None:
    _pass_on_last(observer, s)
    if observer.derives:
        observer.premise("result", s.K.term.span, "{} ≠ •", v)
        observer.say("came back from {} with {}", s.frame.name, v)


def constructor_found(observer: Observer, t: Term, C: Type) -> None:
    observer.premise("constructor", t.span, "Constructor({}) = {}", C, _constructor(C))


def allocation(observer: Observer, s: State, o: Ref, C: Type) -> None:
    """`s` has entered the constructor."""
    depth = s.frame.depth
    observer.write(depth, "this", UNSET, o, ())
    for f in C.field_names:
        observer.write(o, f, UNSET, None, ())
        observer.write(depth, f, UNSET, None, ())
    _parameters(observer, s, C.constructor, 0)
    if observer.derives:
        _arity(observer, s, C.constructor)
        observer.premise("fresh", s.K.term.span, "{} fresh in H", o)
        fields, arguments = _bindings(" with ", C.field_names, s.H[o.number][1]), _arguments(C.constructor, s.E)
        observer.say("allocated {}{}{}", o, fields, arguments and f", and called its constructor{arguments}")


def constructed(observer: Observer, s: State) -> None:
    observer.carry(*register(s.K.height), ((s.frame.depth, "this"),))
    if observer.derives:
        observer.premise("no-result", s.K.term.span, "the constructor gave •")
        observer.say("came back from the constructor of {}", s.E["this"].value)


def cast(observer: Observer, t: Term, o: Ref) -> None:
    observer.premise("subclass", t.span, "{} ≼ {}", o.cls, t.cls)
    observer.say("cast {} to {}", o, t.cls)


def _parameters(observer: Observer, s: State, method: Method, first_argument: int) -> None:
    for height, (x, _) in enumerate(method.parameters, s.K.height + first_argument):
        v, _, level = s.E[x]
        observer.write(*variable_cell(s.frame.depth, x, level), UNSET, v, (register(height),))


def _arity(observer: Observer, s: State, method: Method) -> None:
    observer.premise("arity", s.K.term.span, "|x̄| = |v̄| = {}", len(method.parameters))


def _constructor(C: Type) -> str:
    parameters = ", ".join(x for x, _ in C.constructor.parameters)
    return f"{C}({parameters}) {{ {'…' if C.constructor.declaration else 'skip;'} }}"


def _arguments(method: Method, E: Environment) -> str:
    return _bindings(" with ", (x for x, _ in method.parameters), E)


def _bindings(lead: str, names: Iterable[str], E: Environment) -> str:
    shown = [f"{x} = {show_value(E[x].value)}" for x in islice(names, _MOST_LISTED + 1)]
    if len(shown) > _MOST_LISTED:
        shown[-1] = "…"
    return lead + ", ".join(shown) if shown else ""


# Statements


def skip(observer: Observer, s: State) -> None:
    _gives(observer, s, BULLET)
    if observer.derives:
        observer.say("did nothing and returned nothing")


def branch(observer: Observer, s: State, relation: str, which: str) -> None:
    t, values = s.K[:2]
    if len(values) > 2:
        last_premise_passed_on(observer, s, "`if`")
    elif observer.derives:
        observer.premise("guard", t.span, "{} {} {}", values[0], relation, values[1])
        observer.say("took the {} branch, since {} {} {}", which, values[0], relation, values[1])


def assignment(observer: Observer, s: State, v: Value) -> None:
    t = s.K.term
    old, τ, level = s.E[t.name]
    observer.write(*variable_cell(s.frame.depth, t.name, level), old, v, (register(s.K.height),))
    _gives(observer, s, BULLET)
    if observer.derives:
        observer.premise("type", t.span, "VType({}) = {} ⊑ {} = DType({})", v, vtype(v, s.H), τ, t.name)
        if is_field_copy(s.E, t.name, level, s.H):
            observer.say("set this body's copy of {} to {}, and not the field itself", t.name, v)
        else:
            observer.say("set {} to {}", t.name, v)


def field_write(observer: Observer, s: State, o: Ref, old: Value, v: Value) -> None:
    t = s.K.term
    observer.write(o, t.name, old, v, (register(s.K.height + 1),))
    _gives(observer, s, BULLET)
    if observer.derives:
        observer.premise("field", t.span, "{} ∈ Fields({})", t.name, o.cls)
        observer.say("set {}.{} to {}", o, t.name, v)


def declaration(observer: Observer, s: State) -> None:
    """`s` has entered the block."""
    x = s.K.term.name
    level = s.E[x].level
    observer.write(*variable_cell(s.frame.depth, x, level), UNSET, None, ())
    if observer.derives:
        observer.say("declared {}, which starts as null{}", x, " and hides its namesake" if level else "")


def early_return(observer: Observer, t: Term, v: Value) -> None:
    observer.premise("returned", t.parts[0].span, "{} ≠ •", v)
    observer.say("skipped the rest of the sequence, since {} was returned", v)


def last_premise_passed_on(observer: Observer, s: State, construct: str) -> None:
    _pass_on_last(observer, s)
    if observer.derives:
        v = s.K.values[-1]
        observer.say("finished the {}" if v is BULLET else "finished the {}, which returned {}", construct, v)


def _pass_on_last(observer: Observer, s: State) -> None:
    height = s.K.height
    observer.carry(*register(height), (register(height + len(s.K.values) - 1),))
