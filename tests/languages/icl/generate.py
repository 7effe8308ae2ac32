"""Well-typed Core Ironclad programs, built from the type that is wanted down to the variables that give it.

A type is a tuple of its words: `("lptr", "ptr", "A")` is `lptr<ptr<A>>`.
"""

from random import Random

from hypothesis import strategies as st

CLASSES = ("A", "B", "C")


def programs(*, restricted=True):
    """With `restricted` off, a program may also break the premises that only restrict lifetimes."""
    return st.integers(0, 2**32).map(lambda seed: program(seed, restricted=restricted))


def program(seed, *, restricted=True):
    return _Generator(Random(seed), restricted).program()


def spell(τ):
    return "<".join(τ) + ">" * (len(τ) - 1)


class _Generator:
    def __init__(self, random, restricted):
        self.random, self.restricted = random, restricted
        # A class holds only later classes, so that none contains itself.
        self.fields = {C: {"p": ("ptr", C), "q": self.pointer("ptr")} for C in CLASSES}
        self.fields["A"]["b"], self.fields["B"]["c"] = ("B",), ("C",)
        if not restricted:
            self.fields["C"]["l"] = self.pointer("lptr")
        results = ("", "ptr", "ptr", "ref") if restricted else ("", "ptr", "ref", "lptr")
        self.methods = [
            (random.choice(CLASSES), f"m{index}", self.kind_of(results), self.kind_of(("", "ptr", "lptr", "ref")))
            for index in range(random.randint(3, 7))
        ]
        self.variables, self.callable = {}, []

    def pointer(self, kind):
        inner = self.random.choice(((), (), ("ptr",), ("lptr",))) if kind != "ptr" else ()
        return (kind, *inner, self.random.choice(CLASSES))

    def kind_of(self, kinds):
        kind = self.random.choice(kinds)
        return self.pointer(kind) if kind else (self.random.choice(CLASSES),)

    def program(self):
        members = {C: [f"{spell(τ)} {x};" for x, τ in self.fields[C].items()] for C in CLASSES}
        for index, (C, f, τ1, τ2) in enumerate(self.methods):
            # A method calls only earlier ones, so every run ends.
            self.callable = self.methods[:index]
            body = self.body({"this": ("lptr", C), "x": τ2}, 3)
            members[C].append(f"{spell(τ1)} {f}({spell(τ2)} x) {{\n{body}\nreturn {self.result(τ1)} }}")
        self.callable = self.methods
        structs = "".join(f"struct {C} {{\n" + "\n".join(members[C]) + "\n};\n" for C in CLASSES)
        cells = " ".join(f"ptr<{kind}<{C}>> ptr_{kind}_{C};" for kind in ("ptr", "lptr") for C in CLASSES)
        return f"{structs}struct Cells {{ {cells} }};\nvoid main() {{\n{self.body({}, 10)}\n}}\n"

    def body(self, passed, most):
        """There is a variable of each class and of each pointer to one. Other `ptr` types come from `Cells`."""
        locals_ = {f"{kind}{C}".lower(): (kind, C) if kind else (C,) for kind in ("", "ptr", "lptr") for C in CLASSES}
        locals_["deep"] = self.random.choice(("lptr", "ptr")), "ptr", self.random.choice(CLASSES)
        self.variables = {**passed, **locals_}
        lines = [f"{spell(τ)} {x};" for x, τ in locals_.items()]
        for C in CLASSES:
            x = C.lower()
            if self.random.random() < 0.9:
                lines.append(f"ptr{x} = new {C}(); {x}.p = ptr{x}; ptr{x}->p = ptr{x};")
            if self.random.random() < 0.85:
                lines.append(f"lptr{x} = {self.random.choice(('&', 'ptr'))}{x};")
        return "\n".join(lines + [f"{self.statement()};" for _ in range(self.random.randint(0, most))])

    def statement(self):
        if self.random.random() < 0.05:
            return self.random.choice(("skip", "skip", "skip", "error"))
        if self.variables.get("x", ())[1:2] == ("lptr",) and self.random.random() < 0.5:
            return f"*x = {self.expression(self.variables['x'][1:], 2)}"
        left = self.random.choice(("ptr", "lptr"))
        right = "lptr" if self.random.random() < (0.6 if left == "lptr" else 0.25) else "ptr"
        target = *self.random.choice(((), (), (), ("ptr",))), self.random.choice(CLASSES)
        return f"{self.expression((left, *target), 2, place=True)} = {self.expression((right, *target), 3, null=True)}"

    def result(self, τ1):
        if τ1[0] != "ref":
            return self.expression(τ1, 2, null=True)
        if not self.restricted:
            return self.expression(τ1[1:], 2)
        calls = [m for m in self.callable if m[2] == τ1]
        if calls:
            return f"*{self.call(self.random.choice(calls), 2)}"
        if self.variables["this"][1:] == τ1[1:]:
            return "*this"
        if self.variables["x"] == τ1:
            return "*x"
        return f"*{self.expression(('ptr', *τ1[1:]), 2)}"

    def expression(self, τ, fuel, *, null=False, place=False):
        """`null` says whether that literal may stand here; `place` favours what is worth assigning to."""
        ways = [lambda x=x: x for x, declared in self.variables.items() if declared == τ]
        ways += [
            lambda x=x: f"(*{x})" for x, declared in self.variables.items() if declared[1:] == τ and x != "deep"
        ] * 2
        if fuel > 0:
            fields = [(C, x) for C in CLASSES for x, declared in self.fields[C].items() if declared == τ]
            ways += [lambda C=C, x=x: f"{self.expression((C,), fuel - 1)}.{x}" for C, x in fields if x != "q" or place]
            ways += [lambda m=m: self.call(m, fuel) for m in self.callable if m[2] == τ] * 2
            ways += [lambda m=m: f"(*{self.call(m, fuel)})" for m in self.callable if m[2] == ("ref", *τ)] * 2
        if τ[0] == "lptr" and not (place and ways):
            ways.append(lambda: f"(&{self.expression(τ[1:], fuel - 1)})")
        if τ[0] == "ptr" and len(τ) == 2 and not place:
            ways.append(lambda: f"new {τ[1]}()")
        if τ[0] == "ptr" and null:
            ways.append(lambda: "null")
        return self.random.choice(ways)() if ways else f"new Cells()->{'_'.join(τ)}"

    def call(self, method, fuel):
        C, f, _, τ2 = method
        argument = self.expression(τ2[1:] if τ2[0] == "ref" else τ2, fuel - 1, null=True)
        return f"{self.expression((C,), fuel - 1)}.{f}({argument})"
