"""Subsumption's first-order premise, and the derivations of the axiomatic semantics."""

from itertools import combinations

import pytest

from gvdebug.languages.rot import obligations
from gvdebug.solver import Answer, Prover
from tests.helpers import check, outline, start


def valve(relation, body):
    return f"""\
type Valve <: Object
field open: Valve -> Boolean
field spare: Valve -> Valve
method turn: Valve -> Object : {relation}
main do [Valve: open = false, spare = nil,
  turn = with self: Valve do {body}]
"""


OPEN = "true; with yes: Boolean do self.open := yes"
NEW = "[Object:]"


@pytest.mark.parametrize(
    ("relation", "body"),
    [
        ("r' = nil && s' = s && nil != true && open != spare && alloc != open", "nil"),
        ("r' = r", "true; self"),
        ("r != nil ==> r' = s[r, spare]", "spare"),
        ("r != nil ==> s' = s[r, open := true]", OPEN),
        ("r != nil ==> (forall o, f :: s'[o, f] = s[o, f] || o = r && f = open)", OPEN),
        ("r != nil ==> s' = s", "spare; with old: Valve do self.spare := self; spare := old"),
        ("r != nil && s[r, open] = false ==> r' = nil", "open; nil <> self"),
        ("s[r', alloc] = false && s' = s[r', alloc := true]", NEW),
        ("r != nil ==> false = true", "turn"),
        ("(exists t :: t = s')", NEW),
    ],
)
def test_proved(relation, body):
    verdict = check("rot", valve(relation, body))
    assert verdict.diagnostics == verdict.runtime_checks == ()
    assert [goal.span.line for goal in verdict.goals] == [5, 6]


@pytest.mark.parametrize(
    ("relation", "body", "conjunct", "fact", "help"),
    [
        ("r' = r && s' = s && r' != nil", "self", "r' != nil", "r = nil, r' = nil", "`r != nil ==>`"),
        ("r' != r", NEW, "r' != r", "s[o1, alloc] = false, s'[o1, alloc] = true", "`s[r, alloc] = true ==>`"),
        ("r != nil ==> r' = r && s'[r, open] = false", OPEN, "s'[r, open] = false", "s'[o1, open] = true", ""),
        ("r != nil ==> (forall f :: s'[r, f] = s[r, f])", OPEN, "s'[r, f] = s[r, f]", "f = open", ""),
        ("r != nil ==> (forall o :: s'[o, open] = true)", "spare.turn", "s'[o, open] = true", "o = ", "nil at"),
        ("r != nil ==> r' = r", "open; self <> self", "r' = r", "r = o1", ""),
        ("r != nil ==> s' = s", "spare.spare", "s' = s", "r = o1", "may be nil at line 6, column 36"),
    ],
)
def test_refuted(relation, body, conjunct, fact, help):
    [error] = check("rot", valve(relation, body)).diagnostics
    assert (error.rule, error.span.line, error.span.column) == ("Subsumption", 6, 3)
    assert error.message.startswith(f"refuted: `{conjunct}` does not follow")
    assert fact in error.message.partition("counter-model:")[2]
    assert [help in note for note in error.notes] == [True] * bool(help)


@pytest.mark.parametrize(
    ("claim", "answers"), [("r' = false", []), ("r' = true", ["refuted"]), ("s' = s", ["refuted"])]
)
def test_a_caller_is_proved_or_refuted_through_a_quantified_frame(claim, answers):
    text = valve("r != nil ==> r' = r && (forall o, f :: f != spare ==> s'[o, f] = s[o, f])", "self")
    text = text.replace("main do", f"main: Object -> Boolean : {claim} do").replace("-> Object :", "-> Valve :")
    assert [error.message.partition(":")[0] for error in check("rot", text + ".turn.open").diagnostics] == answers


def test_what_holds_only_of_few_values_is_not_proved(monkeypatch):
    monkeypatch.setattr(obligations, "_UNDER_QUANTIFIERS", obligations._UNDER_QUANTIFIERS[1:])
    names = "abcdefg"
    some_equal = " || ".join(f"{x} = {y}" for x, y in combinations(names, 2))
    [error] = check("rot", f"main: Object -> Object : (forall {', '.join(names)} :: {some_equal}) do nil").diagnostics
    assert error.message.startswith("refuted")


@pytest.mark.parametrize(("commands", "bounded"), [(3, [6, 12]), (200, [])])
def test_few_values_are_tried_only_where_the_solver_keeps_to_its_time(monkeypatch, commands, bounded):
    tried, solver = [], obligations._solver
    monkeypatch.setattr(obligations, "_solver", lambda E, attempt: tried.append(attempt.values) or solver(E, attempt))
    monkeypatch.setattr(Prover, "ask", lambda self: Answer.UNKNOWN)
    check("rot", "main: Object -> Object : (forall o :: s'[o, alloc] = true) do " + "[Object:]; " * commands + "nil")
    assert list(filter(None, tried)) == bounded


def test_no_answer_is_no_proof(monkeypatch):
    monkeypatch.setattr(Prover, "ask", lambda self: Answer.UNKNOWN)
    verdict = check("rot", valve("r' = r", "self"))
    assert [error.message.partition(":")[0] for error in verdict.diagnostics] == ["unknown"]
    assert [goal.span.line for goal in verdict.goals] == [5]


def test_a_program_with_no_relation_needs_no_solver(monkeypatch):
    monkeypatch.delattr("z3.Context")
    assert check("rot", "main do nil").accepted


def static(text, line):
    return outline(start("rot", text).program.static_derivation(line, None), unfold=False)


def test_the_derivation_of_a_unit_ends_in_the_solvers_answer():
    assert static(valve("r != nil ==> s' = s", "self.spare"), 6) == [
        "Subsumption E, ∅ ⊢ Valve.turn : Valve → Object : r != nil ==> s' = s (proved)",
        "  Binding E, ∅ ⊢ with self: Valve do self.spare : Valve → Valve : "
        "(exists q₁, t₁ :: q₁ = r && s = t₁ && (q₁ != nil ==> r' = t₁[q₁, spare] && t₁ = s'))",
        "    WellFormedCommandEnvironment E, (V, self: Valve) ⊢ ⋄",
        "    Composition E, V ⊢ self.spare : Valve → Valve : "
        "(exists q₁, t₁ :: q₁ = self && s = t₁ && (q₁ != nil ==> r' = t₁[q₁, spare] && t₁ = s'))",
        "      LocalVariable E, V ⊢ self : Valve → Valve : r' = self && s = s'",
        "        DeclaredLocalVariables E, V ⊢var self: Valve",
        "      FieldSelection E, V ⊢ spare : Valve → Valve : r != nil ==> r' = s[r, spare] && s = s'",
        "        DeclaredFields E ⊢field spare: Valve → Valve",
        "  SubtypingOrder E ⊢ Valve <: Object",
        "  ⊢fol R ⇒ r != nil ==> s' = s (proved)",
    ]


def test_a_line_shows_its_commands_and_then_their_unit():
    assert static("main: Object -> Boolean : r' = true do true;\ntrue <> false", 2) == [
        "Conditional E, ∅ ⊢ true <> false : Boolean → Boolean : "
        "(r = false ==> r' = true && s = s') && (r = true ==> r' = false && s = s')",
        "  Constant E, ∅ ⊢ true : Boolean → Boolean : r' = true && s = s'",
        "    TypeOfConstants E ⊢const true: Boolean",
        "  Constant E, ∅ ⊢ false : Boolean → Boolean : r' = false && s = s'",
        "    TypeOfConstants E ⊢const false: Boolean",
        "Subsumption E, ∅ ⊢ main : Object → Boolean : r' = true (refuted)",
    ]


def test_a_declaration_has_a_derivation_too():
    assert static(valve("r' = r", "self"), 1) == [
        "TypesInEnvironments (E, Valve <: Object) ⊢ ⋄",
        "  DeclaredTypes E ⊢obj Object",
        "  Valve ∉ E",
    ]
