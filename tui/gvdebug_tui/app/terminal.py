"""Running the app in a terminal, and leaving that terminal as it was found."""

import asyncio
import codecs
import gc
import locale
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from gvdebug.engine.session import Options, Session
from gvdebug.errors import InputError
from gvdebug_tui.app.application import DebuggerApp
from gvdebug_tui.app.opening import Subject
from gvdebug_tui.app.themes import preferred_theme

# A busy thread keeps the interpreter this long each time the screen's thread wants it. The default is five times that.
_SWITCH_SECONDS = 0.001
# A full collection stops every thread, and by default a verifier that builds large tables starts one after another.
_FULL_COLLECTION_THRESHOLD = 500


def run_in_terminal(
    subject: Subject | None, commands: Sequence[str], options: Options, record: Path | None, ascii_only: bool
) -> int:
    ascii_only = ascii_only or not _speaks_unicode()
    app = DebuggerApp(subject, commands, options=options, theme=preferred_theme(), ascii_only=ascii_only)
    sys.setswitchinterval(_SWITCH_SECONDS)
    gc.set_threshold(*gc.get_threshold()[:2], _FULL_COLLECTION_THRESHOLD)
    _tolerate_stray_bytes()
    asyncio.run(_run(app))
    session = app.session
    if app.crash:
        raise app.crash
    if record and session:
        _record(session, record)
    elif record and subject:
        raise InputError(f"{record}: not written, since the program could not be run")
    return app.return_code or 0


def _tolerate_stray_bytes() -> None:
    """Textual stops at a byte of input that is not UTF-8, and has no setting for that."""
    if sys.platform != "win32":
        from textual.drivers import linux_driver

        decoder = partial(codecs.getincrementaldecoder("utf-8"), "replace")
        vars(linux_driver)["getincrementaldecoder"] = lambda _: decoder


def _record(session: Session, path: Path) -> None:
    from gvdebug.recording import save_crash, save_recording

    try:
        save_recording(session, path)
    except InputError as error:
        raise InputError(f"{error}; the session is saved in {save_crash(session)} instead") from None


async def _run(app: DebuggerApp) -> None:
    loop = asyncio.get_running_loop()
    for name in ("SIGTERM", "SIGHUP", "SIGINT"):
        # Windows lacks one of the signals, and its event loop takes no handlers.
        with suppress(AttributeError, NotImplementedError):
            number = getattr(signal, name)
            loop.add_signal_handler(number, app.exit, None, 128 + number)
    await app.run_async()


def _speaks_unicode() -> bool:
    """A Windows console does, whatever its code page."""
    return sys.platform == "win32" or codecs.lookup(locale.getpreferredencoding(False)).name == "utf-8"
