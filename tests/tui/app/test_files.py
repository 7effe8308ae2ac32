import json
from threading import Event

import pytest

from gvdebug import Node, Options, open_session
from gvdebug_tui.app import screen_svg
from tests.helpers import run
from tests.tui.app.driving import BANK, ENDLESS, using


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "bank.vl"
    path.write_text(BANK)
    return path


async def save(user, path, text, expected):
    path.write_text(text)
    await user.until(lambda: expected in user.text())
    await user.settle()


async def test_a_save_reloads_and_comes_back_to_the_same_place(path):
    async with using(path, commands=["break 13", "continue"]) as user:
        await save(user, path, BANK.replace("Account b", "int k := 1;\nAccount b"), "reloaded")
        assert "breakpoint 1 at line 13 moved to line 14" in user.text(user.main.remarks)
        assert "●14▶ a.drain();" in user.text(user.main.source)


async def test_causes_do_not_outlive_the_text_that_they_are_about(path):
    async with using(path, commands=["continue", "why"]) as user:
        await save(user, path, BANK.replace("ensures true", "ensures acc(this.balance)"), "reloaded")
        await user.press("3")
        assert "Press w" in user.text(user.main.derivation)
        assert "✓ accepted" in user.text(user.main.header)


async def test_a_syntax_error_is_shown_in_place_until_the_next_save(path):
    async with using(path, commands=["until 12"]) as user:
        await save(user, path, BANK.replace("b := a;", "b := ;"), "waiting for a save")
        lines = user.text(user.main.source).split("\n")
        line = next(k for k, text in enumerate(lines) if "b := ;" in text)
        assert lines[line + 1].index("^") == lines[line].index(";")
        assert "expected" in lines[line + 2]
        await user.press(*"scwbx2.")
        await save(user, path, BANK, "reloaded")
        assert user.session.span.line == 12


async def test_a_program_that_is_broken_at_the_start_runs_its_commands_once_mended(path):
    path.write_text("class A {\n")
    async with using(path, commands=["continue"]) as user:
        assert "expected" in user.text(user.main.source)
        await save(user, path, BANK, "ESAssert failed")


async def test_a_file_that_turns_binary_leaves_the_session_as_it_was(path):
    async with using(path, commands=["step"]) as user:
        await save(user, path, "\0\0", "not reloaded")
        await user.press("s")
        assert user.session.position == 2


async def test_a_recording_is_saved_with_one_key_and_played_by_its_reader(path):
    async with using(path) as user:
        await user.press("s", "m", *"first", "enter", "c", "a", *"it breaks here", "enter", "R", "R")
        assert "saved bank-2.gvrec" in user.text(user.main.remarks)
        assert "▴" in user.text(user.main.timeline)
    async with using(path.with_suffix(".gvrec")) as user:
        assert user.session.status == "failed"
        await user.press("p")
        assert (user.session.position, "1 of 4: step" in user.text()) == (1, True)
        await user.press("P")
        assert user.session.position == 0
        await user.press("L")
        assert "it breaks here" in user.text()
        await user.press("enter")
        assert user.session.status == "failed"


async def test_every_export_makes_a_new_file(path):
    async with using(path, commands=["continue"]) as user:
        for index in range(7):
            await user.press("o", *["down"] * index, "enter")
            await user.until(lambda: "saved" in user.text(user.main.remarks))
        await user.press("y")
        assert user.app.clipboard == path.with_suffix(".md").read_text()
    texts = {each.name: each.read_text() for each in path.parent.iterdir()}
    assert json.loads(texts["bank.gvrec"])
    assert "<html" in texts["bank.html"]
    assert "ESAssert" in texts["bank.tex"]
    assert "HAssert" in texts["bank-static.tex"]
    assert "digraph" in texts["bank.dot"]
    assert "ESAssert" in texts["bank.svg"]
    assert "Export" not in texts["bank.svg"]
    assert open_session(path.with_suffix(".gvrec")).status == "failed"


async def test_a_file_that_cannot_be_written_costs_nothing(path):
    async with using(path, commands=["step"]) as user:
        path.unlink()
        path.parent.rmdir()
        await user.press("R")
        assert "No such file" in user.text(user.main.remarks)
        assert user.session.position == 1


def test_the_screen_is_drawn_as_svg_with_no_terminal():
    session = run("vl", BANK)
    step, static = screen_svg(session), screen_svg(session, static=True)
    assert ("EAAcc" in step, "HAssert" in step, "HAssert" in static) == (True, False, True)
    assert "https://" not in step.replace("https://www.textualize.io", "")


async def test_a_save_during_a_long_move_outlasts_its_interruption(path):
    path.write_text(ENDLESS)
    async with using(path, options=Options(max_steps=10**12)) as user:
        user.send("c")
        await user.until(lambda: "continue… at step" in user.text())
        path.write_text(ENDLESS.replace("i >= 0", "i < 3"))
        user.main.controller.poll()
        user.main.controller.poll()
        await user.press("escape")
        await user.until(lambda: "i < 3" in user.text(user.main.source))


async def test_a_slow_static_derivation_neither_delays_nor_replaces_that_of_the_next_text(path, monkeypatch):
    async with using(path, commands=["continue"]) as user:
        release, ended = Event(), Event()

        def slow(line, history):
            release.wait(60)
            ended.set()
            return [Node("of the old text")]

        monkeypatch.setattr(user.session.program, "static_derivation", slow)
        user.send("2")
        await user.until(lambda: "Checking" in user.text(user.main.derivation))
        await save(user, path, BANK.replace("100", "200"), "HAssert")
        release.set()
        await user.until(ended.is_set)
        await user.pilot.pause()
        assert "HAssert" in user.text(user.main.derivation)


async def test_a_recording_says_that_it_is_one_and_offers_why_on_a_narrow_screen(path):
    async with using(path) as user:
        await user.press("c", "R")
        assert "recording" not in user.text(user.main.header)
    async with using(path.with_suffix(".gvrec"), size=(80, 24)) as user:
        assert "bank.vl  recording" in user.text(user.main.header)
        assert "p play  w why" in user.text(user.main.footer)
