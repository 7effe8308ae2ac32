"""The gradual verifier, by symbolic execution. `docs/languages/vl-verification.md` is the map."""

from gvdebug.languages.vl.verifier.verdict import VlVerdict, verify

__all__ = ["VlVerdict", "verify"]
