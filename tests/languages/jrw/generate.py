"""Well-typed programs with inheritance, overriding, recursion, hiding, early returns and both kinds of annotation."""

from typing import NamedTuple

from hypothesis import strategies as st

VARIABLES = ("x", "y", "z")


class Signature(NamedTuple):
    name: str
    parameters: tuple[str, ...]
    result: str


class Scope(NamedTuple):
    variables: dict[str, str]
    result: str | None
    """What a `return` must give; `None` in a constructor."""
    in_choice: bool = False


class Generator:
    def __init__(self, random):
        self.random = random
        self.parent = {}
        for number in range(random.randint(2, 4)):
            self.parent[f"C{number}"] = random.choice(["Object", *self.parent])
        self.classes = list(self.parent)
        self.own_fields = {C: {f"f{C}{k}": self.any_class() for k in range(random.randint(0, 2))} for C in self.classes}
        self.own_methods = {
            C: [Signature(f"m{C}{k}", self.parameter_types(), self.any_class()) for k in range(random.randint(1, 2))]
            for C in self.classes
        }
        self.constructors = {C: self.parameter_types() for C in self.classes if random.random() < 0.6}

    def any_class(self):
        return self.random.choice(self.classes)

    def parameter_types(self):
        return tuple(self.any_class() for _ in range(self.random.randint(0, 2)))

    def ancestors(self, C):
        return [] if C == "Object" else [C, *self.ancestors(self.parent[C])]

    def is_below(self, C, D):
        return D == "Object" or D in self.ancestors(C)

    def subclass(self, D):
        return self.random.choice([C for C in self.classes if self.is_below(C, D)])

    def fields(self, C):
        return {f: τ for D in self.ancestors(C) for f, τ in self.own_fields[D].items()}

    def program(self):
        main = Scope({}, "Object")
        declarations = []
        for x in VARIABLES:
            C = self.any_class()
            main = main._replace(variables={**main.variables, x: C})
            declarations.append(f"{C} {x} = {self.new(main, self.subclass(C), 1)};")
        return "\n".join([*map(self.declaration, self.classes), *declarations, self.statements(main, 2, 6)])

    def declaration(self, C):
        members = [f"{τ} {f};" for f, τ in self.own_fields[C].items()]
        if C in self.constructors:
            head, scope = self.head(C, self.constructors[C], None)
            writes = [f"this.{f} = {self.atom(scope, τ)};" for f, τ in self.fields(C).items()]
            members.append(f"{C}({head}) {{ {' '.join(writes)} }}")
        inherited = [each for D in self.ancestors(self.parent[C]) for each in self.own_methods[D]]
        for method in self.own_methods[C] + [each for each in inherited if self.random.random() < 0.4]:
            head, scope = self.head(C, method.parameters, method.result)
            body = f"{self.statements(scope, 1, 2)} return {self.expression(scope, method.result, 1)};"
            members.append(f"{method.result} {method.name}({head}) {{ {body} }}")
        return f"class {C} extends {self.parent[C]} {{\n  " + "\n  ".join(members) + "\n}"

    def head(self, C, types, result):
        parameters = dict(zip(VARIABLES, types, strict=False))
        scope = Scope({"this": C, **self.fields(C), **parameters}, result)
        return ", ".join(f"{τ} {x}" for x, τ in parameters.items()), scope

    def statements(self, scope, depth, most):
        return " ".join(self.statement(scope, depth) for _ in range(self.random.randint(most // 2, most)))

    def statement(self, scope, depth):
        kinds = ["assign", "assign", "write", "write", "skip"] + ["if", "block", "annotated"] * bool(depth)
        kind = self.random.choice(kinds)
        assignable = [x for x in scope.variables if x != "this"]
        C = self.any_class()
        if kind == "assign" and assignable:
            x = self.random.choice(assignable)
            return f"{x} = {self.expression(scope, scope.variables[x], 2)};"
        if kind == "write" and self.fields(C):
            f, τ = self.random.choice(list(self.fields(C).items()))
            return f"{self.receiver(scope, C, 1)}.{f} = {self.expression(scope, τ, 1)};"
        if kind == "if":
            guard = f"{self.expression(scope, 'Object', 1)} == {self.atom(scope, 'Object')}"
            early = f"return {self.expression(scope, scope.result, 1)};" if self.random.random() < 0.4 else ""
            branches = [self.statements(scope, depth - 1, 2) for _ in range(2)]
            return f"if ({guard}) {{ {branches[0]} {early} }} else {{ {branches[1]} }}"
        if kind == "block":
            x = self.random.choice([*VARIABLES, *assignable])
            inner = scope._replace(variables={**scope.variables, x: C})
            return f"{C} {x} in {{ {x} = {self.new(inner, C, 1)}; {self.statements(inner, depth - 1, 2)} }}"
        if kind == "annotated" and not scope.in_choice:
            other = self.statement(scope._replace(in_choice=True), depth - 1)
            choice = self.random.choice([other, f"_; {other}", "_; _;", f"{C} fresh; _;"])
            return f"/*@ {choice} @*/ {self.statement(scope, depth - 1)}"
        return "skip;"

    def expression(self, scope, τ, depth):
        """One whose least type is ⊑ τ."""
        kind = self.random.choice(["atom", "new", "read", "call", "call", "cast", "annotated"]) if depth else "atom"
        fields = [(C, f) for C in self.classes for f, σ in self.own_fields[C].items() if self.is_below(σ, τ)]
        methods = [(C, m) for C in self.classes for m in self.own_methods[C] if self.is_below(m.result, τ)]
        if kind == "new":
            return self.new(scope, self.subclass(τ), depth)
        if kind == "read" and fields:
            C, f = self.random.choice(fields)
            return f"{self.receiver(scope, C, depth)}.{f}"
        if kind == "call" and methods:
            C, m = self.random.choice(methods)
            return f"{self.receiver(scope, C, depth)}.{m.name}({self.arguments(scope, m.parameters, depth)})"
        if kind == "cast":
            return f"({τ}) {self.receiver(scope, τ, depth)}"
        if kind == "annotated" and not scope.in_choice:
            other = self.expression(scope._replace(in_choice=True), τ, depth - 1)
            return f"/*@ {other} | ({τ}) _ @*/ {self.expression(scope, τ, depth - 1)}"
        return self.atom(scope, τ)

    def atom(self, scope, τ):
        return self.random.choice([x for x, σ in scope.variables.items() if self.is_below(σ, τ)] * 4 + ["null"])

    def receiver(self, scope, C, depth):
        """Never of type ⊤, and seldom null, so that runs get somewhere."""
        x = self.atom(scope, C)
        return x if x != "null" and self.random.random() < 0.6 else self.new(scope, self.subclass(C), depth)

    def new(self, scope, C, depth):
        return f"new {C}({self.arguments(scope, self.constructors.get(C, ()), depth)})"

    def arguments(self, scope, types, depth):
        return ", ".join(self.expression(scope, τ, max(0, depth - 1)) for τ in types)


def programs():
    return st.randoms(use_true_random=True).map(lambda random: Generator(random).program())
