"""Relations as formulas of Z3.

Values and fields are uninterpreted sorts and a store is an array, which gives axiom (0) and makes stores with equal
cells equal. The formulas reach Z3 as SMT-LIB text, since building them call by call is many times slower.
"""

from collections.abc import Callable, Collection, Iterable, Sequence

import z3

from gvdebug.languages.rot.relations import (
    ALLOC,
    Equal,
    Equivalent,
    Implies,
    Junction,
    Literal,
    Not,
    Quantified,
    Relation,
    Select,
    Sort,
    Store,
    Term,
    Variable,
)

_SORTS = {Sort.VALUE: "Value", Sort.FIELD: "Field", Sort.STORE: "(Array Value Field Value)"}


class Logic:
    """The constants of one program, in one context of Z3."""

    def __init__(self, context: z3.Context, fields: Iterable[str], values: int | None = None) -> None:
        """With a number of `values`, there are just so many, and one field more than the program has."""
        self._context = context
        self.fields = [ALLOC, *fields]
        self._sorts = {name: z3.DeclareSort(name, context) for name in ("Value", "Field")}
        self._values: list[z3.ExprRef] = []
        if values:
            self._sorts["Value"], self._values = _enumeration("Value", values, context)
            self._sorts["Field"], _ = _enumeration("Field", len(self.fields) + 1, context)
        self._symbols: dict[Literal | Variable, str] = {}

    def axioms(self) -> list[z3.BoolRef]:
        """Axiom (1), extended: the three constants are distinct, and so are the names of fields."""
        groups = (False, True, None), self.fields
        return [z3.Distinct([self.constant(Literal(c)) for c in group]) for group in groups]

    def constant(self, e: Literal | Variable) -> z3.ExprRef:
        value, field = self._sorts.values()
        sorts = {Sort.VALUE: value, Sort.FIELD: field, Sort.STORE: z3.ArraySort(value, field, value)}
        return z3.Const(self._symbol(e), sorts[_sort(e)])

    def values(self, model: z3.ModelRef) -> Sequence[z3.ExprRef]:
        return self._values or model.get_universe(self._sorts["Value"]) or ()

    def formulas(self, relations: Sequence[Relation], skolemised: Collection[Variable] = ()) -> list[z3.BoolRef]:
        """One formula for each relation. The variables in `skolemised` lose their quantifier and become constants."""
        writer = _Writer(self._symbol, skolemised)
        for R in relations:
            writer.text.append("(assert ")
            writer.relation(R)
            writer.text.append(")\n")
        declarations = [f"(declare-const {symbol} {_SORTS[_sort(e)]})\n" for e, symbol in writer.used.items()]
        return list(z3.parse_smt2_string("".join(declarations + writer.text), sorts=self._sorts, ctx=self._context))

    def _symbol(self, e: Literal | Variable) -> str:
        """Symbols are numbered, so that no name of the user's can mean something to Z3."""
        return self._symbols.setdefault(e, f"x{len(self._symbols)}")


def _enumeration(name: str, size: int, context: z3.Context) -> tuple[z3.SortRef, list[z3.ExprRef]]:
    sort, elements = z3.EnumSort(name, [f"{name}{i}" for i in range(size)], context)
    return sort, elements


def _sort(e: Literal | Variable) -> Sort:
    if isinstance(e, Variable):
        return e.sort
    return Sort.FIELD if isinstance(e.value, str) else Sort.VALUE


class _Writer:
    def __init__(self, symbol: Callable[[Literal | Variable], str], skolemised: Collection[Variable]) -> None:
        self.text: list[str] = []
        self.used: dict[Literal | Variable, str] = {}
        self._symbol = symbol
        self._skolemised = skolemised

    def relation(self, R: Relation | Term) -> None:
        match R:
            case Variable() | Literal():
                self.text.append(self.used.get(R) or self.used.setdefault(R, self._symbol(R)))
            case Equal():
                self._apply("distinct" if R.negated else "=", (R.left, R.right))
            case Junction():
                self._apply("and" if R.conjunctive else "or", R.parts)
            case Select():
                self._apply("select", R)
            case Store():
                self._apply("store", R)
            case Implies():
                self._apply("=>", (R.antecedent, R.consequent))
            case Not():
                self._apply("not", (R.operand,))
            case Equivalent():
                self._apply("=", (R.left, R.right))
            case Quantified() if R.variables[0] in self._skolemised:
                self.relation(R.body)
            case Quantified():
                variables = " ".join(f"({self._symbol(x)} {_SORTS[x.sort]})" for x in R.variables)
                self._apply(f"{'forall' if R.universal else 'exists'} ({variables})", (R.body,))

    def _apply(self, operator: str, operands: Iterable[Relation | Term]) -> None:
        self.text.append(f"({operator}")
        for operand in operands:
            self.text.append(" ")
            self.relation(operand)
        self.text.append(")")
