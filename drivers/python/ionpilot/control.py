"""Steers a running daemon."""

import json
import math
import numbers
import os
from collections.abc import Iterable
from dataclasses import KW_ONLY, asdict, dataclass
from typing import Any

import numpy as np
import zmq

from ._records import json_object
from ._sockets import connect, milliseconds, normalised, open_socket
from .errors import DaemonTimeout, IonpilotError, Refused
from .keys import Keys
from .messages import Activation
from .status import Status, read_status
from .subscription import Subscription, Topic

_ANY_HOST = ("tcp://0.0.0.0", "tcp://[::]")


@dataclass(frozen=True)
class Target:
    """A precursor to fragment when a survey scan shows it.

    Give `mz`, or `peptide` in ProForma with its `charge`. NaN counts as not given, as
    in a row of a data frame.
    """

    mz: float | None = None
    charge: int | None = None
    _: KW_ONLY
    peptide: str | None = None
    start_s: float | None = None
    end_s: float | None = None
    priority: float | None = None
    energy: float | None = None


class Control:
    """The daemon's control socket. It keeps no connection, and any thread may call it.

    Every call raises Refused with the daemon's reason, or DaemonTimeout after `timeout`
    seconds. A command that timed out may have been carried out, but is not sent later.
    """

    def __init__(
        self,
        endpoint: str = "tcp://127.0.0.1:15577",
        *,
        keys: Keys | None = None,
        timeout: float = 5,
    ) -> None:
        self._endpoint = normalised(endpoint)
        self._keys = keys
        self._timeout = timeout

    def status(self) -> Status:
        return read_status(self._ask("status"))

    def pause(self) -> None:
        """No requests leave until `resume`. Scans are still recorded and searched."""
        self._ask("pause")

    def resume(self) -> None:
        self._ask("resume")

    def stop(self) -> None:
        """Returns at once; the daemon then finishes the run's files and exits."""
        self._ask("stop")

    def set_next_method(
        self,
        method: str | os.PathLike[str],
        *overrides: str,
        fasta: str | os.PathLike[str] | Iterable[str | os.PathLike[str]] = (),
        timeout: float = 300,
    ) -> str:
        """Chooses the method from the next run on, and returns its name.

        `method` is a built-in name or a file, and each override is `table.key=value`.
        Files are on the daemon's machine. It may have to index a FASTA file first.
        """
        files = [fasta] if isinstance(fasta, (str, os.PathLike)) else list(fasta)
        self.status()  # A daemon that is not there shows within the usual time.
        reply = self._ask("method", timeout, method=method, set=overrides, fasta=files)
        return str(reply["next_method"])

    def add_targets(self, targets: Iterable[Target | float]) -> int:
        """Adds targets or bare m/z to this run, or else the next. Says how many."""
        rows = [asdict(t) if isinstance(t, Target) else {"mz": t} for t in targets]
        return int(self._ask("targets", targets=[_given(row) for row in rows])["added"])

    def request_scan(
        self,
        mz: float | None = None,
        *,
        level: int = 2,
        width: float | None = None,
        charge: int | None = None,
        energy: float | None = None,
        activation: Activation | None = None,
        max_fill_ms: float | None = None,
        resolution: float | None = None,
        mz_range: tuple[float, float] | None = None,
        faims_volts: float | None = None,
    ) -> None:
        """One MS1 or MS2 scan, ahead of all others. The method fills in the rest."""
        self._ask(
            "scan",
            level=level,
            mz=mz,
            width=width,
            charge=charge,
            energy=energy,
            activation=activation.name.lower() if activation else None,
            max_fill_ms=max_fill_ms,
            resolution=resolution,
            range=mz_range,
            faims_volts=faims_volts,
        )

    def subscribe(self, *topics: Topic, backlog: int = 10_000) -> Subscription:
        """Finds the daemon's event stream, and subscribes with the same keys."""
        events = self.status().events
        if not events:
            raise IonpilotError("the daemon has no event stream; see `serve --events`")
        host, _, port = events.rpartition(":")
        if host in _ANY_HOST:
            over_tcp = self._endpoint.startswith("tcp://")
            host = self._endpoint.rpartition(":")[0] if over_tcp else "tcp://127.0.0.1"
            events = f"{host}:{port}"
        return Subscription(
            events, *topics, keys=self._keys, timeout=self._timeout, backlog=backlog
        )

    def _ask(
        self, command: str, timeout: float | None = None, **fields: object
    ) -> dict[str, Any]:
        """Each command has its own socket, so a late reply answers no other."""
        message = {"command": command} | _given(fields)
        text = json.dumps(message, allow_nan=False, default=_plain)
        timeout = self._timeout if timeout is None else timeout
        with open_socket(zmq.DEALER, self._keys) as socket:
            connect(socket, self._endpoint)
            socket.send(text.encode())
            if not socket.poll(milliseconds(timeout)):
                raise DaemonTimeout.after(timeout, self._endpoint)
            reply = json_object(socket.recv())
        if not reply.get("ok"):
            raise Refused(reply.get("error"))
        return reply


def _given(fields: dict[str, Any]) -> dict[str, Any]:
    return {
        name: value
        for name, value in fields.items()
        if value is not None
        and not (isinstance(value, numbers.Real) and math.isnan(value))
    }


def _plain(value: object) -> object:
    if isinstance(value, (np.generic, np.ndarray)):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    raise TypeError(f"a command cannot hold {value!r}")
