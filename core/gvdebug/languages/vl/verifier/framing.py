"""Self-framing, A ⊢sfrm φ (sections 3.1, 3.2 and 5.4.1). The rules are syntactic and go from left to right.

A is a set of locations as they are written. Each rule gives its derivation, in which a read outside A fails.
"""

from collections.abc import Hashable, Sequence
from typing import TypeAlias

from immutables import Map

from gvdebug.calculus import Mark, Node, Source
from gvdebug.languages.vl import syntax as s

Footprint: TypeAlias = Map[int, None]


class Framing:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._numbers: dict[Hashable, int] = {}
        self._paths: dict[s.Expr, int] = {}
        self.unframed: list[s.FieldRead] = []

    def g_sfrm(self, formula: s.Formula) -> list[Node]:
        """GSfrmGrad or GSfrmNonGrad, for each clause. A clause is framed by those before it too."""
        a: Footprint = Map()
        nodes = []
        for clause in formula.clauses:
            text = f"⊢sfrm {self._source.excerpt(clause.span)}"
            if formula.imprecise:
                nodes.append(Node(text, "GSfrmGrad", Mark.HOLDS, clause.span))
            else:
                premise, a = self.wf_sep_op(a, clause.conjuncts)
                nodes.append(Node(text, "GSfrmNonGrad", premise.mark, clause.span, [premise]))
        return nodes

    def wf_sep_op(self, a: Footprint, conjuncts: Sequence[s.Conjunct]) -> tuple[Node, Footprint]:
        """WFSepOp, over any number of conjuncts. Also gives A ∪ ⌊φ⌋."""
        premises = []
        for conjunct in conjuncts:
            premise, a = self._conjunct(a, conjunct)
            premises.append(premise)
        if len(premises) == 1:
            return premises[0], a
        span = conjuncts[0].span.through(conjuncts[-1].span)
        return Node(f"A ⊢sfrm {self._source.excerpt(span)}", "WFSepOp", _mark(premises), span, premises), a

    def _conjunct(self, a: Footprint, c: s.Conjunct) -> tuple[Node, Footprint]:
        match c:
            case s.Acc():
                return self.wf_acc(a, c)
            case s.Cond():
                return self.wf_cond(a, c)
            case s.Instance():
                return self._by("WFPred", c, self._expressions(a, c.arguments)), a
            case s.Unfolding():
                return self._by("WFUnfolding", c, self._expressions(a, c.instance.arguments)), a
            case s.HasType():
                return self._by("WFType", c), a
            case s.Unknown() | s.Literal(value=True):
                return self._by("WFTrue", c), a
            case s.Binary(op="=" | "!="):
                return self._by("WFEqual" if c.op == "=" else "WFNEqual", c, self._expressions(a, (c.left, c.right))), a
        return self._expression(a, c), a

    def wf_acc(self, a: Footprint, acc: s.Acc) -> tuple[Node, Footprint]:
        """WFAcc"""
        return self._by("WFAcc", acc, [self._expression(a, acc.location.receiver)]), a.set(
            self._path(acc.location), None
        )

    def wf_cond(self, a: Footprint, cond: s.Cond) -> tuple[Node, Footprint]:
        """WFCond: its footprint is the union of those of the branches."""
        test = self._expression(a, cond.test)
        (then, left), (otherwise, right) = self.wf_sep_op(a, cond.then), self.wf_sep_op(a, cond.otherwise)
        union = right if left is a else left if right is a else left.update(right)
        return self._by("WFCond", cond, [test, then, otherwise]), union

    def _expressions(self, a: Footprint, expressions: Sequence[s.Expr]) -> list[Node]:
        return [self._expression(a, each) for each in expressions]

    def _expression(self, a: Footprint, e: s.Expr) -> Node:
        match e:
            case s.Var():
                return self._by("WFVar", e)
            case s.Literal():
                return self._by("WFValue", e)
            case s.FieldRead():
                return self.wf_field(a, e)
        return self._by("WFOp", e, self._expressions(a, (e.operand,) if isinstance(e, s.Unary) else (e.left, e.right)))

    def wf_field(self, a: Footprint, read: s.FieldRead) -> Node:
        """WFField"""
        receiver = self._expression(a, read.receiver)
        framed = self._path(read) in a
        if not framed:
            self.unframed.append(read)
        text = f"({self._source.excerpt(read.receiver.span)}, {read.name}) ∈ A"
        return self._by("WFField", read, [Node(text, "", Mark.HOLDS if framed else Mark.FAILS, read.span), receiver])

    def _path(self, e: s.Expr) -> int:
        """One number for all the places where the same path is written."""
        if e not in self._paths:
            assert isinstance(e, s.Var | s.FieldRead), "only a path has fields"
            key = (self._path(e.receiver), e.name) if isinstance(e, s.FieldRead) else e.name
            self._paths[e] = self._numbers.setdefault(key, len(self._numbers))
        return self._paths[e]

    def _by(self, rule: str, term: s.Conjunct, premises: Sequence[Node] = ()) -> Node:
        mark = _mark(premises)
        text = f"A ⊢sfrm {self._source.excerpt(term.span)}"
        return Node(text, rule, mark, term.span, premises, folded=mark is Mark.HOLDS)


def _mark(premises: Sequence[Node]) -> Mark:
    return Mark.FAILS if any(each.mark is Mark.FAILS for each in premises) else Mark.HOLDS
