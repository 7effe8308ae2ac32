"""Finding languages, through the entry point group `gvdebug.languages`, and what each one ships."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from gvdebug.engine.protocol import Language
from gvdebug.errors import InputError
from gvdebug.text.display import listed

if TYPE_CHECKING:
    from pygments.lexer import Lexer


class RuleCard(NamedTuple):
    """A rule as its paper states it."""

    name: str
    premises: tuple[str, ...]
    conclusion: str
    note: str = ""


class Sample(NamedTuple):
    language: Language
    path: Path
    teaches: str


@cache
def _entry_points() -> dict[str, EntryPoint]:
    return {point.name.lower(): point for point in entry_points(group="gvdebug.languages")}


def language_names() -> list[str]:
    """The suffixes of the installed languages. None is imported."""
    return sorted(_entry_points())


def language_named(name: str) -> Language:
    """Raises `InputError`."""
    point = _entry_points().get(name.lower().removeprefix("."))
    if not point:
        raise InputError(f"there is no language `{name}`; the installed ones are {listed(language_names())}")
    try:
        language: Language = point.load()
    except Exception as error:
        raise InputError(f"the language `{point.name}` is installed but cannot be loaded: {error!r}") from None
    return language


def language_of(path: Path, name: str | None = None) -> Language:
    """The language that is named, or else that of the file's suffix. Raises `InputError`."""
    if not name and path.suffix[1:].lower() not in _entry_points():
        suffixes = listed([f".{each}" for each in (*language_names(), "gvrec")], "or")
        raise InputError(f"{path}: unknown kind of file; its name should end in {suffixes}, or use --language")
    return language_named(name or path.suffix)


def samples() -> list[Sample]:
    """The sample programs of every installed language that can be loaded."""
    languages, found = [], []
    for name in language_names():
        with suppress(InputError):
            languages.append(language_named(name))
    for language in sorted(languages, key=lambda each: each.order):
        for path in sorted(language.samples.glob(f"*.{language.name}")) if language.samples else ():
            first_line = path.read_text(encoding="utf-8").partition("\n")[0]
            found.append(Sample(language, path, first_line.lstrip("/#;-*% ")))
    return found


@cache
def rule_cards(language: Language) -> Mapping[str, RuleCard]:
    import tomllib

    tables = tomllib.loads(language.rules.read_text(encoding="utf-8")) if language.rules else {}
    return {
        name: RuleCard(name, tuple(table.get("premises", ())), table["conclusion"], table.get("note", ""))
        for name, table in tables.items()
    }


def lexer_for(language: Language) -> "Lexer":
    """A lexer that keeps every character, so that its tokens' offsets are the source's."""
    from pkgutil import resolve_name

    lexer: Lexer = resolve_name(language.lexer or "pygments.lexers.special:TextLexer")(stripnl=False, ensurenl=False)
    return lexer
