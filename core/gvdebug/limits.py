"""The bounds that hold in every language. `docs/limits.md` states them for users."""

import sys

MAX_SOURCE_BYTES = 1 << 20
MAX_NESTING = 200
MAX_TREE_DEPTH = 10_000
DEFAULT_MAX_STEPS = 10_000_000
MAX_FRAMES = 200_000
MAX_INT_DIGITS = 100_000

_CALLS_PER_TREE_LEVEL = 12


def make_room_for_recursion() -> None:
    """Let plain Python functions recurse over any syntax tree that the parser admits.

    Calls from Python to Python use no C stack, so the higher limit is safe for them. It is not safe for
    recursion through C (generators, `map`, `join`, `==` on nested tuples), which a walk of a tree must avoid.
    """
    sys.setrecursionlimit(max(sys.getrecursionlimit(), MAX_TREE_DEPTH * _CALLS_PER_TREE_LEVEL))
