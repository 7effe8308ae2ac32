"""Making named tuples where every step makes several."""

make = tuple.__new__
"""`make(Cls, (a, b))` is `Cls(a, b)` in half the time. It takes every field, and checks neither number nor types."""
