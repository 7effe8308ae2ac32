"""The panes: variables and objects, pending specifications, and the big-step derivation."""

from hypothesis import given, settings

from gvdebug import View, walk
from tests.helpers import derivation, outline, run, start
from tests.languages.rot.generate import programs


def gate(relation="r != nil ==> r' = r && s' = s[r, up := true]"):
    return f"""\
type Gate <: Object
field up: Gate -> Boolean
method lift: Gate -> Gate : {relation}
main do
  [Gate: up = false,
    lift = with self: Gate do true; with high: Boolean do self.up := high];
  with gate: Gate do
  lift
"""


def before(rule, text):
    session = start("rot", text)
    session.execute(f"break rule {rule}")
    session.execute("continue")
    return session


def pending(session):
    return outline(session.program.permissions(session.state, ()), unfold=False)


def test_frames_list_the_register_and_then_variables_in_the_order_of_their_binding():
    session = before("Return", gate())
    frames = [
        (frame.name, frame.span.line, [slot.name for slot in frame.slots()])
        for frame in session.program.frames(session.state)
    ]
    assert frames == [("Gate.lift", 6, ["r", "self", "high"]), ("main", 8, ["gate"])]


def test_an_object_shows_its_fields_and_where_its_methods_are():
    session = run("rot", gate())
    [made] = session.program.objects(session.state)
    slots = session.program.fields(session.state, made)
    assert [(slot.name, slot.value) for slot in slots] == [("up", True), ("lift", "method at line 6")]


def test_a_pending_specification_says_what_may_change_and_what_has():
    relation = "  r != nil ==> r' = r && s' = s[r, up := true]"
    assert pending(before("FieldUpdate", gate())) == [
        "Gate.lift on Gate#1 (would not hold now)",
        relation,
        "  may change: Gate#1.up",
        "  changed: nothing",
        "main (no relation)",
    ]
    assert pending(before("Return", gate()))[:5] == [
        "Gate.lift on Gate#1 (would hold now)",
        relation,
        "  may change: Gate#1.up",
        "  changed",
        "    Gate#1.up = true (was false)",
    ]
    assert pending(run("rot", gate())) == []


def test_what_may_change_is_read_off_the_relation():
    bounds = {
        "s = s'": "nothing",
        "s[r', up := true][r, up := true] = s'": "r'.up, Gate#1.up",
        "r = nil ==> s' = s": "anything",
        "r' = r ==> s' = s": "anything",
        "s' = s || s' = s": "anything",
        "(exists t :: t = s) ==> s' = s": "anything",
    }
    for relation, bound in bounds.items():
        assert pending(before("FieldUpdate", gate(relation)))[2] == f"  may change: {bound}"


def test_a_relation_over_stores_is_shown_as_not_checked():
    session = before("Return", gate("(forall t :: t = s)"))
    assert "not checked" in pending(session)[0]
    assert "not checked" in derivation(session)[-1]


def test_the_tree_has_the_open_path_and_the_finished_premises():
    text = "type T <: Object method m: T -> Boolean : r' != r main do [T: m = true].m"
    opened = [
        "main",
        "  Composition nil ⊢ [T: m = true].m ⇝ …",
        "    ObjectConstruction nil ⊢ [T: m = true] ⇝ T#1",
        "    MethodInvocation T#1 ⊢ m ⇝ …",
        "      T#1 ∈ H",
        "      μ(T#1)(m) = true",
        "      Constant T#1 ⊢ true ⇝ true",
        "      Return T.m returns true (next step)",
        "        r' != r (true != T#1)",
    ]
    assert outline([View(before("Return", text)).derivation], unfold=False) == opened
    closed = [row.replace("…", "true").removesuffix(" (next step)") for row in opened[3:]]
    assert derivation(run("rot", text))[6:-2] == closed


@settings(max_examples=15)
@given(programs)
def test_the_tree_has_one_node_for_each_step_at_its_position(text):
    session = run("rot", text, max_steps=45)
    program = session.program
    nodes = [node for _, node in walk([View(session).derivation], unfold=True) if node.rule]
    states = map(session.timeline.state_at, range(session.position + 1))
    steps = [(state.steps, program.rule(state), program.span(state)) for state in states if program.span(state)]
    assert [(node.position, node.rule, node.span) for node in nodes] == steps
