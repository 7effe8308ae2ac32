"""Reading JSON that comes from somebody else."""

import json
import re
from itertools import accumulate
from typing import Any

_MAX_DEPTH = 64
_ALL_BUT_BRACKETS = re.compile(r'"(?:[^"\\]++|\\.?)*+"?|[^\[\]{}"]++', re.DOTALL)


def load_json(text: str) -> Any:
    """`json.loads`, raising only `ValueError`. Its own scanner would overflow the C stack on deep nesting."""
    depths = accumulate(1 if bracket in "[{" else -1 for bracket in _ALL_BUT_BRACKETS.sub("", text))
    if any(depth > _MAX_DEPTH for depth in depths):
        raise ValueError(f"nested more than {_MAX_DEPTH} deep")
    return json.loads(text)
