"""The mistakes that one can make in any of the languages, in the same words in all of them."""

from gvdebug.text.display import count
from gvdebug.text.source import Span


def no_class(name: str) -> str:
    return f"there is no class `{name}`"


def no_variable(name: str) -> str:
    return "there is no `this` outside a class" if name == "this" else f"there is no variable `{name}` here"


def no_member(owner: object, kind: str, name: str) -> str:
    """`owner` is a class or an object, and `kind` is `field` or `method`."""
    return f"{owner} has no {kind} `{name}`"


def redeclared(kind: str, name: str, first: Span) -> str:
    return f"the {kind} `{name}` is already declared on line {first.line}"


def inherits_from_itself(name: str) -> str:
    return f"the class `{name}` inherits from itself"


def wrong_arity(callee: str, parameters: int, arguments: int) -> str:
    return f"`{callee}` takes {count(parameters, 'argument')}, not {arguments}"
