"""What can go wrong between this package and the daemon."""


class IonpilotError(Exception):
    """The base of the others."""


class Refused(IonpilotError):
    """The daemon turned a command, an adapter or a run down. The text is its reason."""


class DaemonTimeout(IonpilotError, TimeoutError):
    """The daemon did not answer. It is also silent to a key that is not allowed."""

    @classmethod
    def after(cls, seconds: float, endpoint: str) -> "DaemonTimeout":
        return cls(
            f"no answer from {endpoint} for {seconds:g} s; is `ionpilot serve` "
            "listening there, and do both sides have the right keys?"
        )


class ProtocolError(IonpilotError):
    """What came is not what the daemon sends on that socket."""


class KeyFileError(IonpilotError):
    """A file does not hold the key that it should."""
