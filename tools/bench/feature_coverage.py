"""Counts the LC-MS features that a run's requests cover.

A request covers a feature when it has the feature's charge, is made between the
feature's start and end, and lies within 15 ppm of one of its first three isotopes.
"""

import argparse
import csv
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ISOTOPE_STEP = 1.0033548
ISOTOPES = 3
TOLERANCE = 15e-6


@dataclass(frozen=True)
class Request:
    mono_mz: float
    charge: int
    time_s: float


@dataclass(frozen=True)
class Feature:
    mono_mz: float
    charge: int
    start_s: float
    end_s: float

    def is_covered_by(self, request: Request) -> bool:
        if request.charge != self.charge:
            return False
        if not self.start_s <= request.time_s <= self.end_s:
            return False
        isotopes = (
            self.mono_mz + i * ISOTOPE_STEP / self.charge for i in range(ISOTOPES)
        )
        return any(abs(request.mono_mz - mz) <= TOLERANCE * mz for mz in isotopes)


def read_columns(path: Path, names: Sequence[str]) -> list[list[float]]:
    """The named columns of a tab-separated table, less rows with the first empty."""
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        table = csv.DictReader(file, delimiter="\t", restval="")
        if missing := [name for name in names if name not in (table.fieldnames or [])]:
            raise ValueError(f"{path}: no tab-separated column {', '.join(missing)}")
        try:
            return [
                [float(row[name]) for name in names] for row in table if row[names[0]]
            ]
        except ValueError as error:
            raise ValueError(f"{path}:{table.line_num}: {error}") from None


def read_requests(run: Path) -> list[Request]:
    rows = read_columns(run / "requests.tsv", ["mono_mz", "charge", "time_s"])
    return [Request(mz, int(charge), time_s) for mz, charge, time_s in rows]


def read_features(path: Path) -> list[Feature]:
    rows = read_columns(path, ["mono_mz", "charge", "start_s", "end_s"])
    return [Feature(mz, int(charge), start, end) for mz, charge, start, end in rows]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", type=Path, help="a run's folder")
    parser.add_argument(
        "features", type=Path, help="a table of mono_mz, charge, start_s and end_s"
    )
    parser.add_argument(
        "--more-than",
        type=int,
        metavar="N",
        help="exit with status 1 unless more are covered",
    )
    options = parser.parse_args()
    try:
        requests = read_requests(options.run)
        features = read_features(options.features)
    except (OSError, ValueError, csv.Error) as error:
        parser.error(str(error))

    covered = sum(any(map(feature.is_covered_by, requests)) for feature in features)
    print(f"{len(requests)} requests cover {covered} of {len(features)} features")
    if options.more_than is not None and covered <= options.more_than:
        print(f"MISSED: {covered} is not above {options.more_than}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
