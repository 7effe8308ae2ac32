"""Well-typed `.vl` programs that end, for Hypothesis.

A program is a list of lines, with one statement or one conjunct on each and every variable declared first. So any
statement or conjunct can be left out: `accepted` does that to those that the verifier rejects, which leaves programs
that are as close to being wrong as the verifier allows, and `weakened` does it to a contract.
"""

import random
from typing import NamedTuple

from hypothesis import strategies as st

from tests.helpers import check

PREDICATES = {
    "cell(C c)": ["acc(c.f)", "c.f >= 0"],
    "pair(C c, C d)": ["acc(c.f)", "acc(d.f)", "c.f <= d.f"],
    "list(C c)": ["if (c = null) true else acc(c.n) * list(c.n)"],
}


class Line(NamedTuple):
    text: str
    contract: int | None = None
    """Shared by the lines of one contract clause, invariant or predicate body."""
    instead: str | None = ""
    """What takes its place if it is rejected. `None` for the head of a contract."""


def text_of(lines):
    return "\n".join(line.text for line in lines) + "\n"


class _Writer:
    def __init__(self, source, gradual, branching):
        self.random = source
        self.gradual = gradual
        self.branching = branching
        self.lines = []
        self.methods = []
        self.loops = 0
        self.objects, self.numbers, self.locals = [], [], ("", "")

    def pick(self, *options):
        return self.random.choice(options)

    def chance(self, percent):
        return self.random.randrange(100) >= 100 - percent

    def write(self, *texts):
        self.lines += map(Line, texts)

    def object(self):
        return self.pick(*self.objects) + ".n" * self.chance(12)

    def number(self, depth=1):
        if depth and self.chance(30):
            left, right = self.number(depth - 1), self.number(0)
            return self.pick(f"{left} + {right}", f"{left} - {right}", f"{left} / 2", f"{left} % 3", f"6 / {right}")
        return self.pick(str(self.random.randrange(3)), self.pick(*self.numbers), f"{self.object()}.f")

    def test(self, depth=1):
        if depth and self.chance(15):
            return f"({self.test(0)} {self.pick('&&', '||')} {self.test(0)})"
        if self.chance(35):
            return f"{self.object()} {self.pick('=', '!=', '!=')} {self.pick(self.object(), 'null')}"
        return f"{self.number()} {self.pick('=', '!=', '<', '<=', '>=')} {self.number(0)}"

    def instance(self):
        return self.pick(*2 * [f"cell({self.object()})"], f"list({self.object()})", self.pair())

    def pair(self):
        return f"pair({self.object()}, {self.object()})"

    def permission(self):
        return self.instance() if self.chance(20) else f"acc({self.object()}.{self.pick('f', 'f', 'n')})"

    def conjunct(self):
        if self.chance(10):
            return f"(if ({self.test(0)}) {self.permission()} else {self.pick('true', self.test(0))})"
        if self.chance(8):
            c = self.object()
            return f"(unfolding cell({c}) in {c}.f {self.pick('=', '>=')} {self.number(0)})"
        return self.permission() if self.chance(35) else self.test()

    def contract(self, keyword, permissions):
        number = len(self.lines)
        self.lines.append(Line(f"{keyword} {'?' if self.gradual and self.chance(45) else 'true'};", number, None))
        conjuncts = permissions + [self.conjunct() for _ in range(self.pick(0, 0, 1, 2))]
        self.lines += [Line(f"{keyword} {each};", number) for each in conjuncts]

    def footprint(self):
        return [f"acc({x}.{f})" for x in self.objects for f in "fn" if self.chance(55 if f == "f" else 25)]

    def block(self, size, depth):
        for _ in range(size):
            if depth and self.chance(self.branching):
                self.loop(depth) if self.chance(20) else self.branch(depth)
            else:
                self.write(*self.statements())

    def statements(self):
        o, k = self.locals
        kind = self.pick("write", "write", "write", "call", "call", "call", "assign", "assert", "assert", "other")
        if kind == "call" and self.methods:
            return self.call(self.pick(*self.methods))
        if kind == "write":
            x = self.object()
            return [
                self.pick(*2 * [f"{x}.f := {self.number()};"], f"{x}.f := {x}.f + 1;", f"{x}.n := {self.object()};")
            ]
        if kind == "assert":
            return [f"assert {' * '.join(self.conjunct() for _ in range(self.pick(1, 1, 2)))};"]
        if kind == "other":
            x, instance = self.object(), self.instance()
            return self.pick(
                [f"{x}.f := 1;", f"fold cell({x});"],
                [f"fold {instance};", *self.statements(), f"unfold {instance};"],
                ["fold list(null);", f"{x}.n := null;", f"fold list({x});"],
                [f"unfold {instance};"],
                [f"release {self.permission()};"],
            )
        return [self.pick(f"{k} := {self.number()};", f"{o} := {self.object()};", f"{o} := new C;")]

    def call(self, method):
        x, k = self.object(), self.locals[1]
        call = method.format(x, self.object(), self.number(0))
        # To keep what a field held and then claim it again asks the verifier what a call leaves alone.
        return [f"{k} := {x}.f;", f"{call};", f"assert {x}.f = {k};"] if self.chance(60) else [f"{k} := {call};"]

    def branch(self, depth):
        self.lines.append(Line(f"if ({self.test()}) {{", instead=f"if ({self.pick(*self.numbers)} > 0) {{"))
        self.block(self.pick(1, 2), depth - 1)
        self.write("} else {")
        self.block(self.pick(0, 1), depth - 1)
        self.write("}")

    def loop(self, depth):
        self.loops += 1
        i = f"i{self.loops}"
        self.write(f"int {i} := 0;")
        self.lines.append(Line(f"while ({i} < 2)", instead="loop"))
        self.contract("invariant", self.footprint())
        self.write("{")
        self.block(self.pick(1, 2, 3), depth - 1)
        self.write(f"{i} := {i} + 1; }}")

    def method(self, in_class):
        name, first = f"m{len(self.methods)}", "this" if in_class else "a"
        self.objects, self.numbers = [first, "b"], ["x"]
        self.write(f"int {name}({'C a, ' * (not in_class)}C b, int x)")
        if not (self.gradual and self.chance(30)):
            permissions = self.footprint()
            self.contract("requires", permissions)
            self.numbers = ["x", "result"]
            self.contract("ensures", [each for each in permissions if self.chance(90)])
        self.write(f"{{ C o := {first}; int k := x;")
        self.objects, self.numbers, self.locals = [first, "b", "o"], ["x", "k"], ("o", "k")
        self.block(self.random.randrange(6), 2)
        if self.chance(50):
            self.write(f"{first}.f := {first}.f + 1;")
        self.write(f"return {self.number()};", "}")
        self.methods.append(f"{{0}}.{name}({{1}}, {{2}})" if in_class else f"{name}({{0}}, {{1}}, {{2}})")

    def program(self):
        for head, conjuncts in PREDICATES.items():
            number = len(self.lines)
            self.lines.append(Line(f"predicate {head} = true", number, None))
            self.lines += [Line(f"* ({each})", number) for each in conjuncts]
            self.write(";")
        self.write("class C { int f; C n;")
        for _ in range(self.pick(0, 1)):
            self.method(in_class=True)
        self.write("}")
        for _ in range(self.pick(1, 2)):
            self.method(in_class=False)
        self.write("C a := new C; C b := new C; C o := a; int k := 1;")
        self.write(f"a.f := {self.pick(0, 1, 2)}; b.f := 2; a.n := {self.pick('b', 'a', 'null')}; b.n := null;")
        self.objects, self.numbers, self.locals = ["a", "b", "o"], ["k"], ("o", "k")
        self.write(*self.call(self.methods[-1]))
        self.block(self.random.randrange(2, 8), 2)
        return self.lines


@st.composite
def programs(draw, gradual=None, branching=15):
    """With `gradual` false there is no `?`. `branching` is the share of statements that are `if`s or loops.

    Hypothesis draws only a seed, since its own choices favour programs that do nothing. `gvdebug shrink` cuts one down.
    """
    gradual = draw(st.booleans()) if gradual is None else gradual
    return _Writer(random.Random(draw(st.integers(0, 2**32))), gradual, branching).program()


def accepted(lines):
    """The program without the statements and conjuncts that the verifier rejects."""
    lines = list(lines)
    while errors := {
        each.span.line - 1 for each in check("vl", text_of(lines)).diagnostics if each.severity == "error"
    }:
        before = list(lines)
        for index in errors:
            _mend(lines, index)
        assert lines != before, text_of(lines)
    return lines


def _mend(lines, index):
    line = lines[index]
    if line.instead == "loop":  # the invariant fails on entry, so its last conjunct goes
        index = max(i for i, each in enumerate(lines) if each.contract == index + 1 and each.text)
    lines[index] = lines[index]._replace(text=lines[index].instead or "")


@st.composite
def weakened(draw, lines):
    """One contract clause, invariant or predicate body becomes `? *` some of its conjuncts. No line moves."""
    contract = draw(st.sampled_from([line.contract for line in lines if line.instead is None][::-1]))
    lines = list(lines)
    for index, line in enumerate(lines):
        if line.contract == contract and line.instead is None:
            lines[index] = line._replace(text=line.text.replace("true", "?"))
        elif line.contract == contract and draw(st.booleans()):
            lines[index] = line._replace(text="")
    return lines
