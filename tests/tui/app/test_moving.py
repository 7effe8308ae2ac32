from pathlib import Path
from threading import Event

from textual import events

from gvdebug import Options
from gvdebug_tui.app.actions import ACTIONS
from gvdebug_tui.app.panes.timeline import TimelineBar
from tests.tui.app.driving import ENDLESS, sample, using


async def test_it_opens_at_the_start_and_c_runs_to_the_failed_premise():
    async with using() as user:
        assert "step 0 of" in user.text(user.main.header)
        await user.press("c")
        assert "ESAssert failed" in user.text(user.main.header)
        assert user.styled("failed", user.main.source)[0].startswith("assert")
        assert user.main.derivation.node.text == "(Account#1, balance) ∈ A"
        assert "wanted: " in user.text(user.main.derivation)
        assert "found: " in user.text(user.main.derivation)


async def test_each_move_has_its_reverse_under_the_capital_letter():
    async with using() as user:
        lines = []
        for keys in ("sssss", "s", "S", "n", "N", "sf", "SF", "c", "C", "e", "E"):
            await user.press(*keys)
            lines.append(user.session.span.line)
        assert lines == [13, 7, 13, 14, 13, 14, 13, 14, 10, 14, 10]


async def test_the_cursor_says_where_to_run_to():
    async with using() as user:
        await user.press("down", "down", "u")
        assert user.session.span.line == 12
        await user.press("k", "U")
        assert user.session.span.line == 11
        await user.press("j", "j", "enter")
        assert user.session.span.line == 13


async def test_b_toggles_a_breakpoint_which_the_gutter_and_the_timeline_show():
    async with using() as user:
        await user.press("down", "down", "b")
        assert "●12" in user.text(user.main.source)
        assert user.text(user.main.timeline).count("●") == 1
        await user.press("c")
        assert "breakpoint 1 at line 12" in user.text(user.main.remarks)
        await user.press("B", "enter")
        assert "○12" in user.text(user.main.source)
        await user.press("b")
        assert not user.session.breakpoints


async def test_keys_typed_ahead_keep_their_order_and_their_meaning():
    async with using(ENDLESS) as user:
        await user.press("?", "escape", *":break 3 if i = 30000", "enter", "c", "s", *":print i", "enter")
        assert "i = 30001" in user.text(user.main.remarks)


async def test_a_long_move_shows_progress_leaves_the_screen_alive_and_can_be_interrupted():
    async with using(ENDLESS, options=Options(max_steps=10**12)) as user:
        for key in ("escape", "ctrl+c"):
            start = user.session.position
            user.send("end", "c", "s", "home")
            await user.until(lambda: "continue… at step" in user.text(user.main.remarks))
            await user.until(lambda: user.main.source.line == 1)
            await user.press(key)
            assert "interrupted" in user.text(user.main.remarks)
            assert user.session.position > start
            assert user.session.log[-1].interrupted


async def test_at_the_limit_on_steps_it_offers_to_go_on():
    async with using(ENDLESS, options=Options(max_steps=100)) as user:
        await user.press("c")
        assert "M goes on" in user.text(user.main.remarks)
        await user.press("M")
        assert user.session.position == 200


async def test_ctrl_c_quits_only_when_pressed_twice():
    async with using() as user:
        await user.press("ctrl+c", "s", "ctrl+c")
        assert user.app.return_code is None
        user.send("ctrl+c")
        await user.until(lambda: user.app.return_code == 0)


async def test_the_prompt_has_history_completion_and_editing():
    async with using(commands=["continue"]) as user:
        await user.press(*":pri", "tab", *"b.", "tab", "enter")
        assert "b.balance = 0" in user.text(user.main.remarks)
        await user.press(":", "up", "ctrl+w", "ctrl+w", "ctrl+u", *"rev", "tab")
        assert "reverse-step" in user.text(user.main.remarks)
        await user.press("down", "up")
        assert user.main.prompt.input.value == "print b.balance"
        await user.press("escape")
        await user.command("stepp")
        assert "did you mean `step`?" in user.text(user.main.remarks)


async def test_a_long_answer_goes_to_the_output_tab_until_the_next_move():
    async with using(commands=["until 7"]) as user:
        await user.command("backtrace")
        assert "#1 main at line 13" in user.text(user.main.derivation)
        await user.press("s")
        assert user.main.derivation.tab == "step"
        await user.press("4")
        assert ":backtrace" in user.text(user.main.derivation)


async def test_the_palette_finds_actions_and_commands():
    async with using() as user:
        await user.press("ctrl+p", *"undo", "enter", "!", *"failure past", "enter")
        assert user.session.status == "failed"
        await user.press("!", *":print", "enter", "a", "enter")
        assert "a = Account#1" in user.text(user.main.remarks)


async def test_help_lists_every_key_and_the_commands():
    async with using(size=(120, 130)) as user:
        await user.press("?")
        assert all(action.summary in user.text() for action in ACTIONS)
        assert "watch [-all] PATH|acc(PATH)" in user.text()
        await user.press("?")
        assert user.app.screen is user.main


def test_no_key_has_two_actions():
    keys = [key for action in ACTIONS for key in action.keys.split()]
    assert len(keys) == len(set(keys))


def test_the_manual_names_every_key():
    manual = (Path(__file__).parents[3] / "docs" / "app.md").read_text(encoding="utf-8")
    assert [key for action in ACTIONS for key in action.key_names if f"`{key}`" not in manual] == []


async def test_a_rewriting_is_chosen_from_a_list():
    async with using(sample("rewritings.jrw")) as user:
        await user.press("i", "down", "down", "enter")
        assert "under rewriting 2" in user.text(user.main.header)
        assert "first departure" in user.text(user.main.derivation)
        await user.press("i", "home", "enter")
        assert user.session.options.rewrite is None


async def test_with_no_file_it_lists_the_samples_and_comes_back_to_them():
    async with using(None, size=(120, 70)) as user:
        assert sample("bank.vl").read_text().partition("\n")[0].removeprefix("// ") in user.text()
        await user.click("bank.vl")
        assert user.session.source.name.endswith("bank.vl")
        await user.press("O", "up", "enter", "s")
        assert user.session.source.name.endswith("alias.vl")
        assert user.session.position == 1


async def test_the_prompt_can_be_edited_after_the_terminal_has_lost_the_focus():
    async with using() as user:
        await user.press(*":abc")
        user.app.post_message(events.AppBlur())
        await user.settle()
        await user.press("backspace")
        assert user.main.prompt.input.value == "ab"


async def test_a_drag_on_the_timeline_skips_what_it_passed_during_a_move():
    async with using() as user:
        release = Event()
        user.main.controller.attempt("wait", lambda *_: release.wait(60), lambda _: None)
        for position in (1, 2, 3):
            user.main.on_timeline_bar_scrubbed(TimelineBar.Scrubbed(position))
        release.set()
        await user.settle()
        assert [entry.command for entry in user.session.log] == ["goto 3"]


async def test_a_fault_of_the_input_thread_is_a_crash():
    async with using() as user:
        user.app.panic("a traceback")
    assert "input could not be read" in str(user.app.crash)


async def test_the_language_does_not_come_and_go_in_a_narrow_top_line():
    async with using("int x := 1;\n", size=(80, 24)) as user:
        await user.press("c")
        assert "gradual verification" not in user.text(user.main.header)
        await user.pilot.resize_terminal(120, 24)
        await user.until(lambda: "gradual verification" in user.text(user.main.header))
