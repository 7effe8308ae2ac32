"""What the types settle, and what they leave to run time."""

from collections.abc import Iterable

from gvdebug.calculus import Goal, Span, Verdict
from gvdebug.languages.gft import internal as il
from gvdebug.languages.gft.notation import operation

_STATIC = (il.Split, il.New, il.Ref, il.Swap, il.Update, il.Invoke, il.Assert, il.Hold)
_STATIC_PREMISES = frozenset({"split", "residual", "merge", "declared", "writable"})
_DYNAMIC_PREMISES = frozenset({"object", "class", "compatible", "non-void", "field", "method", "arity", "guarantee"})


class GftVerdict(Verdict):
    """Each dynamic operation of the translation is a goal left to run time, and each static one a proved goal."""

    def __init__(self, bodies: Iterable[il.Body]) -> None:
        terms = [e for body in bodies for visit, e in il.walk(body.term) if visit is not il.Visit.LEAVE]
        operations = [e for e in terms if isinstance(e, _STATIC + il.DYNAMIC)]
        super().__init__(goals=(Goal(e.span, operation(e), isinstance(e, _STATIC)) for e in operations))
        self._generating = {e.span for e in operations if isinstance(e, il.InvokeD | il.SwapD | il.UpdateD)}

    def proved(self, step: Span, premise: Span, name: str) -> bool | None:
        """The static operations of generated code rest on the checks before them, and not on the source's types."""
        if name in _DYNAMIC_PREMISES:
            return False
        return True if name in _STATIC_PREMISES and step not in self._generating else None
