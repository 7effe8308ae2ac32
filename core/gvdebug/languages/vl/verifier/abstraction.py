"""α (section 5.3): one gradual formula for the formulas of several paths."""

from collections import Counter
from collections.abc import Sequence

from gvdebug.languages.vl.verifier.describing import Formula
from gvdebug.languages.vl.verifier.facts import Facts
from gvdebug.languages.vl.verifier.oracle import Oracle


def alpha(oracle: Oracle, formulas: Sequence[Formula]) -> Formula:
    """Of one formula, that formula. Of several, `? *` the one that all the others imply, or `?` if there is none."""
    distinct = list({str(each): each for each in formulas}.values())
    if len(distinct) == 1:
        return distinct[0]
    # The weakest, if there is one, survives a single pass.
    weakest = distinct[0]
    for other in distinct[1:]:
        if not implies(oracle, other, weakest):
            weakest = other
    if all(implies(oracle, other, weakest) for other in distinct):
        return weakest._replace(imprecise=True)
    return Formula(imprecise=True)


def implies(oracle: Oracle, a: Formula, b: Formula) -> bool:
    """On the static parts. It is conservative (section 3.2.1): permissions are compared as they are written."""
    if Counter(b.permissions) - Counter(a.permissions):
        return False
    facts = Facts()
    for fact in (*a.implied, *(each.meaning for each in a.facts)):
        facts = facts.adding(fact)
    return all(oracle.provable(facts, each.meaning) for each in b.facts)
