"""The derivation of H, ρ, A ⊨ φ, made by the rules of `formulas` for the step on screen only.

The formula is first checked with nobody listening. Knowing then what holds, each instance can be unrolled when it
is unfolded on screen and no sooner, and of a long way to a failed premise only the two ends need be reported.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import cast

from gvdebug.calculus import Lazy, Mark, Node, Observer, Source, Span
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.expressions import Bindings, Unmet
from gvdebug.languages.vl.formulas import Assertion, Check, Conjuncts, Level, Premise, Refuted, show_instance
from gvdebug.languages.vl.notation import brief_conjuncts, show_value
from gvdebug.languages.vl.permissions import Footprint, Heap, Permissions

_END_INSTANCES = 2  # at each end of the way to a failed premise
_OPEN_CONJUNCTS = 24  # of one `*`; earlier ones that hold wait under one folded row


def derive(phi: Assertion, H: Heap, rho: Bindings, A: Permissions, observer: Observer) -> Footprint:
    """What `phi.check` returns or raises, with the derivation reported."""
    if not phi.formula.clauses:
        observer.open("EATrue", None, "H, ρ, A ⊨ ?")
        observer.close(" (no clause is written)")
        return {}
    deriver = _Deriver(H, A, phi.source)
    try:
        footprint = phi.check(H, rho, A, None)
    except Refuted as refuted:
        deriver.refutation(refuted, observer)
        raise
    deriver.holding(phi.conjuncts, rho, observer, nested=False)
    observer.take()
    return footprint


class _Deriver:
    def __init__(self, H: Heap, A: Permissions, source: Source) -> None:
        self._H, self._A, self._source = H, A, source

    def holding(self, phi: Conjuncts, rho: Bindings, observer: Observer, nested: bool) -> None:
        """Report conjuncts that are known to hold. `nested` ones have their instances folded."""
        for at in self._separate(phi, len(phi.checks), rho, observer):
            self._conjunct(phi, at, rho, observer, nested)
        if len(phi.checks) > 1:
            observer.close()

    def refutation(self, refuted: Refuted, observer: Observer) -> None:
        """Open each judgement on the way to the failed premise, with those beside the way folded."""
        trail = refuted.trail
        bodies = [index for index, level in enumerate(trail) if level.instance]
        if len(bodies) > 2 * _END_INSTANCES + 2:
            self._towards(trail[: bodies[_END_INSTANCES]], {}, observer)
            skipped = [trail[index] for index in bodies[_END_INSTANCES + 1 : -_END_INSTANCES]]
            observer.attach(partial(_elision, skipped))
            trail = trail[bodies[-_END_INSTANCES] - 1 :]
        with suppress(Unmet):
            self._towards(trail, refuted.footprint, observer)

    def _towards(self, trail: Sequence[Level], footprint: Footprint, observer: Observer) -> None:
        for phi, at, rho, _ in trail:
            for index in self._separate(phi, at, rho, observer):
                observer.attach(partial(self._folded, phi, index, rho))
            phi.checks[at](self._H, rho, self._A, footprint, observer)

    def _separate(self, phi: Conjuncts, number: int, rho: Bindings, observer: Observer) -> range:
        """Open EASepOp if there are several conjuncts. Of the first `number`, return those that are left to report."""
        if len(phi.terms) > 1:
            span = phi.terms[0].span.through(phi.terms[-1].span)
            observer.open("EASepOp", span, "H, ρ, A ⊨ {}", partial(brief_conjuncts, phi.terms))
        start = number - _OPEN_CONJUNCTS // 2 if number > _OPEN_CONJUNCTS else 0
        if start:
            rows = Lazy(start, lambda at: self._folded(phi, at, rho))
            observer.attach(lambda: Node(f"⋮ {start:,} conjuncts", "", Mark.HOLDS, None, rows, folded=True))
        return range(start, number)

    def _folded(self, phi: Conjuncts, at: int, rho: Bindings) -> Node:
        node = self._tree(lambda tree: self._conjunct(phi, at, rho, tree, nested=True))
        node.folded = True
        return node

    def _conjunct(self, phi: Conjuncts, at: int, rho: Bindings, observer: Observer, nested: bool) -> None:
        term, check = phi.terms[at], phi.checks[at]
        if isinstance(term, s.Instance):
            observer.attach(lambda: self._instance(term, check, rho, nested))
        else:
            self._whole(check, rho, observer, nested)

    def _whole(self, check: Check, rho: Bindings, observer: Observer, nested: bool) -> None:
        premise = check(self._H, rho, self._A, {}, observer)
        if not isinstance(premise, bool):
            self.holding(premise[0], premise[1], observer, nested)
        observer.close()

    def _instance(self, term: s.Instance, check: Check, rho: Bindings, folded: bool) -> Node:
        def premises() -> Sequence[Node]:
            return self._tree(lambda tree: self._whole(check, rho, tree, nested=True)).children

        _, _, instance = cast(Premise, check(self._H, rho, self._A, {}, None))
        assert instance
        return Node(f"H, ρ, A ⊨ {show_instance(instance)}", "EAPred", Mark.HOLDS, term.span, premises, folded=folded)

    def _tree(self, report: Callable[[Observer], None]) -> Node:
        tree = _Subtree(self._source)
        report(tree)
        return tree.root


def _elision(skipped: Sequence[Level]) -> Node:
    rows = Lazy(len(skipped), lambda index: Node(show_instance(skipped[index].instance or ()), "EAPred"))
    return Node(f"⋮ through {len(skipped):,} more instances", "", Mark.DIM, None, rows, name="elided", folded=True)


class _Subtree(Observer):
    """Makes the nodes of one judgement that holds, after the step's own observer has gone."""

    derives = True

    def __init__(self, source: Source) -> None:
        self._source = source
        self._open: list[list[Node]] = [[]]

    @property
    def root(self) -> Node:
        return self._open[0][0]

    def open(self, rule: str, span: Span | None, text: str, *values: object) -> None:
        premises: list[Node] = []
        self._open[-1].append(Node(self._fill(text, values), rule, Mark.HOLDS, span, premises))
        self._open.append(premises)

    def close(self, text: str = "", *values: object) -> None:
        self._open.pop()
        self._open[-1][-1].text += self._fill(text, values)

    def premise(self, name: str, span: Span | None, text: str, *values: object) -> None:
        self._open[-1].append(Node(self._fill(text, values), "", Mark.HOLDS, span, name=name))

    def attach(self, build: Callable[[], Node]) -> None:
        self._open[-1].append(build())

    def _fill(self, text: str, values: Sequence[object]) -> str:
        return text.format(*map(self._show, values))

    def _show(self, value: object) -> str:
        if isinstance(value, Span):
            return self._source.excerpt(value)
        if isinstance(value, str):
            return value
        return str(value()) if callable(value) else show_value(cast(s.Value, value))
