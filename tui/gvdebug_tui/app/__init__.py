"""The full-screen debugger. These two functions are the only way in."""

from gvdebug_tui.app.pictures import screen_svg
from gvdebug_tui.app.terminal import launch

__all__ = ["launch", "screen_svg"]
