"""What is typed in the debug console: a command, or a path alone."""

from gvdebug.dap.places import Conventions, utf16_length
from gvdebug.dap.wire import Arguments, Json
from gvdebug.engine.commands import COMMANDS, find
from gvdebug.engine.paths import Path
from gvdebug.engine.session import Session
from gvdebug.errors import CommandError

_WORDS = {word for command in COMMANDS for word in (command.name, *command.short)}


def is_path(text: str, session: Session) -> bool:
    """A command's name or short form wins over a variable, which wins over a prefix of a name."""
    if text in _WORDS:
        return False
    try:
        path = Path.parse(text)
    except CommandError:
        return False
    return len(path.names) > 1 or "#" in text or session.value(text) is not None


def moves(text: str) -> bool:
    """Raises `CommandError`."""
    return find(text)[0].moves


def completions(arguments: Arguments, conventions: Conventions) -> Json:
    """The commands that the first word could become."""
    text, column = arguments.need("text", str), arguments.need("column", int) - conventions.first_column
    typed = text.encode("utf-16-le", "surrogatepass")[: 2 * max(0, column)].decode("utf-16-le", "replace").lstrip()
    length = utf16_length(typed)
    replaced = {"start": column - length + conventions.first_column, "length": length}
    return {
        "targets": [
            {"label": command.name, "detail": command.summary, "type": "keyword", **replaced}
            for command in COMMANDS
            if command.name.startswith(typed)
        ]
    }
