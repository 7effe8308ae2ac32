"""Step programs forwards and backwards through the rules of formal calculi.

The names in `__all__`, here and in `gvdebug.calculus`, are the public API; `docs/api.md` describes them.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from gvdebug.version import __version__

if TYPE_CHECKING:
    from gvdebug.api import check, open_session, session_from_text
    from gvdebug.engine.causes import Cause, Story
    from gvdebug.engine.endings import Failure
    from gvdebug.engine.outline import Mark, Node, walk
    from gvdebug.engine.reply import Reply
    from gvdebug.engine.session import Options, Session
    from gvdebug.engine.verdict import Verdict
    from gvdebug.engine.view import View
    from gvdebug.errors import CommandError, GvdebugError, InputError, Interrupted, Rejected
    from gvdebug.recording import save_recording

__all__ = [
    "Cause",
    "CommandError",
    "Failure",
    "GvdebugError",
    "InputError",
    "Interrupted",
    "Mark",
    "Node",
    "Options",
    "Rejected",
    "Reply",
    "Session",
    "Story",
    "Verdict",
    "View",
    "__version__",
    "check",
    "open_session",
    "save_recording",
    "session_from_text",
    "walk",
]

# Each name is imported when it is first used, so that a command loads only the modules that it needs.
_HOMES = {
    "api": ("check", "open_session", "session_from_text"),
    "engine.causes": ("Cause", "Story"),
    "engine.endings": ("Failure",),
    "engine.outline": ("Mark", "Node", "walk"),
    "engine.reply": ("Reply",),
    "engine.session": ("Options", "Session"),
    "engine.verdict": ("Verdict",),
    "engine.view": ("View",),
    "errors": ("CommandError", "GvdebugError", "InputError", "Interrupted", "Rejected"),
    "recording": ("save_recording",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"gvdebug.{module}"), name)
        raise AttributeError(f"module 'gvdebug' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
