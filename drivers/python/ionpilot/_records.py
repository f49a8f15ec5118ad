"""Dataclasses from the daemon's JSON."""

import dataclasses
import json
from typing import Any, TypeVar

from .errors import ProtocolError

_Record = TypeVar("_Record")


def json_object(payload: bytes) -> dict[str, Any]:
    try:
        value = json.loads(payload)
    except ValueError:
        value = None
    if not isinstance(value, dict):
        raise ProtocolError(
            "the daemon did not send a JSON object; is this the right endpoint?"
        )
    return value


def record(cls: type[_Record], fields: dict[str, Any]) -> _Record:
    """Fields that a newer daemon has added are passed over."""
    assert dataclasses.is_dataclass(cls)
    try:
        return cls(**{f.name: fields[f.name] for f in dataclasses.fields(cls)})
    except KeyError as error:
        raise ProtocolError(f"the daemon's {cls.__name__} lacks {error}") from error
