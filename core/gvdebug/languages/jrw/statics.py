"""The typing of a whole program. The appendix assumes that bodies are well typed; the WF rules say what that means."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

from gvdebug.calculus import Diagnostic, Node, Span
from gvdebug.languages.jrw.classes import ClassTable, Method, Type, is_below
from gvdebug.languages.jrw.judgements import Condition, Context, Judgement, objection
from gvdebug.languages.jrw.syntax import ANNOTATED, Block, MethodDeclaration, Rewriting, Term, Unit
from gvdebug.languages.jrw.typing_rules import Premises, choice_type, derive, weakened
from gvdebug.toolkit.sequences import line_heads, mapped

_WEAKENINGS = ("TE-Wkn", "TS-Wkn")


class Typing:
    """The derivations of all bodies and of the main statement, and what can be read off them, each when it is asked."""

    def __init__(self, unit: Unit, Δ: ClassTable) -> None:
        self._unit, self._Δ = unit, Δ

    def diagnostics(self) -> list[Diagnostic]:
        return [each.diagnostic for each in self._premises() if isinstance(each, Condition) and each.diagnostic]

    def least_type(self, t: Term) -> Type | None:
        """That of a term of the text, or of the term that a rewriting made of it; `None` if it has none."""
        return self._least.get((type(t), t.span))

    def choice_type(self, rewriting: Rewriting) -> Type | None:
        """A pane asks for this at once, so it types the annotated term and nothing else."""
        return choice_type(self._Δ, self._contexts[rewriting.annotated], rewriting)

    def derivations(self, line: int) -> Sequence[Node]:
        """Those of the outermost terms that stand on a line."""
        return mapped(Judgement.shown, sorted(self._on_line.get(line, ()), key=lambda each: each.span))

    @cached_property
    def _roots(self) -> list[Judgement]:
        return [*_members(self._Δ), derive(self._Δ, Context(), self._unit.main)]

    def _premises(self) -> Iterator[Judgement | Condition]:
        """All of them, in preorder."""
        pending: Premises = [*reversed(self._roots)]
        while pending:
            each = pending.pop()
            yield each
            if isinstance(each, Judgement):
                pending += reversed(each.premises)

    @cached_property
    def _least(self) -> dict[tuple[type[Term], Span], Type | None]:
        judgements = (each for each in self._premises() if isinstance(each, Judgement))
        return {(type(j.term), j.term.span): j.type for j in judgements if not j.claim and j.rule not in _WEAKENINGS}

    @cached_property
    def _on_line(self) -> dict[int, list[Judgement]]:
        on_line = defaultdict(list)
        for root in self._roots:
            for head in line_heads(root, lambda j: [each for each in j.premises if isinstance(each, Judgement)]):
                on_line[head.span.line].append(head)
        return on_line

    @cached_property
    def _contexts(self) -> dict[Term, Context]:
        """The Γ of each annotated term, which depends only on the body and the blocks around it."""
        methods = [method for C in self._Δ.values() for method in C.declared]
        pending = [(method.declaration.body, _entry(method)) for method in methods if method.declaration]
        pending.append((self._unit.main, Context()))
        contexts: dict[Term, Context] = {}
        while pending:
            t, Γ = pending.pop()
            if isinstance(t, ANNOTATED):
                contexts[t] = Γ
            elif isinstance(t, Block):
                Γ = Γ.extended(t.name, self._Δ[t.cls])
            pending += [(part, Γ) for part in t.parts if part.parts]
        return contexts


def _members(Δ: ClassTable) -> Iterator[Judgement]:
    for C in Δ.values():
        for method in C.declared:
            if method.declaration:
                yield (wf_method if method.result else wf_constructor)(Δ, method, method.declaration)


def wf_constructor(Δ: ClassTable, constructor: Method, declaration: MethodDeclaration) -> Judgement:
    """WF-Constructor: the body has type void. TS-Ret objects to each `return` that would give it another."""
    s = derive(Δ, _entry(constructor), declaration.body)
    return _well_formed("WF-Constructor", constructor, declaration, s.Γ, [s])


def wf_method(Δ: ClassTable, method: Method, declaration: MethodDeclaration) -> Judgement:
    """WF-Method: the body has the result type, to which TS-Ret holds each `return`, and always returns."""
    s = derive(Δ, _entry(method), declaration.body)
    returns = Condition("the body always returns")
    if not s.returns:
        message = f"`{method.title}` can end without a `return`"
        help = "every path needs one, under every choice of an annotation"
        returns = objection(returns.text, "WF-Method", declaration.name.span, message, help)
    premises: Premises = [weakened(s, method.result), returns]
    superclass = method.owner.parent
    if superclass and (inherited := superclass.methods.get(declaration.name.text)):
        premises.append(wf_override(method, inherited, declaration, s.Γ))
    return _well_formed("WF-Method", method, declaration, s.Γ, premises)


def wf_override(method: Method, inherited: Method, declaration: MethodDeclaration, Γ: Context) -> Judgement:
    """WF-Override: the same parameter types, and a result type ⊑ the inherited one."""

    def required(holds: bool, text: str, demand: str) -> Condition:
        message = f"`{method.title}` overrides `{inherited.title}`, so it must {demand}"
        return Condition(text) if holds else objection(text, "WF-Override", declaration.name.span, message)

    own, wanted = (", ".join(τ.name for _, τ in each.parameters) for each in (method, inherited))
    τ, σ = method.result, inherited.result
    assert τ and σ
    premises = [
        required(own == wanted, f"({own}) = ({wanted})", f"have the parameter types ({wanted})"),
        required(is_below(τ, σ), f"{τ} ⊑ {σ}", f"return `{σ}` or a subclass"),
    ]
    claim = f"{method.title} overrides {inherited.title}"
    return Judgement("WF-Override", Γ, declaration.body, None, premises, claim=claim, span=declaration.name.span)


def _entry(method: Method) -> Context:
    Γ = Context(method)
    for x, τ in method.parameters:
        Γ = Γ.extended(x, τ)
    return Γ


def _well_formed(
    rule: str, method: Method, declaration: MethodDeclaration, Γ: Context, premises: Premises
) -> Judgement:
    claim = f"{method.title} : {method.signature}"
    return Judgement(rule, Γ, declaration.body, None, premises, claim=claim, span=declaration.name.span)
