"""The `gvdebug` command. Nothing here imports Textual until a screen is wanted."""

import gc
import sys

import click

from gvdebug.errors import GvdebugError
from gvdebug.version import __version__
from gvdebug_tui.cli import console, debug, running, sharing
from gvdebug_tui.cli.console import Exit

_EXAMPLES = """\b
Examples:
  gvdebug                       pick one of the samples
  gvdebug prog.vl               debug a program: c runs to the failed check, w says why
  gvdebug bug.gvrec             open a recording
  gvdebug prog.vl --batch --ex continue --ex 'print x.f'
  gvdebug debug --help          all the options of those forms

\b
Exit status: 0 accepted or finished, 1 a check failed, 2 wrong call or
unreadable file, 3 rejected, 4 a limit was reached.
"""


class _DebugByDefault(click.Group):
    """`gvdebug FILE` and `gvdebug` are `gvdebug debug …`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ours = args and (args[0] in self.commands or args[0] in ("--version", *ctx.help_option_names))
        return super().parse_args(ctx, args if ours else ["debug", *args])

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(
    cls=_DebugByDefault,
    epilog=_EXAMPLES,
    subcommand_metavar="[FILE | COMMAND [ARGS]...]",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    commands=[
        debug.debug,
        running.run,
        running.check,
        running.trace,
        sharing.replay,
        sharing.report,
        sharing.shrink,
        sharing.export,
        debug.samples,
        debug.dap,
    ],
)
@click.version_option(__version__, prog_name="gvdebug", message="%(prog)s %(version)s")
def gvdebug() -> None:
    """Step a program forwards and backwards through the rules of its calculus."""


def main() -> None:
    console.prepare()
    try:
        status = gvdebug.main(prog_name="gvdebug", standalone_mode=False)
    except click.ClickException as error:
        error.show()
        status = Exit.WRONG_CALL
    except GvdebugError as error:
        console.complain(str(error))
        status = Exit.WRONG_CALL
    except click.Abort:
        console.complain("interrupted")
        status = Exit.INTERRUPTED
    except MemoryError:
        console.complain("out of memory")
        status = Exit.LIMIT
    except Exception as error:
        from gvdebug_tui.cli.crash import report_crash

        report_crash(error)
        status = Exit.CRASH
    console.flush()
    gc.freeze()  # spares the collector one last walk over the whole history
    sys.exit(status or 0)
