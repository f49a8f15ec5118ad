"""Client sockets, set up alike."""

import math

import zmq

from .keys import Keys


def normalised(endpoint: str) -> str:
    """As ZeroMQ wants it. Like the command line, this also takes HOST:PORT."""
    if endpoint.startswith("ipc://"):
        return endpoint
    host, _, port = endpoint.removeprefix("tcp://").rpartition(":")
    if not host or "/" in host or not port.isdecimal() or not 0 < int(port) < 65536:
        raise ValueError(
            f"endpoint {endpoint!r}: write it like tcp://127.0.0.1:5577 or "
            "ipc:///tmp/ionpilot, with the port that the daemon logged"
        )
    return f"tcp://{host}:{port}"


def open_socket(
    kind: int,
    keys: Keys | None,
    context: "zmq.Context[zmq.Socket[bytes]] | None" = None,
) -> "zmq.Socket[bytes]":
    """What it has not sent when it closes is dropped."""
    socket = (context or zmq.Context.instance()).socket(kind)
    socket.set(zmq.LINGER, 0)
    if keys:
        keys.apply(socket)
    return socket


def connect(socket: "zmq.Socket[bytes]", endpoint: str) -> None:
    socket.set(zmq.IPV6, endpoint.startswith("tcp://["))
    try:
        socket.connect(endpoint)
    except zmq.ZMQError as error:
        raise ValueError(f"cannot connect to {endpoint}: {error}") from error


def milliseconds(seconds: float | None) -> int | None:
    """For a poll, which would take a negative time to mean no limit."""
    return None if seconds is None else max(0, math.ceil(seconds * 1000))
