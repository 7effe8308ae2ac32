"""The typing of a whole program: its declarations, and then `main` with the implementations in it."""

from typing import NamedTuple

from gvdebug.calculus import Rejected
from gvdebug.languages.rot.declarations import Environment
from gvdebug.languages.rot.syntax import (
    Declaration,
    Tree,
    Unit,
)
from gvdebug.languages.rot.typing_rules import Typing
from gvdebug.toolkit.diagnostics import in_source_order


class Typed(NamedTuple):
    """A program with a meaning. Its commands carry their types."""

    declarations: tuple[Declaration, ...]
    E: Environment
    units: list[Unit]
    """`main` is the first."""
    lines: set[int]


def type_check(tree: Tree) -> Typed:
    """Raises `Rejected`, with the bad declarations or else with the first error of each unit."""
    typing = Typing(Environment(tree.declarations))
    typing.main(tree.main)
    if typing.errors:
        raise Rejected(in_source_order(typing.errors))
    return Typed(tree.declarations, typing.E, typing.units, typing.lines)
