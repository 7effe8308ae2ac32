"""Running programs: step counts, values, failures and what follows them."""

import pytest

from gvdebug import View
from tests.helpers import rules_fired, run, start

CELL = """struct Cell {
  ptr<Cell> next;
  ptr<Cell> set(lptr<Cell> to) { this->next = to; return this->next }
  Cell copy(Cell original) { this->next = null; return original }
  ref<Cell> same(ref<Cell> it) { return *it }
  ptr<Cell> leak(ref<lptr<Cell>> out) { Cell mine; *out = &mine; return null }
  ptr<Cell> quit(ptr<Cell> x) { skip; error; return x }
};
void main() { Cell a; Cell b; ptr<Cell> p; lptr<Cell> l;
"""


def main(statements):
    return CELL + statements + "\n}"


def rules(session):
    """The rules from here to the very end, without their common prefix."""
    return [rule.split("_", 2)[2] for rule in rules_fired(session)]


@pytest.mark.parametrize(
    ("statements", "fired"),
    [
        ("", ""),
        ("skip", "SEQ_SKIP"),
        ("p = null", "VAR NULL ASSIGN_PTR_PTR SEQ_SKIP"),
        ("l = new Cell()", "VAR NEW ASSIGN_LPTR_PTR SEQ_SKIP"),
        ("a.next = l", "VAR FLD VAR ASSIGN_PTR_LPTR_NULL SEQ_SKIP"),
        ("l = l", "VAR VAR ASSIGN_LPTR_LPTR_NULL SEQ_SKIP"),
        ("p = &*new Cell()", "VAR NEW DEREF_PTR ADDR ASSIGN_PTR_LPTR SEQ_SKIP"),
        ("l = &*a.same(b)", "VAR VAR VAR METH_REF VAR DEREF_REF BODY_RET_REF DEREF_REF ADDR ASSIGN_LPTR_LPTR SEQ_SKIP"),
        (
            "p = a.copy(b).next",
            "VAR VAR VAR METH VAR DEREF_LPTR FLD NULL ASSIGN_PTR_PTR VAR BODY_RET FLD ASSIGN_PTR_PTR SEQ_SKIP",
        ),
    ],
)
def test_the_steps_of_a_statement(statements, fired):
    assert rules(start("icl", main(statements))) == fired.split()
    session = run("icl", main(statements))
    assert (session.status, session.position) == ("finished", len(fired.split()))


@pytest.mark.parametrize(
    ("statements", "values"),
    [
        ("l = &a", {"a": "a^1", "l": "a^1", "l.next": "null", "l.next.next": None, "a.other": None, "q": None}),
        ("null = new Cell(); p = new Cell(); p->next = p", {"p.next.next": "Cell#2", "Cell#1.next": "null"}),
        ("a.next = new Cell(); l = &a.copy(a)", {"a.next": "null", "l": "$2^1", "l.next": "Cell#1"}),
        ("a.same(b)->next = new Cell()", {"a.next": "null", "b.next": "Cell#1"}),
    ],
)
def test_values(statements, values):
    session = run("icl", main(statements))
    assert {path: session.value(path) for path in values} == values


def test_a_path_follows_any_chain_of_pointers_to_an_object():
    text = """struct Inner { ptr<Inner> p; }; struct Outer { Inner inner; };
        void main() { lptr<ptr<Inner>> slot; ptr<Outer> o; o = new Outer(); slot = &o->inner.p; *slot = &o->inner }"""
    session = run("icl", text)
    assert (session.value("slot"), session.value("slot.p.p")) == ("Outer#1@inner.p", "Outer#1@inner")


@pytest.mark.parametrize(
    ("statements", "rule", "place", "propagation"),
    [
        ("p = &a", "EVAL_STMT_ASSIGN_PTR_LPTR_ERR", (10, 3), "SEQ_ERROR"),
        ("p = a.set(&b)", "EVAL_STMT_ASSIGN_PTR_LPTR_ERR", (3, 45), "BODY_ERR1 ASSIGN_ERR2 SEQ_ERROR"),
        ("a.leak(l) = p", "EVAL_STMT_ASSIGN_LPTR_LPTR_ERR", (6, 57), "BODY_ERR1 ASSIGN_ERR1 SEQ_ERROR"),
        ("p = *&p->next", "EVAL_EXP_DEREF_PTR_NULL", (10, 8), "FLD_ERR ADDR_ERROR DEREF_ERROR ASSIGN_ERR2 SEQ_ERROR"),
        ("p = a.quit(l->quit(p))", "EVAL_EXP_DEREF_LPTR_NULL", (10, 13), "METH_ERR1 METH_ERR2 ASSIGN_ERR2 SEQ_ERROR"),
        ("ref<Cell> r; l = &*r", "EVAL_EXP_DEREF_REF_NULL", (10, 19), "ADDR_ERROR ASSIGN_ERR2 SEQ_ERROR"),
        ("p = a.quit(p)", "EVAL_EXP_BODY_ERR1", (7, 39), "ASSIGN_ERR2 SEQ_ERROR"),
        ("skip; error", "EVAL_STMT_SEQ_ERROR", (10, 7), ""),
    ],
)
def test_a_failure_and_the_steps_that_pass_it_on(statements, rule, place, propagation):
    session = run("icl", main(statements))
    failure, store = session.failure, session.state[4]
    assert (session.status, failure.rule, failure.span[2:]) == ("failed", rule, place)
    assert session.program.is_check(session.state)
    assert rules(session)[1:] == propagation.split()
    assert session.failure is failure
    assert session.state[4] is store


def test_an_error_pops_no_frame():
    session = run("icl", main("p = a.set(&b)"))
    session.execute("step 3")
    assert not session.program.is_check(session.state)
    assert [(frame.name, frame.span.line) for frame in View(session).frames] == [("Cell.set", 3), ("main", 10)]
    assert session.value("to") == "b^1"


def test_a_returned_object_is_checked_for_pointers_into_the_frame():
    text = """struct View { lptr<View> kept; lptr<View> lost;
        View make(lptr<View> old) { View v; v.kept = old; v.lost = &v;
          return v }
        };
        void main() { View v; v.kept = v.make(&v).kept }"""
    session = run("icl", text)
    assert (session.failure.rule, session.failure.span.line) == ("EVAL_EXP_BODY_RET_ERR", 3)
    assert View(session).permissions[0].text == "$2^1@lost  lptr  → v^2  2 ≰ 1"
    assert run("icl", text.replace("v.lost = &v;", "")).value("v.kept") == "v^1"


def test_break_checks_stops_at_each_step_that_could_fail():
    session = start("icl", main("p = new Cell(); l = p; p = l; l = &*a.same(*p); error"))
    session.execute("break checks")
    stops = [session.execute("continue").rule for _ in range(7)]
    assert [rule.split("_", 2)[2] for rule in stops] == [
        *("ASSIGN_PTR_LPTR", "DEREF_PTR", "DEREF_REF", "BODY_RET_REF", "DEREF_REF", "ASSIGN_LPTR_LPTR", "SEQ_ERROR")
    ]
