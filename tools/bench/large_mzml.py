"""Measures memory and CPU time on a 200 MB and a 2 GB mzML file.

Both are made in a temporary folder by repeating the spectra of a real file, with
new ids and later times. Exits with status 1 when a target is missed.
Needs GNU time and ProteoWizard's msconvert.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

SMALL_BYTES = 200_000_000
LARGE_BYTES = 2_000_000_000
# Allows for an index of the scans, and for what differs from one run to the next.
MAX_MEMORY_RATIO = 1.25
MIN_SPEED_RATIO = 2.0

SPECTRUM = re.compile(rb"<spectrum .*?</spectrum>", re.DOTALL)
TIME = re.compile(rb'(accession="MS:1000016"[^>]*? value=")([^"]*)')
INDEX = re.compile(rb'( index=")[^"]*')
ID = re.compile(rb'( id=")[^"]*')


@dataclass(frozen=True)
class Usage:
    cpu_s: float
    peak_mb: float


def time_of(spectrum: bytes) -> float:
    found = TIME.search(spectrum)
    if found is None:
        sys.exit("a spectrum has no scan start time; give another file")
    return float(found[2])


def with_value(spectrum: bytes, attribute: re.Pattern[bytes], value: object) -> bytes:
    return attribute.sub(rb"\g<1>" + str(value).encode(), spectrum, count=1)


def write_repeats(source: bytes, path: Path, size: int) -> int:
    """Gives the number of spectra written."""
    spectra: list[bytes] = SPECTRUM.findall(source)
    if not spectra:
        sys.exit("give an mzML file that has spectra and is not gzipped")
    times = [time_of(spectrum) for spectrum in spectra]
    period = (max(times) - min(times)) * (1 + 1 / len(times))
    rounds = -(-size // sum(map(len, spectra)))
    count = rounds * len(spectra)
    head = source[source.index(b"<mzML") : source.index(b"<spectrum ")]
    head = with_value(head, re.compile(rb'(<spectrumList[^>]*? count=")\d+'), count)

    offsets = []
    with path.open("wb") as file:
        file.write(b'<?xml version="1.0" encoding="utf-8"?>\n<indexedmzML>\n' + head)
        for index in range(count):
            turn, place = divmod(index, len(spectra))
            native_id = f"controllerType=0 controllerNumber=1 scan={index + 1}"
            offsets.append(f'<offset idRef="{native_id}">{file.tell()}</offset>\n')
            spectrum = with_value(spectra[place], INDEX, index)
            spectrum = with_value(spectrum, ID, native_id)
            file.write(with_value(spectrum, TIME, times[place] + turn * period) + b"\n")
        file.write(b"</spectrumList></run></mzML>\n")
        # Without an index, msconvert would have to read the file twice.
        file.write(
            f'<indexList count="1"><index name="spectrum">\n{"".join(offsets)}</index>'
            f"</indexList>\n<indexListOffset>{file.tell()}</indexListOffset>\n"
            "</indexedmzML>\n".encode()
        )
    return count


def measure(folder: Path, *command: str | Path) -> Usage:
    """Through GNU time, since a child of Python starts with Python's peak memory."""
    figures = folder / "usage"
    with (folder / "output").open("wb") as output:
        timed = ["time", "--format=%U %S %M", f"--output={figures}"]
        subprocess.run([*timed, *command], stdout=output, check=True)
    user_s, system_s, peak_kib = map(float, figures.read_text().split())
    return Usage(user_s + system_s, peak_kib * 1024 / 1e6)


def measure_all(program: Path, source: bytes, size: int) -> dict[str, Usage]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run = folder / "run.mzML"
        count = write_repeats(source, run, size)
        usage = {"inspect": measure(folder, program, "inspect", run)}
        if (folder / "output").read_bytes().count(b"\n") != count + 1:
            sys.exit(f"inspect did not list all {count} spectra")
        usage["replay"] = measure(
            folder, program, "replay", run, "--quiet", "--out", folder / "results"
        )
        # It has no way only to read. This makes it decode every peak and write none.
        only_read = ("--filter", "mzWindow [0,1]", "--mgf")
        usage["msconvert"] = measure(
            folder, "msconvert", run, *only_read, "-o", folder / "copy"
        )
        for command, used in usage.items():
            print(
                f"{run.stat().st_size / 1e6:.0f}\t{count}\t{command}"
                f"\t{used.cpu_s:.2f}\t{used.peak_mb:.1f}",
                flush=True,
            )
    return usage


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mzml", type=Path)
    parser.add_argument("--program", type=Path, default=Path("build/ionpilot"))
    arguments = parser.parse_args()
    source = arguments.mzml.read_bytes()

    print("file_mb\tspectra\tcommand\tcpu_s\tpeak_mb")
    small = measure_all(arguments.program, source, SMALL_BYTES)
    large = measure_all(arguments.program, source, LARGE_BYTES)

    speed = large["msconvert"].cpu_s / large["inspect"].cpu_s
    print(f"inspect is {speed:.2f} times as fast (at least {MIN_SPEED_RATIO})")
    met = speed >= MIN_SPEED_RATIO
    for command in ("inspect", "replay"):
        growth = large[command].peak_mb / small[command].peak_mb
        print(
            f"{command} takes {growth:.2f} times the memory (at most {MAX_MEMORY_RATIO})"
        )
        met = met and growth <= MAX_MEMORY_RATIO
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
