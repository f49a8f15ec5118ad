"""What the daemon publishes, besides scans."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from .messages import Scan


@dataclass(frozen=True)
class Identification:
    """A spectrum's best match, as it stood during the run.

    `scan` is that scan's `sequence`, and `peptide` is in ProForma.
    """

    scan: int
    request_id: int
    time_s: float
    sequence: str
    peptide: str
    proteins: Sequence[str]
    charge: int
    precursor_mz: float
    score: float
    e_value: float
    q_value: float
    decoy: bool
    accepted: bool


@dataclass(frozen=True)
class RunChange:
    event: Literal["started", "ended"]
    name: str
    folder: str


@dataclass(frozen=True)
class Alarm:
    kind: str
    time_s: float
    message: str


Event = Scan | Identification | RunChange | Alarm

_COLUMNS = {
    "scan": "u8",
    "request_id": "u4",
    "time_s": "f8",
    "sequence": "O",
    "peptide": "O",
    "proteins": "O",
    "charge": "i4",
    "precursor_mz": "f8",
    "score": "f8",
    "e_value": "f8",
    "q_value": "f8",
    "decoy": "?",
    "accepted": "?",
}


def identification_array(events: Iterable[Event]) -> NDArray[np.void]:
    """The identifications among the events, as a structured array with a row each."""
    rows = [
        tuple(getattr(event, name) for name in _COLUMNS)
        for event in events
        if isinstance(event, Identification)
    ]
    return np.array(rows, dtype=list(_COLUMNS.items()))
