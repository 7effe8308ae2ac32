"""The numbers and names that commands take."""

import re

from gvdebug.errors import CommandError
from gvdebug.text.display import shorten

# With the separators that positions are shown with.
_NUMBER = re.compile(r"[0-9][0-9,_]{0,23}")


def number(text: str, what: str, *, least: int = 0, default: int | None = None) -> int:
    if not text and default is not None:
        return default
    value = int(text.replace(",", "").replace("_", "")) if _NUMBER.fullmatch(text) else None
    if value is None or value < least:
        raise CommandError(f"`{shorten(text, 40)}` is not {what}")
    return value


def times(text: str) -> int:
    return number(text, "a count of 1 or more", least=1, default=1)


def mark_name(text: str) -> str:
    if text == "end" or not text.replace("-", "_").isidentifier():
        raise CommandError(
            f"`{shorten(text, 40)}` cannot name a mark: use one word that starts with a letter, not `end`"
        )
    return text
