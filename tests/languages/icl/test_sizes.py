"""Long programs, deep stacks, large heaps and objects that are exponential in their source."""

from itertools import islice

import pytest

from gvdebug import View, walk
from tests.helpers import check, errors, run, start

NODE = "struct N { ptr<N> next; };"


def screen(rows):
    return [node.text for _, node in islice(walk(rows), 60)]


def doubling(levels, main):
    classes = "".join(f"struct D{k + 1} {{ D{k} l; D{k} r; }};\n" for k in range(levels))
    return f"struct D0 {{ ptr<D0> p; }};\n{classes}void main() {{ {main} }}"


def nested(levels, main):
    classes = "".join(f"struct D{k} {{ D{k + 1} d; }};" for k in range(levels))
    return f"{classes} struct D{levels} {{ ptr<D0> p; }}; void main() {{ {main} }}"


def test_twenty_thousand_statements():
    session = run("icl", NODE + "void main() { ptr<N> p;\n" + "p = new N();\n" * 20_000 + "}")
    assert (session.position, session.value("p")) == (80_000, "N#20000")
    view = View(session)
    assert view.permissions[0].children[-1].text == "$20000^1  ptr  → N#20000  0 ≤ 0"
    assert view.permissions[1].children[-1].note == "points nowhere"
    assert view.static_derivation(15_000)[0].text == "Ψ ⊢ p = new N() ok"


@pytest.mark.parametrize(("e", "steps"), [("*&" * 2000 + "p", 4000), ("p" + "->next" * 3000, 6000)], ids=["*&", "->"])
def test_a_long_expression(e, steps):
    text = NODE + f"void main() {{ ptr<N> p; p = new N(); p->next = p; p = {e} }}"
    session = run("icl", text)
    assert (session.status, session.position, session.value("p")) == ("finished", steps + 14, "N#1")
    session.execute("goto 20")
    view = View(session)
    assert max(map(len, screen([view.derivation]) + screen(view.static_derivation(1)))) < 200


def test_a_type_may_be_as_deep_as_an_expression():
    (diagnostic,) = check("icl", NODE + f"void main() {{ N n; n = {'&' * 5000}n }}").diagnostics
    assert len(diagnostic.message) < 200


def test_endless_recursion_reaches_the_limit_on_frames():
    session = run("icl", "struct C { C f(C x) { return x.f(x) } }; void main() { C c; null = &c.f(c) }")
    view = View(session)
    assert session.limit.which == "frames"
    assert screen(view.permissions)[1] == "this^200000  lptr  → x^199999  199999 ≤ 200000"
    assert screen([view.derivation])[1] == "⋮ the 199,998 outer frames"


@pytest.mark.parametrize("main", ["D60 d;", "null = new D60()", "D14 a; D14 b; D14 c;"])
def test_too_many_locations_are_refused(main):
    assert errors("icl", doubling(60, main)) == [("AUX_DEFAULT_CLASS", 62)]


def test_a_huge_class_is_harmless_until_it_is_made():
    session = run("icl", doubling(60, f"ptr<D60> p; D12 d; d{'.r' * 12}.p = new D0()"), monitor=True)
    assert (session.status, session.value(f"d{'.r' * 12}.p")) == ("finished", "D0#1")
    assert screen(View(session).permissions)[1].endswith("r.p  ptr  → D0#1  0 ≤ 0")


def test_a_long_chain_of_classes():
    path = "x" + ".d" * 3000 + ".p"
    assert run("icl", nested(3000, f"D0 x; {path} = new D0()"), monitor=True).value(path) == "D0#1"
    assert start("icl", nested(10_000, "ptr<D0> p;")).status == "finished"
    assert errors("icl", nested(5000, "D0 x;")) == [("AUX_DEFAULT_CLASS", 1)]
