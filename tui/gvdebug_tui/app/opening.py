"""What is being debugged, and noticing that its file has been saved."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from gvdebug.api import is_recording, open_session
from gvdebug.engine.protocol import Language
from gvdebug.engine.registry import language_of
from gvdebug.engine.session import Options, Session
from gvdebug.errors import Rejected
from gvdebug.text.decoding import read_source
from gvdebug.text.diagnostics import Diagnostic
from gvdebug.text.source import Source


class Watcher:
    """Polls one file, which works on any file system and with editors that save by renaming."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._known = self._seen = self._stamp()

    def saved(self) -> bool:
        """Whether the file has changed, and then stayed the same from one call to the next."""
        before, self._seen = self._seen, self._stamp()
        if self._seen is None or self._seen != before or self._seen == self._known:
            return False
        self._known = self._seen
        return True

    def _stamp(self) -> tuple[int, int, int] | None:
        try:
            status = self.path.stat()
        except OSError:
            return None
        return (status.st_ino, status.st_size, status.st_mtime_ns) if self.path.is_file() else None


class Subject(NamedTuple):
    """A session, or the errors that keep a source from having one."""

    language: Language
    source: Source
    options: Options
    session: Session | None
    errors: Sequence[Diagnostic] = ()
    watcher: Watcher | None = None

    @classmethod
    def of(cls, session: Session) -> "Subject":
        return cls(session.language, session.source, session.options, session)

    @classmethod
    def read(cls, path: Path, language: str | None, options: Options) -> "Subject":
        """Raises `InputError`, and `Rejected` for a recording, which cannot be mended."""
        if is_recording(path):
            return cls.of(open_session(path, language, options))
        watcher = Watcher(path)
        source, found = read_source(path), language_of(path, language)
        try:
            return cls(found, source, options, Session(found, source, options), (), watcher)
        except Rejected as rejected:
            return cls(found, source, options, None, rejected.diagnostics, watcher)
