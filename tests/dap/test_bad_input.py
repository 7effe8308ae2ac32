from io import BytesIO

import pytest

from gvdebug.dap import serve
from gvdebug.engine.session import Session
from tests.dap.editor import COUNTER, Editor, frame, messages

INITIALIZE = frame({"seq": 0, "type": "request", "command": "initialize"})


def converse(data):
    output = BytesIO()
    status = serve(BytesIO(data), output)
    output.seek(0)
    return status, list(messages(output))


@pytest.mark.parametrize(
    ("message", "said"),
    [
        (b"{", "not JSON"),
        (b"\xff", "not JSON in UTF-8"),
        (b"[" * 500_000, "nested more than"),
        (b"[1]", "not a JSON object"),
        ({"seq": "1", "type": "request", "command": "threads"}, "a number `seq`"),
        ({"seq": 1, "type": "event", "command": "disconnect"}, '"type": "request"'),
        ({"seq": 1, "type": "request", "command": "threads"}, "`initialize` must come first"),
        ({"seq": 1, "type": "request", "command": "initialize", "arguments": 3}, "`arguments` must be an object"),
        ({"seq": 1, "type": "request", "command": "attach"}, "use `launch`"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_malformed_message_is_refused_and_the_next_is_heard(message, said):
    status, (refusal, answer, _) = converse(frame(message) + INITIALIZE)
    assert (status, refusal["success"], answer["success"], answer["request_seq"]) == (0, False, True, 0)
    assert said in refusal["message"]


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (b'{"seq": 1}\n', "expected a header"),
        (b"Content-Type: json\r\n\r\n{}", "no Content-Length"),
        (b"Content-Length: -1\r\n\r\n", "not a number"),
        (b"Content-Length: 99999999999\r\n\r\n", "not a number up to"),
        (b"Content-Length: 10\r\n\r\n{}", "ends 8 bytes before"),
        (b"Content-Length: 10\r\n", "ends within the headers"),
    ],
)
def test_a_stream_that_is_not_framed_ends_the_conversation(data, said):
    status, answers = converse(INITIALIZE + data)
    assert (status, answers[0]["success"]) == (2, True)
    assert said in answers[-1]["body"]["output"]


@pytest.mark.parametrize(
    ("launch", "said"),
    [
        ({}, "`program` is missing"),
        ({"program": 3}, "`program` must be a string"),
        ({"program": "missing.vl"}, "missing.vl: No such file"),
        ({"program": "a\0.vl"}, "not a possible file name"),
        ({"program": "notes.txt"}, "unknown kind of file"),
        ({"program": "wrong.vl"}, "wrong.vl:2:"),
        ({"program": "cut.gvrec"}, "cut.gvrec"),
        ({"program": "good.vl", "language": "cobol"}, "no language `cobol`"),
        ({"program": "good.vl", "rewrite": 2}, "no rewriting 2"),
        ({"program": "good.vl", "maxSteps": -1}, "must not be negative"),
        ({"program": "good.vl", "stopOnEntry": "yes"}, "must be true or false"),
    ],
)
def test_a_bad_launch_says_why_and_may_be_tried_again(editor, tmp_path, launch, said):
    files = {"good.vl": COUNTER, "notes.txt": "", "wrong.vl": "int x;\nx := }\n", "cut.gvrec": '{"format": '}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    editor.ask("initialize", adapterID="gvdebug")
    response = editor.response(editor.send("launch", cwd=str(tmp_path), **launch))
    error = response["body"]["error"]
    assert said in response["message"]
    assert error["showUser"]
    assert error.get("variables", {}).get("reason", error["format"]) == response["message"]
    assert editor.refusal("continue", threadId=1) == "no program has been launched"
    editor.ask("launch", cwd=str(tmp_path), program="good.vl")


def test_wrong_requests_change_nothing(editor):
    editor.enter(COUNTER)
    editor.break_at(4)
    source = {"path": str(editor.path)}
    wrong = [
        ("initialize", {}, "only once"),
        ("launch", {"program": str(editor.path)}, "launched already"),
        ("setVariable", {}, "does not support"),
        ("scopes", {"frameId": 2}, "no frame 2"),
        ("scopes", {}, "`frameId` is missing"),
        ("variables", {"variablesReference": True}, "a whole number"),
        ("stackTrace", {"startFrame": -1}, "negative"),
        ("source", {"sourceReference": 5}, "the only source"),
        ("setBreakpoints", {"breakpoints": []}, "needs a `path`"),
        ("setBreakpoints", {"source": source, "breakpoints": [4]}, "`breakpoints[0]` must be an object"),
        ("setDataBreakpoints", {"breakpoints": [{}]}, "`dataId` is missing"),
        ("evaluate", {"expression": "step\nstep"}, "one line"),
        ("evaluate", {"expression": ""}, "empty"),
    ]
    for command, arguments, said in wrong:
        assert said in editor.refusal(command, **arguments)
    assert editor.move("continue")["reason"] == "breakpoint"


def test_a_fault_of_ours_does_not_leave_the_editor_waiting(tmp_path, monkeypatch):
    editor = Editor(tmp_path)
    editor.enter(COUNTER)
    monkeypatch.setattr(Session, "execute", lambda *_: 1 / 0)
    assert "gvdebug has a fault" in editor.refusal("evaluate", expression="backtrace")
    editor.ask("next", threadId=1)
    editor.event("terminated")
    assert "ZeroDivisionError" in editor.event("output")["output"]
    editor.close()
