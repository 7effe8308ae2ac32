"""Running programs: their steps, their values, their failures and the causes of those."""

import pytest

from tests.helpers import causes, rules_fired
from tests.languages.gft.examples import before, run, start

OFF, DYN = "let t = new Off() in ", "let d : Dyn = new Off() in "
MAKE_DYN = "new let assert let lookup-binder let"
END_OF_SCOPE = "let rel let lookup-binder"
START_BODY = "update let assert let lookup-binder let assert let lookup-binder"


def rules(text):
    return " ".join(rules_fired(start(text)))


@pytest.mark.parametrize(
    ("text", "fired"),
    [
        ("new Off()", "new"),
        ("new Off(); new On()", f"new let new {END_OF_SCOPE}"),
        (OFF + "t.start()", f"new let assert let invoke {START_BODY} {END_OF_SCOPE}"),
        (OFF + "hold[t : Dyn](t)", f"new let hold lookup-obj merge {END_OF_SCOPE}"),
        (DYN + "new Sink(d)", f"{MAKE_DYN} lookup-obj let assert_d let lookup-binder let new {END_OF_SCOPE}"),
        (DYN + "d <- On()", f"{MAKE_DYN} update_d assert_d let update let assert {END_OF_SCOPE}"),
        (
            DYN + "d.start()",
            f"{MAKE_DYN} invoke_d assert_d let invoke {START_BODY} "
            f"let assert let assert let lookup-binder {END_OF_SCOPE}",
        ),
    ],
)
def test_nothing_is_optimised_away(text, fired):
    assert rules(text) == fired


def test_a_dynamic_swap_takes_and_returns_permissions_around_the_static_one():
    fired = rules(DYN + "let b : Dyn = new Bag(d) in b.item :=: d")
    assert "swap_d assert_d let assert_d let swap let assert let assert let lookup-binder" in fired


@pytest.mark.parametrize(
    ("rule", "text", "path", "was", "becomes"),
    [
        ("lookup-obj", OFF + "t", "t", "[full(Object)]", "[full(Object), pure(Object)]"),
        ("assert", OFF + "assert<pure(Tap) Tap>(t)", "t", "[full(Object)]", "[pure(Tap)]"),
        ("assert_d", DYN + "assert<shared(Tap) Off>(d)", "d", "[]", "[shared(Tap)]"),
        ("rel", OFF + "new On()", "t", "[full(Object)]", "[]"),
        ("hold", OFF + "hold[t : shared(Tap) Off](new On())", "t", "[full(Object)]", "[shared(Tap), shared(Tap)]"),
        ("merge", OFF + "hold[t : full(Tap) Off](new On())", "t", "[full(Tap), pure(Tap)]", "[full(Tap)]"),
        ("ref", DYN + "let s = new Sink(d) in s.tap", "d", "[full(Tap)]", "[full(Tap), pure(Tap)]"),
        ("ref_d", DYN + "let s : Dyn = new Sink(d) in s.tap", "d", "[full(Tap)]", "[full(Tap)]"),
        ("swap", DYN + OFF + "let s = new Sink(d) in s.tap :=: t", "d", "[full(Tap)]", "[full(Tap)]"),
        ("update", DYN + "let s = new Sink(d) in s <- On()", "d", "[full(Tap)]", "[]"),
    ],
)
def test_a_rule_accounts_for_permissions(rule, text, path, was, becomes):
    session = before(rule, text)
    assert session.value(f"{path}.perms") == was
    session.execute("step")
    assert session.value(f"{path}.perms") == becomes


def test_an_object_keeps_its_number_across_an_update():
    session = run(OFF + "let u : Dyn = t in t.start(); u")
    assert (session.value("result"), session.value("t.class"), session.value("result.perms")) == ("On#1", "On", "[]")


def test_a_call_runs_the_method_of_the_present_class():
    override = "class Hot extends On { Dyn look() [pure(Tap) Hot >> pure(Tap) Tap] { return new Off() } }"
    session = run(override + "let t : pure(Tap) On = new Hot() in t.look()", monitor=True)
    assert session.value("result") == "Off#2"


def test_an_object_may_be_stored_in_itself():
    text = "class Ring extends Object { pure(Object) Object next; }" + OFF
    text += "let r = new Ring(t) in let me : pure(Object) Object = r in r.next :=: me; r <- Ring(me); r.next :=: me; r"
    session = run(text, monitor=True)
    assert (session.value("r.next"), session.value("r.perms")) == ("Ring#2", "[full(Object), pure(Object)]")


def test_a_void_result_can_be_kept_as_dyn():
    session = run(DYN + "let v = d.start() in let b = new Bag(v) in b", monitor=True)
    assert (session.status, session.value("b.item")) == ("finished", "void")


VOID = DYN + "let v = d.start() in\n"
TAKES_VOID = "class A extends Object { Dyn m(Void v) [pure(A) A] { return this } }"


@pytest.mark.parametrize(
    ("text", "rule", "premise"),
    [
        (VOID + "v.item", "ref_d", "object"),
        (VOID + "v.item :=: d", "swap_d", "object"),
        (VOID + "v.look()", "invoke_d", "object"),
        (VOID + "v <- On()", "update_d", "object"),
        (VOID + "assert<pure(Tap) Tap>(v)", "assert_d", "object"),
        (TAKES_VOID + VOID + "let a : Dyn = new A() in a.m(v)", "assert_d", "non-void"),
        (DYN + "\nd.item", "ref_d", "field"),
        (DYN + OFF + "\nd.item :=: t", "swap_d", "field"),
        (DYN + "\nd.look()", "invoke_d", "method"),
        (DYN + OFF + "\nd.start(t)", "invoke_d", "arity"),
        (DYN + "let s : shared(Off) Off = d in\nd <- On()", "update_d", "guarantee"),
        (DYN + "let p : pure(Off) Off = d in\nd <- On()", "assert_d", "compatible"),
        (DYN + "let s : shared(Off) Off = d in\nassert<shared(Tap) Off>(d)", "assert_d", "compatible"),
        (DYN + "let a : full(Tap) Off = d in\nassert<full(Tap) Off>(d)", "assert_d", "compatible"),
        (DYN + "\nassert<pure(Tap) On>(d)", "assert_d", "class"),
    ],
)
def test_a_dynamic_rule_fails_at_its_premise(text, rule, premise):
    session = run(text, monitor=True)
    assert (session.failure.rule, session.failure.stuck.premise, session.span.line) == (rule, premise, 3)


def test_an_assert_does_not_conflict_with_the_permission_that_it_replaces():
    session = run("let t : shared(Tap) Off = new Off() in assert<full(Object) Off>(t); t")
    assert session.value("result.perms") == "[full(Object)]"


def test_a_conflict_leads_first_to_the_step_that_made_the_permission_however_it_was_handed_on():
    session = run(
        DYN + "\n"
        "let p : full(Tap) Tap = d in\n"  # 3: acquired
        "let s = new Sink(\n"
        "p) in\n"  # 5: split off
        "let other = new On() in\n"
        "let out = s.tap :=: other in\n"
        "d.start()"
    )
    assert (
        session.failure.message
        == "for the call of `start`, `d` needs full(Tap) on Off#1, but out in main holds full(Tap)"
    )
    assert causes(session) == [5, 3]


def test_a_conflict_with_a_field_names_the_field():
    session = run(DYN + "let s = new Sink(d) in d <- On()")
    assert session.failure.message.endswith("but Sink#2.tap holds full(Tap)")


def test_a_conflict_with_a_discarded_value_explains_the_semicolon():
    session = run(OFF + "let d : Dyn = t in\nt;\nd.start()")
    assert "the discarded value of line 3 in main holds full(Object)" in session.failure.message
    assert "`e1; e2`" in session.why().help
    assert causes(session) == [3, 2]


def test_a_wrong_class_leads_first_to_the_last_update():
    session = run(DYN + "\nd <- On();\nd <- Tap();\nlet e = d in\nassert<pure(Tap) Off>(e)")
    assert session.why().causes[0].message == "turned On#1 into Tap#1, through d"
    assert causes(session) == [4, 2, 2]


def test_a_void_target_leads_to_the_method_that_returned_it():
    assert [cause.kind for cause in run(VOID + "v.item").why().causes] == ["let", "update"]


def test_why_a_value_follows_fields_and_leaves_out_the_rest():
    session = run(OFF + "\nlet other = new On() in\nlet b = new Bag(t) in\nlet got = b.item in got")
    assert causes(session, "got") == [5, 4, 4, 2, 2]


def test_why_acc_tells_the_history_of_an_objects_permissions():
    session = before("update", OFF + "\nlet u : shared(Tap) Off = t in\nu <- On()")
    story = session.execute("why acc(t)").answer.story
    assert [(cause.line, cause.kind) for cause in story.causes] == [
        (3, "bound to a variable"),
        (3, "split"),
        (2, "bound to a variable"),
        (2, "made by `new`"),
    ]
    assert story.subject.startswith("t as shared(Tap) and u as shared(Tap)")


@pytest.mark.parametrize(("path", "rule"), [("acc(t)", "assert"), ("t.perms", "assert"), ("t.class", "update")])
def test_a_watchpoint_skips_the_steps_that_change_nothing(path, rule):
    session = before("lookup-obj", OFF + "let d : Dyn = t in t.start()")
    session.execute(f"watch {path}")
    session.execute("continue")
    assert session.rule == rule


def test_a_watched_field_stops_at_the_update_that_removes_it():
    session = before("assert", OFF + "let b = new Bag(t) in assert<Dyn>(t); b <- On()")
    session.execute("watch b.item")
    session.execute("continue")
    assert session.rule == "update"
