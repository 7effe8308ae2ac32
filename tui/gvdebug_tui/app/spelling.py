"""The screen in ASCII, for terminals that lack the calculi's symbols or give them two cells."""

import unicodedata
from functools import cache

from rich.cells import cell_len
from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter

GLUE = "\N{NO-BREAK SPACE}"
"""A space at which no line is broken."""

_SPELLINGS = {
    "─–—−╌·": "-",
    "━": "=",
    "│∣": "|",
    "╭╮╰╯┌┐┘├┤┬┴┼": "+",
    "└": "`",
    "▸▶▷›": ">",
    "‹": "<",
    "▾": "v",
    "▴": "^",
    "✓": "+",
    "✗×": "x",
    "●•∗": "*",
    "○◌∘": "o",
    "◆": "@",
    "█□┃": "#",
    "⋮┆": ":",
    "…⋯": "...",
    "′’‘": "'",
    "“”″": '"',
    "⟨": "<",
    "⟩": ">",
    "⌊⟦⌈": "[",
    "⌋⟧⌉": "]",
    "→⟶": "->",
    "←": "<-",
    "↑": "up",
    "↓": "down",
    "↦": "|->",
    "↔": "<->",
    "⇒⟹⇓": "=>",
    "⇛": "=>>",
    "⇐": "<=",
    "⇔": "<=>",
    "⇝↝⤳": "~>",
    "⊢": "|-",
    "⊬": "|/-",
    "⊨": "|=",
    "⊭": "|/=",
    "⊣": "-|",
    "≠": "!=",
    "≤⊆⊑≼": "<=",
    "≥⊇⊒": ">=",
    "≰⊈⋢": "!<=",
    "≡": "==",
    "≈∼": "~",
    "∈": "in",
    "∉": "not in",
    "∧⊓": "/\\",
    "∨⊔": "\\/",
    "∩": "&",
    "∪": "U",
    "≫": ">>",
    "≲": "<~",
    "⋄◇": "<>",
    "⊩": "||-",
    "\N{COMBINING MACRON}\N{COMBINING OVERLINE}": "*",
    "\N{COMBINING CIRCUMFLEX ACCENT}": "^",
    "⊎⊕": "(+)",
    "∖": "\\",
    "¬": "!",
    "∀": "forall ",
    "∃": "exists ",
    "∅": "{}",
    "⊥": "bottom",
    "⊤": "top",
    GLUE: GLUE,
}
_SPELLING = {symbol: spelling for symbols, spelling in _SPELLINGS.items() for symbol in symbols}


def in_ascii(text: str) -> str:
    return text if text.isascii() else "".join(map(_spell, text))


@cache
def _spell(character: str) -> str:
    if character in _SPELLING:
        return _SPELLING[character]
    if (parts := unicodedata.normalize("NFKD", character)) != character:
        return in_ascii(parts)
    words = unicodedata.name(character, "").replace("LAMDA", "LAMBDA").split()
    if words[:1] == ["GREEK"]:
        return words[-1].title() if character.isupper() else words[-1].lower()
    return character if character.isascii() else "" if unicodedata.combining(character) else "?"


class AsciiFilter(LineFilter):
    """Spells what Textual draws itself, such as borders, cell for cell."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [
            each if each.text.isascii() else Segment("".join(map(_in_same_cells, each.text)), each.style)
            for each in segments
        ]


def _in_same_cells(character: str) -> str:
    cells = cell_len(character)
    return _spell(character).replace(GLUE, " ").ljust(cells)[:cells]
