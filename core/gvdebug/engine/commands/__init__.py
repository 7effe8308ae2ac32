"""The table of commands. Keys, help, completion and the reference in the docs are all made from it."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from gvdebug.engine.commands import looking, moving, stopping
from gvdebug.engine.commands.looking import with_displays
from gvdebug.engine.reply import Answer
from gvdebug.engine.timeline import Pulse
from gvdebug.errors import CommandError
from gvdebug.text.display import shorten, suggestion

if TYPE_CHECKING:
    from gvdebug.engine.session import Session

__all__ = ["COMMANDS", "Command", "find", "with_displays"]


class Command(NamedTuple):
    name: str
    short: tuple[str, ...]
    arguments: str
    summary: str
    run: Callable[[Session, str, Pulse | None], Answer]
    moves: bool = False
    recorded: bool = True
    """If not, a recording keeps only where the command landed."""

    @property
    def usage(self) -> str:
        return f"{self.name} {self.arguments}".strip()


def _help(session: Session, argument: str, pulse: Pulse | None) -> Answer:
    shown = [find(argument)[0]] if argument else COMMANDS
    return Answer(tuple(f"{each.usage:<24} {', '.join(each.short):<4} {each.summary}" for each in shown))


COMMANDS = (
    Command("step", ("s",), "[N]", "apply one rule, or N", moving.step, moves=True),
    Command("next", ("n",), "[N]", "step over calls", moving.next_, moves=True),
    Command("finish", ("fin",), "", "run until the selected frame returns", moving.finish, moves=True),
    Command("continue", ("c",), "", "run to a breakpoint, a failed check or the end", moving.continue_, moves=True),
    Command("until", ("u",), "LINE", "run to a line", moving.until, moves=True),
    Command("reverse-step", ("rs",), "[N]", "undo one rule, or N", moving.reverse_step, moves=True),
    Command("reverse-next", ("rn",), "[N]", "step back over calls", moving.reverse_next, moves=True),
    Command("reverse-finish", ("rf",), "", "go back to the selected frame's call", moving.reverse_finish, moves=True),
    Command("reverse-continue", ("rc",), "", "go back to a breakpoint or the start", moving.reverse_continue, True),
    Command("reverse-until", ("ru",), "LINE", "go back to a line", moving.reverse_until, moves=True),
    Command("goto", ("g",), "N|end|NAME", "go to a position or a mark, past breakpoints", moving.goto, moves=True),
    Command("break", ("b",), "[PLACE] [if COND]", "stop at LINE, METHOD, `rule NAME` or `checks`", stopping.break_),
    Command("watch", (), "[-all] PATH|acc(PATH)", "stop before a cell changes or a permission moves", stopping.watch),
    Command("delete", ("d",), "[N…]", "remove breakpoints, or all of them", stopping.delete),
    Command("disable", ("dis",), "[N…]", "switch breakpoints off", stopping.disable),
    Command("enable", ("en",), "[N…]", "switch them on again", stopping.enable),
    Command("print", ("p",), "PATH", "show a value", looking.print_),
    Command("display", (), "PATH", "show a value after every move", looking.display),
    Command("undisplay", (), "[PATH]", "stop showing it, or all of them", looking.undisplay),
    Command("backtrace", ("bt",), "[N]", "list the frames, or the innermost N", looking.backtrace),
    Command("up", (), "[N]", "select the caller's frame", looking.up),
    Command("down", (), "[N]", "select the callee's frame", looking.down),
    Command("why", ("w",), "[PATH|acc(PATH)]", "list the causes of the failure, a value or a permission", looking.why),
    Command("info", ("i",), "TOPIC", "list breakpoints, locals, notes, marks, choices or recording", looking.info),
    Command("note", (), "TEXT", "annotate this position", looking.note),
    Command("mark", (), "NAME", "name this position, for `goto NAME`", looking.mark),
    Command("play", (), "[N]", "play the recording's next command, or its Nth", moving.play, True, recorded=False),
    Command("reverse-play", (), "", "go back to its previous command", moving.reverse_play, True, recorded=False),
    Command("rewrite", (), "K|none", "restart under a rewriting and compare", moving.rewrite, True, recorded=False),
    Command("set", (), "max-steps N", "raise the limit on steps", moving.set_),
    Command("help", ("h",), "[COMMAND]", "list the commands", _help, recorded=False),
)

_BY_WORD = {word: command for command in COMMANDS for word in (command.name, *command.short)}


def find(text: str) -> tuple[Command, str]:
    """The command that a line starts with, by name, short form or unique prefix, and the rest of the line."""
    word, argument = [*text.split(maxsplit=1), "", ""][:2]
    if not word:
        raise CommandError("the command is empty; `help` lists the commands")
    matches = [_BY_WORD[word]] if word in _BY_WORD else [each for each in COMMANDS if each.name.startswith(word)]
    if len(matches) > 1:
        raise CommandError(f"`{word}` could be {', '.join(each.name for each in matches)}")
    if not matches:
        hint = suggestion(word, [each.name for each in COMMANDS]) or "; `help` lists them"
        raise CommandError(f"there is no command `{shorten(word, 40)}`{hint}")
    command = matches[0]
    if argument and not command.arguments:
        raise CommandError(f"`{command.name}` takes no argument")
    if not argument and re.sub(r"\[.*?]", "", command.arguments).strip():
        raise CommandError(f"`{command.name}` needs an argument: {command.usage}")
    return command, argument
