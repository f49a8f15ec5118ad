"""CURVE keys, from the files that `ionpilot keygen` writes."""

import codecs
import os
import re

import zmq

from .errors import KeyFileError

_MAX_CERTIFICATE_BYTES = 16 << 10
_ENTRY = re.compile(
    r"""^\s*(public|secret)[-_ ]key\s*=\s*["']?([^\s"']*)""", re.IGNORECASE
)
_Z85_KEY = re.compile(r"[0-9a-zA-Z.\-:+=^!/*?&<>()\[\]{}@%$#]{40}")


class Keys:
    """A client's own `.key` file, and the daemon's `.pub` file."""

    def __init__(
        self, key: str | os.PathLike[str], daemon_key: str | os.PathLike[str]
    ) -> None:
        own = _read_certificate(key)
        if "secret" not in own:
            raise KeyFileError(f"{key}: holds a public key only; give the .key file")
        if not _are_a_pair(own["public"], own["secret"]):
            raise KeyFileError(f"{key}: its keys are not a pair; copy the file again")
        self._own = own
        self._daemon = _read_certificate(daemon_key)["public"]

    def apply(self, socket: "zmq.Socket[bytes]") -> None:
        """Call it before the socket connects."""
        socket.set(zmq.CURVE_PUBLICKEY, self._own["public"])
        socket.set(zmq.CURVE_SECRETKEY, self._own["secret"])
        socket.set(zmq.CURVE_SERVERKEY, self._daemon)


def _are_a_pair(public: bytes, secret: bytes) -> bool:
    try:
        return zmq.curve_public(secret) == public
    except zmq.ZMQError:
        return False


def _read_certificate(path: str | os.PathLike[str]) -> dict[str, bytes]:
    """No error quotes the file, as it may hold a secret."""
    try:
        with open(path, "rb") as file:
            data = file.read(_MAX_CERTIFICATE_BYTES)
    except OSError as error:
        raise KeyFileError(f"{path}: {error.strerror}") from error
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if wide else "utf-8-sig", errors="replace")

    keys: dict[str, bytes] = {}
    for number, line in enumerate(text.splitlines(), 1):
        if not (entry := _ENTRY.match(line)):
            continue
        place, kind, key = f"{path}:{number}", entry[1].lower(), entry[2]
        if kind in keys:
            raise KeyFileError(f"{place}: a second key; keep each in a file of its own")
        if not _Z85_KEY.fullmatch(key):
            raise KeyFileError(
                f"{place}: the key is not 40 characters of Z85; copy the file again"
            )
        keys[kind] = key.encode()
    if "public" not in keys:
        raise KeyFileError(
            f"{path}: holds no public-key; give a file that `ionpilot keygen` made"
        )
    return keys
