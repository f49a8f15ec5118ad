"""Turns messages into frames and back."""

import struct
import typing

from ._flatbuffer import Inline, Table, append_fields, field_reader, follow, point
from .errors import ProtocolError
from .messages import Message

PROTOCOL_VERSION = 1
MAX_FRAME_BYTES = 16 << 20

_IDENTIFIER = b"IONP"
_KIND = Inline("B")
_TABLES = {code: Table(cls) for code, cls in enumerate(typing.get_args(Message), 1)}
_CODES = {cls: code for code, cls in enumerate(typing.get_args(Message), 1)}


def encode(message: Message) -> bytes:
    """Raises ValueError, naming the field, for a value that its type cannot hold."""
    code = next(_CODES[cls] for cls in type(message).__mro__ if cls in _CODES)
    out = bytearray(bytes(4) + _IDENTIFIER)
    name = type(message).__name__
    root = append_fields(out, [("kind", _KIND, code), (name, _TABLES[code], message)])
    point(out, 0, root)
    return bytes(out)


def decode(frame: bytes) -> Message | None:
    """None for a message of a kind that is not known. Raises ProtocolError."""
    if frame[4:8] != _IDENTIFIER:
        raise ProtocolError("a frame lacks the file identifier IONP")
    try:
        read = field_reader(frame, follow(frame, 0))
        table = _TABLES.get(read(_KIND))
        message: Message | None = read(table) if table else None
    except struct.error as error:
        raise ProtocolError(f"a frame is malformed: {error}") from error
    return message
