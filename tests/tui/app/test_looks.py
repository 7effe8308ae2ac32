"""`UPDATE_SCREENS=1 pytest tests/tui/app/test_looks.py` rewrites the files in screens/."""

import os
import random
from pathlib import Path

import pytest

from gvdebug.engine.registry import language_named, language_names, rule_cards, samples
from gvdebug_tui.app.actions import ACTIONS
from gvdebug_tui.app.ink import Ink
from gvdebug_tui.app.spelling import in_ascii
from gvdebug_tui.app.themes import DARK, LIGHT, PLAIN, preferred_theme
from tests.tui.app.driving import BANK, sample, using

SCREENS = Path(__file__).with_name("screens")
HOSTILE = "a[x := v] e[/x] [bold \x1b[31m\x07\u202e"


@pytest.mark.parametrize(
    ("name", "size", "keys", "ascii_only"),
    [("failure", (80, 24), "c", False), ("why", (120, 36), "cw", False), ("ascii", (80, 24), "c", True)],
)
async def test_the_screen_is_the_one_that_is_kept(name, size, keys, ascii_only):
    async with using(size=size, ascii_only=ascii_only) as user:
        await user.press(*keys)
        text, kept = user.text() + "\n", SCREENS / f"{name}.txt"
    if os.environ.get("UPDATE_SCREENS"):
        kept.write_text(text, encoding="utf-8")
    assert text == kept.read_text(encoding="utf-8")


@pytest.mark.parametrize("language", language_names())
async def test_every_pane_draws_at_every_step_of_every_sample(language):
    for each in (each for each in samples() if each.language.name == language):
        async with using(each.path, size=(140, 24), ascii_only=True) as user:
            main, position = user.main, -1
            while position < user.session.position:
                position = user.session.position
                assert main.source.current == user.session.span
                assert all(len(pane.lines(*pane.size)) for pane in main.shown_panes if pane.rows.roots)
                main.perform("step")
                if main.controller.busy:
                    await user.settle()
            assert user.session.status != "paused"
            assert user.text().isascii()


def test_ascii_spells_the_symbols_of_every_rule():
    assert in_ascii("Γ ⊢ ē₁ ⇓ λ′") == "Gamma |- e*1 => lambda'"
    cards = [card for name in language_names() for card in rule_cards(language_named(name)).values()]
    symbols = set("".join(text for card in cards for text in (*card.premises, card.conclusion, card.note)))
    assert {symbol for symbol in symbols if in_ascii(symbol) == "?"} <= {"?"}


async def test_text_is_never_markup_and_never_drives_the_terminal(tmp_path):
    path = tmp_path / "[red]\x1b[0m.vl"
    path.write_text(f"// {HOSTILE}\n\tint 名前 := 1; // 幅\n" + BANK, encoding="utf-8")
    async with using(path, commands=[f"note {HOSTILE}", f"print {HOSTILE}", "step 2"]) as user:
        screens = [user.text()]
        for keys in ("4", "L", ["escape", "!", *"[/x"], ["escape", *":[/x]"]):
            await user.press(*keys)
            screens.append(user.text())
    assert "[red]␛[0m.vl" in screens[0]
    assert all("a[x := v] e[/x] [bold ␛[31m␇�" in screen for screen in screens[:3])
    assert "Do: [/x" in screens[3]
    assert all(screen.replace("\n", "").isprintable() for screen in screens)


@pytest.mark.parametrize("size", [(1, 1), (3, 40), (12, 7), (200, 2), (80, 24)])
@pytest.mark.parametrize("name", ["conflict.gft", "broken-frame.rot"])
async def test_no_size_and_no_keys_crash_it(name, size, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    leaving = ("quit", "suspend", "interrupt", "samples")
    keys = [action.keys.split()[0] for action in ACTIONS if action.name not in leaving]
    keys = [each for key in random.Random(str(size)).sample(keys * 2, len(keys)) for each in (key, *_way_out(key))]
    async with using(sample(name), size=size) as user:
        for start in range(0, len(keys), 12):
            await user.press(*keys[start : start + 12])
        await user.pilot.resize_terminal(80, 24)
        await user.press("escape", "escape", "E")
        assert "step 0" in user.text(user.main.header)


def _way_out(key):
    return ["escape"] if key in (":", "/", "a", "m", "d", "?", "!", "r", "o") else []


async def test_t_switches_between_light_and_dark():
    async with using() as user:
        await user.press("T")
        await user.pilot.pause()
        grounds = {each.style.bgcolor for strip in user._strips() for each in strip if each.style}
        assert all(sum(ground.get_truecolor()) > 500 for ground in grounds if ground)


async def test_without_colour_the_next_step_and_the_cursor_are_still_told_apart():
    async with using(theme=PLAIN) as user:
        await user.press("c", "x")
        segments = [each for strip in user._strips() for each in strip if each.style]
        assert all(colour is None or colour.is_default for s in segments for colour in (s.style.color, s.style.bgcolor))
        reversed_text = "".join(each.text for each in segments if each.style.reverse)
        assert "assert acc(b.balance);" in reversed_text
        assert "EAAcc" in reversed_text


@pytest.mark.parametrize(
    ("environment", "theme"),
    [
        ({}, DARK),
        ({"COLORFGBG": "0;15"}, LIGHT),
        ({"COLORFGBG": "0;15", "GVDEBUG_THEME": "dark"}, DARK),
        ({"GVDEBUG_THEME": "light", "NO_COLOR": "1"}, PLAIN),
    ],
)
def test_the_environment_chooses_the_theme(monkeypatch, environment, theme):
    monkeypatch.setattr(os, "environ", environment)
    assert preferred_theme() == theme


def test_a_wrapped_line_does_not_start_with_the_spaces_at_its_break():
    lines = Ink(DARK, False).wrap([("a = 1234", ""), ("  b = 5678  ", "dim")], 9, hang=1)
    assert ["".join(text for text, _ in line).rstrip() for line in lines] == ["a = 1234", " b =", " 5678"]


async def test_in_ascii_the_timeline_tells_past_from_future():
    async with using(ascii_only=True, commands=["step 3"]) as user:
        assert "==@--" in user.text(user.main.timeline)
