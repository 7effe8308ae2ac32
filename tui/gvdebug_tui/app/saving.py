"""Handing a session to someone else: recordings, reports and pictures, as new files in the working directory."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import count
from os.path import lexists
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING

from gvdebug.engine.session import Session
from gvdebug.engine.timeline import Pulse
from gvdebug_tui.app.dialogs import Item
from gvdebug_tui.app.menus import offer

if TYPE_CHECKING:
    from gvdebug_tui.app.screen import DebuggerScreen


def record(screen: DebuggerScreen) -> None:
    from gvdebug.recording import save_recording

    _save(screen, ".gvrec", save_recording)


def copy_report(screen: DebuggerScreen) -> None:
    from gvdebug.exports import markdown_report

    def copy(report: str) -> None:
        screen.app.copy_to_clipboard(report)
        screen.say("the Markdown report was sent to the clipboard; if your terminal refuses that, o writes a file")

    screen.controller.attempt("report", lambda session, _: markdown_report(session), copy)


def export(screen: DebuggerScreen) -> None:
    from gvdebug import exports

    def writer(suffix: str, text_of: Callable[[Session], str]) -> Callable[[], None]:
        return partial(screen.controller.runner.in_turn, partial(_write, screen, suffix, text_of))

    def photograph() -> None:
        picture = screen.debugger.photograph()
        writer(".svg", lambda _: picture)()
        screen.redraw()

    formats = (
        (".gvrec", "a recording of this session", partial(screen.perform, "record")),
        (".md", "a report in Markdown, for a tracker", writer(".md", exports.markdown_report)),
        (".html", "a report as one web page", writer(".html", exports.html_report)),
        (".tex", "the step's derivation, in LaTeX", writer(".tex", exports.latex)),
        (".tex", "the step's static derivation, in LaTeX", writer("-static.tex", partial(exports.latex, static=True))),
        (".dot", "the heap and its permissions, for Graphviz", writer(".dot", exports.dot)),
        (".svg", "this screen", partial(screen.call_after_refresh, photograph)),
    )
    offer(screen, "Export", [Item([(f"{suffix:<8}", "key")], [(what, "")], how) for suffix, what, how in formats], "")


def _write(screen: DebuggerScreen, suffix: str, text_of: Callable[[Session], str]) -> None:
    from gvdebug.files import write_atomically

    _save(screen, suffix, lambda session, path: write_atomically(path, text_of(session)))


def _save(screen: DebuggerScreen, suffix: str, save: Callable[[Session, Path], None]) -> None:
    def work(session: Session, pulse: Pulse) -> Path:
        path = _new_file(session, suffix)
        save(session, path)
        return path

    screen.controller.attempt("save", work, lambda path: screen.say(f"saved {path} in {path.absolute().parent}"))


def _new_file(session: Session, suffix: str) -> Path:
    """Named after the program, whose name may come from a stranger's recording. No file is ever replaced."""
    stem = PureWindowsPath(session.source.name).stem[:60]
    stem = "".join(each if each.isalnum() or each in "-_" else "_" for each in stem).lstrip("-") or "program"
    names = (stem + (f"-{number}" if number > 1 else "") + suffix for number in count(1))
    return Path(next(name for name in names if not lexists(name)))
