"""What `Control.status` reports."""

from dataclasses import dataclass
from typing import Any, Literal

from ._records import record


@dataclass(frozen=True)
class AdapterStatus:
    name: str
    instrument: str
    alive: bool


@dataclass(frozen=True)
class RunStatus:
    """The run so far. `folder` is on the daemon's machine."""

    name: str
    folder: str
    time_s: float
    ms1: int
    ms2: int
    ms3: int
    lost: int
    requests: int
    psms: int
    peptides: int
    proteins: int
    alarms: int
    crosslinks: int = 0


@dataclass(frozen=True)
class Status:
    """`runs` counts those that have ended. `events` is empty if there is no stream."""

    version: str
    state: Literal["idle", "opening", "running", "paused", "closing"]
    method: str
    next_method: str
    events: str
    runs: int
    adapter: AdapterStatus | None
    run: RunStatus | None


def read_status(reply: dict[str, Any]) -> Status:
    adapter, run = reply.get("adapter"), reply.get("run")
    if adapter:
        adapter = record(AdapterStatus, adapter)
    if run:
        counts = run.get("scans", {}) | run.get("identifications", {})
        run = record(RunStatus, {"crosslinks": 0} | run | counts)
    return record(Status, reply | {"adapter": adapter, "run": run})
