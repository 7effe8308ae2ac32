"""A static state as a formula of the paper, over the shortest access paths."""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable, Iterable, Iterator
from functools import reduce
from itertools import combinations
from typing import NamedTuple

from gvdebug.engine.values import brief_int
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.chains import items
from gvdebug.languages.vl.verifier.heap import Chunk, Field
from gvdebug.languages.vl.verifier.oracle import Oracle
from gvdebug.languages.vl.verifier.path import Path
from gvdebug.languages.vl.verifier.reading import OPERATORS
from gvdebug.languages.vl.verifier.terms import NULL, TRUE, Sort, Term

_UNINTERPRETED = {"product": "*", "quotient": "/", "remainder": "%"}
_OR, _AND, _COMPARISON, _SUM, _QUOTIENT, _ATOM = range(6)
# A term that is deeper than this is left out, or is called by the name of the variable that holds it.
_MAX_DEPTH = 6
# Only so many references are compared with one another for a `≠` that no `acc` shows.
_MAX_COMPARED = 16


class Phrase(NamedTuple):
    """Source text, how tightly it binds, and its meaning over one symbol for each access path."""

    text: str
    level: int
    meaning: Term

    def at(self, least: int) -> str:
        return self.text if self.level >= least else f"({self.text})"


class Formula(NamedTuple):
    imprecise: bool
    permissions: tuple[str, ...] = ()
    facts: tuple[Phrase, ...] = ()
    implied: tuple[Term, ...] = ()
    """What the permissions say of their receivers."""

    def __str__(self) -> str:
        facts = [each.at(_COMPARISON) for each in self.facts]
        return " * ".join(["?"] * self.imprecise + [*self.permissions, *facts]) or "true"


class Vocabulary(dict[tuple[str, Sort], Term]):
    """A symbol for each access path. Formulas that are to be compared share one."""

    def __missing__(self, key: tuple[str, Sort]) -> Term:
        return self.setdefault(key, t.fresh(key[1]))


def places(path: Path) -> Iterator[tuple[str, Term, tuple[str, Chunk] | None]]:
    """Each access path with its term, the shortest first. A field comes with its receiver's path and its chunk."""
    chunks: dict[Term, list[Chunk]] = {}
    for chunk in path.heap.chunks():
        chunks.setdefault(chunk.receiver, []).append(chunk)
    variables = dict.fromkeys(reversed(list(items(path.assigned))))
    queue: deque[tuple[str, Term, tuple[str, Chunk] | None]] = deque(
        (x, path.store[x], None) for x in variables if x in path.store and x != s.TEMPORARY
    )
    while queue:
        yield (place := queue.popleft())
        text, term, _ = place
        for r in path.facts.aliases(term):
            queue += [(f"{text}.{each.field[1]}", each.value, (text, each)) for each in chunks.pop(r, ())]


def formula_of(oracle: Oracle, path: Path, vocabulary: Vocabulary | None = None) -> Formula:
    """What no access path reaches is left out, so the state implies the formula and may know more."""
    return _Writer(oracle, path, Vocabulary() if vocabulary is None else vocabulary).formula()


class _Writer:
    def __init__(self, oracle: Oracle, path: Path, vocabulary: Vocabulary) -> None:
        self._oracle = oracle
        self._path = path
        self._vocabulary = vocabulary
        self._names: dict[Term, Phrase] = {}
        self._offsets: dict[Term, tuple[Phrase, int]] = {}
        """A term that has no name, with a name that is so much more than it."""
        self._permissions: list[str] = []
        self._facts: list[Phrase] = []
        self._implied: list[Term] = []
        self._shown: dict[tuple[Field, bool], list[Term]] = {}
        """The receivers of the chunks that were written as `acc`, by field and kind."""

    def formula(self) -> Formula:
        path, others = self._path, []
        for text, term, field in places(path):
            name = Phrase(text, _ATOM, self._vocabulary[text, term.sort])
            if term not in self._names and (term.op == "symbol" or (term.op == "ite" and term.sort is Sort.REF)):
                self._names[term] = name
            else:
                others.append((name, term))
            if field:
                self._chunk(name, *field)
        for term, name in list(self._names.items()):
            for alias in path.facts.aliases(term):
                self._names.setdefault(alias, name)
        for name, term in others:
            self._equation(name, term)
        self._instances()
        self._known()
        facts = {each.meaning: each for each in self._facts if each.meaning is not TRUE}
        return Formula(path.imprecise, tuple(self._permissions), tuple(facts.values()), tuple(self._implied))

    def _chunk(self, name: Phrase, receiver: str, chunk: Chunk) -> None:
        """A second `acc` would claim separation, so a chunk that may be one already shown is only read."""
        path, r = self._path, self._vocabulary[receiver, Sort.REF]
        self._implied.append(t.different(r, NULL))
        kinds = (False,) if chunk.firm else (True, False)
        rivals = (other for firm in kinds for other in self._shown.get((chunk.field, firm), ()))
        if (chunk.firm or not path.heap.instances) and all(
            self._oracle.provable(path.facts, t.different(chunk.receiver, other)) for other in rivals
        ):
            self._permissions.append(f"acc({name.text})")
            self._shown.setdefault((chunk.field, chunk.firm), []).append(chunk.receiver)
        else:
            self._permissions.append(f"{name.text} = {name.text}")

    def _equation(self, name: Phrase, term: Term) -> None:
        if phrase := self._phrase(term):
            text = f"{name.text} = {phrase.at(_SUM)}"
            self._facts.append(Phrase(text, _COMPARISON, t.equal(name.meaning, phrase.meaning)))
        else:
            base, k = t.offset(term)
            self._names[term] = name
            self._offsets[base] = name, k
            self._solve_for_old_value(name, base, k)

    def _solve_for_old_value(self, name: Phrase, base: Term, k: int) -> None:
        """After `s := s + i`, what was known of `s` is known of `s - i`."""
        if base.op not in ("+", "-") or base.args[0].op != "symbol" or self._displaced(base.args[0], 0):
            return
        if added := self._displaced(base.args[1], _MAX_DEPTH):
            undo, more = ("-", added[1]) if base.op == "+" else ("+", -added[1])
            self._offsets[base.args[0]] = _compound(undo, [name, added[0]]), k + more

    def _instances(self) -> None:
        for held in self._path.heap.held():
            arguments = [phrase.text for each in held.arguments if (phrase := self._phrase(each))]
            if len(arguments) == len(held.arguments):
                self._permissions.append(f"{held.predicate.name}({', '.join(arguments)})")

    def _known(self) -> None:
        facts = self._path.facts
        pending = _without_weaker_bounds(entry for entry in facts.entries() if isinstance(entry, Term))
        references = [r for r in self._names if r.sort is Sort.REF][:_MAX_COMPARED]
        pending[:0] = [t.different(a, b) for a, b in combinations(references, 2) if facts.apart(a, b)][::-1]
        receivers: dict[Field, set[Term]] = {}
        for (field, _), shown in self._shown.items():
            receivers.setdefault(field, set()).update(shown)
        implied = set(self._implied)
        while pending:
            fact = pending.pop()
            atom, affirmed = t.literal(fact)
            if fact.op == "and":
                pending += reversed(fact.args)
            elif (phrase := self._phrase(fact)) and phrase.meaning not in implied:
                if not affirmed and atom.op == "=" and any(each >= set(atom.args) for each in receivers.values()):
                    self._implied.append(phrase.meaning)
                else:
                    self._facts.append(phrase)

    def _phrase(self, term: Term, depth: int = _MAX_DEPTH) -> Phrase | None:
        if term in self._names:
            return self._names[term]
        if term.sort is Sort.INT:
            return _shifted(*found) if (found := self._displaced(term, depth)) else None
        if term.op == "const":
            return _constant(term)
        atom, affirmed = t.literal(term)
        if atom in self._names:
            name = self._names[atom]
            return Phrase(f"!{name.at(_ATOM)}", _ATOM, t.negation(name.meaning))
        if depth and atom.op == "≤":
            a, b = (self._displaced(each, depth - 1) for each in atom.args)
            return _inequality(a[0], b[0], b[1] - a[1], affirmed) if a and b else None
        return self._applied(atom, affirmed, depth)

    def _displaced(self, term: Term, depth: int) -> tuple[Phrase, int] | None:
        """An integer as a phrase plus a constant, so that the constants of a sum or a comparison become one."""
        base, k = t.offset(term)
        if base is t.ZERO:
            return _constant(base), k
        if term in self._names:
            return self._names[term], 0
        if base in self._names:
            return self._names[base], k
        if base in self._offsets:
            name, more = self._offsets[base]
            return name, k - more
        if depth and base.op in ("+", "-"):
            a, b = (self._displaced(each, depth - 1) for each in base.args)
            sign = 1 if base.op == "+" else -1
            return (_compound(base.op, [a[0], b[0]]), a[1] + sign * b[1] + k) if a and b else None
        return (phrase, k) if (phrase := self._applied(base, True, depth)) else None

    def _applied(self, atom: Term, affirmed: bool, depth: int) -> Phrase | None:
        if not depth or atom.op in ("symbol", "ite"):
            return None
        parts = []
        for each in atom.args:
            if not (part := self._phrase(each if affirmed or atom.op != "and" else t.negation(each), depth - 1)):
                return None
            parts.append(part)
        ops = {"and": "&&" if affirmed else "||", "=": "=" if affirmed else "!=", **_UNINTERPRETED}
        return _compound(ops.get(atom.op, atom.op), parts)


def _without_weaker_bounds(newest_first: Iterable[Term]) -> list[Term]:
    """Of the facts `a ≤ b + k` for one a and b, only the tightest, and likewise of their negations."""
    kept: dict[Hashable, tuple[int, Term]] = {}
    for fact in newest_first:
        atom, affirmed = t.literal(fact)
        base, k = t.offset(atom.args[1]) if atom.op == "≤" else (atom, 0)
        key, slack = (atom.args[0], base, affirmed) if atom.op == "≤" else fact, k if affirmed else -k
        if key not in kept or slack < kept[key][0]:
            kept[key] = slack, fact
    return [fact for _, fact in kept.values()]


def _constant(term: Term) -> Phrase:
    return Phrase(show_constant(term.sort, term.value), _ATOM, term)


def show_constant(sort: Sort, value: int) -> str:
    if sort is Sort.BOOL:
        return "true" if value else "false"
    return brief_int(value) if sort is Sort.INT else "null"


def _shifted(phrase: Phrase, k: int) -> Phrase:
    if not k:
        return phrase
    if phrase.meaning is t.ZERO:
        return _constant(t.number(k))
    return Phrase(f"{phrase.at(_SUM)} {'+' if k > 0 else '-'} {brief_int(abs(k))}", _SUM, t.shift(phrase.meaning, k))


def _inequality(a: Phrase, b: Phrase, k: int, affirmed: bool) -> Phrase:
    """`a ≤ b + k` or its negation. `a ≤ b - 1` reads better as `a < b`."""
    meaning = t.at_most(a.meaning, t.shift(b.meaning, k))
    signs, right = ("<≥", _shifted(b, k + 1)) if k < 0 else ("≤>", _shifted(b, k))
    text = f"{a.at(_SUM)} {signs[not affirmed]} {right.at(_SUM)}"
    return Phrase(text, _COMPARISON, meaning if affirmed else t.negation(meaning))


def _compound(op: str, parts: list[Phrase]) -> Phrase:
    meaning = reduce(OPERATORS[op], [each.meaning for each in parts])
    if op == "*":
        return Phrase(f"({parts[0].at(_ATOM)} * {parts[1].at(_ATOM)})", _ATOM, meaning)
    if op == "-" and parts[0].meaning is t.ZERO:
        return Phrase(f"-{parts[1].at(_ATOM)}", _QUOTIENT, meaning)
    level = {"||": _OR, "&&": _AND, "=": _COMPARISON, "!=": _COMPARISON, "+": _SUM, "-": _SUM}.get(op, _QUOTIENT)
    texts = [parts[0].at(level + (level == _COMPARISON)), *(each.at(level + 1) for each in parts[1:])]
    return Phrase(f" {'≠' if op == '!=' else op} ".join(texts), level, meaning)
