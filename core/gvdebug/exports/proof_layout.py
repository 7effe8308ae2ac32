"""Fitting a derivation on pages: long judgements wrap, many premises stack, and large subtrees become named parts.

Widths are in characters of the typewriter font, and heights in lines.
"""

from __future__ import annotations

from dataclasses import dataclass

from gvdebug.engine.outline import Mark
from gvdebug.exports.clipping import Row
from gvdebug.exports.tex_text import Glyph, glyphs, tex

_PAGE_LINES = 32
_SEPARATION = 3.2
_RULE_HEIGHT = 0.6
_NAME_WIDTH = 6
_LABEL_LENGTH = 36
# A rule's name is in capitals and small capitals, one size down.
_LABEL_SCALE = 1.25
# A subtree no higher than this reads better in its place than under a name.
_SMALL_HEIGHT = 3.5
# The rows below a failed premise that describe it, and are not premises of it.
_REMARKS = ("wanted", "found")
_SIGNS = {Mark.FAILS: r"$\times$\,", Mark.ASSUMED: r"\textbf{?}\,"}


@dataclass(slots=True, eq=False, repr=False)
class Tree:
    """A judgement, as lines of TeX, under rows of premises."""

    row: Row
    lines: list[str]
    label: str
    premises: list[list[Tree]]
    width: float
    height: float
    left: float
    right: float
    """Where the judgement starts and ends."""
    named: Tree | None = None
    """The part that this leaf stands for."""


def lay_out(row: Row, columns: float) -> Tree:
    name = row.rule[:_LABEL_LENGTH]
    label_width = _LABEL_SCALE * _width(glyphs(name, typewriter=False)) + 1 if name else 0
    remarks = [child.text for child in row.below if child.node.name in _REMARKS]
    note = "; ".join(filter(None, (row.note, *remarks))).replace("`", "")
    lines, width = _judgement(row, note, min(columns * 0.7, columns - label_width))
    premises = [lay_out(child, columns) for child in row.below if child.node.name not in _REMARKS]

    def arranged(rows: list[list[Tree]]) -> Tree:
        return _infer(row, lines, width, tex(name), label_width, rows)

    def name_widest(among: list[int]) -> None:
        index = max(among, key=lambda k: (premises[k].row.node.mark is not Mark.FAILS, premises[k].width))
        premises[index] = _name(premises[index])

    while (tree := arranged([premises] if premises else [])).width > columns or tree.height > _PAGE_LINES:
        inline = [k for k, each in enumerate(premises) if not each.named]
        too_high = [k for k in inline if premises[k].height + len(lines) + _RULE_HEIGHT > _PAGE_LINES]
        if large := too_high or [k for k in inline if premises[k].height > _SMALL_HEIGHT]:
            name_widest(large)
            continue
        tree = arranged(_flow(premises, columns - label_width))
        if not inline or (tree.width <= columns and tree.height <= _PAGE_LINES):
            break
        name_widest(inline)
    return tree


def _name(part: Tree) -> Tree:
    return Tree(part.row, [], "", [], _NAME_WIDTH, 1, 0, _NAME_WIDTH, part)


def _flow(premises: list[Tree], columns: float) -> list[list[Tree]]:
    rows: list[list[Tree]] = []
    for premise in premises:
        if not rows or _row_width([*rows[-1], premise]) > columns:
            rows.append([])
        rows[-1].append(premise)
    return rows


def _row_width(premises: list[Tree]) -> float:
    return sum(each.width for each in premises) + _SEPARATION * (len(premises) - 1)


def _infer(row: Row, lines: list[str], width: float, label: str, label_width: float, rows: list[list[Tree]]) -> Tree:
    """As ebproof does it: a conclusion is centred under the judgements of its premises, not under their trees."""
    above = max(map(_row_width, rows), default=0)
    left, right = (rows[0][0].left, above - rows[0][-1].width + rows[0][-1].right) if len(rows) == 1 else (0, above)
    start = (left + right - width) / 2
    edge = min(0, start)
    end = max(above, max(right, start + width) + label_width)
    height = len(lines) + sum(max(each.height for each in premises) + _RULE_HEIGHT for premises in rows)
    height += 0 if rows else 2 if row.cut else _RULE_HEIGHT if label else 0
    return Tree(row, lines, label, rows, end - edge, height, start - edge, start + width - edge)


def _judgement(row: Row, note: str, columns: float) -> tuple[list[str], float]:
    if row.gap:
        return [rf"\textrm{{\itshape({tex(row.text)})}}"], len(row.text) + 2
    wrapped = _wrap(glyphs(row.text, typewriter=True), columns)
    lines, widths = [_code(line) for line in wrapped], [_width(line) for line in wrapped]
    if sign := _SIGNS.get(row.node.mark):
        lines[0], widths[0] = sign + lines[0], widths[0] + 2
    for line in _wrap(glyphs(f"({note})", typewriter=False), columns) if note else ():
        aside = rf"\textrm{{\itshape {_code(line)}}}"
        if widths[-1] + _width(line) < columns:
            lines[-1], widths[-1] = f"{lines[-1]} {aside}", widths[-1] + 1 + _width(line)
        else:
            lines.append(aside)
            widths.append(_width(line))
    return lines, max(widths)


def _wrap(text: list[Glyph], columns: float) -> list[list[Glyph]]:
    """Break at a space in the second half of a line, or else anywhere."""
    lines: list[list[Glyph]] = [[]]
    for glyph in text:
        line = lines[-1]
        line.append(glyph)
        if _width(line) > columns:
            space = next((k for k in range(len(line) - 1, len(line) // 2, -1) if line[k].code == " "), None)
            lines[-1:] = [line[:-1], line[-1:]] if space is None else [line[:space], line[space + 1 :]]
    return lines


def _width(text: list[Glyph]) -> float:
    return sum(glyph.width for glyph in text)


def _code(text: list[Glyph]) -> str:
    return "".join(glyph.code for glyph in text)
