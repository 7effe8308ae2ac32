"""Long programs, deep stacks and large heaps."""

import pytest

from gvdebug import View, walk
from gvdebug.languages.jrw import statics
from tests.helpers import run, start


def test_a_deep_path_shows_only_its_innermost_levels():
    session = run("jrw", "class A { A m() { return this.m(); } } return new A().m();", max_steps=30_000)
    view = View(session)
    assert len(view.frames) > 7_000
    assert len(list(walk([view.derivation]))) < 200


LONG = {
    "statements": ("A x;" + "x = x;\n" * 20_000, "void"),
    "declarations": ("".join(f"A x{k} = new A();\n" for k in range(3_000)) + "return x2999;", "A#3000"),
    "namesakes": ("A x;" * 3_000 + "return /*@ x @*/ null;", "null"),
    "else-ifs": ("if (null == new A()) skip; else " * 500 + "return new A();", "A#501"),
    "reads": ("A a = new A(); a.f = a; return a" + ".f" * 3_000 + ";", "A#1"),
    "subclasses": ("".join(f"class A{k + 1} extends A{k or ''} {{ }}" for k in range(2_000)), "void"),
}


@pytest.mark.parametrize("name", LONG)
def test_long_is_not_deep(name):
    text, result = LONG[name]
    session = run("jrw", "class A { A f; }" + text)
    assert session.value("return") == result
    assert session.program.verdict.accepted
    session.execute(f"goto {session.position // 2}")
    view = View(session)
    assert 0 < len(list(walk([view.derivation]))) < 400
    assert 0 < len(list(walk(view.static_derivation(1)))) < 400
    assert len(view.permissions[0].children) == len(view.frames[0].slots())


def test_a_choice_is_listed_with_its_type_before_the_program_is_typed(monkeypatch):
    monkeypatch.delattr(statics.Typing, "_roots")
    session = start("jrw", "class A { A f; A m(A x) { A y; return /*@ y.f | x | null | z @*/ this; } }")
    _, choices = View(session).permissions
    assert [row.text for row in choices.children] == ["1. y.f : A", "2. x : A", "3. null : ⊤", "4. z : ?"]
