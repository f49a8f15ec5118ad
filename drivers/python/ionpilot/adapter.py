"""Connects an instrument, or something that stands in for one, to the daemon."""

import contextlib
import copy
import secrets
import time
from collections.abc import Callable
from typing import Self

from ._link import Link, RunState, Stage
from ._link_thread import LinkThread
from ._sockets import normalised
from .codec import PROTOCOL_VERSION, encode
from .errors import DaemonTimeout, IonpilotError
from .keys import Keys
from .messages import (
    Capabilities,
    Hello,
    Pacing,
    Receipt,
    Refusal,
    Request,
    RunEnd,
    RunStart,
    Scan,
    Tick,
)


def _random_id() -> int:
    return 1 + secrets.randbelow(2**64 - 1)


class Adapter:
    """The adapter's side of the protocol, for any number of runs in turn.

    A thread of its own greets the daemon, sends heartbeats, keeps to the window and
    resumes after a lost connection or a daemon's restart. Any thread may call it.

    Args:
        endpoint: What the daemon logged after "listening on".
        name: The adapter's software and its version, for the run's records.
        instrument: Likewise.
        capabilities: By default it only listens. Requests beyond them are refused.
        lockstep: For a virtual clock or a recording: sending waits for the daemon.
        timeout: How long a call that waits bears with a silent daemon; None for ever.
        max_backlog_bytes: While this much is unanswered, new scans are dropped.
    """

    def __init__(
        self,
        endpoint: str = "tcp://127.0.0.1:5577",
        *,
        name: str = "a Python adapter",
        instrument: str = "",
        capabilities: Capabilities | None = None,
        lockstep: bool = False,
        keys: Keys | None = None,
        timeout: float | None = 30,
        max_backlog_bytes: int = 256 << 20,
    ) -> None:
        self._endpoint = normalised(endpoint)
        self._timeout = timeout
        self._hello = Hello(
            PROTOCOL_VERSION,
            _random_id(),
            name,
            instrument,
            Pacing.LOCKSTEP if lockstep else Pacing.REAL_TIME,
            capabilities or Capabilities(),
        )
        self._link = Link(self._hello, max_backlog_bytes, time.monotonic())
        self._thread = LinkThread(self._link, self._endpoint, keys)

    def start_run(
        self, name: str, *, file: str = "", time_s: float = 0, run_id: int | None = None
    ) -> "Run":
        """Waits until the daemon has opened the run. Raises Refused or DaemonTimeout.

        `name` names its folder, `file` is the raw file's name, and `time_s` is the
        instrument's clock now. With the `run_id` of an open run, it resumes that one.
        """
        state = RunState(RunStart(run_id or _random_id(), name, file, time_s))
        with self._thread.changed:
            if self._thread.closed:
                raise IonpilotError("the adapter is closed")
            if self._link.run:
                raise IonpilotError("a run is open; end it first")
            self._link.begin(state, time.monotonic())
            try:
                self._wait(state, lambda: state.opened)
            except BaseException:
                if self._link.run is state:
                    self._link.abandon(IonpilotError("the run was never opened"))
                raise
        return Run(self, state)

    def close(self) -> None:
        """Says goodbye. The daemon records a run that is still open as cut off."""
        self._thread.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _wait(self, run: RunState, done: Callable[[], object]) -> None:
        """The caller holds the lock, and may have left the thread something to send."""
        began = time.monotonic()
        self._thread.wake()
        while not done():
            _check_open(run)
            left = None
            if self._timeout is not None:
                silent_since = max(began, self._link.last_heard)
                left = silent_since + self._timeout - time.monotonic()
                if left <= 0:
                    raise DaemonTimeout.after(self._timeout, self._endpoint)
            self._thread.changed.wait(left)


def _check_open(run: RunState) -> None:
    if run.failure:
        raise run.failure
    if run.receipt:
        raise IonpilotError(f"the run has ended, in {run.receipt.folder}")


class Run:
    """One injection, from `Adapter.start_run`. Any thread may call it.

    Leaving its `with` block ends it, as aborted if there was an exception.
    """

    def __init__(self, adapter: Adapter, state: RunState) -> None:
        self._adapter = adapter
        self._state = state
        self._link = adapter._link
        self._changed = adapter._thread.changed

    @property
    def run_id(self) -> int:
        """Keep it, to resume the run after this program is restarted."""
        return self._state.start.run_id

    @property
    def connected(self) -> bool:
        """While false, leave the instrument to its own method, and keep sending."""
        with self._changed:
            return self._link.run is self._state and self._link.stage is Stage.RUNNING

    @property
    def dropped(self) -> int:
        """Events that were over 16 MiB, or came while the backlog was full."""
        return self._state.dropped

    @property
    def receipt(self) -> Receipt | None:
        """The daemon's account, once the run has ended."""
        return self._state.receipt

    def send(self, scan: Scan) -> int:
        """Copies the scan and returns its number: `scan.sequence`, or else the next.

        In real time it never waits. In lockstep it waits for room in the window and, if
        the adapter executes requests, for those that follow from this scan.
        """
        if len(scan.mz) != len(scan.intensity):
            raise ValueError("mz and intensity differ in length")
        numbered = copy.copy(scan)
        with self._changed:
            numbered.sequence = scan.sequence or self._state.last_sequence + 1
            self._submit(numbered.sequence, encode(numbered))
        return numbered.sequence

    def next_request(self, timeout: float | None = 0) -> Request | None:
        """Takes the oldest request. None if none comes in `timeout` seconds."""
        state = self._state
        with self._changed:
            self._changed.wait_for(
                lambda: state.requests or state.failure or state.receipt, timeout
            )
            _check_open(state)
            return state.requests.popleft() if state.requests else None

    def refuse(self, request: Request, reason: str) -> None:
        """Tells the daemon that the instrument will not run a request."""
        with self._changed:
            self._submit(0, encode(Refusal(request.id, reason)))

    def tick(self, time_s: float) -> None:
        """In lockstep, tells the daemon that the clock has moved on without a scan."""
        with self._changed:
            self._submit(0, encode(Tick(time_s)))

    def end(self, *, aborted: bool = False) -> Receipt:
        """Delivers what is left, and waits until the daemon has written the files.

        After a DaemonTimeout nothing is lost, and it may be called again.
        """
        state = self._state
        with self._changed:
            if not state.receipt:
                _check_open(state)
                state.end = RunEnd(self.run_id, state.last_sequence, aborted)
                self._adapter._wait(state, lambda: state.receipt)
            assert state.receipt
            return state.receipt

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is None:
            if error := self.end().error:
                raise IonpilotError(f"the run's results are incomplete: {error}")
            return
        # The first exception is the one to see, and should not wait on a lost daemon.
        if self.connected:
            with contextlib.suppress(IonpilotError):
                self.end(aborted=True)
        with self._changed:
            if self._link.run is self._state:
                self._link.abandon(IonpilotError("the run was abandoned"))

    def _submit(self, sequence: int, frame: bytes) -> None:
        state, hello = self._state, self._adapter._hello
        _check_open(state)
        if state.end:
            raise IonpilotError("the run is ending")
        self._link.enqueue(state, sequence, frame)

        def may_go_on() -> bool:
            if hello.pacing is Pacing.REAL_TIME:
                return True
            executes = hello.capabilities.executes_requests
            return len(state.unanswered) < (1 if executes else self._link.terms.window)

        self._adapter._wait(state, may_go_on)
