"""Causes, panes and the big-step tree."""

import gc

import pytest

from gvdebug import View, walk
from gvdebug.calculus import Mark
from gvdebug.languages.jrw.state import Instance, Trail
from tests.helpers import causes, derivation, outline, run, start

BOX = """\
class Box {
  Box item;
  Box clear() {
    this.item = null;
    return this;
  }
  Box pass(Box other) { return other; }
}
Box box = new Box();
"""


def test_a_null_receiver_leads_back_through_an_alias_to_the_literal():
    text = BOX + "box.item = box;\nBox alias = box.clear();\nBox got = box.item;\nBox idle = null;\nreturn got.clear();"
    story = run("jrw", text).why()
    assert [(cause.line, cause.message) for cause in story.causes] == [
        (12, "set got to null"),
        (4, "set Box#1.item to null"),
        (4, "evaluated the literal null"),
    ]


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("return box.item.item;", [9]),
        ("Box unset;\nunset.item = null;", [10]),
        ("return new Box().pass(\nbox.item).item;", [10, 9]),
        ("Box x = box;\nBox x in {\nreturn x.item; }", [11]),
        ("Box x;\nBox x in {\nx = box; }\nreturn x.item;", [10]),
    ],
)
def test_a_null_that_no_literal_made_leads_to_its_allocation_or_declaration(text, lines):
    assert causes(run("jrw", BOX + text)) == lines


def test_the_result_leads_back_through_branches_and_sequences():
    session = run("jrw", BOX + "Box other = new Box();\nif (box == other) skip; else { skip; return other; }")
    assert causes(session, "return") == [10, 10]


def test_a_stale_copy_is_explained():
    session = run("jrw", "class A { A f; A m() {\nthis.f = this; return f.f; } }\nreturn new A().m();")
    story = session.why()
    assert story.causes[0].message == "called A.m on A#1, copying f = null"
    assert "`this.f` is the field itself, and holds A#1" in story.help


def test_the_pane_shows_types_stale_copies_hidden_variables_and_the_choices():
    text = """\
class A { A f; A g; A m(A g) { this.f = this; A x in { A x in {
return /*@ g | null @*/ x; } } } }
return new A().m(new Object());"""
    session = start("jrw", text, rewrite=1)
    session.execute("until 2")
    rows = View(session).permissions
    assert outline(rows) == [
        "E, H ⊨ Γ (in A.m)",
        "  this = A#1   A ⊑ A",
        "  f = null   ⊤ ⊑ A (stale copy: this.f = A#1)",
        "  g = null   ⊤ ⊑ A (hidden copy)",
        "  g = Object#2   Object ⋢ A",
        "  x = null   ⊤ ⊑ A (hidden)",
        "  x = null   ⊤ ⊑ A",
        "Rewritings",
        "  1. g : A (applied, for x on line 2)",
        "  2. null : ⊤ (for x on line 2)",
    ]
    assert [row.mark for row in rows[0].children][2:5] == [Mark.DIM, Mark.FAILS, Mark.DIM]


def test_the_tree_grows_and_an_if_has_both_names_until_its_guard_decides():
    session = start("jrw", "if (null == null) return null; else skip;")
    session.execute("step 3")
    assert derivation(session) == [
        "SE-Iftt/SE-Ifff if (null == null) { return null; } else { skip; } ⇓ ?",
        "  EE-Null null ⇓ null",
        "  EE-Null null ⇓ ? (next step)",
    ]
    session.execute("goto end")
    assert derivation(session) == [
        "SE-Iftt if (null == null) { return null; } else { skip; } ⇓ null",
        "  EE-Null null ⇓ null",
        "  EE-Null null ⇓ null",
        "  null = null",
        "  SE-Ret return null; ⇓ null",
        "    EE-Null null ⇓ null",
    ]


def test_each_finished_node_leads_to_the_step_that_opened_it():
    session = run("jrw", BOX + "return box.pass(box.clear()).item;")
    nodes = [node for _, node in walk([View(session).derivation], unfold=True) if node.rule]
    assert len(nodes) == (session.position + 1) // 2
    for node in nodes:
        session.execute(f"goto {node.position}")
        assert session.span == node.span
        assert node.rule in session.rule


def reachable_nodes(state):
    seen, stack = set(), [state.K]
    while stack:
        each = stack.pop()
        if isinstance(each, tuple) and id(each) not in seen:
            seen.add(id(each))
            yield from [each] if isinstance(each, Instance | Trail) else []
            stack += gc.get_referents(each)


def test_a_state_keeps_no_finished_subtree():
    session = run("jrw", BOX + "return box" + ".clear()" * 500 + ";")
    assert len(list(reachable_nodes(session.state))) == 2
