"""The command, as a shell runs it."""

import json
import os
import subprocess
import sys

import pytest

from gvdebug import Session, __version__
from gvdebug_tui import cli
from tests.engine.programs import ALIAS, ENDLESS, LOST, SUM

COMMAND = [sys.executable, "-m", "gvdebug_tui"]


@pytest.fixture
def gvdebug(tmp_path, monkeypatch, capsys):
    """Runs the command in this process, among a few programs, and gives (status, stdout, stderr)."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("gc.freeze", lambda: None)
    monkeypatch.setattr("gc.disable", lambda: None)
    programs = {"alias.vl": ALIAS, "sum.vl": SUM, "lost.vl": LOST, "endless.vl": ENDLESS, "bad.vl": "int a\nint b;"}
    for name, text in programs.items():
        (tmp_path / name).write_text(text)

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["gvdebug", *arguments])
        with pytest.raises(SystemExit) as raised:
            cli.main()
        return raised.value.code, *capsys.readouterr()

    return call


def lines_of_json(text):
    return [json.loads(line) for line in text.splitlines()]


@pytest.mark.parametrize(
    ("arguments", "status", "outcome"),
    [
        ("run sum.vl", 0, "finished"),
        ("run alias.vl", 1, "failed"),
        ("run bad.vl", 3, "rejected"),
        ("run endless.vl --max-steps 50", 4, "limit"),
        ("check sum.vl", 0, "accepted"),
        ("check bad.vl", 3, "rejected"),
    ],
)
def test_outcomes(gvdebug, arguments, status, outcome):
    code, out, _ = gvdebug(*arguments.split(), "--json")
    assert (code, json.loads(out)["outcome"]) == (status, outcome)
    code, out, _ = gvdebug(*arguments.split())
    assert (code, out.splitlines()[-1].partition(":")[0]) == (status, outcome)


def test_a_failure_as_json(gvdebug):
    answer = json.loads(gvdebug("run", "alias.vl", "--json", "--print", "b.v", "--print", "nothing")[1])
    assert (answer["steps"], answer["values"]) == (14, {"b.v": "8"})
    assert [answer["failure"][key] for key in ("rule", "line", "column")] == ["ESAssert", 10, 1]
    assert answer["failure"]["causes"][0]["line"] == 8


def test_a_failure_for_a_person(gvdebug):
    out = gvdebug("run", "lost.vl")[1]
    assert "--> lost.vl:12:1\n   |\n12 | box.v := 2;\n   | ^^^^^" in out
    for part in ("failed[ESFieldAssign]", "= wanted:", "= found:", " 6 | ensures true;", "help:"):
        assert part in out


def test_the_caret_allows_for_tabs_and_wide_characters(gvdebug, tmp_path):
    (tmp_path / "wide.vl").write_text("\tint 数数 $", encoding="utf-8")
    assert "1 |     int 数数 $\n  |              ^\n" in gvdebug("check", "wide.vl")[1]


def test_escapes_in_a_source_do_not_reach_the_terminal(gvdebug, tmp_path):
    (tmp_path / "e\x1b.vl").write_text("assert false; // \x1b[2J\x07")
    out = gvdebug("run", "e\x1b.vl")[1]
    assert "␛[2J" in out
    assert out.replace("\n", "").isprintable()


def test_check_ends_with_the_counts_and_lists_what_is_left(gvdebug):
    out = gvdebug("check", "sum.vl")[1]
    assert "left to run time:\n  sum.vl:6:5: acc(t.v)" in out
    assert out.endswith("2 left to run time\n")


def test_several_files(gvdebug):
    code, out, _ = gvdebug("run", "sum.vl", "missing.vl", "alias.vl")
    assert (code, out.splitlines()[-1]) == (2, "3 files: 1 finished, 1 failed and 1 unreadable")
    answers = lines_of_json(gvdebug("check", "sum.vl", "bad.vl", "--json")[1])
    assert [(each["file"], each["outcome"]) for each in answers] == [("sum.vl", "accepted"), ("bad.vl", "rejected")]


def test_trace_has_a_line_a_step(gvdebug):
    code, out, err = gvdebug("trace", "alias.vl", "--json")
    assert (code, [each["step"] for each in lines_of_json(out)]) == (1, list(range(14)))
    assert "ESAssert" in err
    assert len(gvdebug("trace", "alias.vl")[1].splitlines()) == 14


def test_batch_runs_scripts_and_commands_in_order_and_goes_on_after_a_wrong_one(gvdebug, tmp_path):
    (tmp_path / "demo").write_text("# to the call\r\nuntil 8\r\n\r\njump\r\n")
    code, out, err = gvdebug("alias.vl", "--batch", "--json", "--ex", "step", "-x", "demo", "--ex", "p a.v")
    answers = lines_of_json(out)
    assert [each["command"] for each in answers] == ["step", "until 8", "jump", "p a.v"]
    assert (code, answers[3]["value"]) == (2, "1")
    assert "demo:4: there is no command `jump`" in err


def test_record_replay_and_reopen(gvdebug, tmp_path):
    gvdebug("alias.vl", "--batch", "--ex", "continue", "--ex", "note look", "--record", "bug.gvrec")
    (tmp_path / "alias.vl").unlink()
    assert gvdebug("replay", "bug.gvrec", "--json")[:2] == (0, '{"outcome": "reproduced", "step": 14}\n')
    assert "note at step 14: look" in gvdebug("bug.gvrec", "--batch")[1]
    assert "look" in gvdebug("report", "bug.gvrec")[1]
    recording = tmp_path / "bug.gvrec"
    recording.write_text(recording.read_text().replace("seed := 4", "seed := 5"))
    code, out, _ = gvdebug("replay", "bug.gvrec", "--json")
    assert (code, json.loads(out)["outcome"], json.loads(out)["step"]) == (1, "diverged", 6)


def test_exports_and_shrink(gvdebug, tmp_path):
    assert gvdebug("export", "lost.vl", "--format", "dot")[1].count("digraph") == 1
    assert gvdebug("export", "lost.vl", "--step", "2", "-o", "d.tex")[0] == 0
    assert "ESApp" in (tmp_path / "d.tex").read_text()
    assert "<svg" in gvdebug("export", "lost.vl", "--format", "svg")[1]
    assert "vague" not in gvdebug("shrink", "lost.vl")[1]


def test_monitor(gvdebug):
    answer = json.loads(gvdebug("run", "sum.vl", "--monitor", "--json")[1])
    assert answer["monitor"] == {"states": answer["steps"] + 1, "violation": None}


def test_the_suffix_in_any_case_or_a_named_language(gvdebug, tmp_path):
    (tmp_path / "A.VL").write_bytes("int é;".encode("cp1252"))
    (tmp_path / "a.txt").write_text("int a;")
    code, out, _ = gvdebug("run", "A.VL")
    assert (code, "Windows-1252" in out) == (0, True)
    assert gvdebug("run", "a.txt", "--language", "vl")[0] == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run missing.vl", "No such file"),
        ("missing.vl", "No such file"),
        ("run .", "directory"),
        ("run sum.vl --language c", "no language `c`"),
        ("run sum.vl --print 1+", "not a path"),
        ("run sum.vl --rewrite 1", "no rewriting 1"),
        ("run sum.vl --record sum.vl", "would be lost"),
        ("check sum.vl --translation", "no translation"),
        ("replay sum.vl", "recording"),
        ("export sum.vl --format dot --step 999", "no step 999"),
        ("report sum.vl -o no/folder.md", "cannot be written"),
        ("sum.vl", "needs a terminal"),
    ],
)
def test_a_wrong_call_gets_one_line_and_status_2(gvdebug, arguments, message):
    code, out, err = gvdebug(*arguments.split())
    assert (code, out, len(err.splitlines())) == (2, "", 1)
    assert message in err


def test_a_fault_of_ours_saves_the_session(gvdebug, monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(Session, "why", lambda *_: 1 / 0)
    code, _, err = gvdebug("run", "alias.vl")
    (saved,) = tmp_path.glob("gvdebug-crash-*.gvrec")
    assert (code, str(saved) in err, "Traceback" in err) == (70, True, False)
    assert "ZeroDivisionError" in saved.with_suffix(".log").read_text()


def test_version_and_help(gvdebug):
    assert gvdebug("--version")[:2] == (0, f"gvdebug {__version__}\n")
    assert "--batch" in gvdebug("--help")[1]


def test_a_closed_pipe_is_no_error(gvdebug):
    process = subprocess.Popen([*COMMAND, "trace", "endless.vl"], stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    process.stdout.readline()
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_a_locale_with_no_unicode(gvdebug):
    environment = {**os.environ, "LC_ALL": "C", "PYTHONIOENCODING": "ascii", "PYTHONUTF8": "0"}
    done = subprocess.run([*COMMAND, "run", "lost.vl"], capture_output=True, env=environment, check=False)
    assert "∈" in done.stdout.decode()
