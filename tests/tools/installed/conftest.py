"""Installs the build in IONPILOT_BUILD into a scratch prefix, whose program is then first on the PATH."""

import os
import subprocess
from pathlib import Path

import pytest


def install(prefix, **environment):
    # Naming the component spares install_manifest.txt, which may list a real install.
    command = [
        "cmake",
        "--install",
        os.environ["IONPILOT_BUILD"],
        "--component",
        "Unspecified",
        "--prefix",
        prefix,
    ]
    subprocess.run(command, env=os.environ | environment, check=True)


def output_of(*command, **options):
    finished = subprocess.run(
        command, capture_output=True, text=True, check=False, **options
    )
    assert finished.returncode == 0, f"{command}: {finished.stderr}"
    return finished.stdout


@pytest.fixture(scope="session", autouse=True)
def prefix(tmp_path_factory) -> Path:
    home = tmp_path_factory.mktemp("home")
    folder = home / "my programs"
    install(folder)
    os.environ.update(
        PATH=f"{folder}/bin:{os.environ['PATH']}",
        HOME=str(home),
        XDG_CACHE_HOME=str(home / "cache"),
    )
    return folder
