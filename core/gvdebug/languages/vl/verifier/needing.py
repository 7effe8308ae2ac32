"""need(φ), which decides φ₁ ⟹ φ₂ goal by goal: GImplNonGrad in a precise state, GImplGrad in an imprecise one."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NoReturn, TypeVar

from gvdebug.calculus import Diagnostic, Source, Span
from gvdebug.languages.vl import notation
from gvdebug.languages.vl import syntax as s
from gvdebug.languages.vl.verifier import terms as t
from gvdebug.languages.vl.verifier.assuming import within
from gvdebug.languages.vl.verifier.explanations import counterexample, known, where_to_unfold
from gvdebug.languages.vl.verifier.explorer import Explorer, PathEnds
from gvdebug.languages.vl.verifier.facts import Pairs
from gvdebug.languages.vl.verifier.findings import DeadEnd, Findings, Obligation, Outcome, Site
from gvdebug.languages.vl.verifier.heap import Chunk, Held, Named, field_of
from gvdebug.languages.vl.verifier.path import Path
from gvdebug.languages.vl.verifier.permissions import find_chunk, find_instance
from gvdebug.languages.vl.verifier.reading import Reader
from gvdebug.languages.vl.verifier.terms import FALSE, NULL, TRUE, Term
from gvdebug.languages.vl.verifier.unmerging import where_provable
from gvdebug.text.display import shorten

T = TypeVar("T")

_GOAL_WIDTH = 160
# An `acc` after more than this many of the same field has one goal for them all, or n would have n² goals.
_SEPARATE_GOALS = 8


class Need(Reader):
    """`names` writes the variables of a contract or a predicate as the arguments that stand for them."""

    def __init__(
        self,
        explorer: Explorer,
        findings: Findings,
        source: Source,
        site: Site,
        bound: Mapping[str, Term] | None = None,
        names: notation.Renaming | None = None,
    ) -> None:
        super().__init__(explorer, bound)
        self._findings = findings
        self._source = source
        self._site = site
        self._names = names

    def formula(self, paths: list[Path], formula: s.Formula, *, at_clauses: bool = False) -> list[Path]:
        """It removes nothing, and leaves what the formula named in each path's `named`."""
        sites = [self._site._replace(span=clause.span) if at_clauses else self._site for clause in formula.clauses]
        for self._site, clause in zip(sites, formula.clauses, strict=True):
            paths = self.conjuncts(paths, clause.conjuncts)
        for path in paths:
            if _may_overlap(path.named):
                self._list_separation(path, formula, sites)
        return paths

    # The goals

    def holds(self, path: Path, term: Term, conjunct: s.Expr | s.HasType) -> None:
        kind = "type" if isinstance(conjunct, s.HasType) else "comparison"
        self._goal(path, term, kind, conjunct.span, self._text(conjunct))

    def divisor(self, path: Path, nonzero: Term, division: s.Binary) -> None:
        self._goal(path, nonzero, "divisor", division.span, f"{self._text(division.right)} != 0")

    def non_null(self, path: Path, r: Term, receiver: s.Expr) -> None:
        self._goal(path, t.different(r, NULL), "non-null", receiver.span, f"{self._text(receiver)} != null")

    def read(self, path: Path, r: Term, read: s.FieldRead) -> Term:
        return self.permission(path, r, read).value

    def permission(self, path: Path, r: Term, read: s.FieldRead, premise: Span | None = None) -> Chunk:
        obligation = Obligation(self._site, "permission", premise or read.span, f"acc({self._text(read)})")
        if chunk := find_chunk(self.explorer, path, r, field_of(read)):
            self._findings.meet(obligation, Outcome.PROVED)
            return chunk
        if not path.imprecise:
            self._reject(path, obligation, FALSE, advice=where_to_unfold(path, r, read))
        field, sort = field_of(read), t.sort_of(read.type)
        return self._assume(path, obligation, t.different(r, NULL), lambda: path.add_loose(r, field, sort))

    def acc(self, path: Path, acc: s.Acc) -> None:
        chunk = self.permission(path, self.value(path, acc.location.receiver), acc.location, acc.span)
        self._separate(path, chunk, acc)
        heap, parts, mentions = path.named
        mentions = mentions.set((chunk.field, chunk.receiver), acc.location)
        path.named = Named(heap.with_chunk(chunk), parts.set(acc, chunk), mentions)

    def _separate(self, path: Path, chunk: Chunk, acc: s.Acc) -> None:
        """e ≠ e' for each earlier acc(e'.f)"""
        r, field = chunk.receiver, chunk.field
        firm, loose = path.named.heap.values(field, True), path.named.heap.values(field, False)
        if not (firm or loose):
            return
        receiver = self._text(acc.location.receiver)
        if len(firm) + len(loose) <= _SEPARATE_GOALS or r in firm or r in loose:
            earlier = [r] if r in firm or r in loose else t.by_age([*firm, *loose])
            for other in earlier:
                goal = TRUE if chunk.firm and other in firm and other is not r else t.different(r, other)
                text = f"{receiver} != {self._text(path.named.mentions[field, other].receiver)}"
                self._goal(path, goal, "separation", acc.span, text)
            return
        obligation = Obligation(
            self._site, "separation", acc.span, f"{receiver} != each earlier receiver of {field[1]}"
        )
        unsure = [loose] if chunk.firm else [firm, loose]
        if all(self.explorer.proves(path, t.different(r, other)) for values in unsure for other in values):
            self._findings.meet(obligation, Outcome.PROVED)
        elif not path.imprecise:
            self._reject(path, obligation, FALSE)
        else:
            self._assume(path, obligation, TRUE, lambda: path.record(*[Pairs(r, values) for values in unsure]))

    def instance(self, path: Path, instance: s.Instance) -> tuple[Term, ...]:
        """Gives the arguments. An instance that is assumed is listed, and does not join the state."""
        arguments = self.values(path, instance.arguments)
        heap, parts, mentions = path.named
        held = find_instance(self.explorer, path, instance.predicate, arguments, taken=heap)
        obligation = Obligation(self._site, "instance", instance.span, self._text(instance))
        if held:
            self._findings.meet(obligation, Outcome.PROVED)
        elif not path.imprecise:
            advice = f"help: `fold {obligation.text};` would make it from its body, which never happens by itself"
            self._reject(path, obligation, FALSE, advice=(advice,))
        else:
            self._assume(path, obligation, TRUE, lambda: None)
        path.named = Named(heap.with_instance(held) if held else heap, parts.set(instance, held), mentions)
        return arguments

    def unfolding(self, paths: list[Path], unfolding: s.Unfolding) -> list[Path]:
        instance, text = unfolding.instance, self._text(unfolding.instance)

        def look_up(path: Path) -> Held | None:
            held = find_instance(self.explorer, path, instance.predicate, self.values(path, instance.arguments))
            if held is None and not path.imprecise:
                self._reject(path, Obligation(self._site, "instance", instance.span, text), FALSE)
            return held

        result = []
        for path, held in self.explorer.run(paths, look_up):
            before, endings = path.copy(), len(self._findings.dead_ends)
            result += (inner := within(self, path, held, unfolding.body))
            if not inner and endings == len(self._findings.dead_ends):
                self._findings.dead_ends.append(DeadEnd(self._site, f"the body of `{text}` cannot hold", "", before))
        return result

    def _list_separation(self, path: Path, formula: s.Formula, sites: Sequence[Site]) -> None:
        named = sorted(path.named.parts, key=lambda each: each.span.start)
        text = shorten("separation of " + " * ".join([self._text(each) for each in named[:12]]), _GOAL_WIDTH)
        for site, clause in zip(sites, formula.clauses, strict=True):
            if any(each in path.named.parts for each in s.conjuncts_in(clause.conjuncts)):
                self._findings.meet(Obligation(site, "overlap", clause.span, text), Outcome.ASSUMED)

    # Proved, assumed or rejected

    def _goal(self, path: Path, goal: Term, kind: str, premise: Span, text: str) -> None:
        obligation = Obligation(self._site, kind, premise, text)
        if self.explorer.proves(path, goal):
            self._findings.meet(obligation, Outcome.PROVED)
            return
        doubt = self.explorer.oracle.doubt
        if not path.imprecise:
            self._reject(path, obligation, goal, doubt)
        if doubt:
            self._findings.warn(self._site, f"`{text}` is left to run time because {doubt}")
        self._assume(path, obligation, goal, lambda: path.record(goal))

    def _assume(self, path: Path, obligation: Obligation, goal: Term, extend: Callable[[], T]) -> T:
        """GImplGrad: the `?` is taken to stand for the goal, which is checked at run time and known from here on."""
        oracle, site, before = self.explorer.oracle, self._site, path.copy()
        self._findings.meet(obligation, Outcome.ASSUMED)
        result = extend()
        warning = f"`{obligation.text}` fails whenever one of the paths that lead here is taken"
        if not oracle.satisfiable(path.facts):
            error = f"`{obligation.text}` cannot hold{site.purpose}, whatever `?` stands for"
            self._findings.dead_ends.append(DeadEnd(site, error, warning, before, obligation))
            raise PathEnds
        if where_provable(oracle, before.facts, t.negation(goal)):
            self._findings.warn(site, warning)
        self._findings.evidence[site.point][path] = path.copy()
        return result

    def _reject(
        self, path: Path, obligation: Obligation, goal: Term, doubt: str = "", advice: tuple[str, ...] = ()
    ) -> NoReturn:
        """GImplNonGrad fails."""
        oracle, site = self.explorer.oracle, self._site
        message = f"cannot prove `{obligation.text}`{site.purpose}" + (f": {doubt}" if doubt else "")
        if (site.span, message) not in self._findings.diagnostics:
            notes = known(oracle, path) + (() if doubt else counterexample(oracle, path, goal)) + advice
            self._findings.report(Diagnostic(site.rule, site.span, message, notes=notes))
        self._findings.meet(obligation, Outcome.REJECTED)
        raise PathEnds

    def _text(self, conjunct: s.Conjunct) -> str:
        if conjunct.span.end - conjunct.span.start > 2 * _GOAL_WIDTH:
            return self._source.excerpt(conjunct.span, _GOAL_WIDTH)
        return shorten(notation.show_conjunct(conjunct, self._names), _GOAL_WIDTH)


def _may_overlap(named: Named) -> bool:
    """An instance and a loose chunk may, and so may an assumed instance and anything else."""
    if None in named.parts.values():
        return len(named.parts) > 1
    return bool(named.heap.instances and named.heap.loose)
