"""The programs that ship with each language."""

from pathlib import Path

_PACKAGE = Path(__file__).parent


def shipped(language: str) -> Path:
    """The samples of a built-in language: inside the package once installed, beside its source root in a checkout."""
    installed = _PACKAGE / "_samples"
    return (installed if installed.is_dir() else _PACKAGE.parents[1] / "samples") / language
