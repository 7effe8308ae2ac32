"""Typing derivations: the record that source typing keeps of itself, and the rows in which it is shown."""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

from gvdebug.calculus import Mark, Node, Source, Span
from gvdebug.languages.gft.context import Context
from gvdebug.languages.gft.internal import Role, Term, Variable
from gvdebug.languages.gft.notation import beginning
from gvdebug.languages.gft.types import VOID, Type
from gvdebug.toolkit.sequences import joined, mapped

_MOST_VARIABLES = 4
_TERM_WIDTH = 44


class Fact(NamedTuple):
    """A side condition, as a `str.format` template with its values."""

    text: str
    values: tuple[object, ...]
    proved: bool = True


class Judgement:
    """before ⊢ e ⇔ type ⇝ term ⊣ after, for the expression e at `span`."""

    __slots__ = ("after", "before", "checks", "premises", "rule", "span", "term", "type", "variables")

    rule: str
    type: Type
    term: Term
    after: Context

    def __init__(self, span: Span, before: Context, checks: bool) -> None:
        self.span = span
        self.before = before
        self.checks = checks
        """Whether the type was given (⇐) rather than synthesised (⇒)."""
        self.premises: list[Judgement | Fact] = []
        self.variables: Sequence[Variable] = ()
        """Those that the rule itself looks up."""

    def given(self, text: str, *values: object) -> None:
        self.premises.append(Fact(text, values))

    def deferred(self, text: str, *values: object) -> None:
        """A condition that is left to run time."""
        self.premises.append(Fact(text, values, proved=False))


class StaticDerivations:
    def __init__(self, source: Source, bodies: Iterable[Judgement]) -> None:
        self._source = source
        self._on_line: dict[int, list[Judgement]] = {}
        """The outermost judgements that start on each line. What follows a `let` counts as one of them."""
        pending = [(j, True) for j in bodies]
        while pending:
            j, outermost = pending.pop()
            if outermost:
                self._on_line.setdefault(j.span.line, []).append(j)
            pending += [
                (each, each.span.line != j.span.line or each is _scope(j))
                for each in reversed(j.premises)
                if isinstance(each, Judgement)
            ]

    def at(self, line: int) -> Sequence[Node]:
        """The derivations, between the whole of Δ before the first and after the last."""
        judgements = self._on_line.get(line)
        if not judgements:
            return ()
        ordered = sorted(judgements, key=lambda j: j.span.start)
        first, last = ordered[0], ordered[-1]
        following = _scope(last)
        ends = (
            _context_row("Δ before", first.before),
            _context_row("Δ after", following.before if following else last.after),
        )

        return joined(ends[:1], mapped(self._node, ordered), ends[1:])

    def _node(self, j: Judgement, folded: bool = False) -> Node:
        xs = _shown_variables(j)
        term = self._source.excerpt(j.span, _TERM_WIDTH)
        before, after = _context("Δ", j.before, xs), _context("Δ′", j.after, xs)
        text = f"{before} ⊢ {term} {'⇐' if j.checks else '⇒'} {j.type} ⊣ {after}"
        mark = Mark.ASSUMED if "_d" in j.rule else Mark.HOLDS
        return Node(
            text, j.rule, mark, j.span, partial(self._premises, j), note=f"⇝ {beginning(j.term)}", folded=folded
        )

    def _premises(self, j: Judgement) -> Sequence[Node]:
        return [_fact(each) if isinstance(each, Fact) else self._node(each, each is _scope(j)) for each in j.premises]


def _scope(j: Judgement) -> Judgement | None:
    """The e2 of a `let`."""
    e2 = j.premises[1] if j.rule.startswith("let") else None
    return e2 if isinstance(e2, Judgement) else None


def _fact(fact: Fact) -> Node:
    text = fact.text.format(*fact.values)
    return Node(text, mark=Mark.HOLDS) if fact.proved else Node(text, mark=Mark.ASSUMED, note="left to run time")


def _shown_variables(j: Judgement) -> Sequence[Variable]:
    """Those that the rule looks up, and those whose state it forgets."""
    demoted = _in_order(x for x in j.before.demotions if j.before.types[x] != j.after.types.get(x))
    return list(islice(dict.fromkeys([*j.variables, *demoted]), _MOST_VARIABLES))


def _context(rest: str, delta: Context, xs: Sequence[Variable]) -> str:
    entries = [f"{x.name} : {delta.types[x]}" for x in xs if x in delta.types]
    return ", ".join([rest, *entries] if len(entries) < len(delta.types) else entries) or "·"


def _context_row(title: str, delta: Context) -> Node:
    xs = _in_order(x for x, T in delta.types.items() if x.role is Role.NAMED or T is not VOID)
    entries = mapped(lambda x: Node(f"{x.name} : {delta.types[x]}", span=x.span), xs)
    text = ", ".join([*(["…"] if len(xs) > _MOST_VARIABLES else []), *(row.text for row in entries[-_MOST_VARIABLES:])])
    return Node(f"{title}: {text or '·'}", below=entries if len(xs) > _MOST_VARIABLES else (), folded=True)


def _in_order(xs: Iterable[Variable]) -> list[Variable]:
    return sorted(xs, key=lambda x: x.span.start)
