"""Values, terms and relations as text, in the syntax of programs."""

from gvdebug.calculus import Word
from gvdebug.languages.rot.relations import (
    Equal,
    Equivalent,
    Implies,
    Junction,
    Literal,
    Not,
    Quantified,
    Relation,
    Select,
    Store,
    Term,
    Variable,
)
from gvdebug.text.display import shorten

_EQUIVALENCE, _IMPLICATION, _DISJUNCTION, _CONJUNCTION, _LITERAL, _BRACKETED = range(6)
_MOST_VARIABLES = 6

_Piece = str | Term | tuple[int, Relation]
"""Text, a term, or a relation with the loosest operator that needs no parentheses in its place."""


def show_value(value: object) -> str:
    if value is None or isinstance(value, bool):
        return {None: "nil", True: "true", False: "false"}[value]
    return str(value)


def show_term(e: Term, width: int = 72) -> str:
    return _text(e, width)


def show_relation(R: Relation, width: int = 160) -> str:
    return _text((_EQUIVALENCE, R), width)


def _text(root: _Piece, width: int) -> str:
    text, todo = "", [root]
    while todo and len(text) <= width:
        match todo.pop():
            case str(piece) | Word(piece) | Variable(name=piece):
                text += piece
            case Literal(value):
                text += show_value(value)
            case Select(store, owner, field):
                todo += reversed((store, "[", owner, ", ", field, "]"))
            case Store(store, owner, field, stored):
                todo += reversed((store, "[", owner, ", ", field, " := ", stored, "]"))
            case (loosest, R):
                level, pieces = _pieces(R, width)
                todo += reversed(pieces if level >= loosest else ["(", *pieces, ")"])
    return shorten(text, width)


def _pieces(R: Relation, width: int) -> tuple[int, list[_Piece]]:
    match R:
        case Equal():
            return _LITERAL, [R.left, " != " if R.negated else " = ", R.right]
        case Not():
            return _BRACKETED, ["!", (_BRACKETED, R.operand)]
        case Junction():
            level, operator = (_CONJUNCTION, " && ") if R.conjunctive else (_DISJUNCTION, " || ")
            pieces: list[_Piece] = []
            for part in R.parts[:width]:
                pieces += operator, (level, part)
            return level, pieces[1:]
        case Implies():
            return _IMPLICATION, [(_DISJUNCTION, R.antecedent), " ==> ", (_IMPLICATION, R.consequent)]
        case Equivalent():
            return _EQUIVALENCE, [(_IMPLICATION, R.left), " <==> ", (_IMPLICATION, R.right)]
        case Quantified():
            names = ", ".join(x.name for x in R.variables[:_MOST_VARIABLES])
            more = ", …" if len(R.variables) > _MOST_VARIABLES else ""
            quantifier = "forall" if R.universal else "exists"
            return _BRACKETED, [f"({quantifier} {names}{more} :: ", (_EQUIVALENCE, R.body), ")"]
