import pytest

from tests.dap.editor import COUNTER
from tests.exports.tools import long_list


def test_scopes(editor):
    editor.enter(COUNTER)
    editor.travel("until 4")
    names = [scope["name"] for scope in editor.ask("scopes", frameId=1)["scopes"]]
    assert names == ["Variables", "Heap", "Permissions", "Derivation"]
    variables = editor.below(editor.scope("Variables"))
    assert {name: each["value"] for name, each in variables.items()} == {"this": "Counter#1", "n": "1"}
    assert editor.below(variables["this"])["total"]["evaluateName"] == "this.total"
    assert editor.below(editor.scope("Variables", frame=2))["i"]["value"] == "1"
    assert editor.below(editor.scope("Heap"))["Counter#1"]["value"] == "{total = 0}"
    assert any("Counter.add" in name for name in editor.below(editor.scope("Permissions")))
    step = editor.below(editor.scope("Derivation"))["✓ ESFieldAssign"]
    assert "✓ (Counter#1, total) ∈ A" in editor.below(step)


def test_a_reference_lasts_for_one_stop(editor):
    editor.enter(COUNTER)
    old = editor.scope("Variables")["variablesReference"]
    editor.move("next")
    editor.scope("Variables")
    assert "at this stop" in editor.refusal("variables", variablesReference=old)


def test_hover_reads_paths_and_never_runs_a_command(editor):
    editor.enter(COUNTER)
    editor.travel("until 4")
    assert (editor.value("n"), editor.value("counter.total", frameId=2)) == ("1", "0")
    assert "total" in editor.below(editor.ask("evaluate", expression="this", context="watch"))
    assert "no variable `continue`" in editor.refusal("evaluate", expression="continue", context="hover")
    assert "not a path" in editor.refusal("evaluate", expression="1 +", context="hover")
    assert editor.place() == ("Counter.add", 4)


def test_the_console_takes_commands_and_paths(editor):
    editor.enter(COUNTER)
    assert editor.console("until 4").endswith("line 4: ESFieldAssign")
    assert editor.event("stopped")["reason"] == "goto"
    assert "continued" in [message.get("event") for message in editor.received]
    assert (editor.console("print n"), editor.console("this.total")) == ("n = 1", "0")
    assert "line 10" in editor.console("why n")
    assert editor.console("print i", frameId=2) == "i = 1"
    editor.console("down", frameId=2)
    assert editor.console("print n", frameId=2) == "n = 1"
    assert "did you mean `continue`" in editor.refusal("evaluate", expression="contniue", context="repl")


def test_completions(editor):
    editor.enter(COUNTER)
    [target] = editor.ask("completions", text=" reverse-cx", column=11)["targets"]
    assert (target["label"], target["start"], target["length"]) == ("reverse-continue", 2, 9)


@pytest.mark.parametrize("first", [0, 1])
def test_lines_and_columns_are_the_clients(editor, first):
    client = {"linesStartAt1": bool(first), "columnsStartAt1": bool(first)}
    editor.open("int x;\n/* 𝄞𝄞 */ assert x = 0;\n", client=client)
    assert editor.break_at(1 + first)[0]["line"] == 1 + first
    editor.move("configurationDone")
    top = editor.frames()[0]
    assert [top[key] - first for key in ("line", "column", "endLine", "endColumn")] == [1, 11, 1, 24]


def test_paths_as_uris(editor, tmp_path):
    uri = (tmp_path / "größe #1.vl").as_uri()
    editor.open(COUNTER, "größe #1.vl", client={"pathFormat": "uri"}, program=uri)
    assert editor.ask("setBreakpoints", source={"path": uri}, breakpoints=[{"line": 4}])["breakpoints"][0]["verified"]
    editor.move("configurationDone")
    assert editor.frames()[0]["source"] == {"name": "größe #1.vl", "path": uri}


def test_a_client_with_paging_asks_for_its_own_pages(editor):
    editor.open(long_list(1500), client={"supportsVariablePaging": True})
    editor.move("configurationDone")
    heap = editor.scope("Heap")
    assert heap["indexedVariables"] == 1500
    assert list(editor.below(heap, filter="indexed", start=1498, count=100)) == ["Link#1499", "Link#1500"]
    assert editor.below(heap, filter="named") == {}
    page = editor.ask("stackTrace", threadId=1, startFrame=1499, levels=20)
    assert ([frame["name"] for frame in page["stackFrames"]], page["totalFrames"]) == (["Link.grow", "main"], 1501)


def test_a_client_without_paging_gets_ranges(editor):
    editor.open(long_list(1500))
    editor.move("configurationDone")
    ranges = editor.below(editor.scope("Heap"))
    assert len(ranges) == 15
    assert list(editor.below(ranges["[101..200]"])) == [f"Link#{k}" for k in range(101, 201)]
    frames = editor.frames()
    assert (len(frames), frames[-1]["presentationHint"]) == (1001, "label")
    assert frames[-1]["name"].startswith("501 more frames")


POINTERS = """\
struct S {
  ptr<S> f;
  ptr<S> link(ptr<S> inner) { inner->f = inner;
    return inner->f
  }
};
void main() {
  ptr<S> p;
  p = new S();
  p = p->link(p);
}
"""


def test_hover_follows_an_arrow(editor):
    editor.enter(POINTERS, "a.icl")
    editor.travel("until 4")
    assert editor.value("inner->f") == editor.value("inner") == "S#1"


def test_a_row_of_the_innermost_frame_is_not_taken_for_one_of_the_selected_frame(editor):
    editor.enter(POINTERS, "a.icl")
    editor.travel("until 4")

    def rows(frame):
        parents = [editor.ask("scopes", frameId=frame)["scopes"][2]]
        for parent in parents:
            for row in editor.below(parent).values():
                parents += [row] if row["variablesReference"] else []
                yield parent, row

    name = next(row["name"] for _, row in rows(1) if row.get("evaluateName") == "inner")
    parent, row = next((parent, row) for parent, row in rows(2) if row["name"] == name)
    assert "evaluateName" not in row
    info = editor.ask("dataBreakpointInfo", variablesReference=parent["variablesReference"], name=name)
    assert info["dataId"] == "2:inner"
