import pytest

from gvdebug.engine.registry import samples
from tests.dap.editor import COUNTER, ENDLESS

LONG_CALL = """\
void spin(int n) {
  int i := 0;
  while (i < n) {
    i := i + 1;
    rest();
  }
}
void rest() { }
void outer() {
  spin(20000);
  int after := 1;
}
outer();
int last := 2;
"""


def watch(editor, parent, name, **more):
    info = editor.ask("dataBreakpointInfo", variablesReference=parent["variablesReference"], name=name)
    return editor.ask("setDataBreakpoints", breakpoints=[{"dataId": info["dataId"], **more}])["breakpoints"][0]


def test_a_line_breakpoint_stops_in_both_directions(editor):
    editor.open(COUNTER)
    [point] = editor.break_at(4)
    stop = editor.move("configurationDone")
    assert (stop["reason"], stop["hitBreakpointIds"], editor.value("n")) == ("breakpoint", [point["id"]], "1")
    editor.move("continue")
    assert editor.value("n") == "2"
    assert (editor.move("reverseContinue")["reason"], editor.value("n")) == ("breakpoint", "1")
    assert editor.break_at() == []
    assert editor.move("continue") == {"exitCode": 0}


def test_a_breakpoint_on_the_first_step_is_hit(editor):
    editor.open(COUNTER)
    editor.break_at(7)
    assert editor.move("configurationDone")["reason"] == "breakpoint"
    assert editor.refusal("evaluate", expression="counter", context="hover").startswith("there is no variable")


def test_a_breakpoint_moves_to_a_line_with_steps_or_says_why_it_cannot(editor):
    editor.open(COUNTER)
    blank, beyond, wrong = editor.break_at(13, 99, {"line": 4, "condition": "n >"})
    assert (blank["verified"], blank["line"]) == (True, 14)
    assert (beyond["verified"], beyond["message"]) == (False, "there is no line 99: the program has lines 1 to 14")
    assert (wrong["verified"], wrong["reason"]) == (False, "failed")
    other = editor.ask("setBreakpoints", source={"path": "other.vl"}, breakpoints=[{"line": 4}])["breakpoints"]
    assert "not the program being debugged" in other[0]["message"]
    editor.move("configurationDone")
    assert editor.place() == ("main", 14)


def test_a_condition(editor):
    editor.open(COUNTER)
    editor.break_at({"line": 4, "condition": "n = 3"})
    editor.move("configurationDone")
    assert editor.value("this.total") == "3"


def test_breakpoints_and_configuration_may_come_before_the_launch(editor, tmp_path):
    editor.path = tmp_path / "program.vl"
    editor.path.write_text(COUNTER)
    editor.ask("initialize", adapterID="gvdebug")
    [point] = editor.break_at(13)
    assert (point["verified"], point["reason"]) == (False, "pending")
    editor.ask("configurationDone")
    editor.ask("launch", program=str(editor.path))
    changed = editor.event("breakpoint")["breakpoint"]
    assert (changed["id"], changed["verified"], changed["line"]) == (point["id"], True, 14)
    assert editor.event("stopped")["hitBreakpointIds"] == [point["id"]]


@pytest.mark.parametrize("move", ["continue", "stepOut"])
def test_a_breakpoint_that_is_set_during_a_run_stops_it(editor, move):
    editor.enter(ENDLESS, maxSteps=10**12)
    editor.ask(move, threadId=1)
    editor.break_at(3)
    assert (editor.event("stopped")["reason"], editor.place()) == ("breakpoint", ("main", 3))


@pytest.mark.parametrize(("move", "start", "end"), [("next", 10, 11), ("stepOut", 10, 14), ("stepBack", 11, 10)])
def test_a_move_over_a_call_ends_in_its_place_when_breakpoints_change_meanwhile(editor, move, start, end):
    editor.enter(LONG_CALL)
    editor.travel(f"until {start}")
    editor.break_at({"line": 4, "condition": "i < 0"})
    editor.ask(move, threadId=1)
    editor.break_at()
    assert (editor.event("stopped")["reason"], editor.place()[1]) == ("step", end)


def test_a_breakpoint_that_cannot_be_set_leaves_the_rest_of_its_list(editor):
    editor.enter(COUNTER)
    lines = editor.break_at(-1, {"line": 10, "logMessage": "{i}"}, {"line": 11, "hitCondition": "2"}, 14)
    assert [point["verified"] for point in lines] == [False, False, False, True]
    assert lines[1]["message"] == "hit counts and log points are not supported"
    for command, arguments in (
        ("setFunctionBreakpoints", {"breakpoints": [{"name": ""}, {"name": "add"}]}),
        ("setDataBreakpoints", {"breakpoints": [{"dataId": "i"}, {"dataId": "0:i"}]}),
        ("setExceptionBreakpoints", {"filters": ["uncaught", "checks"]}),
    ):
        assert [point["verified"] for point in editor.ask(command, **arguments)["breakpoints"]] == [False, True]


def test_breakpoints_that_moved_to_one_line_are_hit_together(editor):
    editor.open(COUNTER)
    ids = [point["id"] for point in editor.break_at(13, 14)]
    assert editor.move("configurationDone")["hitBreakpointIds"] == ids


def test_function_breakpoints(editor):
    editor.open(COUNTER)
    names = [{"name": "add", "condition": "n = 2"}, {"name": "ad"}, {"name": "rule ESAssert"}]
    found = editor.ask("setFunctionBreakpoints", breakpoints=names)["breakpoints"]
    assert [point["verified"] for point in found] == [True, False, True]
    assert "did you mean `add`" in found[1]["message"]
    assert (editor.move("configurationDone")["reason"], editor.value("n")) == ("function breakpoint", "2")
    editor.move("continue")
    assert editor.place() == ("main", 14)


def test_the_filter_stops_at_run_time_checks(editor):
    editor.open("struct S { ptr<S> f; };\nvoid main() {\n  ptr<S> p;\n  p = new S();\n  p = p->f;\n}\n", "a.icl")
    assert editor.ask("setExceptionBreakpoints", filters=["checks"])["breakpoints"][0]["verified"]
    assert editor.move("configurationDone")["description"] == "breakpoint 1 at checks"
    editor.ask("setExceptionBreakpoints", filters=[])
    assert editor.move("continue") == {"exitCode": 0}


def test_a_data_breakpoint_on_a_field_holds_through_any_alias(editor):
    editor.enter(COUNTER)
    editor.travel("until 9")
    counter = editor.below(editor.scope("Variables"))["counter"]
    editor.below(counter)
    point = watch(editor, counter, "total")
    stop = editor.move("continue")
    assert (stop["reason"], stop["hitBreakpointIds"]) == ("data breakpoint", [point["id"]])
    assert "Counter#1.total changes from 0 to 1" in stop["description"]


def test_a_data_breakpoint_binds_in_the_frame_of_its_variable(editor):
    editor.enter(COUNTER)
    editor.travel("until 4")
    scope = editor.scope("Variables", frame=2)
    editor.below(scope)
    watch(editor, scope, "i", condition="i = 3")
    assert editor.console("info breakpoints") == "watchpoint 1 on i if i = 3"
    assert "i changes from 2 to 3" in editor.move("continue")["description"]


def test_a_data_breakpoint_on_a_permission(editor):
    editor.enter(COUNTER.replace("int n)", "int n) requires acc(this.total); ensures acc(this.total);"))
    editor.travel("until 9")
    info = editor.ask("dataBreakpointInfo", name="acc(counter.total)", frameId=1)
    editor.ask("setDataBreakpoints", breakpoints=[{"dataId": info["dataId"]}])
    assert "goes from main to Counter.add" in editor.move("continue")["description"]


def test_a_judgement_cannot_be_watched(editor):
    editor.enter(COUNTER)
    scope = editor.scope("Derivation")
    [name] = editor.below(scope)
    assert editor.ask("dataBreakpointInfo", variablesReference=scope["variablesReference"], name=name)["dataId"] is None


def test_the_editor_and_the_console_keep_to_their_own_breakpoints(editor):
    editor.enter(COUNTER)
    editor.console("break 14")
    first, second = editor.break_at(4, 10)
    assert editor.break_at(10) == [second] != [first]
    assert editor.console("info breakpoints") == "breakpoint 1 at line 14\nbreakpoint 3 at line 10"
    editor.console("delete 3")
    removed = editor.event("breakpoint")
    assert (removed["reason"], removed["breakpoint"]["id"]) == ("removed", second["id"])
    assert editor.break_at() == []
    assert editor.console("info breakpoints") == "breakpoint 1 at line 14"


def test_breakpoints_outlast_a_restart(editor):
    sample = next(each.path for each in samples() if each.path.name == "rewritings.jrw")
    editor.enter(sample.read_text(encoding="utf-8"), sample.name, rewrite=1)
    line = editor.place()[1]
    editor.break_at(1)
    [point] = editor.break_at({"line": line, "condition": "1 = 1"})
    editor.travel("rewrite none")
    editor.travel("goto end")
    assert editor.move("reverseContinue")["hitBreakpointIds"] == [point["id"]]
    editor.break_at()
    assert editor.move("continue") == {"exitCode": 0}
