"""Typing derivations, as the checker leaves them: nothing in them is put into words until it is shown."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gvdebug.calculus import Lazy, Mark, Node, Source, Span
from gvdebug.languages.icl.notation import show_term, show_type
from gvdebug.languages.icl.syntax import Term, Type

RETURN = "return {} gives a {}"


class Proof(NamedTuple):
    """A judgement over its premises or, with no rule, a side condition. `text` is a template for `values`."""

    rule: str
    span: Span
    text: str
    values: Sequence[str | Type | Term]
    premises: Sequence[Proof]
    holds: bool


def infer(rule: str, span: Span, premises: Sequence[Proof], text: str, *values: str | Type | Term) -> Proof:
    return Proof(rule, span, text, values, premises, all(premise.holds for premise in premises))


def condition(holds: bool, span: Span, text: str, *values: str | Type | Term) -> Proof:
    return Proof("", span, text, values, (), holds)


def fill(text: str, *values: str | Type | Term) -> str:
    return text.format(*map(_show, values))


def _show(value: str | Type | Term) -> str:
    if isinstance(value, str):
        return value
    return show_type(value) if isinstance(value, Type) else show_term(value)


def outline(proof: Proof, *, folded: bool = False) -> Node:
    """Statements and members that are in order start out folded, so that an error stands out among them."""

    def premise(index: int) -> Node:
        below = proof.premises[index]
        return outline(below, folded=below.holds and below.text.endswith(" ok"))

    mark = Mark.HOLDS if proof.holds else Mark.FAILS
    premises = Lazy(len(proof.premises), premise)
    return Node(fill(proof.text, *proof.values), proof.rule, mark, proof.span, premises, folded=folded)


def at_line(program: Proof, source: Source, line: int) -> Sequence[Node]:
    """The derivations of the statements on a line, and then that of the method, class or program around them."""
    start = source.offset(line)
    end = start + len(source.lines[line - 1])

    def within(proof: Proof) -> list[Proof]:
        return [premise for premise in proof.premises if premise.span.start <= end and start < premise.span.end]

    classes = [proof for proof in within(program.premises[0]) if proof.rule == "TYPE_CLASS_DECL"]
    methods = [proof for each in classes for proof in within(each) if proof.rule.startswith("TYPE_METH_DECL")]
    units = methods or classes
    if not units or (program.span.start <= end and start < program.span.end):
        units = [*units, program]
    steps = [
        proof
        for unit in units
        for premise in unit.premises
        if premise.rule.startswith("TYPE_STMT") or premise.text == RETURN
        for proof in (premise.premises if premise.rule == "TYPE_STMT_SEQ" else [premise])
        if proof.span.start <= end and start < proof.span.end
    ]
    return [*map(outline, steps), *(outline(unit, folded=bool(steps)) for unit in units)]
