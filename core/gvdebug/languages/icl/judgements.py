"""Typing derivations, as the checker leaves them: nothing in them is put into words until it is shown."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gvdebug.calculus import Mark, Node, Source, Span
from gvdebug.languages.icl.notation import show_term, show_type
from gvdebug.languages.icl.syntax import Term, Type
from gvdebug.toolkit.sequences import mapped

RETURN = "return {} gives a {}"


class Judgement(NamedTuple):
    """A judgement over its premises or, with no rule, a side condition. `text` is a template for `values`."""

    rule: str
    span: Span
    text: str
    values: Sequence[str | Type | Term]
    premises: Sequence[Judgement]
    holds: bool


def infer(rule: str, span: Span, premises: Sequence[Judgement], text: str, *values: str | Type | Term) -> Judgement:
    return Judgement(rule, span, text, values, premises, all(premise.holds for premise in premises))


def condition(holds: bool, span: Span, text: str, *values: str | Type | Term) -> Judgement:
    return Judgement("", span, text, values, (), holds)


def fill(text: str, *values: str | Type | Term) -> str:
    return text.format(*map(_show, values))


def _show(value: str | Type | Term) -> str:
    if isinstance(value, str):
        return value
    return show_type(value) if isinstance(value, Type) else show_term(value)


def outline(judgement: Judgement, *, folded: bool = False) -> Node:
    """Statements and members that are in order start out folded, so that an error stands out among them."""

    def premise(below: Judgement) -> Node:
        return outline(below, folded=below.holds and below.text.endswith(" ok"))

    mark = Mark.HOLDS if judgement.holds else Mark.FAILS
    premises = mapped(premise, judgement.premises)
    return Node(fill(judgement.text, *judgement.values), judgement.rule, mark, judgement.span, premises, folded=folded)


def at_line(program: Judgement, source: Source, line: int) -> Sequence[Node]:
    """The derivations of the statements on a line, and then that of the method, class or program around them."""
    start = source.offset(line)
    end = start + len(source.lines[line - 1])

    def within(judgement: Judgement) -> list[Judgement]:
        return [premise for premise in judgement.premises if premise.span.start <= end and start < premise.span.end]

    classes = [judgement for judgement in within(program.premises[0]) if judgement.rule == "TYPE_CLASS_DECL"]
    methods = [
        judgement for each in classes for judgement in within(each) if judgement.rule.startswith("TYPE_METH_DECL")
    ]
    units = methods or classes
    if not units or (program.span.start <= end and start < program.span.end):
        units = [*units, program]
    steps = [
        judgement
        for unit in units
        for premise in unit.premises
        if premise.rule.startswith("TYPE_STMT") or premise.text == RETURN
        for judgement in (premise.premises if premise.rule == "TYPE_STMT_SEQ" else [premise])
        if judgement.span.start <= end and start < judgement.span.end
    ]
    return [*map(outline, steps), *(outline(unit, folded=bool(steps)) for unit in units)]
