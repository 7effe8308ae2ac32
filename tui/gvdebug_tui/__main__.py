"""`python -m gvdebug_tui` is the `gvdebug` command."""

from gvdebug_tui.cli import main

main()
