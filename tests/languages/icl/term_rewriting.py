"""Appendix A.6 taken literally, to compare the machine with: whole terms are rewritten, over a flat store.

A term is a tuple that starts with its form, and a location is `("loc", level, base, path)`.
"""

from collections import Counter

from gvdebug.languages.icl import syntax

SKIP, ERROR = ("skip",), ("error",)
# The congruence rule and the error rule of each subterm, from left to right.
HOLES = {
    "assign": [("STMT_ASSIGN_CONG1", "STMT_ASSIGN_ERR1"), ("STMT_ASSIGN_CONG2", "STMT_ASSIGN_ERR2")],
    "seq": [("STMT_SEQ_CONG", "STMT_SEQ_ERROR")],
    "field": [("EXP_FLD_CONG", "EXP_FLD_ERR")],
    "call": [("EXP_METH_CONG1", "EXP_METH_ERR1"), ("EXP_METH_CONG2", "EXP_METH_ERR2")],
    "body": [("EXP_BODY_CONG1", "EXP_BODY_ERR1"), ("EXP_BODY_CONG2", "EXP_BODY_ERR2")],
    "addr": [("EXP_ADDR_CONG", "EXP_ADDR_ERROR")],
    "deref": [("EXP_DEREF_CONG", "EXP_DEREF_ERROR")],
}


def plain(node):
    if isinstance(node, syntax.Call):
        return "call", plain(node.receiver), plain(node.argument), node.name
    return (type(node).__name__.lower(), *(part if isinstance(part, str) else plain(part) for part in node[1:]))


class Rewriter:
    def __init__(self, main):
        self.Δ = {struct.name: struct for struct in main.structs}
        self.Σ, self.counts, self.term = {}, Counter(), plain(main.body)
        for _, τ, x in main.locals:
            self.default(τ, 1, x)

    def step(self):
        """Take a step and give the rules of its derivation, from the root."""
        self.term, rules = self.rewrite(self.term, 1)
        return ["EVAL_" + rule for rule in rules]

    def rewrite(self, term, n):
        form = term[0]
        for index, (congruence, propagation) in enumerate(HOLES.get(form, ()), 1):
            if term[index] == ERROR:
                return ERROR, [propagation]
            if term[index][0] not in ("loc", "skip"):
                inner, rules = self.rewrite(term[index], n + (form == "body"))
                return (*term[:index], inner, *term[index + 1 :]), [congruence, *rules]
        result, rule = getattr(self, form)(n, *term[1:])
        return result, [rule]

    def default(self, τ, n, x, π=()):
        self.Σ["loc", n, x, π] = τ.tag, None
        for _, τi, field in () if τ.target else self.Δ[τ.tag].fields:
            self.default(τi, n, x, (*π, field))

    def copy_store(self, source, n, x):
        _, m, y, π = source
        return {("loc", n, x, l[3][len(π) :]): v for l, v in self.Σ.items() if l[1:3] == (m, y) and l[3][: len(π)] == π}

    def fresh(self, n):
        self.counts[n] += 1
        return "loc", n, f"${self.counts[n]}", ()

    def temporary(self, n, v):
        l = self.fresh(n)
        self.Σ[l] = v
        return l

    def assign(self, n, l1, l2):
        (tag1, _), (tag2, pv) = self.Σ[l1], self.Σ[l2]
        rule = f"STMT_ASSIGN_{tag1}_{tag2}".upper()
        if tag2 == "lptr" and pv and pv[1] > (0 if tag1 == "ptr" else l1[1]):
            return ERROR, rule + "_ERR"
        self.Σ[l1] = tag1, pv
        return SKIP, rule + "_NULL" * (tag2 == "lptr" and not pv)

    def seq(self, n, first, rest):
        return rest, "STMT_SEQ_SKIP"

    def var(self, n, x):
        return ("loc", n, x, ()), "EXP_VAR"

    def field(self, n, l, x):
        return (*l[:3], (*l[3], x)), "EXP_FLD"

    def null(self, n):
        return self.temporary(n, ("ptr", None)), "EXP_NULL"

    def addr(self, n, l):
        return self.temporary(n, ("lptr", l)), "EXP_ADDR"

    def new(self, n, C):
        self.counts[0] += 1
        y = f"{C}#{self.counts[0]}"
        self.default(syntax.Type(C), 0, y)
        return self.temporary(n, ("ptr", ("loc", 0, y, ()))), "EXP_NEW"

    def deref(self, n, l):
        tag, pv = self.Σ[l]
        return pv or ERROR, f"EXP_DEREF_{tag.upper()}" + "_NULL" * (not pv)

    def call(self, n, l1, l2, f):
        method = next(method for method in self.Δ[self.Σ[l1][0]].methods if method.name == f)
        _, τ2, x = method.parameter
        by_ref = τ2.tag == "ref"
        self.Σ |= {("loc", n + 1, x, ()): ("ref", l2)} if by_ref else self.copy_store(l2, n + 1, x)
        self.Σ["loc", n + 1, "this", ()] = "lptr", l1
        for _, τ, local in method.locals:
            self.default(τ, n + 1, local)
        self.counts[n + 1] = 0
        return ("body", plain(method.body), plain(method.result.operand), method.type), "EXP_METH" + "_REF" * by_ref

    def body(self, n, s, l, τ1):
        x, by_ref = self.fresh(n), τ1.tag == "ref"
        result = {x: ("ref", l)} if by_ref else self.copy_store(l, n, x[2])
        if any(pv and pv[1] == n + 1 for _, pv in result.values()):
            return ERROR, "EXP_BODY_RET_ERR"
        self.Σ = {l: v for l, v in (self.Σ | result).items() if l[1] != n + 1}
        return x, "EXP_BODY_RET" + "_REF" * by_ref
