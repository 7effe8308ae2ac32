"""Random well-typed programs: a class tree with fields, methods and overrides, and bodies that use every form.

A method calls only those declared before it, so every run ends, though it may end at a failed check.
"""

from typing import NamedTuple

from hypothesis import strategies as st

from gvdebug.calculus import Source
from gvdebug.languages.gft.classes import subclass
from gvdebug.languages.gft.declarations import ClassTable
from gvdebug.languages.gft.parser import parse
from gvdebug.languages.gft.types import DYN, VOID, Permission, Static, demote, merge, residual, split

ACCESS = ("full", "shared", "pure")


class Signature(NamedTuple):
    name: str
    result: object
    changes: list
    """(before, after) for the receiver, then for each parameter."""


def programs():
    return st.randoms(use_true_random=True).map(program)


def program(random):
    world = World(random)
    members = {C: [f"{T} {f};" for f, T in world.own_fields[C]] for C in world.classes}
    for number in range(random.randint(1, 4)):
        signature = world.signature(f"m{number}")
        owner = signature.changes[0][0].cls
        for C in world.classes:
            if C is owner or (subclass(C, owner) and random.random() < 0.4):
                members[C].append(world.method(signature, C))
        world.signatures.append(signature)
    main = Block(world, {})
    main.statements(random.randint(5, 25))
    classes = [f"class {C} extends {C.parent} {{\n" + "\n".join(members[C]) + "\n}" for C in world.classes]
    return "\n".join([*classes, *main.lines, main.any_object()])


class World:
    def __init__(self, random):
        self.random = random
        parents = ["Object", *(f"K{random.randrange(n)}" for n in range(1, 5))]
        text = "".join(f"class K{n} extends {parent} {{ }}" for n, parent in enumerate(parents)) + "new Object()"
        table = ClassTable(parse(Source("tree", text)).classes).classes
        self.root, self.classes = table["Object"], [table[f"K{n}"] for n in range(5)]
        self.own_fields = {self.root: []}
        for n, C in enumerate(self.classes):
            # A field's class comes earlier than its owner, so that every class can be built.
            types = [
                demote(self.type_for(random.choice(self.classes[:n]))) for _ in range(random.randint(0, min(n, 2)))
            ]
            self.own_fields[C] = [(f"f{n}_{k}", T if random.random() < 0.7 else DYN) for k, T in enumerate(types)]
        self.signatures = []
        self.variables = 0

    def fields(self, C):
        return (self.fields(C.parent) if C.parent else []) + self.own_fields[C]

    def above(self, C):
        return [D for D in (self.root, *self.classes) if subclass(C, D)]

    def below(self, D):
        return [C for C in self.classes if subclass(C, D)]

    def type_for(self, C):
        return Static(Permission(self.random.choice(ACCESS), self.random.choice(self.above(C))), C)

    def any_type(self):
        return DYN if self.random.random() < 0.25 else self.type_for(self.random.choice(self.classes))

    def change(self, T):
        if T is not DYN and T.permission.access != "pure" and self.random.random() < 0.5:
            return T, Static(T.permission, self.random.choice(self.below(T.permission.guarantee)))
        return T, self.random.choice((demote(T), demote(residual(T)), DYN))

    def signature(self, name):
        inputs = [self.type_for(self.random.choice(self.classes))]
        inputs += [self.any_type() for _ in range(self.random.randint(0, 2))]
        return Signature(name, self.random.choice((VOID, self.any_type())), [self.change(T) for T in inputs])

    def method(self, signature, C):
        (before, after), *parameters = signature.changes
        changes = {"this": (Static(before.permission, C), after)} | {f"p{n}": c for n, c in enumerate(parameters)}
        body = Block(self, {x: T for x, (T, _) in changes.items()})
        body.statements(self.random.randint(0, 3))
        for x, (_, T) in changes.items():
            body.arrive_at(x, T, avoid=changes)
        wanted = DYN if signature.result is VOID else signature.result
        result = body.obtain(wanted, avoid=changes)
        (_, receiver), *written = [(x, f"{T1} >> {T2}") for x, (T1, T2) in changes.items()]
        header = f"{signature.result} {signature.name}({', '.join(f'{c} {x}' for x, c in written)}) [{receiver}]"
        last = f"assert<Dyn>({result})" if signature.result is VOID else result
        return "\n".join([header + " { return", *body.lines, last, "}"])


class Block:
    """A chain of bindings in the making, with its Δ."""

    def __init__(self, world, delta):
        self.world, self.random, self.delta = world, world.random, delta
        self.lines = []

    def statements(self, count):
        forms = (
            self.allocate,
            self.alias,
            self.read,
            self.swap,
            self.update,
            self.call,
            self.call,
            self.cast,
            self.hold,
        )
        for _ in range(count):
            self.random.choice(forms)()

    def bind(self, expression, T, ascription=""):
        self.world.variables += 1
        x = f"x{self.world.variables}"
        self.lines.append(f"let {x}{ascription} = {expression} in")
        self.delta[x] = T
        return x

    def bind_as(self, y, T):
        self.take(y, T)
        return self.bind(y, T, f" : {T}")

    def result(self, expression, T):
        if self.random.random() < 0.3:
            self.lines.append(expression + ";")
        elif T is not VOID and self.random.random() < 0.3:
            self.bind(expression, DYN, " : Dyn")
        else:
            self.bind(expression, T)

    def take(self, y, T):
        self.delta[y] = split(self.delta[y], T) or DYN

    def demote(self):
        self.delta.update({x: demote(T) for x, T in self.delta.items()})

    def pick(self, suits, avoid=()):
        xs = [x for x, T in self.delta.items() if T is not VOID and x not in avoid and suits(T)]
        return self.random.choice(xs) if xs else None

    def any_object(self):
        return self.pick(lambda T: True) or self.build(self.world.classes[0])

    def obtain(self, T, avoid=()):
        """A variable that checks against T; now and then a `Dyn` one, which may not live up to it."""
        lenient = self.random.random() < 0.05
        x = self.pick(lambda U: split(U, T) or (lenient and U is DYN), avoid) if self.random.random() < 0.7 else None
        return x or self.build(self.world.classes[0] if T is DYN else T.cls, avoid)

    def operands(self, types, avoid):
        ys = []
        for T in types:
            ys.append(self.obtain(T, [*avoid, *ys]))
        return ys

    def field_operands(self, C, avoid):
        types = [T for _, T in self.world.fields(C)]
        ys = self.operands(types, avoid)
        for y, T in zip(ys, types, strict=True):
            self.take(y, T)
        return ", ".join(ys)

    def build(self, C, avoid=()):
        return self.bind(f"new {C}({self.field_operands(C, avoid)})", Static(Permission("full", self.world.root), C))

    def dynamic(self, x):
        """A `Dyn` alias, which x usually makes room for."""
        if self.random.random() < 0.9:
            self.assertion(x, DYN)
        return self.bind_as(x, DYN)

    def assertion(self, x, T):
        self.lines.append(f"assert<{T}>({x});")
        self.delta[x] = T

    def allocate(self):
        self.build(self.random.choice(self.world.classes))

    def alias(self):
        x = self.any_object()
        if self.random.random() < 0.3:
            T, self.delta[x] = self.delta[x], residual(self.delta[x])
            self.bind(x, T)
        else:
            self.bind_as(x, self.part_of(self.delta[x]))

    def part_of(self, T):
        if T is DYN:
            return DYN
        parts = [self.world.type_for(self.random.choice(self.world.above(T.cls))) for _ in range(4)]
        return next((part for part in parts if split(T, part)), DYN)

    def cast(self):
        x = self.any_object()
        T = self.delta[x]
        if self.random.random() < 0.7:
            self.assertion(x, self.part_of(T))
        else:
            self.assertion(x, self.world.type_for(self.world.classes[0] if T is DYN else T.cls))

    def with_field(self, suits):
        x = self.pick(lambda T: T is not DYN and self.world.fields(T.cls) and suits(T))
        return (x, *self.random.choice(self.world.fields(self.delta[x].cls))) if x else (None, None, None)

    def read(self):
        x, f, T = self.with_field(lambda T: True)
        if x and self.random.random() < 0.3:
            self.result(f"{self.bind_as(x, DYN)}.{f}", DYN)
        elif x:
            self.result(f"{x}.{f}", residual(T))

    def swap(self):
        x, f, T = self.with_field(writes)
        if x and self.random.random() < 0.4:
            y = self.dynamic(self.obtain(T, [x]))
            self.result(f"{self.dynamic(x)}.{f} :=: {y}", DYN)
        elif x:
            y = self.obtain(T, [x])
            self.take(y, T)
            self.result(f"{x}.{f} :=: {y}", T)

    def update(self):
        if x := self.pick(writes):
            C = self.random.choice(self.world.below(self.delta[x].permission.guarantee))
            self.become(self.dynamic(x) if self.random.random() < 0.4 else x, C)

    def become(self, x, C, avoid=()):
        self.lines.append(f"{x} <- {C}({self.field_operands(C, [x, *avoid])});")
        self.demote()
        if self.delta[x] is not DYN:
            self.delta[x] = Static(self.delta[x].permission, C)

    def arrive_at(self, x, T, avoid):
        U = self.delta[x]
        if split(demote(U), T):
            return
        if writes(U) and subclass(T.cls, U.permission.guarantee) and T.cls.parent:
            self.become(x, T.cls, avoid)
        self.assertion(x, DYN)  # the exit coercion then checks it

    def call(self):
        if not self.world.signatures:
            return
        m, result, changes = self.random.choice(self.world.signatures)
        C = self.random.choice(self.world.below(changes[0][0].cls))
        x = self.pick(lambda T: split(T, changes[0][0])) or self.build(C)
        ys = self.operands([T for T, _ in changes[1:]], [x])
        if self.random.random() < 0.35:
            x, result, changes = self.dynamic(x), DYN, [(DYN, DYN)] * len(changes)
        self.demote()
        self.delta.update({y: T for y, (_, T) in zip((x, *ys), changes, strict=True)})
        self.result(f"{x}.{m}({', '.join(ys)})", result)

    def hold(self):
        x = self.any_object()
        held = self.part_of(self.delta[x])
        inner = Block(self.world, {**self.delta, x: split(self.delta[x], held)})
        inner.statements(self.random.randint(0, 3))
        last = inner.bind_as(inner.any_object(), DYN)
        if merged := merge(demote(held), inner.delta[x]):
            self.delta.update({y: inner.delta[y] for y in self.delta} | {x: merged})
            self.result("\n".join([f"hold[{x} : {held}](", *inner.lines, last + ")"]), DYN)


def writes(T):
    return T is not DYN and T.permission.access != "pure"
