import os
import subprocess
import sys
import time
from pathlib import Path

import ionpilot
import pytest

ROOT = Path(__file__).resolve().parents[3]
PATIENCE_S = 120


class Process:
    """A child whose output goes to files, so that it never blocks on a pipe."""

    def __init__(self, command, stem):
        self._out, self._err = stem.with_suffix(".out"), stem.with_suffix(".err")
        with self._out.open("w") as out, self._err.open("w") as err:
            self.child = subprocess.Popen(command, stdout=out, stderr=err)

    def logged(self, text):
        """Waits for a whole line that holds the text, and returns the rest of it."""

        def find():
            ended = self.child.poll() is not None
            output = self._out.read_text() + self._err.read_text()
            rest, newline, _ = output.partition(text)[2].partition("\n")
            assert newline or not ended, output
            return newline and [rest]

        return eventually(find)[0]

    def output(self, status=0):
        ended = self.child.wait(PATIENCE_S)
        assert ended == status, self._out.read_text() + self._err.read_text()
        return self._out.read_text()

    def kill(self):
        self.child.kill()
        self.child.wait()


class Lab:
    """Starts programs on loopback, with their files in one folder."""

    def __init__(self, folder):
        self.folder = folder
        self.processes = []

    def start(self, *command):
        stem = self.folder / f"process{len(self.processes)}"
        self.processes.append(Process(command, stem))
        return self.processes[-1]

    def ionpilot(self, *arguments):
        return self.start(os.environ["IONPILOT"], *arguments)

    def example(self, name, endpoint):
        return self.start(
            sys.executable, ROOT / "drivers/python/examples" / name, endpoint
        )

    def serve(self, *arguments, listen="tcp://127.0.0.1:0"):
        daemon = self.ionpilot(
            *("serve", "--out", self.folder / "runs", "--listen", listen),
            *("--control", "tcp://127.0.0.1:0", *arguments),
        )
        daemon.link = daemon.logged("listening on ")
        daemon.control = daemon.logged("control on ")
        daemon.events = daemon.logged("events on ")
        return daemon

    def keygen(self, *names):
        for name in names:
            self.ionpilot("keygen", self.folder / name).output()

    def keys(self, name):
        return ionpilot.Keys(self.folder / f"{name}.key", self.folder / "daemon.pub")


def eventually(attempt):
    """The first result that is true."""
    deadline = time.monotonic() + PATIENCE_S
    while not (result := attempt()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return result


def survey(time_s=0.0, peaks=3):
    return ionpilot.Scan(
        time_s=time_s, mz=[500 + i / 2 for i in range(peaks)], intensity=[1e5] * peaks
    )


@pytest.fixture
def lab(tmp_path):
    lab = Lab(tmp_path)
    yield lab
    for process in lab.processes:
        process.kill()
