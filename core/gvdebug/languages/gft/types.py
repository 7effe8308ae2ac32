"""Permissions, types and the relations on them (Figure 2). A relation that does not hold gives `None`.

k is an access permission, C and D are classes, P is a permission k(D), and T is a type.
"""

from typing import Final, NamedTuple, TypeAlias

from gvdebug.languages.gft.classes import Class, meet, subclass

FULL: Final = "full"
SHARED: Final = "shared"
PURE: Final = "pure"


class Permission(NamedTuple):
    access: str
    guarantee: Class

    def __str__(self) -> str:
        return f"{self.access}({self.guarantee})"


class Static(NamedTuple):
    """P C, the type of a statically typed object reference."""

    permission: Permission
    cls: Class

    def __str__(self) -> str:
        return f"{self.permission} {self.cls}"


class Plain:
    """`Void` or `Dyn`."""

    __slots__ = ("name", "permission")

    def __init__(self, name: str) -> None:
        self.name = name
        self.permission: None = None

    def __str__(self) -> str:
        return self.name


VOID: Final = Plain("Void")
DYN: Final = Plain("Dyn")

Type: TypeAlias = Static | Plain

# k1 ⇛ k2/k3, as (k1, k2): k3.
_ACCESS_SPLITS = {
    (FULL, FULL): PURE,
    (FULL, SHARED): SHARED,
    (FULL, PURE): FULL,
    (SHARED, SHARED): SHARED,
    (SHARED, PURE): SHARED,
    (PURE, PURE): PURE,
}


def subpermission(P1: Permission, P2: Permission) -> bool:
    """P1 <: P2, closed under transitivity: `full` may narrow its guarantee, then split, and `pure` may widen it."""
    (k1, D1), (k2, D2) = P1, P2
    if (k1, k2) not in _ACCESS_SPLITS:
        return False
    if k1 == FULL:
        return meet(D1, D2) is not None if k2 == PURE else subclass(D2, D1)
    return subclass(D1, D2) if k2 == PURE else D1 is D2


def split(T1: Type, T2: Type) -> Type | None:
    """The T3 with T1 ⇛ T2/T3."""
    if T1 is VOID or T2 is VOID:
        return VOID if T1 is T2 else None
    if isinstance(T2, Plain):
        return T1
    if isinstance(T1, Plain) or not subpermission(T1.permission, T2.permission) or not subclass(T1.cls, T2.cls):
        return None
    (k1, D1), (k2, D2) = T1.permission, T2.permission
    return Static(Permission(_ACCESS_SPLITS[k1, k2], D1 if subclass(D1, D2) else D2), T1.cls)


def residual(T: Type) -> Type:
    """The T′ with T ⇓ T′: what is left when all of T is taken."""
    if isinstance(T, Static) and T.permission.access == FULL:
        return Static(Permission(PURE, T.permission.guarantee), T.cls)
    return T


def demote(T: Type) -> Type:
    """T↓: what can still be trusted after an update through another reference."""
    if isinstance(T, Static) and T.permission.access != FULL:
        return Static(T.permission, T.permission.guarantee)
    return T


def merge(T1: Type, T2: Type) -> Type | None:
    """The T3 with T1/T2 ⇛ T3: the stronger permission with the lower class. `Dyn` is the unit."""
    if T1 is VOID or T2 is VOID:
        return VOID if T1 is T2 else None
    if isinstance(T1, Plain) or isinstance(T2, Plain):
        return T2 if T1 is DYN else T1
    (P1, C1), (P2, C2) = T1, T2
    P = P1 if subpermission(P1, P2) else P2 if subpermission(P2, P1) else None
    C = meet(C1, C2)
    return Static(P, C) if P and C else None


def compatible(P1: Permission, P2: Permission) -> bool:
    """P1 ↔ P2: two references to one object may hold them at the same time."""
    (k1, D1), (k2, D2) = P1, P2
    return (k2 == PURE and subclass(D1, D2)) or (k1 == PURE and subclass(D2, D1)) or (k1 == k2 == SHARED and D1 is D2)
