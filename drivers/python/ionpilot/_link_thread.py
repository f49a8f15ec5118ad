"""The thread that keeps a link up, whatever the adapter's own code is doing."""

import contextlib
import socket
import threading
import time

import zmq

from ._link import Link, log
from ._sockets import connect, milliseconds, open_socket
from .codec import MAX_FRAME_BYTES, encode
from .errors import IonpilotError
from .keys import Keys
from .messages import Goodbye

_GOODBYE_LINGER_MS = 250


class LinkThread:
    """Any thread may use the link while it holds `changed`, and then calls `wake`.

    The socket belongs to the thread alone.
    """

    def __init__(self, link: Link, endpoint: str, keys: Keys | None) -> None:
        self.changed = threading.Condition()
        self.closed = False
        self._link = link
        self._endpoint = endpoint
        self._keys = keys
        # A context of its own can be made to wait until the Goodbye has left.
        self._context: zmq.Context[zmq.Socket[bytes]] = zmq.Context()
        try:
            self._socket = self._connect()
        except ValueError:
            self._context.destroy()
            raise
        self._waker, self._woken = socket.socketpair()
        self._waker.setblocking(False)
        self._thread = threading.Thread(target=self._run, name="ionpilot", daemon=True)
        self._thread.start()

    def wake(self) -> None:
        # A full buffer means that it has been woken already.
        with contextlib.suppress(BlockingIOError):
            self._waker.send(b"!")

    def close(self) -> None:
        with self.changed:
            if not self.closed:
                self.closed = True
                self.wake()
        self._thread.join()

    def send(self, frame: bytes) -> None:
        # Only a link that has long been dead is full, and the timeout sees to that.
        with contextlib.suppress(zmq.Again):
            self._socket.send(frame, zmq.DONTWAIT)

    def renew(self) -> None:
        self._socket.close()
        self._socket = self._connect()

    def _connect(self) -> "zmq.Socket[bytes]":
        dealer = open_socket(zmq.DEALER, self._keys, self._context)
        dealer.set(zmq.MAXMSGSIZE, MAX_FRAME_BYTES)
        connect(dealer, self._endpoint)
        return dealer

    def _run(self) -> None:
        failure = IonpilotError("the adapter is closed")
        try:
            while self._exchange():
                pass
            self.send(encode(Goodbye()))
        except Exception as error:  # noqa: BLE001 - Callers must learn of it.
            log.exception("the link has failed")
            failure = IonpilotError(f"the link has failed: {error!r}")
        with self.changed:
            self.closed = True
            self._link.abandon(failure)
            self.changed.notify_all()
        self._context.destroy(_GOODBYE_LINGER_MS)
        self._waker.close()
        self._woken.close()

    def _exchange(self) -> bool:
        """One round, and the sleep after it. False once the adapter is closed."""
        with self.changed:
            while self._socket.poll(0):
                self._link.on_frame(self._socket.recv(), time.monotonic())
            if self.closed:
                return False
            deadline = self._link.on_time(self, time.monotonic())
            self.changed.notify_all()
        poller = zmq.Poller()
        poller.register(self._socket, zmq.POLLIN)
        poller.register(self._woken.fileno(), zmq.POLLIN)
        left = None if deadline is None else deadline - time.monotonic()
        if self._woken.fileno() in dict(poller.poll(milliseconds(left))):
            self._woken.recv(4096)
        return True
