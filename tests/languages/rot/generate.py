"""Well-typed `.rot` programs, with relations that may or may not hold."""

from hypothesis import strategies as st

PARENTS = {"A": "Object", "B": "A", "C": "A"}
FIELDS = {"flag": ("A", "Boolean"), "link": ("A", "A"), "bit": ("B", "Boolean"), "peer": ("C", "B")}
METHODS = {"test": ("A", "Boolean"), "act": ("A", "A"), "make": ("C", "B")}
TYPES = ["Boolean", "Object", *PARENTS]

LIKELY_RELATIONS = [
    "r' = r'",
    "r != nil ==> s' = s",
    "r != nil ==> r' = r",
    "r' != nil",
    "s[r, alloc] = true ==> s'[r, alloc] = true",
    "r != nil ==> (forall o :: s[o, alloc] = true && o != r ==> s'[o, flag] = s[o, flag])",
]


def supertypes(T):
    return [T, *supertypes(PARENTS[T])] if T in PARENTS else [T]


def below(T):
    return [U for U in TYPES if T in supertypes(U)]


class Writer:
    def __init__(self, random):
        self.random = random
        self.pick = random.choice
        self.names = 0

    def program(self):
        lines = [f"type {T} <: {U}" for T, U in PARENTS.items()]
        lines += [f"field {f}: {T} -> {U}" for f, (T, U) in FIELDS.items()]
        lines += [f"method {m}: {T} -> {U}{self.specification()}" for m, (T, U) in METHODS.items()]
        U = self.pick(TYPES)
        first = self.pick(list(PARENTS))
        body = f"{self.construction(first, 2)};\nwith first: {first} do\n{self.unit(first, U, {'first': first}, 3, 10)}"
        return "\n".join([*lines, f"main: Object -> {U}{self.specification()} do", body])

    def specification(self):
        return self.pick(["", "", "", f" : {self.pick(LIKELY_RELATIONS)}", f" : {self.relation(2, {})}"])

    def unit(self, T, U, V, fuel, length):
        """A command from type T to type U."""
        parts, V = [], dict(V)
        for _ in range(self.random.randint(length // 2, length) if fuel else 0):
            if self.random.random() < 0.25:
                self.names += 1
                T = V[f"v{self.names}"] = self.pick(supertypes(T)[:2])
                parts.append(f"with v{self.names}: {T} do")
            else:
                command, T = self.step(T, V, fuel - 1)
                parts.append(f"{command};")
        return "\n".join([*parts, self.ending(T, U, V, fuel)])

    def step(self, T, V, fuel):
        kinds = ["constant", "new", *["variable"] * 2 * bool(V)]
        kinds += {"Boolean": ["conditional"] * 3, "Object": []}.get(T, ["select", "update", "invoke"] * 3)
        fields = [f for f, (index, _) in FIELDS.items() if index in supertypes(T)]
        match self.pick(kinds):
            case "variable":
                return self.pick(list(V.items()))
            case "new":
                made = self.pick(list(PARENTS))
                return self.construction(made, fuel), made
            case "conditional":
                U = self.pick(TYPES)
                return f"({self.unit(T, U, V, fuel, 2)}) <> ({self.unit(T, U, V, fuel, 2)})", U
            case "select":
                f = self.pick(fields)
                # A field of an object type starts as nil, and would end most runs at the next step.
                return (f, "Boolean") if FIELDS[f][1] == "Boolean" else (f, self.pick(["Object", FIELDS[f][1]]))
            case "update":
                if updates := [f"{f} := {v}" for f in fields for v in V if V[v] in below(FIELDS[f][1])]:
                    return self.pick(updates), T
            case "invoke":
                m = self.pick([m for m, (index, _) in METHODS.items() if index in supertypes(T)])
                return m, METHODS[m][1]
        return self.pick(["false", "true"]), "Boolean"

    def ending(self, T, U, V, fuel):
        if variables := [v for v in V if V[v] in below(U)]:
            return self.pick(variables)
        if U == "Boolean":
            return self.pick(["false", "true", *["flag"] * ("A" in supertypes(T))])
        return self.construction(self.pick(below(U)), fuel - 1) if fuel > 0 else "nil"

    def construction(self, T, fuel):
        members = [
            f"{f} = {self.pick(['false', 'true']) if U == 'Boolean' else 'nil'}"
            for f, (index, U) in FIELDS.items()
            if index in supertypes(T)
        ]
        members += [
            f"{m} = with self: {T} do {self.unit(T, U, {'self': T}, max(fuel, 0), 3)}"
            for m, (index, U) in METHODS.items()
            if index in supertypes(T)
        ]
        self.random.shuffle(members)
        return f"[{T}: " + ",\n".join(members) + "]"

    def relation(self, fuel, bound):
        kind = self.pick(["=", "=", "stores", "frame", *["!", "&&", "||", "==>", "<==>", "forall", "exists"] * fuel])
        if kind == "=":
            return f"{self.value(1, bound)} {self.pick(['=', '!='])} {self.value(1, bound)}"
        if kind == "stores":
            return f"{self.store(2, bound)} {self.pick(['=', '!='])} {self.store(1, bound)}"
        if kind == "frame":
            cell = f"[{self.value(0, bound)}, {self.field(bound)}]"
            return f"s'{cell} = s{cell}"
        if kind == "!":
            return f"!({self.relation(fuel - 1, bound)})"
        if kind in ("forall", "exists"):
            x, sort = f"x{len(bound)}", self.pick(["value", "value", "field"])
            return f"({kind} {x} :: {self.relation(fuel - 1, {**bound, x: sort})})"
        return f"({self.relation(fuel - 1, bound)} {kind} {self.relation(fuel - 1, bound)})"

    def value(self, fuel, bound):
        if fuel and self.random.random() < 0.5:
            return f"{self.store(1, bound)}[{self.value(0, bound)}, {self.field(bound)}]"
        return self.pick(["r", "r'", "r'", "nil", "true", "false", *[x for x in bound if bound[x] == "value"] * 6])

    def field(self, bound):
        return self.pick(["alloc", "flag", "link", *[x for x in bound if bound[x] == "field"] * 3])

    def store(self, fuel, bound):
        if fuel and self.random.random() < 0.4:
            return (
                f"{self.store(fuel - 1, bound)}[{self.value(0, bound)}, {self.field(bound)} := {self.value(0, bound)}]"
            )
        return self.pick(["s", "s'"])


writers = st.randoms(use_true_random=True).map(Writer)
programs = writers.map(Writer.program)
