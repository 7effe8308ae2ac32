"""A client that talks to the adapter through real pipes."""

import json
import os
from queue import Queue
from threading import Thread

from gvdebug.dap import serve

# Only so that a test fails, and does not hang, when a message never comes.
PATIENCE = 120

COUNTER = """\
class Counter {
  int total;
  void add(int n) {
    this.total := this.total + n;
  }
}
Counter counter := new Counter;
int i := 0;
while (i < 3) {
  i := i + 1;
  counter.add(i);
}

assert counter.total = 6;
"""
FAILING = COUNTER.replace("= 6", "= 7")
ENDLESS = "int i := 0;\nwhile (true) {\n  i := i + 1;\n}\n"


def frame(message):
    body = message if isinstance(message, bytes) else json.dumps(message, ensure_ascii=False).encode()
    return b"Content-Length: %d\r\n\r\n%b" % (len(body), body)


def messages(stream):
    while header := stream.readline():
        assert stream.readline() == b"\r\n"
        yield json.loads(stream.read(int(header.removeprefix(b"Content-Length: "))))


class Editor:
    def __init__(self, folder):
        self.folder = folder
        self.received = []
        self._unread = []
        self._queue = Queue()
        self._seq = 0
        requests, self._requests = (os.fdopen(*end) for end in zip(os.pipe(), ("rb", "wb"), strict=True))
        answers, written = (os.fdopen(*end) for end in zip(os.pipe(), ("rb", "wb"), strict=True))

        def adapter():
            with requests, written:
                self.status = serve(requests, written)

        def listen():
            with answers:
                for message in messages(answers):
                    self._queue.put(message)

        self._threads = [Thread(target=target, daemon=True) for target in (adapter, listen)]
        for thread in self._threads:
            thread.start()

    def close(self):
        self._requests.close()
        self.wait_for_exit()

    def wait_for_exit(self):
        for thread in self._threads:
            thread.join(PATIENCE)
            assert not thread.is_alive()

    def send(self, command, **arguments):
        self._seq += 1
        self._requests.write(frame({"seq": self._seq, "type": "request", "command": command, "arguments": arguments}))
        self._requests.flush()
        return self._seq

    def next(self, wanted):
        while not (found := next(filter(wanted, self._unread), None)):
            self.received.append(self._queue.get(timeout=PATIENCE))
            self._unread.append(self.received[-1])
        self._unread.remove(found)
        return found

    def response(self, seq):
        return self.next(lambda message: message.get("request_seq") == seq)

    def ask(self, command, **arguments):
        response = self.response(self.send(command, **arguments))
        assert response["success"], response["message"]
        return response.get("body")

    def refusal(self, command, **arguments):
        response = self.response(self.send(command, **arguments))
        assert not response["success"]
        return response["message"]

    def event(self, *names):
        return self.next(lambda message: message.get("event") in names).get("body")

    def open(self, text, name="program.vl", client=None, **launch):
        """Launch a text, up to where breakpoints are set."""
        self.path = self.folder / name
        self.path.write_text(text, encoding="utf-8")
        self.ask("initialize", adapterID="gvdebug", **(client or {}))
        self.ask("launch", **{"program": str(self.path), **launch})
        self.event("initialized")

    def enter(self, text, name="program.vl", client=None, **launch):
        self.open(text, name, client, stopOnEntry=True, **launch)
        return self.move("configurationDone")

    def move(self, command):
        """The `stopped` or `exited` event that follows."""
        self.ask(command, threadId=1)
        return self.event("stopped", "exited")

    def console(self, text, **arguments):
        return self.ask("evaluate", expression=text, context="repl", **arguments)["result"]

    def travel(self, text):
        self.console(text)
        return self.event("stopped")

    def value(self, path, **arguments):
        return self.ask("evaluate", expression=path, context="hover", **arguments)["result"]

    def break_at(self, *points):
        points = [{"line": point} if isinstance(point, int) else point for point in points]
        return self.ask("setBreakpoints", source={"path": str(self.path)}, breakpoints=points)["breakpoints"]

    def frames(self, **arguments):
        return self.ask("stackTrace", threadId=1, **arguments)["stackFrames"]

    def place(self):
        top = self.frames(levels=1)[0]
        return top["name"], top["line"]

    def scope(self, name, frame=1):
        return next(scope for scope in self.ask("scopes", frameId=frame)["scopes"] if scope["name"] == name)

    def below(self, parent, **arguments):
        found = self.ask("variables", variablesReference=parent["variablesReference"], **arguments)["variables"]
        assert len({variable["name"] for variable in found}) == len(found)
        return {variable["name"]: variable for variable in found}
