"""The full-screen debugger. These two functions are the only way in, and Textual is imported when one is called."""

import gc
from collections.abc import Sequence
from pathlib import Path

from gvdebug.engine.session import Options, Session

__all__ = ["launch", "screen_svg"]


def launch(
    path: Path | None,
    *,
    language: str | None,
    options: Options,
    commands: Sequence[str],
    record: Path | None,
    ascii_only: bool,
) -> int:
    """Debug a program or a recording, or list the samples, and return the exit status.

    Raises `InputError`. A fault of gvdebug is raised once the terminal is restored, with the session among the
    variables of its traceback, for the command line to save.
    """
    # Starting makes little garbage, and looking for it would delay the first frame. The app resumes it then.
    gc.disable()
    try:
        from gvdebug_tui.app.opening import Subject
        from gvdebug_tui.app.terminal import run_in_terminal

        subject = Subject.read(path, language, options) if path else None
        return run_in_terminal(subject, commands, options, record, ascii_only)
    finally:
        gc.enable()


def screen_svg(session: Session, static: bool = False) -> str:
    """The screen at the session's position, with the static tab in front if `static` is set. It needs no terminal."""
    from gvdebug_tui.app.application import DebuggerApp
    from gvdebug_tui.app.opening import Subject
    from gvdebug_tui.app.pictures import picture

    return picture(DebuggerApp(Subject.of(session)), ["static-tab"] if static else [])
