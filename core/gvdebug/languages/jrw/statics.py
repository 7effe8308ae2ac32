"""The typing of a whole program. The appendix assumes that bodies are well typed; the WF rules say what that means."""

from collections import defaultdict
from collections.abc import Iterator

from gvdebug.calculus import Diagnostic, Node, Span
from gvdebug.languages.jrw.classes import ClassTable, Method, Type, is_below
from gvdebug.languages.jrw.judgements import Condition, Context, Judgement, objection
from gvdebug.languages.jrw.syntax import MethodDeclaration, Term, Unit
from gvdebug.languages.jrw.typing_rules import Premises, derive, weakened

_WEAKENINGS = ("TE-Wkn", "TS-Wkn")


class Typing:
    """The derivations of all bodies and of the main statement, and what can be read off them."""

    def __init__(self, unit: Unit, Δ: ClassTable) -> None:
        self.diagnostics: list[Diagnostic] = []
        self._least: dict[tuple[type[Term], Span], Type | None] = {}
        self._on_line: dict[int, list[Judgement]] = defaultdict(list)
        for root in (*_members(Δ), derive(Δ, Context(), unit.main)):
            self._index(root)

    def least_type(self, t: Term) -> Type | None:
        """That of a term of the text, or of the term that a rewriting made of it; `None` if it has none."""
        return self._least.get((type(t), t.span))

    def derivations(self, line: int) -> list[Node]:
        """Those of the outermost terms that stand on a line."""
        return [judgement.shown() for judgement in sorted(self._on_line.get(line, ()), key=lambda each: each.span)]

    def _index(self, root: Judgement) -> None:
        stack: list[tuple[Judgement | Condition, int]] = [(root, 0)]
        while stack:
            each, outer_line = stack.pop()
            if isinstance(each, Condition):
                self.diagnostics += [each.diagnostic] if each.diagnostic else []
                continue
            if each.span.line != outer_line:
                self._on_line[each.span.line].append(each)
            if not each.claim and each.rule not in _WEAKENINGS:
                self._least[type(each.term), each.term.span] = each.type
            stack += [(premise, each.span.line) for premise in reversed(each.premises)]


def _members(Δ: ClassTable) -> Iterator[Judgement]:
    for C in Δ.values():
        for method in C.declared:
            if method.declaration:
                yield (wf_method if method.result else wf_constructor)(Δ, method, method.declaration)


def wf_constructor(Δ: ClassTable, constructor: Method, declaration: MethodDeclaration) -> Judgement:
    """WF-Constructor: the body has type void. TS-Ret objects to each `return` that would give it another."""
    s = _body(Δ, constructor, declaration)
    return _well_formed("WF-Constructor", constructor, declaration, s.Γ, [s])


def wf_method(Δ: ClassTable, method: Method, declaration: MethodDeclaration) -> Judgement:
    """WF-Method: the body has the result type, to which TS-Ret holds each `return`, and always returns."""
    s = _body(Δ, method, declaration)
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


def _body(Δ: ClassTable, method: Method, declaration: MethodDeclaration) -> Judgement:
    Γ = Context(method)
    for x, τ in method.parameters:
        Γ = Γ.extended(x, τ)
    return derive(Δ, Γ, declaration.body)


def _well_formed(
    rule: str, method: Method, declaration: MethodDeclaration, Γ: Context, premises: Premises
) -> Judgement:
    claim = f"{method.title} : {method.signature}"
    return Judgement(rule, Γ, declaration.body, None, premises, claim=claim, span=declaration.name.span)
