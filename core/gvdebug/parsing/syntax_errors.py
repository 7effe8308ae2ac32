"""Syntax errors in the user's words."""

import unicodedata
from collections.abc import Collection, Mapping

from gvdebug.errors import Rejected
from gvdebug.text.diagnostics import Diagnostic
from gvdebug.text.display import listed, shorten
from gvdebug.text.source import Source, Span

_MOST_ALTERNATIVES = 8
_CLOSERS = ("`;`", "`)`", "`}`", "`]`", "`,`")


def syntax_error(span: Span, message: str, rule: str = "Syntax", notes: tuple[str, ...] = ()) -> Rejected:
    """The error to raise, also from a builder, for text that the grammar admits and the language does not."""
    return Rejected([Diagnostic(rule, span, message, notes=notes)])


def stray_character(source: Source, offset: int) -> tuple[Span, str]:
    if comment := _unclosed_comment(source, offset):
        return comment
    character = source.text[offset]
    shown = f"`{character}`" if character.isprintable() else "character"
    if not (character.isascii() and character.isprintable()):
        shown += f" (U+{ord(character):04X} {unicodedata.name(character, '').lower()}".rstrip() + ")"
    return source.span(offset, offset + 1), f"unexpected {shown}"


def unexpected_token(
    source: Source,
    span: Span,
    found: str | None,
    expected: Collection[str],
    words: Mapping[str, str],
    spellings: Mapping[str, str],
) -> tuple[Span, str]:
    """`found` is `None` at the end of the file, where `span` is that of the last token."""
    if comment := _unclosed_comment(source, span.start) or _unclosed_comment(source, span.start - 1):
        return comment
    names = {words.get(name) or (f"`{spellings[name]}`" if name in spellings else name.lower()) for name in expected}
    # What closes a construct is what is most often missing; synonyms outside ASCII would only repeat the others.
    wanted = sorted(filter(str.isascii, names), key=lambda name: (name not in _CLOSERS, name[0] == "`", name))
    if len(wanted) > _MOST_ALTERNATIVES:
        wanted[_MOST_ALTERNATIVES - 1 :] = [f"one of {len(wanted) - _MOST_ALTERNATIVES + 1} others"]
    shown = words["$END"] if found is None else f"`{shorten(found, 40)}`"
    if found and found.isidentifier() and found in spellings.values() and "NAME" in expected:
        shown = f"the keyword {shown}"
    return span, f"expected {listed(wanted, 'or')}, found {shown}"


def _unclosed_comment(source: Source, offset: int) -> tuple[Span, str] | None:
    if offset >= 0 and source.text.startswith("/*", offset) and "*/" not in source.text[offset + 2 :]:
        return source.span(offset, offset + 2), "this comment is never closed with `*/`"
    return None
