"""The pieces that a syntax tree suggests taking out of a program.

A cut turns characters into blanks, so every position stays where it was until the text is tidied at the end.
"""

import re
from collections import deque
from collections.abc import Iterator
from typing import TypeAlias

from gvdebug.parsing.grammar import Shape

Cut: TypeAlias = tuple[tuple[int, int], ...]
"""Ranges of characters."""

# A list item, its separator and a keyword, as in `requires F ;` or `T x ,`.
_LONGEST_SHORT_RUN = 3
# From a statement through its block to an inner statement, or from an operator through brackets to an operand.
_HOISTING_DEPTH = 3
_VISIBLE = re.compile(r"[^\n]")


def apply(text: str, cut: Cut) -> str:
    for start, end in cut:
        text = text[:start] + _VISIBLE.sub(" ", text[start:end]) + text[end:]
    return text


def without_comments(text: str, tree: Shape) -> str:
    pieces, done = [], 0
    for token in sorted((node for node in _nodes(tree) if not node.rule), key=lambda node: node.start):
        pieces += [re.sub(r"\S", " ", text[done : token.start]), text[token.start : token.end]]
        done = token.end
    return "".join(pieces)


def coarse_cuts(tree: Shape) -> Iterator[Cut]:
    """Halves of each long list, then quarters, and so on. Later parts go first, since they use the earlier ones."""
    for parts in map(_parts, _nodes(tree)):
        size = len(parts) // 4 * 2
        while size > _LONGEST_SHORT_RUN:
            # A list with separators, or of items in two parts, can be cut only at every other place.
            for shift in (0, 1):
                ends = range(len(parts) - shift, 0, -size)
                yield from (((parts[max(0, end - size)].start, parts[end - 1].end),) for end in ends)
            size = size // 4 * 2


def fine_cuts(tree: Shape) -> Iterator[Cut]:
    """From the root down: each short run of a node's parts, then all of the node but one thing inside it."""
    for node in _nodes(tree):
        inner = parts = _parts(node)
        for last in reversed(range(len(parts))):
            for extra in range(min(_LONGEST_SHORT_RUN, last + 1, len(parts) - 1)):
                yield ((parts[last - extra].start, parts[last].end),)
        for _ in range(_HOISTING_DEPTH if node is not tree else 0):
            yield from (((node.start, part.start), (part.end, node.end)) for part in inner if part.rule)
            inner = [below for part in inner for below in _parts(part)]


def tidy(original: str, text: str) -> str:
    """Close the gaps that the cuts left. A line keeps its indentation."""
    lines = []
    for before, after in zip(original.split("\n"), text.split("\n"), strict=False):
        code = after.strip()
        if code != before.strip():
            code = re.sub(r"(?<=[(\[]) | (?=[;,)\]])", "", " ".join(code.split()))
        if code:
            lines.append(before[: len(before) - len(before.lstrip())] + code + "\n")
    return "".join(lines)


def _nodes(tree: Shape) -> Iterator[Shape]:
    queue = deque([tree])
    while queue:
        node = queue.popleft()
        yield node
        queue += node.parts


def _parts(node: Shape) -> list[Shape]:
    return [part for part in node.parts if part.end > part.start]
