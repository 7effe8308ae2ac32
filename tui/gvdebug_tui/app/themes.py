"""The looks of the app. Panes name a role, such as `fails` or `keyword`, and never a colour."""

import os

from textual.theme import Theme

DARK, LIGHT, PLAIN = "gvdebug-dark", "gvdebug-light", "ansi-dark"

# Each colour on a dark ground, and on a light one.
_COLOURS = {
    "ground": ("#151821", "#fdfdfb"),
    "bar": ("#212635", "#e9ebf1"),
    "edge": ("#454d68", "#aeb4c4"),
    "text": ("#d7dbe8", "#23272f"),
    "grey": ("#8a92ab", "#666e80"),
    "blue": ("#7fb0ff", "#1557c0"),
    "cyan": ("#6fd3e0", "#0a6c7c"),
    "green": ("#8fd67f", "#1d7332"),
    "yellow": ("#f2c76b", "#8a5a00"),
    "orange": ("#ffa473", "#ad4400"),
    "red": ("#ff7f8a", "#c21f30"),
    "violet": ("#c7a0ff", "#7a35c2"),
    "on_grey": ("#212635", "#eef0f4"),
    "on_blue": ("#2a3a60", "#d3e1fb"),
    "on_green": ("#24483a", "#cdeed3"),
    "on_yellow": ("#54461f", "#fbe9a6"),
    "on_red": ("#5a2630", "#fbd5d8"),
    "on_violet": ("#4a3473", "#e8d8fb"),
}

# Each role in colour, and under NO_COLOR.
_ROLES = {
    "text": ("{text} on {ground}", "none"),
    "bar": ("on {bar}", "none"),
    "edge": ("{edge}", "dim"),
    "dim": ("{grey}", "dim"),
    "strong": ("bold", "bold"),
    "key": ("bold {blue}", "bold"),
    "tab": ("bold underline {blue}", "reverse"),
    "rule": ("bold {violet}", "bold"),
    "holds": ("{green}", "none"),
    "fails": ("bold {red}", "bold"),
    "assumed": ("{yellow}", "none"),
    "open": ("{blue}", "none"),
    "changed": ("bold {orange}", "bold"),
    "breakpoint": ("{red}", "bold"),
    "cursor": ("on {on_blue}", "reverse"),
    "source-cursor": ("on {on_grey}", "none"),
    "number-cursor": ("bold {text}", "reverse"),
    "current": ("on {on_green}", "reverse"),
    "failed": ("on {on_red}", "reverse"),
    "lit": ("underline on {on_yellow}", "bold underline"),
    "alias": ("bold underline on {on_violet}", "bold underline"),
    "match": ("reverse", "underline"),
    "keyword": ("{violet}", "bold"),
    "type": ("{cyan}", "none"),
    "function": ("{blue}", "none"),
    "literal": ("{orange}", "none"),
    "comment": ("italic {grey}", "dim"),
}


def _palette(theme: str) -> dict[str, str]:
    return {name: pair[theme == LIGHT] for name, pair in _COLOURS.items()}


def role_styles(theme: str) -> dict[str, str]:
    """The definition of a Rich style for each role."""
    palette = _palette(theme)
    return {role: plain if theme == PLAIN else colour.format_map(palette) for role, (colour, plain) in _ROLES.items()}


def textual_theme(name: str) -> Theme:
    """The same colours, for the stylesheet."""
    palette = _palette(name)
    return Theme(
        name,
        primary=palette["blue"],
        foreground=palette["text"],
        background=palette["ground"],
        surface=palette["ground"],
        panel=palette["bar"],
        dark=name == DARK,
        variables={"border": palette["blue"], "border-blurred": palette["edge"]},
    )


def preferred_theme() -> str:
    """What `NO_COLOR`, `GVDEBUG_THEME` or the terminal's `COLORFGBG` asks for, in that order."""
    if os.environ.get("NO_COLOR"):
        return PLAIN
    light_terminal = os.environ.get("COLORFGBG", "").rpartition(";")[2] in ("7", "15")
    return {"light": LIGHT, "dark": DARK}.get(os.environ.get("GVDEBUG_THEME", ""), LIGHT if light_terminal else DARK)
