"""What a headless command does about a fault of gvdebug's own."""

import traceback
from contextlib import suppress

from gvdebug.engine.session import Session
from gvdebug.files import write_atomically
from gvdebug.recording import save_crash
from gvdebug_tui.cli import console


def report_crash(error: Exception) -> None:
    """Save the session that the fault came up through, with the traceback beside it, and say where."""
    console.complain(f"internal error, a fault of gvdebug and not of your program: {error!r}")
    details = "".join(traceback.format_exception(error))
    variables = (value for frame, _ in traceback.walk_tb(error.__traceback__) for value in frame.f_locals.values())
    if session := next((value for value in variables if isinstance(value, Session)), None):
        with suppress(Exception):
            saved = save_crash(session)
            write_atomically(saved.with_suffix(".log"), details)
            console.complain(f"the session is saved in {saved}, and the details in {saved.with_suffix('.log')}")
            return
    console.say(details, err=True)
