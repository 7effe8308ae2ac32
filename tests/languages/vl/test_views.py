"""The permissions pane, the derivations and the sentences."""

from itertools import islice

from gvdebug import Mark, View, walk
from gvdebug.engine.report import Report
from tests.helpers import derivation, outline, run, start

CELL = "class Cell { int v; Cell next; }"
LIST = " predicate list(Cell c) = if (c = null) true else acc(c.next) * c.v >= 0 * list(c.next);"
CHAIN = "Cell c; int i := %d; while (i < %d) { Cell n := new Cell; n.v := i; n.next := c; c := n; i := i + 1; }"


def at(position, text):
    session = start("vl", CELL + text)
    session.execute(f"goto {position}")
    return session


def pane(session):
    return outline(View(session).permissions, unfold=False)


def test_the_pane_shows_the_last_move_the_frames_and_what_nobody_holds():
    text = "void f(Cell p) requires acc(p.v); ensures true; { } Cell c := new Cell; f(c);"
    assert pane(at(3, text)) == [
        "Cell#1.v passed (main → f)",
        "f (1 permission)",
        "  Cell#1.v (passed)",
        "main (1 permission)",
        "  Cell#1.next",
    ]
    assert pane(at(4, text)) == [
        "Cell#1.v dropped by the postcondition (f → nobody)",
        "main (1 permission)",
        "  Cell#1.next",
        "nobody (1 permission)",
        "  Cell#1.v (step 3: dropped by the postcondition of f)",
    ]


def test_only_what_a_contract_does_not_name_is_moved_by_its_question_mark():
    session = at(2, "void f(Cell p) requires ? * acc(p.v); { } Cell c := new Cell; f(c);")
    moves = Report(session.program, session.state).moves
    assert [([field for _, field in move.cells], move.gradual) for move in moves] == [(["v"], False), (["next"], True)]


def test_a_loop_has_a_group_for_what_it_set_aside():
    assert pane(at(4, "Cell c := new Cell; while (true) invariant acc(c.v); { }"))[1:] == [
        "main (1 permission)",
        "  Cell#1.v",
        "  set aside by the loop on line 1 (1 permission)",
        "    Cell#1.next",
    ]


def test_an_instance_has_its_locations_under_it_for_one_step():
    text = LIST + "Cell c := new Cell; assert if (true) list(c) else true; int x;"
    assert pane(at(3, text))[1:3] == ["list(Cell#1) (checked by the last step)", "  Cell#1.next"]
    assert pane(at(4, text))[1] == "main (2 permissions)"


def test_any_row_of_a_large_set_can_be_asked_for():
    _, main = View(run("vl", CELL + CHAIN % (0, 3000))).permissions
    assert (main.note, main.children[4321].text) == ("6,000 permissions", "Cell#2161.next")


def test_a_deep_stack_folds_its_outer_frames():
    rows = View(at(1000, "void f() { f(); } f();")).permissions
    assert (rows[-1].text, rows[-1].children[-1].text) == ("⋮ 989 outer frames", "main")


def test_a_field_is_dimmed_for_a_frame_without_its_permission():
    session = at(3, "void f(Cell p) requires acc(p.v); { } Cell c := new Cell; f(c);")
    program, state = session.program, session.state
    v, link = (slot.cell for slot in program.fields(state, program.objects(state)[0]))
    assert [program.accessible(state, depth, cell) for depth in (2, 1) for cell in (v, link)] == [
        True,
        False,
        False,
        True,
    ]


def test_the_derivation_of_a_call():
    assert derivation(at(2, "void f(Cell p) requires acc(p.v) * p.v = 0; { } Cell c := new Cell; f(c);")) == [
        "ESApp f(c);",
        "  EEVar c ⇓ Cell#1",
        "  EASepOp H, ρ, A ⊨ acc(p.v) * p.v = 0",
        "    EAAcc H, ρ, A ⊨ acc(p.v)",
        "      EEVar p ⇓ Cell#1",
        "      (Cell#1, v) ∈ A",
        "    EAEqual H, ρ, A ⊨ p.v = 0",
        "      EEAcc p.v ⇓ 0",
        "        EEVar p ⇓ Cell#1",
        "        (Cell#1, v) ∈ A",
        "      EEValue 0 ⇓ 0",
        "      0 = 0",
        "  A′ = ⌊pre⌋ = {(Cell#1, v)}",
    ]


def instances(session, unfold):
    rows = walk([View(session).derivation], unfold=unfold)
    return [node.text.removeprefix("H, ρ, A ⊨ ") for _, node in rows if node.rule == "EAPred" or node.name == "elided"]


def test_instances_are_folded_below_the_first():
    session = run("vl", CELL + LIST + CHAIN % (0, 3) + "assert list(c);")
    session.execute("reverse-step")
    assert instances(session, unfold=False) == ["list(Cell#3)", "list(Cell#2)"]
    assert instances(session, unfold=True) == ["list(Cell#3)", "list(Cell#2)", "list(Cell#1)", "list(null)"]


def test_a_long_way_to_a_failed_premise_shows_its_two_ends():
    session = run("vl", CELL + LIST + CHAIN % (-1, 999) + "assert list(c);")
    assert instances(session, unfold=False) == [
        *("list(Cell#1000)", "list(Cell#999)", "list(Cell#998)"),
        "⋮ through 995 more instances",
        *("list(Cell#2)", "list(Cell#1)"),
    ]
    failed = [node for _, node in walk([View(session).derivation]) if node.mark is Mark.FAILS]
    assert (failed[-1].text, failed[-1].name) == ("-1 ≥ 0", "comparison")


def test_the_early_conjuncts_of_a_long_formula_wait_under_one_row():
    root = View(run("vl", "int x; assert " + "x = 0 * " * 3000 + "x = 1;")).derivation
    early = root.children[0].children[0]
    assert (early.text, early.children[7].rule) == ("⋮ 2,988 conjuncts", "EAEqual")
    assert len(list(islice(walk([root]), 100))) < 30


def test_each_step_has_a_sentence():
    text = """
        int f(Cell p) requires acc(p.v); ensures true; { p.v := 2; return 3; }
        Cell c := new Cell;
        int x := f(c);
        while (x > 2) invariant true; { if (x = 3) { x := 0; } }
        release acc(c.next);
    """
    assert [View(at(position, text)).sentence for position in range(1, 15)] == [
        "declared c, which starts as null",
        "allocated Cell#1 and set c to it",
        "declared x, which starts as 0",
        "called f(Cell#1) and passed it the permission for Cell#1.v",
        "set p.v, which is Cell#1.v, to 2",
        "set result to 3",
        "f returned 3 into x, and its postcondition dropped the permission for Cell#1.v",
        "entered the loop and set aside the permission for Cell#1.next",
        "found that `x > 2` was true, and began an iteration",
        "found that `x = 3` was true, and took the first branch",
        "set x to 0",
        "finished an iteration",
        "found that `x > 2` was false, left the loop and took back the permission for Cell#1.next",
        "released the permission for Cell#1.next",
    ]


def test_a_formula_that_starts_or_ends_in_parentheses_keeps_them():
    text = "assert (true || false) * (false || true);"
    assert derivation(at(0, text))[1] == "  EASepOp H, ρ, A ⊨ (true || false) * (false || true)"
    assert View(at(1, text)).sentence == "checked that (true || false) * (false || true) holds"
