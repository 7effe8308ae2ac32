"""The Debug Adapter Protocol, over the commands of a `Session`. `docs/editors.md` describes it for users."""

from gvdebug.dap.server import serve

__all__ = ["serve"]
