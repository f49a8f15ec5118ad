"""A program on a pseudo-terminal."""

import contextlib
import fcntl
import os
import re
import select
import struct
import subprocess
import termios


class Terminal:
    def __init__(self, *command, columns=80, term="xterm", **options):
        self.end, far_end = os.openpty()
        fcntl.ioctl(far_end, termios.TIOCSWINSZ, struct.pack("HHHH", 24, columns, 0, 0))
        streams = {"stdin": far_end, "stdout": far_end, "stderr": far_end} | options
        self.process = subprocess.Popen(
            ["setsid", "--ctty", *command], env=os.environ | {"TERM": term}, **streams
        )
        os.close(far_end)
        self.received = b""

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        os.close(self.end)

    def type(self, keys):
        os.write(self.end, keys.encode())

    def receive(self):
        """False once the program has ended."""
        assert select.select([self.end], [], [], 60)[0], (
            f"silent after {self.received!r}"
        )
        with contextlib.suppress(OSError):
            self.received += os.read(self.end, 65536)
            return True
        return False

    def wait_for(self, pattern):
        """Forgets all up to the end of the match."""
        while not (match := re.search(pattern, self.received)):
            assert self.receive(), self.received
        self.received = self.received[match.end() :]
        return match

    def transcript(self):
        """All that a successful program wrote, without its colours."""
        while self.receive():
            pass
        assert self.process.wait() == 0, self.received
        return re.sub(r"\x1b\[\d*m", "", self.received.decode())


def screen_after(transcript):
    """The lines that a terminal is left with."""
    lines, column = [""], 0
    for piece in re.split(r"(\r|\n|\x1b\[K)", transcript):
        if piece == "\r":
            column = 0
        elif piece == "\n":
            lines.append("")
        elif piece == "\x1b[K":
            lines[-1] = lines[-1][:column]
        else:
            lines[-1] = lines[-1][:column] + piece + lines[-1][column + len(piece) :]
            column += len(piece)
    return lines
