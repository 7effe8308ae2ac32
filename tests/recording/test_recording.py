import json
import os
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gvdebug import GvdebugError, InputError, Options, open_session, save_recording
from gvdebug.exports import markdown_report
from gvdebug.recording import format, read_recording, replay, restore, save_crash
from gvdebug.samples import shipped
from tests.engine.programs import ALIAS, ENDLESS, SUM
from tests.helpers import run, start

RELEASED = sorted(Path(__file__).with_name("released").glob("*.gvrec"))
COMMANDS = ("break 5 if n > 1", "watch t.v", "disable 2", "continue", "watch n", "note é\x1b", "mark m", "up", "p n")


@pytest.fixture
def saved(tmp_path):
    session = start("vl", SUM)
    for command in COMMANDS:
        session.execute(command)
    save_recording(session, tmp_path / "bug.gvrec")
    return session, tmp_path / "bug.gvrec"


def replayed(path, change=lambda text: text):
    return replay(format.parse_recording("bug", change(path.read_text(encoding="utf-8"))), 10**7)


def test_it_opens_where_the_maker_stood_with_all_that_they_set_up(saved):
    session, path = saved
    opened = open_session(path)
    assert (opened.position, opened.up, opened.value("n")) == (session.position, 1, "3")
    for topic in ("breakpoints", "notes", "marks"):
        assert opened.execute(f"info {topic}").text == session.execute(f"info {topic}").text
    assert opened.execute("continue").to_json() == session.execute("continue").to_json()


def test_the_reader_plays_the_commands_and_takes_over(saved):
    session, path = saved
    opened = open_session(path)
    assert [opened.execute("play").step for _ in range(4)] == [0, 0, 0, session.position]
    assert opened.execute("reverse-play").text == "3 of 9: disable 2"
    for command in ("break 13", "delete 1 3", "continue", "delete 4"):
        opened.execute(command)
    save_recording(opened, path)
    assert replayed(path) == (opened.position, None)


def test_an_interrupted_move_replays_to_where_it_was_stopped(tmp_path):
    session = start("vl", ENDLESS)
    session.execute("continue", pulse=lambda position: position < 20_000)
    save_recording(session, tmp_path / "r.gvrec")
    assert replayed(tmp_path / "r.gvrec") == (session.position, None)
    assert (tmp_path / "r.gvrec").stat().st_size < 5000


@pytest.mark.parametrize(
    ("old", "new", "difference"),
    [
        ("t.v := result", "t.v := result + 1", "the heap"),
        ("sum(t, 3)", "sum(t, 4)", "differ"),
        ('"value": "3"', '"value": "4"', "gave 4, and now gives 3"),
        ("break 5 if n > 1", "break 5 if n > 0", "now lands at"),
        ("int a;", "int a", "now rejected"),
        ('"mark m"', '"rewrite 1"', "now refused"),
        ('"accepted"', '"rejected"', "`check` answered rejected"),
    ],
)
def test_a_divergence_is_named(saved, old, new, difference):
    assert difference in replayed(saved[1], lambda text: text.replace(old, new)).difference


def test_it_holds_no_path_and_no_raw_escape(tmp_path):
    (tmp_path / "prog.vl").write_text(ALIAS + "// \x1b[2J \x9b")
    save_recording(open_session(tmp_path / "prog.vl"), tmp_path / "r.gvrec")
    text = (tmp_path / "r.gvrec").read_text(encoding="utf-8")
    assert json.loads(text)["name"] == "prog.vl"
    assert tmp_path.name not in text
    assert text.replace("\n", "").isprintable()


def test_a_failed_write_keeps_the_old_file(saved, monkeypatch):
    session, path = saved
    before = path.read_bytes()

    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    session.execute("step")
    with pytest.raises(InputError, match="No space left"):
        save_recording(session, path)
    assert (path.read_bytes(), list(path.parent.iterdir())) == (before, [path])


def test_a_crash_recording_opens(monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert open_session(save_crash(run("vl", ALIAS))).status == "failed"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[: len(text) // 2], "cut short"),
        (lambda text: "[]", "not a gvdebug recording"),
        (lambda text: "[" * 500_000, "out of bounds"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "newer gvdebug"),
        (lambda text: text.replace('"notes"', '"nodes"'), "`notes` is missing"),
        (lambda text: text.replace('"frame": 1', '"frame": -1'), "`position.frame` should be a whole number"),
        (lambda text: text.replace('"language": "vl"', '"language": "os"'), "no language `os`"),
        (lambda text: text.replace('"step": 0', '"step": 99999999999'), "raise --max-steps"),
        (lambda text: text.replace('"watch n", "enabled"', '"shell ls", "enabled"'), "sets no breakpoint"),
    ],
)
def test_a_bad_recording_gets_one_clear_line(saved, change, message):
    path = saved[1]
    path.write_text(change(path.read_text(encoding="utf-8")), encoding="utf-8")
    with pytest.raises(InputError, match=message) as raised:
        open_session(path)
    assert str(raised.value).startswith(str(path))


def test_a_recording_cannot_lift_the_readers_limit(tmp_path):
    session = start("vl", ENDLESS, max_steps=10**15)
    session.execute("step 5")
    save_recording(session, tmp_path / "r.gvrec")
    assert open_session(tmp_path / "r.gvrec", options=Options(100)).execute("continue").step == 100


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.name)
def test_a_recording_of_every_released_format_opens_and_replays(path):
    document = json.loads(path.read_text(encoding="utf-8"))
    session = open_session(path)
    assert (session.position, len(session.notes)) == (document["position"]["step"], len(document["notes"]))
    assert replay(read_recording(path), 10**7).difference is None


def test_each_format_version_has_a_released_recording():
    versions = {json.loads(path.read_text(encoding="utf-8"))["version"] for path in RELEASED}
    assert versions == set(range(1, format.VERSION + 1))


def places(value):
    for key in range(len(value)) if isinstance(value, list) else value if isinstance(value, dict) else ():
        yield value, key
        yield from places(value[key])


ODD = st.sampled_from([None, True, -1, 0, 1, 7, 10**30, 1.5, [], {}, "", "watch", "break 1 if !", "goto x", "\ud800"])


@settings(max_examples=settings.default.max_examples * 4)
@given(data=st.data())
def test_a_damaged_recording_opens_or_is_refused(saved, data):
    document = json.loads(saved[1].read_text(encoding="utf-8"))
    owner, key = data.draw(st.sampled_from(list(places(document))))
    owner[key] = data.draw(ODD | st.text(max_size=8))
    try:
        recording = format.parse_recording("bug", json.dumps(document))
        assert replay(recording, 1000).step <= 1000
        assert restore(recording, 1000).execute("continue").step <= 1000
    except GvdebugError as error:
        assert str(error)


def test_an_interrupted_move_binds_a_pending_watchpoint_in_the_replay_too(tmp_path):
    text = (
        "class B { int v; }\nB a := new B;\nB b := a;\nint i;\nwhile (i < 9000) { a := null; i := i + 1; }\nb.v := 1;"
    )
    session = start("vl", text)
    session.execute("watch a.v")
    assert session.execute("continue", pulse=lambda position: position < 100).answer.interrupted
    assert session.execute("continue").line == 6
    save_recording(session, tmp_path / "r.gvrec")
    assert replayed(tmp_path / "r.gvrec").difference is None


def test_playing_in_place_selects_the_innermost_frame_in_the_replay_too(saved):
    opened = open_session(saved[1])
    for command in ("play 4", "print n"):
        opened.execute(command)
    save_recording(opened, saved[1])
    assert replayed(saved[1]).difference is None


def test_a_run_that_has_become_shorter_opens_reports_and_saves(saved):
    path = saved[1]
    path.write_text(path.read_text(encoding="utf-8").replace("sum(t, 3)", "sum(t, 0)").replace("a := sum(t, 1);", ""))
    opened = open_session(path)
    assert "the run now ends here" in markdown_report(opened)
    save_recording(opened, path)
    assert open_session(path).position == opened.position


def test_a_recording_under_another_suffix(saved):
    assert open_session(saved[1].rename(saved[1].with_suffix(".json"))).position == saved[0].position


def test_the_sample_recording_replays():
    assert replay(read_recording(shipped("vl") / "bank.gvrec"), 1000) == (12, None)
