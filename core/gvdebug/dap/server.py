"""The adapter's two threads. One reads requests, so that `pause` is seen during a move; the other does all the rest."""

from threading import Thread
from typing import BinaryIO

from gvdebug.dap.adapter import Adapter
from gvdebug.dap.inbox import Inbox
from gvdebug.dap.wire import FramingError, Outbox, read_request


def serve(stdin: BinaryIO, stdout: BinaryIO) -> int:
    """Speak the protocol until `disconnect` or the end of the input. Returns 0, or 2 if the input was not framed."""
    inbox, outbox = Inbox(), Outbox(stdout)
    # The caller's thread reads: one that is left waiting on `sys.stdin` makes the interpreter abort at exit.
    worker = Thread(target=Adapter(inbox, outbox).run, name="gvdebug adapter", daemon=True)
    worker.start()
    fault = None
    try:
        while request := read_request(stdin):
            inbox.put(request)
            if request.command == "disconnect" and not request.fault:
                break
    except FramingError as error:
        fault = f"gvdebug dap: {error}"
    inbox.close()
    worker.join()
    if fault:
        outbox.output(fault, "important")
    return 2 if fault else 0
