import pytest

from gvdebug import open_session, save_recording
from gvdebug.engine.registry import language_names, samples
from tests.dap.editor import COUNTER, ENDLESS, FAILING
from tests.helpers import start


def test_a_program_runs_to_its_end(editor):
    editor.open(COUNTER)
    assert editor.move("configurationDone") == {"exitCode": 0}
    assert editor.event("output")["output"].startswith("finished after")
    editor.event("terminated")


def test_stepping_in_over_out_and_back(editor):
    assert editor.enter(COUNTER)["reason"] == "entry"
    editor.travel("until 11")
    dialogue = [
        ("stepIn", ("Counter.add", 4)),
        ("stepBack", ("main", 11)),
        ("next", ("main", 9)),
        ("stepBack", ("main", 11)),
        ("stepIn", ("Counter.add", 4)),
        ("stepOut", ("main", 9)),
    ]
    for request, place in dialogue:
        assert (editor.move(request)["reason"], editor.place()) == ("step", place)
    assert (editor.move("reverseContinue")["reason"], editor.place()) == ("entry", ("main", 7))


def test_helix_hears_of_the_first_stop_twice(editor):
    assert editor.enter(COUNTER, client={"clientID": "hx"}) == editor.event("stopped")
    assert [editor.move("next")["reason"], editor.travel("step")["reason"]] == ["step", "goto"]


def test_a_step_onto_the_end_stays_there_and_the_next_one_leaves(editor):
    editor.enter(COUNTER)
    editor.travel("until 14")
    assert editor.move("next")["description"].startswith("finished")
    assert editor.value("counter.total") == "6"
    assert editor.move("next") == {"exitCode": 0}


def test_stop_at_end_keeps_the_run_for_going_back(editor):
    editor.open(COUNTER, stopAtEnd=True)
    assert editor.move("configurationDone")["description"].startswith("finished")
    assert editor.move("continue")["description"].startswith("finished")
    editor.move("stepBack")
    assert editor.place() == ("main", 14)


def test_a_failed_check_is_an_exception_with_its_premise_and_causes(editor):
    editor.open(FAILING)
    stop = editor.move("configurationDone")
    assert (stop["reason"], stop["description"], editor.place()) == ("exception", "ESAssert failed", ("main", 14))
    info = editor.ask("exceptionInfo", threadId=1)
    assert (info["exceptionId"], info["breakMode"]) == ("ESAssert", "always")
    assert "premise: 6 = 7" in info["description"]
    assert "line 4: " in info["description"]
    editor.move("stepBack")
    assert editor.refusal("exceptionInfo", threadId=1) == "no check has failed here"
    assert editor.move("continue")["reason"] == editor.move("next")["reason"] == "exception"
    assert editor.move("continue") == {"exitCode": 1}


def test_a_limit_is_an_exception_and_the_console_can_raise_it(editor):
    editor.open(ENDLESS, maxSteps=100)
    assert "limit of 100 steps" in editor.move("configurationDone")["text"]
    assert editor.ask("exceptionInfo", threadId=1)["exceptionId"] == "limit on steps"
    editor.console("set max-steps 200")
    assert "limit of 200 steps" in editor.move("continue")["text"]
    assert editor.move("continue") == {"exitCode": 4}


def test_without_debugging_nothing_stops(editor):
    editor.open(FAILING, noDebug=True, stopOnEntry=True)
    assert not editor.break_at(10)[0]["verified"]
    assert editor.move("configurationDone") == {"exitCode": 1}


def test_pause_interrupts_a_long_move(editor):
    editor.enter(ENDLESS, maxSteps=10**12)
    editor.ask("continue", threadId=1)
    assert editor.ask("threads")["threads"] == [{"id": 1, "name": "main"}]
    editor.ask("pause", threadId=1)
    assert editor.event("stopped")["reason"] == "pause"
    assert [message.get("command", message.get("event")) for message in editor.received[-2:]] == ["pause", "stopped"]
    assert int(editor.value("i")) >= 0


def test_pause_interrupts_a_command_of_the_console(editor):
    editor.enter(ENDLESS, maxSteps=10**12)
    seq = editor.send("evaluate", expression="goto end", context="repl")
    editor.event("continued")
    editor.ask("pause", threadId=1)
    assert editor.response(seq)["body"]["result"].startswith("interrupted")
    assert editor.event("stopped")["reason"] == "pause"


@pytest.mark.parametrize("request_", ["disconnect", "terminate"])
def test_leaving_interrupts_a_long_move(editor, request_):
    editor.enter(ENDLESS, maxSteps=10**12)
    editor.ask("continue", threadId=1)
    editor.ask(request_)
    if request_ == "terminate":
        editor.event("terminated")
    else:
        editor.wait_for_exit()
    assert [message.get("event") for message in editor.received].count("stopped") == 1


def test_the_end_of_the_input_interrupts_a_long_move(editor):
    editor.enter(ENDLESS, maxSteps=10**12)
    editor.ask("continue", threadId=1)
    editor.close()
    assert editor.status == 0


def test_a_recording_opens_where_its_maker_stood_and_serves_its_source(editor, tmp_path):
    session = start("vl", FAILING)
    for command in ("until 11", "note the first call", "goto end"):
        session.execute(command)
    save_recording(session, tmp_path / "bug.gvrec")
    editor.ask("initialize", adapterID="gvdebug")
    editor.ask("launch", program="bug.gvrec", cwd=str(tmp_path))
    assert editor.move("configurationDone")["reason"] == "exception"
    assert "the first call" in editor.event("output")["output"]
    source = editor.frames()[0]["source"]
    assert "path" not in source
    assert editor.ask("source", source=source, sourceReference=source["sourceReference"])["content"] == FAILING
    assert editor.ask("setBreakpoints", source=source, breakpoints=[{"line": 4}])["breakpoints"][0]["verified"]
    assert (editor.move("reverseContinue")["reason"], editor.value("n")) == ("breakpoint", "3")
    editor.travel("play 1")
    assert editor.place() == ("main", 11)


@pytest.mark.parametrize("language", language_names())
def test_every_language_steps_as_its_session_does(editor, language):
    path = next(sample.path for sample in samples() if sample.language.name == language)
    session = open_session(path)
    editor.enter(path.read_text(encoding="utf-8"), path.name, stopAtEnd=True)
    moves = [("stepIn", "step")] * 5 + [("next", "next"), ("stepBack", "reverse-next"), ("stepOut", "finish")]
    for request, command in [*moves, ("continue", "continue"), ("stepBack", "reverse-next")]:
        editor.move(request)
        reply = session.execute(command)
        assert len(editor.frames()) == session.program.depth(session.state)
        assert reply.line in (None, editor.place()[1])
        for scope in editor.ask("scopes", frameId=1)["scopes"]:
            for variable in editor.below(scope).values():
                if scope["name"] == "Variables" and "evaluateName" in variable:
                    assert variable["value"] == session.value(variable["evaluateName"])
                if variable["variablesReference"]:
                    editor.below(variable)


def test_without_debugging_the_breakpoints_of_a_recording_do_not_stop(editor, tmp_path):
    session = start("vl", COUNTER)
    session.execute("break 10")
    save_recording(session, tmp_path / "bug.gvrec")
    editor.ask("initialize", adapterID="gvdebug")
    editor.ask("launch", program=str(tmp_path / "bug.gvrec"), noDebug=True)
    assert editor.move("configurationDone") == {"exitCode": 0}


def test_a_late_configuration_does_not_run_a_program_that_is_being_stepped(editor):
    editor.open(COUNTER)
    editor.move("next")
    place = editor.place()
    editor.ask("configurationDone")
    assert editor.place() == place
