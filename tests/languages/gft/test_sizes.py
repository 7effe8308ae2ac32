"""Long programs, deep stacks and large heaps."""

from gvdebug import View
from gvdebug.collector import collector_paused
from tests import helpers


def drawn(session):
    view = View(session)
    assert view.listing.lines[view.listing.current].text
    assert view.stack[0].children[-1].text
    assert view.permissions[-1].text
    assert view.derivation.text
    return view


@collector_paused()
def test_twenty_thousand_statements():
    session = helpers.start("gft", "let x = new Object() in\n" + "assert<Dyn>(x);\n" * 20_000 + "x")
    session.execute("goto 40000")
    assert drawn(session).static_derivation(20_000)[1].rule == "let=>"
    session.execute("goto end")
    assert session.position == 2 + 20_000 * 6 + 5


def test_two_thousand_lets_of_one_name_that_all_hold_a_permission():
    session = helpers.start("gft", "let x : pure(Object) Object = new Object() in " + "let x = x in " * 2000 + "x")
    session.execute("goto 4006")
    assert drawn(session).permissions[-1].text == "Object#1  [pure(Object) × 2,001]"
    assert session.program.translation().count("release") == 2001


def test_lets_nested_in_their_bound_expressions():
    session = helpers.start("gft", "let x = " * 2000 + "new Object()" + " in x" * 2000)
    session.execute("step 2")
    assert drawn(session).static_derivation(1)[1].rule == "PG-ok"
    session.execute("goto end")
    assert session.value("result") == "Object#1"


def test_a_chain_of_two_thousand_classes():
    classes = "".join(f"class K{n + 1} extends K{n} {{ }} " for n in range(2000))
    text = classes + "class K0 extends Object { } let d : Dyn = new K2000() in d <- Object(); d"
    assert helpers.run("gft", text).value("result") == "Object#1"


def test_a_deep_stack_whose_every_frame_holds_a_permission():
    text = "class A extends Object { Dyn m() [pure(A) A] { return let me = this in me.m() } } let a = new A() in a.m()"
    session = helpers.start("gft", text)
    session.execute("goto 100001")
    (holders,) = drawn(session).permissions[-1].children
    assert (holders.text, holders.folded) == ("pure(A)  20,001 holders", True)
