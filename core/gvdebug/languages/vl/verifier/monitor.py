"""Whether a state of the run is one that a static state describes: the clause "φ holds" of section 6.1."""

from gvdebug.calculus import Ref
from gvdebug.languages.vl import printing
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.state import State
from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.findings import Phase, Point
from gvdebug.languages.vl.verifier.oracle import Oracle
from gvdebug.languages.vl.verifier.path import Path
from gvdebug.languages.vl.verifier.terms import Sort, Term

_PHASES = {"ESWhileTest": Phase.TEST, "ESWhileFinish": Phase.AGAIN}


def point_of(state: State) -> Point:
    point = state.point
    if point.statement is None:
        return Point(point.body.method, Phase.END)
    return Point(point.statement, _PHASES.get(point.rule, Phase.BEFORE))


def mismatch(oracle: Oracle, path: Path, state: State) -> str | None:
    """Why H, ρ, A ⊨ φ is false of the top frame, or `None` if it is true."""
    match = _Match(oracle, path)
    for name, term in path.store.items():
        match.equate(term, state.rho[name])
    chunks = list(path.heap.chunks())
    while oracle.satisfiable(match.facts):
        found = [(chunk, o) for chunk in chunks if isinstance(o := match.value(chunk.receiver, chunk.field[0]), Ref)]
        if not found:
            return _false_instance(match, path, state)
        for chunk, o in found:
            if not state.holds(o, chunk.field[1]):
                return f"the frame lacks the permission for {o}.{chunk.field[1]}"
            match.equate(chunk.value, state.read(o, chunk.field[1]))
        done = {chunk for chunk, _ in found}
        chunks = [chunk for chunk in chunks if chunk not in done]
    return "the values contradict its facts"


class _Unknown:
    pass


class _Match:
    def __init__(self, oracle: Oracle, path: Path) -> None:
        self.facts = path.facts
        self._oracle = oracle
        self._values: dict[Term, s.Value] = {}

    def equate(self, term: Term, value: s.Value) -> None:
        self._values[term] = value
        self.facts = self.facts.adding(t.equal(term, t.constant(value)))

    def value(self, term: Term, type_: str) -> s.Value | _Unknown:
        """The value that a term provably has."""
        if term in self._values:
            return self._values[term]
        if term.sort is Sort.REF and term.op == "symbol" and term not in self.facts.linked:
            return _Unknown()
        numbers = [term.value] if term.op == "const" else self._oracle.model(self.facts, [term])
        if not numbers:
            return _Unknown()
        [n] = numbers
        value = n if type_ == s.INT else bool(n) if type_ == s.BOOL else Ref(n, type_) if n else None
        return value if self._oracle.provable(self.facts, t.equal(term, t.constant(value))) else _Unknown()


def _false_instance(match: _Match, path: Path, state: State) -> str | None:
    for held in path.heap.held():
        found = [
            match.value(term, each.type) for term, each in zip(held.arguments, held.predicate.parameters, strict=True)
        ]
        values = [each for each in found if not isinstance(each, _Unknown)]
        if len(values) == len(found) and not state.satisfies(held.predicate, values):
            return f"{held.predicate.name}({', '.join(map(printing.show_value, values))}) does not hold"
    return None
