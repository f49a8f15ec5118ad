"""Compares `ionpilot inspect` with pyteomics on every spectrum file under a folder.

Prints a row for each file. Exits with status 1 unless both readers give the same
number of scans, with the same numbers of peaks, or both find nothing to read.
Needs pyteomics, numpy, lxml, psims and pynumpress.
"""

import argparse
import csv
import gzip
import re
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from psims.controlled_vocabulary import obo_cache
from pyteomics import mgf, ms2, mzml, mzxml

READERS = {
    ".mzml": partial(mzml.MzML, use_index=False),
    ".mzxml": partial(mzxml.MzXML, use_index=False),
    ".mgf": mgf.MGF,
    ".ms2": ms2.MS2,
}
UNUSABLE_INPUT = 2
# Some converters leave out this attribute, and pyteomics stops without it.
UNNAMED_PARAMETER = re.compile(rb"<cvParam (?![^>]*\bname=)(?=[^>]*>)")


def format_of(path: Path) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix


def pyteomics_peaks(path: Path) -> list[int]:
    """The number of peaks in each scan, from fewest to most."""
    with tempfile.NamedTemporaryFile() as plain:
        with (gzip.open if path.suffix == ".gz" else open)(path, "rb") as source:
            for line in source:
                plain.write(UNNAMED_PARAMETER.sub(b'<cvParam name="unnamed" ', line))
        plain.flush()
        with READERS[format_of(path)](plain.name) as scans:
            return sorted(len(scan.get("m/z array", ())) for scan in scans)


def ionpilot_peaks(program: Path, path: Path) -> tuple[list[int], str]:
    """The same, and the message if the file is refused."""
    done = subprocess.run(
        [program, "inspect", path], capture_output=True, text=True, check=False
    )
    if done.returncode == UNUSABLE_INPUT:
        return [], done.stderr.strip().removeprefix(str(path)).lstrip(":0123456789 ")
    done.check_returncode()
    rows = csv.DictReader(done.stdout.splitlines(), delimiter="\t")
    return sorted(int(row["peaks"]) for row in rows), ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--program", type=Path, default=Path("build/ionpilot"))
    arguments = parser.parse_args()
    files = sorted(f for f in arguments.folder.rglob("*") if format_of(f) in READERS)
    if not files:
        parser.error(f"there is no spectrum file under {arguments.folder}")

    obo_cache.use_remote = False  # Or psims downloads its vocabulary for each file.
    equal = scans = peaks = 0
    print("file\tscans\tpeaks\tpyteomics_scans\tpyteomics_peaks\tresult\tmessage")
    for path in files:
        ours, message = ionpilot_peaks(arguments.program, path)
        theirs = pyteomics_peaks(path)
        counts = (len(ours), sum(ours), len(theirs), sum(theirs))
        result = "equal" if ours == theirs else "DIFFERENT"
        print(path.relative_to(arguments.folder), *counts, result, message, sep="\t")
        equal += ours == theirs
        scans += len(ours)
        peaks += sum(ours)
    print(
        f"{equal} of {len(files)} files equal; {scans} scans, {peaks} peaks",
        file=sys.stderr,
    )
    return 0 if equal == len(files) else 1


if __name__ == "__main__":
    sys.exit(main())
