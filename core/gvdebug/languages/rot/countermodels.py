"""A model of the solver's, in the program's names. The values that are no constants are called o1, o2 and so on."""

from collections.abc import Iterator
from itertools import islice

import z3

from gvdebug.languages.rot.logic import Logic
from gvdebug.languages.rot.notation import show_value
from gvdebug.languages.rot.relations import (
    R_AFTER,
    R_BEFORE,
    S_AFTER,
    S_BEFORE,
    Equal,
    Implies,
    Junction,
    Literal,
    Quantified,
    Relation,
    Sort,
    Variable,
    is_store,
    leaves,
)

_MOST_SHOWN = 4
_MOST_CELLS_TRIED = 2000


def outer_universals(R: Relation) -> set[Variable]:
    """The variables of the `forall`s that R asserts outright. To deny R is to choose a value for each."""
    found: set[Variable] = set()
    todo = [R]
    while todo:
        match todo.pop():
            case Implies(_, consequent):
                todo.append(consequent)
            case Junction(True, parts):
                todo += parts
            case Quantified(True, variables, body):
                found.update(variables)
                todo.append(body)
    return found


class CounterModel:
    """A transition that the `computed` relation allows and the `declared` one does not."""

    def __init__(self, logic: Logic, model: z3.ModelRef, computed: Relation, declared: Relation) -> None:
        self._logic = logic
        self._model = model
        self._chosen: list[Variable] = []
        self.conjunct = self._false_conjunct(declared)
        self._field_names = {self._value(logic.constant(Literal(f))): f for f in logic.fields}
        self._constants = {self._value(logic.constant(Literal(c))): show_value(c) for c in (False, True, None)}
        self._objects: dict[str, str] = {}
        chosen = (self._field_names.get(self._value(logic.constant(x))) for x in self._chosen if x.sort is Sort.FIELD)
        self._declared = dict.fromkeys(filter(None, chosen)) | _fields_in(self.conjunct, declared)
        self._fields = self._declared | _fields_in(computed)

    def __str__(self) -> str:
        """r, r' and the chosen variables, and their cells for fields that the relation names or the body changes."""
        constant = self._logic.constant
        variables = [R_BEFORE, R_AFTER, *islice((x for x in self._chosen if x.sort is not Sort.STORE), _MOST_SHOWN)]
        facts = [f"{x.name} = {self._name(constant(x))}" for x in variables]
        owners = [constant(x) for x in variables if x.sort is Sort.VALUE]
        culprits = [*owners[2:], *self._owner_of_a_difference()]
        objects = [h for h in owners[:2] if self._value(h) not in self._constants]
        for h in {self._value(h): h for h in objects + culprits}.values():
            facts += islice(self._cells(h), _MOST_SHOWN)
        return ", ".join(facts)

    def satisfies(self, formula: z3.BoolRef) -> bool | None:
        """`None` where a quantifier keeps the model from telling."""
        truth = self._model.eval(formula, model_completion=True)
        return True if z3.is_true(truth) else False if z3.is_false(truth) else None

    def _false_conjunct(self, R: Relation) -> Relation:
        skolemised = outer_universals(R)
        while True:
            if isinstance(R, Implies):
                R = R.consequent
            elif isinstance(R, Quantified) and R.universal:
                self._chosen += R.variables
                R = R.body
            elif isinstance(R, Junction) and R.conjunctive:
                truths = [self.satisfies(formula) for formula in self._logic.formulas(R.parts, skolemised)]
                if False not in truths and truths.count(None) != 1:
                    return R
                R = R.parts[truths.index(False if False in truths else None)]
            else:
                return R

    def _owner_of_a_difference(self) -> list[z3.ExprRef]:
        """If the conjunct equates two stores, an object in which they differ."""
        R = self.conjunct
        if isinstance(R, Equal) and is_store(R.left) and not R.negated:
            stores = self._logic.formulas([R])[0].children()
            universe = self._logic.values(self._model)
            for h, f in islice(((h, f) for h in universe for f in self._fields), _MOST_CELLS_TRIED):
                if len({self._value(self._select(store, h, f)) for store in stores}) > 1:
                    return [h]
        return []

    def _cells(self, h: z3.ExprRef) -> Iterator[str]:
        for f in islice(self._fields, _MOST_CELLS_TRIED):
            old, new = (self._select(self._logic.constant(s), h, f) for s in (S_BEFORE, S_AFTER))
            cell = f"[{self._name(h)}, {f}]"
            if self._value(old) != self._value(new):
                yield f"s{cell} = {self._name(old)}, s'{cell} = {self._name(new)}"
            elif f in self._declared:
                yield f"s{cell} = s'{cell} = {self._name(old)}"

    def _select(self, store: z3.ExprRef, h: z3.ExprRef, f: str) -> z3.ExprRef:
        return z3.Select(store, h, self._logic.constant(Literal(f)))

    def _value(self, term: z3.ExprRef) -> str:
        return str(self._model.eval(term, model_completion=True).sexpr())

    def _name(self, term: z3.ExprRef) -> str:
        element = self._value(term)
        if term.sort().name() == "Field":
            return self._field_names.get(element, "a field that is not declared")
        return self._constants.get(element) or self._objects.setdefault(element, f"o{len(self._objects) + 1}")


def _fields_in(*relations: Relation) -> dict[str, None]:
    constants = (e.value for R in relations for e in leaves(R) if isinstance(e, Literal))
    return dict.fromkeys(c for c in constants if isinstance(c, str))
