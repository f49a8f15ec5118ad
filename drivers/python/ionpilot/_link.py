"""The adapter's side of docs/protocol.md, with no socket, clock or thread."""

import logging
from collections import deque
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple, Protocol

from . import messages as m
from ._limits import broken_limits
from .codec import MAX_FRAME_BYTES, decode, encode
from .errors import IonpilotError, ProtocolError, Refused

log = logging.getLogger("ionpilot")

# What holds until the daemon has said otherwise.
_BEFORE_WELCOME = m.Welcome(heartbeat_ms=1000, timeout_ms=5000, window=1)


class Transport(Protocol):
    def send(self, frame: bytes) -> None: ...

    def renew(self) -> None:
        """Drops the connection and whatever waits on it, and opens another."""


class _Event(NamedTuple):
    sequence: int  # 0 unless it is a scan.
    frame: bytes


@dataclass
class RunState:
    start: m.RunStart
    opened: bool = False
    last_sequence: int = 0
    unanswered: deque[_Event] = field(default_factory=deque)
    backlog_bytes: int = 0
    dropped: int = 0
    requests: deque[m.Request] = field(default_factory=deque)
    end: m.RunEnd | None = None
    receipt: m.Receipt | None = None
    failure: IonpilotError | None = None

    def forget(self, count: int) -> None:
        for _ in range(count):
            self.backlog_bytes -= len(self.unanswered.popleft().frame)


class Stage(Enum):
    GREETING = auto()
    IDLE = auto()
    STARTING = auto()
    RUNNING = auto()
    ENDING = auto()
    HALTED = auto()  # It was refused, and is quiet until the next run.


class Link:
    """One thread at a time. Only `on_time` uses the transport."""

    def __init__(self, hello: m.Hello, max_backlog_bytes: int, now: float) -> None:
        self._hello = encode(hello)
        # Requests are held to the limits as the daemon has them, rounded to floats.
        declared = decode(self._hello)
        assert isinstance(declared, m.Hello)
        self._capabilities = declared.capabilities
        self._max_backlog_bytes = max_backlog_bytes

        self.stage = Stage.GREETING
        self.terms = _BEFORE_WELCOME
        self.run: RunState | None = None
        self.last_heard = now
        # Unless the daemon is heard before.
        self._renew_at = now + self.terms.timeout_ms / 1000
        self._speak_at = now
        self._in_flight = 0  # How many unanswered events, from the front, have left.

    def begin(self, run: RunState, now: float) -> None:
        encode(run.start)  # A bad field is reported to the caller, not to the thread.
        self.run = run
        if self.stage is Stage.HALTED:
            self._start_over(now)

    def abandon(self, failure: IonpilotError) -> None:
        if self.run:
            self.run.failure = failure
        self.run = None
        self.stage = Stage.HALTED

    def enqueue(self, run: RunState, sequence: int, frame: bytes) -> None:
        run.last_sequence = max(run.last_sequence, sequence)
        # The daemon would hang up on an oversized frame each time that it was sent.
        room = min(MAX_FRAME_BYTES, self._max_backlog_bytes - run.backlog_bytes)
        if len(frame) <= room:
            run.unanswered.append(_Event(sequence, frame))
            run.backlog_bytes += len(frame)
            return
        run.dropped += 1
        if run.dropped.bit_count() == 1:
            log.warning(
                "no room for an event of %d bytes (%d dropped so far)",
                len(frame),
                run.dropped,
            )

    def on_frame(self, frame: bytes, now: float) -> None:
        try:
            message = decode(frame)
        except ProtocolError as error:
            log.warning("skipped what the daemon sent: %s", error)
            return
        if isinstance(message, m.Goodbye):
            if self.stage not in (Stage.GREETING, Stage.HALTED):
                log.log(
                    logging.WARNING if self.run else logging.INFO,
                    "the daemon has left: %r",
                    message.reason,
                )
                self._start_over(now + _BEFORE_WELCOME.heartbeat_ms / 1000)
            return
        if isinstance(message, m.Welcome):
            self._on_welcome(message, now)
        elif isinstance(message, m.Rejection):
            self._on_rejection(message, now)
        elif self.run and message:
            self._on_run_message(self.run, message)
        self.last_heard = now
        self._renew_at = now + self.terms.timeout_ms / 1000

    def on_time(self, transport: Transport, now: float) -> float | None:
        """Sends what is due. Returns when to call it again, at the latest."""
        if self.stage is Stage.HALTED:
            return None
        if now >= self._renew_at:
            # ZeroMQ cannot tell a cut cable from a quiet peer; a new socket is sure.
            if self.stage is not Stage.GREETING:
                log.warning("the daemon has gone silent; reconnecting")
            self._start_over(now)
            self._renew_at = now + self.terms.timeout_ms / 1000
            transport.renew()
        frames = self._take_due(self.run) if self.run else []
        if not frames and now >= self._speak_at:
            greeting = self.stage is Stage.GREETING
            frames = [self._hello if greeting else encode(m.Heartbeat())]
        for frame in frames:
            transport.send(frame)
            self._speak_at = now + self.terms.heartbeat_ms / 1000
        return min(self._speak_at, self._renew_at)

    def _take_due(self, run: RunState) -> list[bytes]:
        if self.stage is Stage.IDLE:
            self.stage = Stage.STARTING
            return [encode(run.start)]
        if self.stage is not Stage.RUNNING:
            return []
        if run.end and not run.unanswered:
            self.stage = Stage.ENDING
            return [encode(run.end)]
        due = range(self._in_flight, min(self.terms.window, len(run.unanswered)))
        self._in_flight += len(due)
        return [run.unanswered[i].frame for i in due]

    def _greet(self, when: float) -> None:
        self.stage = Stage.GREETING
        self.terms = _BEFORE_WELCOME
        self._speak_at = when
        self._in_flight = 0

    def _start_over(self, when: float) -> None:
        """The instrument is handed back, so the requests that wait are void."""
        self._greet(when)
        self._renew_at = when
        if self.run:
            self.run.requests.clear()

    def _on_welcome(self, welcome: m.Welcome, now: float) -> None:
        if self.stage is not Stage.GREETING:
            return
        if not (welcome.heartbeat_ms and welcome.timeout_ms and welcome.window):
            self.abandon(ProtocolError("the Welcome has an interval or a window of 0"))
            return
        self.terms = welcome
        self.stage = Stage.IDLE
        self._speak_at = now + welcome.heartbeat_ms / 1000

    def _on_rejection(self, rejection: m.Rejection, now: float) -> None:
        code = rejection.code
        if code in (m.RejectionCode.HELLO_NEEDED, m.RejectionCode.NO_RUN):
            if self.stage not in (Stage.GREETING, Stage.HALTED):
                log.warning("the connection was lost; resuming")
                self._greet(now)
        elif code is m.RejectionCode.MALFORMED and self.run and self._in_flight:
            log.warning("the daemon rejected an event: %r", rejection.reason)
            self._on_run_message(self.run, m.Ack())
        else:
            self.abandon(Refused(rejection.reason))

    def _on_run_message(self, run: RunState, message: m.Message) -> None:
        match message:
            case m.RunStarted(run.start.run_id, sequence) if (
                self.stage is Stage.STARTING
            ):
                delivered = [
                    count
                    for count, event in enumerate(run.unanswered, 1)
                    if 0 < event.sequence <= sequence
                ]
                run.forget(max(delivered, default=0))
                run.last_sequence = max(run.last_sequence, sequence)
                run.opened = True
                self.stage = Stage.RUNNING
            case m.Requests(items) if not run.end:
                for request in items:
                    self._take_request(run, request)
            case m.Ack() if self._in_flight:
                # Every event gets one answer, in order, so this belongs to the oldest.
                self._in_flight -= 1
                run.forget(1)
            case m.Receipt(run_id=run.start.run_id):
                run.receipt = message
                self.run = None
                self._in_flight = 0
                self.stage = Stage.IDLE

    def _take_request(self, run: RunState, request: m.Request) -> None:
        if reason := "; ".join(broken_limits(self._capabilities, request)):
            log.warning("refused request %d: %s", request.id, reason)
            self.enqueue(run, 0, encode(m.Refusal(request.id, reason)))
        else:
            run.requests.append(request)
