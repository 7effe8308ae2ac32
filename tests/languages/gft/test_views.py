"""The panes, the translation beside the source, and the derivations."""

from gvdebug import Mark, View, walk
from tests.helpers import outline
from tests.languages.gft.examples import before, run

OFF, DYN = "let t = new Off() in ", "let d : Dyn = new Off() in "


def test_frames_show_each_variable_with_its_l_and_its_type():
    view = View(before("update", "let p : pure(Tap) On = new On() in " + OFF + "t.start()"))
    assert outline(view.stack) == [
        "Off.start (line 1)",
        "  this = Off#2 (new, l3 : full(Tap) Off)",
        "main (line 2)",
        "  p = On#1 (l2 : pure(Tap) Tap)",
        "  t = Off#2 (l3, lent to start)",
    ]


def test_a_name_means_its_newest_binding_that_is_live_or_else_its_newest():
    text = OFF + "(let t = new On() in new Tap()); assert<Dyn>(t)"
    assert before("new", text, 3).value("t") == "On#2"
    assert before("assert", text).value("t") == "Off#1"
    assert run(text).value("t") == "On#2"


def test_a_program_may_have_its_own_result_and_perms():
    session = run("class A extends Object { Dyn perms; }" + OFF + "let result = new A(t) in t")
    assert (session.value("result"), session.value("result.perms")) == ("A#2", "Off#1")


def test_the_permissions_pane_names_every_holder_and_the_last_change():
    session = before("merge", OFF + "let s = new Sink(t) in\nhold[s : pure(Sink) Sink](s.tap)")
    assert outline(View(session).permissions) == [
        "the last step",
        "  + Off#1 pure(Tap)  the value in the hole",
        "Off#1  [full(Tap), pure(Tap) × 2]",
        "  full(Tap)  Sink#2.tap",
        "  pure(Tap)  the value in the hole",
        "  pure(Tap)  t in main (l1)",
        "Sink#2  [full(Sink), pure(Sink)]",
        "  full(Sink)  s in main (l3)",
        "  pure(Sink)  the hold on line 3 in main (l4)",
    ]


def test_the_permissions_pane_shows_what_stands_in_the_way_of_an_assert():
    conflict = View(run(OFF + "let d : Dyn = t in d.start()")).permissions[0]
    assert outline([conflict]) == ["Off#1 is asked for as full(Tap) Off", "  full(Object)  t in main (l1)"]
    wrong_class = View(run(DYN + "assert<pure(Tap) On>(d)")).permissions[0]
    assert outline([wrong_class]) == ["Off#1 is asked for as pure(Tap) On", "  its class is Off"]


def test_generated_code_stands_under_its_operation_only_while_it_runs():
    text = DYN + "d <- On()"
    listing = View(before("update", text)).listing
    shown = [(line.text.strip(), line.mark) for line in listing.lines[listing.current - 2 : listing.current + 3]]
    assert shown == [
        ("let ret = d <-_d On() in", Mark.ASSUMED),
        ("→ assert_d<Dyn >> shared(Tap) Off>(d);", Mark.ASSUMED),
        ("d <- On();", Mark.NONE),
        ("assert<shared(Tap) On >> Dyn>(d)", Mark.DIM),
        ("release[Dyn](d);", Mark.DIM),
    ]
    assert len(View(before("rel", text)).listing.lines) == len(listing.lines) - 3
    assert View(run(text)).listing.current is None


def test_the_derivation_stands_under_the_congruences_of_every_frame():
    view = View(before("update", OFF + "hold[t : Dyn](t.start())"))
    rules = [node.rule for _, node in walk([view.derivation]) if node.rule]
    assert rules == ["let-congr", "merge-congr", "let-congr", "let-congr", "update"]


def notes(session):
    rows = walk([View(session, session.program.verdict).derivation])
    return {node.name: node.note for _, node in rows if node.note}


def test_a_premise_says_whether_it_was_proved():
    assert notes(before("invoke", OFF + "t.start()")) == {"declared": "proved"}
    assert notes(before("assert_d", DYN + "d.start()")) == dict.fromkeys(
        ("object", "class", "compatible"), "left to run time"
    )
    assert notes(before("invoke", DYN + "d.start()")) == {}
