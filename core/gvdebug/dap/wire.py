"""The protocol's messages: their framing, and the checking of what a client sends."""

from __future__ import annotations

import json
from typing import Any, BinaryIO, NamedTuple, TypeAlias, TypeVar

from gvdebug.errors import GvdebugError
from gvdebug.text.display import printable, shorten
from gvdebug.text.untrusted_json import load_json

Json: TypeAlias = dict[str, Any]
T = TypeVar("T")

_MAX_HEADER_BYTES = 1 << 10
_MAX_BODY_BYTES = 1 << 22
_KINDS = {str: "a string", int: "a whole number", bool: "true or false", list: "a list", dict: "an object"}


class RequestError(GvdebugError):
    """A request cannot be carried out. The conversation goes on."""


class FramingError(GvdebugError):
    """The stream is not made of messages, so there is no telling where the next one starts."""


class Arguments:
    """An object from the client. `null` counts as absent, as some clients write it for that."""

    def __init__(self, fields: object, name: str = "arguments") -> None:
        if not isinstance(fields, dict) and fields not in (None, []):
            raise RequestError(f"`{name}` must be an object")
        self._fields: Json = fields if isinstance(fields, dict) else {}

    def optional(self, key: str, kind: type[T]) -> T | None:
        value = self._fields.get(key)
        if value is not None and type(value) is not kind:
            raise RequestError(f"`{key}` must be {_KINDS[kind]}")
        return value

    def get(self, key: str, default: T) -> T:
        value = self.optional(key, type(default))
        return default if value is None else value

    def need(self, key: str, kind: type[T]) -> T:
        value = self.optional(key, kind)
        if value is None:
            raise RequestError(f"`{key}` is missing")
        return value

    def count(self, key: str, default: int = 0) -> int:
        value = self.get(key, default)
        if value < 0:
            raise RequestError(f"`{key}` must not be negative")
        return value

    def inner(self, key: str) -> Arguments:
        return Arguments(self._fields.get(key), key)

    def each(self, key: str) -> list[Arguments]:
        return [Arguments(item, f"{key}[{k}]") for k, item in enumerate(self.optional(key, list) or ())]


class Request(NamedTuple):
    seq: int
    command: str
    arguments: object = None
    fault: str = ""
    """Why the message is no request."""


def read_request(stream: BinaryIO) -> Request | None:
    """`None` at the end of the stream. Raises `FramingError`."""
    length = _read_headers(stream)
    if length is None:
        return None
    body = b""
    while len(body) < length:
        part = stream.read(length - len(body))
        if not part:
            raise FramingError(f"the input ends {length - len(body):,} bytes before the end of a message")
        body += part
    return _parse(body)


def _read_headers(stream: BinaryIO) -> int | None:
    length: int | None = None
    started = False
    while line := stream.readline(_MAX_HEADER_BYTES):
        header = line.decode("ascii", "replace").strip()
        name, colon, value = (part.strip() for part in header.partition(":"))
        if not header and started:
            if length is None:
                raise FramingError("a message has no Content-Length header")
            return length
        if header and not (colon and name.replace("-", "").isalnum()):
            raise FramingError(f"expected a header such as `Content-Length: 120`, found `{shorten(header, 40)}`")
        if name.lower() == "content-length":
            if not value.isdecimal() or int(value) > _MAX_BODY_BYTES:
                raise FramingError(f"Content-Length is `{shorten(value, 40)}`, not a number up to {_MAX_BODY_BYTES:,}")
            length = int(value)
        started = started or bool(header)
    if started:
        raise FramingError("the input ends within the headers of a message")
    return None


def _parse(body: bytes) -> Request:
    try:
        message = load_json(body.decode("utf-8"))
    except ValueError as error:
        return Request(0, "", fault=f"a message is not JSON in UTF-8: {error}")
    if not isinstance(message, dict):
        return Request(0, "", fault="a message is not a JSON object")
    seq, command = message.get("seq"), message.get("command")
    request = Request(
        seq if type(seq) is int else 0, command if isinstance(command, str) else "", message.get("arguments")
    )
    if message.get("type") != "request" or type(seq) is not int or not request.command:
        return request._replace(fault='a request needs `"type": "request"`, a number `seq` and a string `command`')
    return request


class Outbox:
    """Numbers and writes the adapter's messages. When the client has gone, they are dropped."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._seq = 0
        self.closed = False

    def event(self, event: str, **body: object) -> None:
        self._send({"type": "event", "event": event, **({"body": body} if body else {})})

    def output(self, text: str, category: str = "console") -> None:
        self.event("output", category=category, output=printable(text) + "\n")

    def respond(self, request: Request, body: Json | None = None) -> None:
        self._send({**_response(request, success=True), **({} if body is None else {"body": body})})

    def refuse(self, request: Request, reason: str, show: bool = False) -> None:
        """A client fills in each `{name}` of `format`, so a reason with braces goes in as a variable."""
        reason = printable(reason)
        wording = {"format": "{reason}", "variables": {"reason": reason}} if "{" in reason else {"format": reason}
        error = {"id": 1, **wording, "showUser": show}
        self._send({**_response(request, success=False), "message": reason, "body": {"error": error}})

    def _send(self, message: Json) -> None:
        self._seq += 1
        body = json.dumps({"seq": self._seq, **message}).encode("ascii")
        try:
            self._stream.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
            self._stream.flush()
        except OSError:
            self.closed = True


def _response(request: Request, success: bool) -> Json:
    return {"type": "response", "request_seq": request.seq, "command": request.command, "success": success}
