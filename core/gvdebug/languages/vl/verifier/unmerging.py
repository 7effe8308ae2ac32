"""Finding, among the paths that were merged into one state, those on which a goal is provable."""

from collections.abc import Sequence
from math import prod

from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.chains import items
from gvdebug.languages.vl.verifier.facts import Facts, Fork, tests_of
from gvdebug.languages.vl.verifier.oracle import Oracle, connected
from gvdebug.languages.vl.verifier.terms import FALSE, NULL, TRUE, Sort, Term

# Up to this many paths that bear on a goal are all tried. To miss one of more can cost a warning, or a run-time check
# that was not needed, and never gives a wrong proof. A look-up still tries a few: in a precise state, a path that
# might find the permission and does not is an error, whatever the other paths do.
EXHAUSTIVE = 64
_SAMPLES = 3
# The part of the solver's time for each of those many questions.
_PATIENCE = 0.1


def where_provable(oracle: Oracle, facts: Facts, goal: Term, *, look_up: bool = False) -> Term | None:
    """A condition on the forks that some paths meet, and on each of which the goal is provable."""
    if not facts.forks or facts.truth(goal) is False or _unrelated(facts, goal):
        return None
    if any(each.op == "ite" and each.sort is Sort.REF for part in (goal, *goal.args) for each in part.args):
        condition = _by_cases(oracle, facts, goal, {})
        if oracle.satisfiable(facts.adding(condition)):
            return condition
    facts = facts.considering(goal)
    forks = _relevant_forks(facts, goal)
    trials = EXHAUSTIVE if prod(fork.paths for fork in forks) <= EXHAUSTIVE else _SAMPLES * look_up
    return _by_trial(oracle, facts, goal, forks, trials) if forks and trials else None


def _unrelated(facts: Facts, goal: Term) -> bool:
    if not t.compares_references(goal):
        return False
    a, b = goal.args
    linked = facts.considering(a, b).linked
    return a not in linked or (b is not NULL and b not in linked[a])


def _by_cases(oracle: Oracle, facts: Facts, goal: Term, done: dict[Term, Term]) -> Term:
    """Follow the choices within references that the goal compares. Trying paths would be exponential here."""
    if goal not in done:
        atom, affirmed = t.literal(goal)
        choices = [each for each in atom.args if each.op == "ite"] if t.compares_references(atom) else []
        if goal.op == "and":
            done[goal] = t.conjunction(*[_by_cases(oracle, facts, each, done) for each in goal.args])
        elif choices:
            test, a, b = choices[-1].args
            other = atom.args[atom.args[0] is choices[-1]]
            compare = t.equal if affirmed else t.different
            then = _by_cases(oracle, facts, compare(a, other), done)
            done[goal] = t.choice(test, then, _by_cases(oracle, facts, compare(b, other), done))
        else:
            done[goal] = TRUE if oracle.provable(facts, goal) else FALSE
    return done[goal]


def _relevant_forks(facts: Facts, goal: Term) -> list[Fork]:
    forks: dict[int, Fork] = {}
    seen: set[Term] = set()
    roots = [goal]
    while roots:
        symbols = [symbol for term in (*roots, *connected(facts, roots)) for symbol in t.symbols(term, seen)]
        found = {id(fork): fork for symbol in symbols for fork in items(facts.forks.get(symbol))}
        roots = [symbol for key, fork in found.items() if key not in forks for symbol in fork.symbols]
        forks.update(found)
    return list(forks.values())


def _by_trial(oracle: Oracle, facts: Facts, goal: Term, forks: Sequence[Fork], trials: int) -> Term | None:
    """Take a path on which the goal can hold, see whether it must, and go on to another."""
    smt, tests = oracle.smt, tests_of(forks)
    untried = [goal]
    with smt.assuming(connected(facts, [goal, *tests])):
        for _ in range(trials):
            if not smt.satisfiable(untried, patience=_PATIENCE):
                break
            turns = _turns(forks, dict(zip(tests, smt.values(tests), strict=True)))
            may_fail = smt.satisfiable([t.negation(goal), *turns], patience=_PATIENCE)
            if may_fail is None:
                break
            if not may_fail:
                for turn in list(turns):
                    fewer = [each for each in turns if each is not turn]
                    if smt.satisfiable([t.negation(goal), *fewer], patience=_PATIENCE) is False:
                        turns = fewer
                return t.conjunction(*turns)
            untried.append(t.negation(t.conjunction(*turns)))
    return None


def _turns(forks: Sequence[Fork], outcomes: dict[Term, int]) -> list[Term]:
    """The way that one path goes at each fork. An inner turn includes the outer ones, without which it is none."""
    pending, turns = [(fork, TRUE) for fork in forks], []
    while pending:
        fork, outer = pending.pop()
        taken = outcomes[fork.test]
        turn = t.conjunction(outer, fork.test if taken else t.negation(fork.test))
        turns.append(turn)
        pending += [(inner, turn) for inner in (fork.then if taken else fork.otherwise).forks]
    return list(dict.fromkeys(turns))
