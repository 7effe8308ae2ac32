"""Walks and lazy sequences, with which a view takes time only in what is shown."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Protocol, TypeVar

from gvdebug.engine.outline import Lazy
from gvdebug.text.source import Span

T = TypeVar("T")
U = TypeVar("U")


def linked(first: T | None, link: str) -> Iterator[T]:
    """A linked list, such as a stack of frames, whose members name the next in the attribute `link`."""
    while first is not None:
        yield first
        first = getattr(first, link)


def mapped(function: Callable[[T], U], items: Sequence[T]) -> Sequence[U]:
    return Lazy(len(items), lambda index: function(items[index]))


def joined(*parts: Sequence[T]) -> Sequence[T]:
    """A few sequences end to end."""

    def item(index: int) -> T:
        for part in parts[:-1]:
            if index < len(part):
                return part[index]
            index -= len(part)
        return parts[-1][index]

    return Lazy(sum(map(len, parts)), item)


class _Placed(Protocol):
    @property
    def span(self) -> Span: ...


P = TypeVar("P", bound=_Placed)


def line_heads(root: P, parts: Callable[[P], Iterable[P]]) -> Iterator[P]:
    """The root of a tree and, in preorder, each node that is on another line than its parent.

    These are the outermost terms or judgements of their lines, and so what a static derivation starts from.
    """
    pending = [(root, 0)]
    while pending:
        node, outer_line = pending.pop()
        line = node.span.line
        if line != outer_line:
            yield node
        pending += reversed([(part, line) for part in parts(node)])
