"""As much of FlatBuffers as the wire schema uses.

A table is a dataclass. Its fields stand in the order of the schema, and each is
annotated with its `Kind`. A field's default must be the schema's.
"""

import dataclasses
import functools
import struct
import typing
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from enum import IntEnum
from typing import Any

import numpy as np

MAX_TEXT_BYTES = 4096


def unpack(code: str, data: bytes, at: int) -> Any:
    """Raises struct.error outside the data."""
    if at < 0:
        raise struct.error("an offset points before the frame")
    return struct.unpack_from("<" + code, data, at)[0]


def follow(data: bytes, at: int) -> int:
    return at + int(unpack("I", data, at))


def point(out: bytearray, at: int, target: int) -> None:
    struct.pack_into("<I", out, at, target - at)


def _align(out: bytearray, size: int, ahead: int = 0) -> int:
    """Pads until the place `ahead` bytes past the end is aligned. Returns the end."""
    out += bytes(-(len(out) + ahead) % size)
    return len(out)


def _append_vector(out: bytearray, count: int, item_size: int, items: bytes) -> int:
    at = _align(out, max(item_size, 4), ahead=4)
    out += struct.pack("<I", count)
    out += items
    return at


def _vector_at(data: bytes, at: int, item_size: int) -> range:
    """Where each item of a vector lies."""
    end = at + 4 + unpack("I", data, at) * item_size
    if end > len(data):
        raise struct.error("a vector runs past the frame")
    return range(at + 4, end, item_size)


class Inline:
    """A scalar, which lies in its table. `code` is as for the struct module."""

    def __init__(self, code: str) -> None:
        self.code = code

    def read(self, data: bytes, at: int) -> Any:
        return unpack(self.code, data, at)


class Choice(Inline):
    """An enum. A value that was added to the schema later reads as the first."""

    def __init__(self, enum: type[IntEnum]) -> None:
        super().__init__("B")
        self._values = list(enum)

    def read(self, data: bytes, at: int) -> IntEnum:
        value: int = super().read(data, at)
        return self._values[value if value < len(self._values) else 0]


class Referenced(ABC):
    """What lies after its table, which holds an offset to it."""

    code = "I"

    def read(self, data: bytes, at: int) -> Any:
        return self.read_at(data, follow(data, at))

    @abstractmethod
    def read_at(self, data: bytes, at: int) -> Any: ...

    @abstractmethod
    def append(self, out: bytearray, value: Any) -> int:
        """Returns where the offset should point."""


Kind = Inline | Referenced


class Text(Referenced):
    """A string. One that is too long is cut short, between two characters."""

    def read_at(self, data: bytes, at: int) -> str:
        span = _vector_at(data, at, 1)
        return data[span.start : span.stop].decode(errors="replace")

    def append(self, out: bytearray, value: str) -> int:
        whole = value.encode(errors="replace")
        text = whole[:MAX_TEXT_BYTES].decode(errors="ignore").encode()
        return _append_vector(out, len(text), 1, text + b"\0")


class Array(Referenced):
    """A long vector of numbers, read in place as a read-only array."""

    def __init__(self, dtype: str) -> None:
        self._dtype = np.dtype(dtype)

    def read_at(self, data: bytes, at: int) -> Any:
        span = _vector_at(data, at, self._dtype.itemsize)
        return np.frombuffer(data, self._dtype, len(span), span.start)

    def append(self, out: bytearray, value: Any) -> int:
        array = np.asarray(value, self._dtype)
        if array.ndim != 1:
            raise ValueError(f"it has {array.ndim} dimensions")
        return _append_vector(out, array.size, array.itemsize, array.tobytes())


class Vector(Referenced):
    """A short vector, read as a tuple."""

    def __init__(self, item: Kind) -> None:
        self._item = item
        self._size = struct.calcsize("<" + item.code)

    def read_at(self, data: bytes, at: int) -> tuple[Any, ...]:
        return tuple(self._item.read(data, i) for i in _vector_at(data, at, self._size))

    def append(self, out: bytearray, value: Sequence[Any]) -> int:
        count = len(value)
        if isinstance(self._item, Inline):
            items = struct.pack(f"<{count}{self._item.code}", *value)
            return _append_vector(out, count, self._size, items)
        at = _append_vector(out, count, 4, bytes(4 * count))
        for index, item in enumerate(value, 1):
            point(out, at + 4 * index, self._item.append(out, item))
        return at


@dataclasses.dataclass(frozen=True)
class Flagged:
    """An optional number or pair, which the schema spells as a bool and its parts."""

    part: Inline
    count: int = 1


def append_fields(out: bytearray, fields: Sequence[tuple[str, Kind, Any]]) -> int:
    """Appends a vtable, its table and what that refers to. None is left out."""
    vtable = _align(out, 2)
    out += bytes(4 + 2 * len(fields))
    table = _align(out, 4)
    out += struct.pack("<i", table - vtable)
    places = [0] * len(fields)
    for slot, (_, kind, value) in enumerate(fields):
        if value is not None:
            size = struct.calcsize("<" + kind.code)
            places[slot] = _align(out, size) - table
            out += bytes(size)
    sizes = (4 + 2 * len(fields), len(out) - table)
    struct.pack_into(f"<{2 + len(places)}H", out, vtable, *sizes, *places)

    for place, (name, kind, value) in zip(places, fields, strict=True):
        try:
            if value is None:
                continue
            if isinstance(kind, Inline):
                struct.pack_into("<" + kind.code, out, table + place, value)
            else:
                point(out, table + place, kind.append(out, value))
        except (
            struct.error,
            AttributeError,
            OverflowError,
            TypeError,
            ValueError,
        ) as e:
            raise ValueError(f"{name}: {e}") from e
    return table


def field_reader(data: bytes, table: int) -> Callable[[Kind], Any]:
    """Each call of the result reads the table's next field, or None if it is absent."""
    vtable = table - unpack("i", data, table)
    slots = iter(range(vtable + 4, vtable + unpack("H", data, vtable), 2))

    def read_next(kind: Kind) -> Any:
        slot = next(slots, None)
        place = 0 if slot is None else unpack("H", data, slot)
        return kind.read(data, table + place) if place else None

    return read_next


class Pair(Referenced):
    """A table of two doubles, written from any pair."""

    _DOUBLE = Inline("d")

    def __init__(self, make: Callable[[float, float], Any]) -> None:
        self._make = make

    def read_at(self, data: bytes, at: int) -> Any:
        read = field_reader(data, at)
        return self._make(read(self._DOUBLE) or 0.0, read(self._DOUBLE) or 0.0)

    def append(self, out: bytearray, value: Sequence[float]) -> int:
        low, high = value
        return append_fields(
            out, [("low", self._DOUBLE, low), ("high", self._DOUBLE, high)]
        )


class Table(Referenced):
    _FLAG = Inline("?")

    def __init__(self, cls: type) -> None:
        self._cls = cls

    @functools.cached_property
    def _kinds(self) -> dict[str, Kind | Flagged]:
        hints = typing.get_type_hints(self._cls, include_extras=True)
        return {name: hint.__metadata__[0] for name, hint in hints.items()}

    def read_at(self, data: bytes, at: int) -> Any:
        read = field_reader(data, at)
        values = {}
        for name, kind in self._kinds.items():
            if isinstance(kind, Flagged):
                stated = read(self._FLAG)
                parts = tuple(read(kind.part) or 0.0 for _ in range(kind.count))
                if stated:
                    values[name] = parts if kind.count > 1 else parts[0]
            elif (value := read(kind)) is not None:
                values[name] = value
        return self._cls(**values)

    def append(self, out: bytearray, value: Any) -> int:
        fields: list[tuple[str, Kind, Any]] = []
        for name, kind in self._kinds.items():
            item = getattr(value, name)
            if isinstance(kind, Flagged):
                parts = (
                    item if item is not None and kind.count > 1 else [item] * kind.count
                )
                fields.append((name, self._FLAG, item is not None))
                fields += [(name, kind.part, parts[i]) for i in range(kind.count)]
            else:
                fields.append((name, kind, item))
        return append_fields(out, fields)
