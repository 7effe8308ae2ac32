"""Linear type contexts, for the source language and the internal one."""

from typing import NamedTuple

from immutables import Map

from gvdebug.languages.gft.internal import Variable
from gvdebug.languages.gft.types import Type, demote


class Context(NamedTuple):
    """Δ. It is persistent, so every judgement can keep its own at no cost."""

    types: Map[Variable, Type]
    demotions: Map[Variable, Type]
    """T↓ for the variables that demotion would change, so that Δ↓ takes time only in those."""

    def set(self, x: Variable, T: Type) -> "Context":
        demoted = demote(T)
        demotions = self._demotions_without(x) if demoted == T else self.demotions.set(x, demoted)
        return Context(self.types.set(x, T), demotions)

    def drop(self, x: Variable) -> "Context":
        return Context(self.types.delete(x), self._demotions_without(x))

    def demoted(self) -> "Context":
        """Δ↓."""
        return Context(self.types.update(self.demotions), Map()) if self.demotions else self

    def _demotions_without(self, x: Variable) -> Map[Variable, Type]:
        return self.demotions.delete(x) if x in self.demotions else self.demotions


EMPTY = Context(Map(), Map())
