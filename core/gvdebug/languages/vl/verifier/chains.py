"""Persistent lists, newest first, whose shared tail tells where two paths parted."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Generic, TypeVar

T = TypeVar("T")


class Chain(Generic[T]):
    """`None` is the empty list."""

    __slots__ = ("first", "length", "rest")

    def __init__(self, first: T, rest: Chain[T] | None) -> None:
        self.first = first
        self.rest = rest
        self.length: int = rest.length + 1 if rest else 1


def items(chain: Chain[T] | None) -> Iterator[T]:
    while chain:
        yield chain.first
        chain = chain.rest


def parting(a: Chain[T] | None, b: Chain[T] | None) -> tuple[Chain[T] | None, list[T], list[T]]:
    """The tail that two lists share, and what each has put before it, oldest first."""
    left: list[T] = []
    right: list[T] = []
    while a is not b:
        if a and (not b or a.length >= b.length):
            left.append(a.first)
            a = a.rest
        elif b:
            right.append(b.first)
            b = b.rest
    return a, left[::-1], right[::-1]
