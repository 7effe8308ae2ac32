"""Values and cells, as far as the engine knows them."""

from collections.abc import Hashable
from typing import NamedTuple, TypeAlias

from gvdebug.engine.stops import LimitReached
from gvdebug.limits import MAX_INT_DIGITS

Cell: TypeAlias = tuple[Hashable, Hashable]
"""A place that holds a value, as (owner, name).

An `int` owner is the depth of the frame that the cell lives and dies with, and 0 stands for the whole run.
Any other owner is an object. A replay makes objects anew, so owners and names must compare by value.
"""

Holder: TypeAlias = tuple[str, int]
"""Who holds a permission: the name to show, and a number (a frame's depth, say) that tells namesakes apart."""


def holder_name(holder: Holder | None) -> str:
    return holder[0] if holder else "nobody"


class Ref(NamedTuple):
    """The `number`-th object that the run allocated."""

    number: int
    cls: str

    def __str__(self) -> str:
        return f"{self.cls}#{self.number}"


class _Unset:
    def __repr__(self) -> str:
        return "UNSET"


UNSET: object = _Unset()
"""The old value of a cell that a step creates."""

_SHORT_BITS = 256
_SURELY_ALLOWED_BITS = MAX_INT_DIGITS * 33219 // 10000  # log2(10), rounded down


def bounded(number: int) -> int:
    """Return the number, or raise `LimitReached` if it has too many digits."""
    if number.bit_length() > _SURELY_ALLOWED_BITS and abs(number) >= 10**MAX_INT_DIGITS:
        raise LimitReached("integer", f"an integer would have more than {MAX_INT_DIGITS:,} digits")
    return number


def parse_int(digits: str) -> int:
    """`int`, without its limit on the length of the text."""
    if len(digits) < _SHORT_BITS:
        return int(digits)
    from decimal import Decimal

    return int(Decimal(digits))


def show_int(number: int) -> str:
    """`str`, without its limit on the length of the text."""
    if number.bit_length() < _SHORT_BITS:
        return str(number)
    from decimal import Decimal

    return str(Decimal(number))


def brief_int(number: int) -> str:
    """A long number as its last digits and its size, which takes no time to work out."""
    if number.bit_length() < _SHORT_BITS:
        return str(number)
    sign = "-" if number < 0 else ""
    return f"{sign}…{abs(number) % 10**12:012} (about {round(number.bit_length() * 0.30103):,} digits)"
