"""What typing derivations are made of, and how they are shown."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from operator import attrgetter
from typing import NamedTuple

from immutables import Map

from gvdebug.calculus import Diagnostic, Mark, Node, Span
from gvdebug.languages.jrw.classes import Method, Type
from gvdebug.languages.jrw.syntax import Term
from gvdebug.toolkit.diagnostics import error
from gvdebug.toolkit.sequences import linked, mapped

_VARIABLES_SHOWN = 8
_LEVELS_UNFOLDED = 16

_holds = attrgetter("holds")


class Local(NamedTuple):
    """A parameter or a block's variable, with the one declared before it."""

    name: str
    type: Type
    earlier: Local | None


class Original(NamedTuple):
    """What a placeholder stands for."""

    judgement: Judgement
    Γ: Context
    """The context of its annotation."""
    captured: str = ""
    """A variable of that context which the choice has declared again."""


class Context(NamedTuple):
    """Γ: `this` and the fields of the method's class, then the locals."""

    method: Method | None = None
    locals: Map[str, Local] = Map()
    newest: Local | None = None
    original: Original | None = None
    """Inside a choice."""

    def get(self, x: str) -> Type | None:
        if x in self.locals:
            return self.locals[x].type
        if self.method and self.is_field(x):
            return self.method.owner.fields[x].type
        return self.method.owner if self.method and x == "this" else None

    def is_field(self, x: str) -> bool:
        return self.method is not None and x in self.method.owner.fields and x not in self.locals

    def extended(self, x: str, τ: Type) -> Context:
        """Γ, x:τ"""
        local = Local(x, τ, self.newest)
        original = self.original
        if original and original.Γ.get(x):
            original = original._replace(captured=x)
        return Context(self.method, self.locals.set(x, local), local, original)

    def __str__(self) -> str:
        shown = list(islice(self._newest_first(), _VARIABLES_SHOWN + 1))
        if len(shown) > _VARIABLES_SHOWN:
            shown[-1] = "…"
        return ", ".join(reversed(shown)) or "∅"

    def _newest_first(self) -> Iterator[str]:
        yield from (f"{local.name}:{local.type}" for local in linked(self.newest, "earlier"))
        if self.method:
            C = self.method.owner
            yield from (f"{f}:{C.fields[f].type}" for f in reversed(C.field_names))
            yield f"this:{C}"


class Condition(NamedTuple):
    """A side condition, with what is to be said if it is false or misleading."""

    text: str
    diagnostic: Diagnostic | None = None

    @property
    def holds(self) -> bool:
        return self.diagnostic is None or self.diagnostic.severity != "error"


def objection(text: str, rule: str, span: Span, message: str, help: str = "") -> Condition:
    return Condition(text, error(rule, span, message, help))


class Judgement:
    """Δ;Γ ⊢ t : σ by `rule`, or else what `claim` says.

    `type` is `None` where an error has left it unknown; no rule objects to an unknown type.
    """

    __slots__ = ("claim", "holds", "premises", "returns", "rule", "span", "term", "type", "Γ")

    def __init__(
        self,
        rule: str,
        Γ: Context,
        term: Term,
        type: Type | None,
        premises: Sequence[Judgement | Condition] = (),
        *,
        returns: bool = False,
        claim: str = "",
        span: Span | None = None,
    ) -> None:
        self.rule = rule
        self.Γ = Γ
        self.term = term
        self.type = type
        self.premises = premises
        self.returns = returns
        """Whether the statement always returns."""
        self.claim = claim
        self.span = span or term.span
        self.holds: bool = all(map(_holds, premises))

    def shown(self) -> Node:
        """The derivation, with the premises that stand on other lines folded."""
        root = self._node(self.span.line, 0)
        root.note = f"Γ = {self.Γ}"
        return root

    def _node(self, line: int, level: int) -> Node:
        def premise(each: Judgement | Condition) -> Node:
            if isinstance(each, Judgement):
                return each._node(line, level + 1)
            note = each.diagnostic.message if each.diagnostic else ""
            return Node(each.text, mark=Mark.HOLDS if each.holds else Mark.FAILS, note=note)

        return Node(
            self.claim or f"Γ ⊢ {self.term} : {self.type or '?'}",
            self.rule,
            Mark.HOLDS if self.holds else Mark.FAILS,
            self.span,
            mapped(premise, self.premises),
            folded=self.span.line != line or level >= _LEVELS_UNFOLDED,
        )
