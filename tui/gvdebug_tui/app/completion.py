"""What Tab offers at the `:` prompt."""

from collections.abc import Iterable
from itertools import islice

from gvdebug.engine.commands import COMMANDS
from gvdebug.engine.commands.looking import TOPICS
from gvdebug.engine.paths import Path, Unreadable
from gvdebug.engine.registry import rule_cards
from gvdebug.engine.session import Session
from gvdebug.engine.view import View
from gvdebug.errors import CommandError

_MOST_NAMES = 500


def completions(session: Session, view: View, text: str) -> list[str]:
    """The words that could stand in place of the last word of a command, which may be empty."""
    before, _, word = text.rpartition(" ")
    try:
        words = _words(session, view, before.split(), word)
        return sorted({each for each in words if each.startswith(word)})
    except CommandError:
        return []


def _words(session: Session, view: View, before: list[str], word: str) -> Iterable[str]:
    if not before:
        return (command.name + (" " if command.arguments else "") for command in COMMANDS)
    match [_name(before[0]), *before[1:]]:
        case ["help"]:
            return (command.name for command in COMMANDS)
        case ["info"]:
            return TOPICS
        case ["set"]:
            return ["max-steps "]
        case ["goto"]:
            return ["end", "start", *session.marks]
        case ["break"]:
            return ["checks", "rule ", *view.program.methods]
        case ["break", "rule"]:
            return rule_cards(session.language)
        case ["delete" | "disable" | "enable", *_]:
            return (str(point.number) for point in session.breakpoints)
        case ["print" | "display" | "undisplay" | "watch" | "why" | "break", *_]:
            return _paths(view, word)
    return ()


def _name(word: str) -> str:
    """The command that a short form or a prefix stands for."""
    named = [each for each in COMMANDS if word in (each.name, *each.short)]
    return next((each.name for each in named or COMMANDS if named or each.name.startswith(word)), "")


def _paths(view: View, word: str) -> Iterable[str]:
    opening = word[: word.rfind("(") + 1]
    owner, dot, _ = word.removeprefix(opening).rpartition(".")
    if dot:
        slot = Path.parse(owner).read(view.program, view.state, view.up)
        slots = () if isinstance(slot, Unreadable) else view.program.fields(view.state, slot.value)
    else:
        slots = view.frames[view.up].slots()
    return (f"{opening}{owner}{dot}{each.name}" for each in islice(slots, _MOST_NAMES) if not each.hidden)
