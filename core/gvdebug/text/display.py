"""Making users' text safe and short enough to show."""

from collections.abc import Iterable

# C0 and C1 controls drive a terminal, bidirectional overrides reorder a line, and surrogates cannot be encoded.
_UNPRINTABLE = {
    **{code: 0x2400 + code for code in range(0x20) if chr(code) not in "\t\n"},
    **dict.fromkeys(
        (*range(0x7F, 0xA0), *range(0x2028, 0x202F), *range(0x2066, 0x206A), *range(0xD800, 0xE000), 0xFFFE, 0xFFFF),
        0xFFFD,
    ),
}


def printable(text: str) -> str:
    """Replace each control character but tab and newline by one visible character, so that columns stay put."""
    return text if text.isprintable() else text.translate(_UNPRINTABLE)


def shorten(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"


def count(number: int, noun: str, plural: str = "") -> str:
    """`1 step`, `2,000 steps`."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(items: list[str], word: str = "and") -> str:
    """`a`, `a and b`, `a, b and c`."""
    return f"{', '.join(items[:-1])} {word} {items[-1]}" if len(items) > 1 else "".join(items)


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about a misspelt word, or nothing if no known word is like it."""
    from difflib import get_close_matches

    return "".join(f"; did you mean `{match}`?" for match in get_close_matches(word[:80], sorted(known), 1))
