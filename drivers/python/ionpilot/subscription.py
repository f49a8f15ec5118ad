"""Follows the daemon's event stream."""

import math
import time
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Literal, Self

import zmq

from ._records import json_object, record
from ._sockets import connect, milliseconds, normalised, open_socket
from .codec import decode
from .errors import DaemonTimeout, ProtocolError
from .events import Alarm, Event, Identification, RunChange
from .keys import Keys
from .messages import Scan

Topic = Literal["scan", "identification", "run", "alarm"]

# The daemon looks for new subscriptions every 50 ms, and confirms none.
_SETTLING_S = 0.1


def _read_scan(payload: bytes) -> Scan:
    scan = decode(payload)
    if not isinstance(scan, Scan):
        raise ProtocolError("a message on the topic scan holds no Scan")
    return scan


_READERS: dict[str, Callable[[bytes], Event]] = {
    "scan": _read_scan,
    "identification": lambda payload: record(Identification, json_object(payload)),
    "run": lambda payload: record(RunChange, json_object(payload)),
    "alarm": lambda payload: record(Alarm, json_object(payload)),
}


class Subscription:
    """The events of the given topics, or of all, from now on. One thread at a time.

    Up to `backlog` events wait here to be read, and some more at the daemon. Later
    ones are dropped, so a slow reader costs the run nothing.

    Attributes:
        dropped: By topic, how many were missed between two that arrived.
    """

    def __init__(
        self,
        endpoint: str,
        *topics: Topic,
        keys: Keys | None = None,
        timeout: float = 5,
        backlog: int = 10_000,
    ) -> None:
        """Raises DaemonTimeout unless it connects within `timeout` seconds."""
        if unknown := set(topics) - set(_READERS):
            raise ValueError(f"no topic {min(unknown)!r}; give {', '.join(_READERS)}")
        if backlog < 1:
            raise ValueError("backlog must be 1 or more")
        endpoint = normalised(endpoint)
        self.dropped: Counter[str] = Counter()
        self._topics = set(topics or _READERS)
        self._backlog = backlog
        self._counts: dict[str, int] = {}
        self._socket = open_socket(zmq.SUB, keys)
        try:
            self._socket.set(zmq.RCVHWM, backlog)
            for topic in self._topics | {"run"}:
                self._socket.subscribe(topic)
            self._connect(endpoint, timeout)
        except BaseException:
            self.close()
            raise

    def receive(self, timeout: float | None = None) -> Event | None:
        """The next event, or None if none comes in `timeout` seconds."""
        events = self._events(timeout)
        return next((event for topic, event in events if topic in self._topics), None)

    def during(self, seconds: float) -> Iterator[Event]:
        """The events that are waiting, and those of the next `seconds`."""
        return (
            event for topic, event in self._events(seconds) if topic in self._topics
        )

    def until_run_ends(self, timeout: float | None = None) -> Iterator[Event]:
        """The events up to the end of the present run, or else of the next.

        Raises DaemonTimeout if that end has not come in `timeout` seconds.
        """
        for topic, event in self._events(timeout):
            if topic in self._topics:
                yield event
            if isinstance(event, RunChange) and event.event == "ended":
                return
        raise DaemonTimeout(f"no run ended in {timeout:g} s")

    def __iter__(self) -> Iterator[Event]:
        return (event for topic, event in self._events(None) if topic in self._topics)

    def close(self) -> None:
        self._socket.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _connect(self, endpoint: str, timeout: float) -> None:
        with self._socket.get_monitor_socket(zmq.EVENT_HANDSHAKE_SUCCEEDED) as monitor:
            try:
                connect(self._socket, endpoint)
                if not monitor.poll(milliseconds(timeout)):
                    raise DaemonTimeout.after(timeout, endpoint)
            finally:
                self._socket.disable_monitor()
        time.sleep(_SETTLING_S)

    def _events(self, seconds: float | None) -> Iterator[tuple[str, Event]]:
        """Those that come in time, and then at most a backlog of those that wait."""
        deadline = math.inf if seconds is None else time.monotonic() + seconds
        overtime = 0
        while overtime < self._backlog:
            left = deadline - time.monotonic()
            overtime += left <= 0
            if not self._socket.poll(None if seconds is None else milliseconds(left)):
                return
            parts = self._socket.recv_multipart()
            if len(parts) != 3:
                raise ProtocolError("an event does not have three parts")
            topic = parts[0].decode(errors="replace")
            if topic in _READERS:
                self._count(topic, int.from_bytes(parts[1], "little"))
                yield topic, _READERS[topic](parts[2])

    def _count(self, topic: str, count: int) -> None:
        # A count that falls is a restarted daemon's.
        missed = count - self._counts.get(topic, count) - 1
        self._counts[topic] = count
        if missed > 0:
            self.dropped[topic] += missed
