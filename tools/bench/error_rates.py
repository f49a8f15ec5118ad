"""Checks the stated error rates against matches that are known to be wrong.

Searches human spectra against a bacterium, and then each reference set against its own
proteome with a shuffled copy added. Prints counts; exits with 1 if a check fails.
"""

import argparse
import csv
import gzip
import math
import os
import random
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# By name: the organism, and the runs that are searched together.
Sets = dict[str, tuple[str, Sequence[str]]]
SETS: Sets = {
    "hek293": ("human", ("hek293_a", "hek293_b")),
    "human_low_input": ("human", ("human_low_input",)),
    "mouse_hcd": ("mouse", ("mouse_hcd",)),
    "mouse_ion_trap": ("mouse", ("mouse_ion_trap",)),
}
STATED_RATES = (0.01, 0.05)
ENTRAPMENT = "ENTRAPMENT_"
STANDARD_ERRORS = 3

Row = dict[str, str]


@dataclass(frozen=True)
class Results:
    psms: list[Row]
    peptides: list[Row]
    proteins: list[Row]


@dataclass(frozen=True)
class Engine:
    program: Path
    data: Path
    estimator: str
    folder: str = "dda"

    def proteome(self, organism: str) -> Path:
        return self.data / "fasta" / f"{organism}.fasta.gz"

    def search(
        self, runs: Sequence[str], fasta: Sequence[Path], scratch: Path, fdr: float
    ) -> Results:
        """The indexes are cached under `scratch`, and so go when it does."""
        out = scratch / "out"
        command = [str(self.program), "search", "--force", "--out", str(out)]
        command += [str(self.data / self.folder / f"{run}.mzML") for run in runs]
        command += [f"--fasta={file}" for file in fasta]
        command += [
            f"--set=fdr.estimator={self.estimator}",
            f"--set=fdr.threshold={fdr}",
        ]
        done = subprocess.run(
            command,
            env={**os.environ, "XDG_CACHE_HOME": str(scratch)},
            capture_output=True,
            text=True,
            check=False,
        )
        if done.returncode != 0:
            sys.exit(done.stderr)
        tables = ("psms", "peptides", "proteins")
        return Results(*(read_table(out / f"{table}.tsv") for table in tables))


@dataclass
class Tally:
    accepted: int = 0
    entrapped: int = 0

    def add(self, rows: Sequence[Row]) -> None:
        self.accepted += len(rows)
        self.entrapped += sum(map(is_entrapped, rows))

    def false_proportion(self) -> float:
        """A wrong match is as likely to fall in the proteome as in its copy."""
        return 2 * self.entrapped / max(self.accepted, 1)


def read_table(path: Path) -> list[Row]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def accepted(rows: Sequence[Row], column: str, fdr: float) -> list[Row]:
    return [row for row in rows if row["decoy"] == "0" and float(row[column]) <= fdr]


def is_entrapped(row: Row) -> bool:
    return all(name.startswith(ENTRAPMENT) for name in row["proteins"].split(";"))


def read_sequences(fasta: Path) -> list[str]:
    with gzip.open(fasta, "rt", encoding="utf-8") as file:
        entries = ("\n" + file.read()).split("\n>")[1:]
    return ["".join(entry.splitlines()[1:]) for entry in entries]


def shuffled_copy(sequences: Sequence[str], seed: int) -> Iterator[str]:
    """Shuffles between the cleavage sites, and a repeated peptide alike each time.

    The copy then has as many peptides as the proteome, with the same masses.
    """
    generator = random.Random(seed)
    shuffled: dict[str, str] = {}

    def shuffle(match: re.Match[str]) -> str:
        stretch = match[0]
        if stretch not in shuffled:
            shuffled[stretch] = "".join(generator.sample(stretch, len(stretch)))
        return shuffled[stretch]

    for number, sequence in enumerate(sequences):
        # The residue after a K or R stays, since a P there would block the cleavage.
        copy = re.sub(r"(?<=[^KR])[^KR]{2,}", shuffle, sequence)
        yield f">{ENTRAPMENT}{number}\n{copy}\n"


def distance_from_uniform(values: Sequence[float]) -> float:
    """Kolmogorov and Smirnov's statistic."""
    count = len(values)
    return max(
        max(value - rank / count, (rank + 1) / count - value)
        for rank, value in enumerate(sorted(values))
    )


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)


def report_yield(engine: Engine) -> None:
    shown = ("PSMs", "PSMs, live", "peptides", "proteins")
    counts = {}
    with tempfile.TemporaryDirectory() as scratch:
        for name, (organism, runs) in SETS.items():
            found = engine.search(
                runs, [engine.proteome(organism)], Path(scratch), 0.01
            )
            levels = levels_at(found, 0.01)
            counts[name] = [len(levels[level]) for level in shown]
    counts["sum"] = [sum(column) for column in zip(*counts.values(), strict=True)]
    print_table(["at 1% FDR", *shown], [[name, *row] for name, row in counts.items()])


def check_wrong_proteome(engine: Engine) -> list[str]:
    """Returns what failed."""
    psms: list[Row] = []
    with tempfile.TemporaryDirectory() as scratch:
        for organism, runs in SETS.values():
            if organism == "human":
                fasta = [engine.proteome("shewanella")]
                psms += engine.search(runs, fasta, Path(scratch), 0.01).psms
    decoys = sum(row["decoy"] == "1" for row in psms)
    targets = len(psms) - decoys
    final, live = (len(accepted(psms, q, 0.01)) for q in ("q_value", "live_q_value"))
    p_values = [float(row["spectrum_p_value"]) for row in psms]
    below = [
        sum(p <= limit for p in p_values) / len(psms) for limit in (0.01, 0.1, 0.5)
    ]
    distance = distance_from_uniform(p_values)
    print_table(
        ["human spectra against Shewanella", ""],
        [
            ["targets, decoys", f"{targets}, {decoys}"],
            ["accepted at 1% FDR: final, live", f"{final}, {live}"],
            ["p-values up to 0.01, 0.1, 0.5", ", ".join(f"{s:.1%}" for s in below)],
            ["their greatest distance from uniform", f"{distance:.3f}"],
        ],
    )
    checks = {
        "targets and decoys do not win equally often": abs(targets - decoys)
        <= STANDARD_ERRORS * math.sqrt(len(psms)),
        "over 1% of the wrong matches are accepted": max(final, live)
        <= len(psms) / 100,
        "the p-values of wrong matches are not close to uniform": distance <= 0.1,
    }
    return [failure for failure, passed in checks.items() if not passed]


def levels_at(found: Results, fdr: float) -> dict[str, list[Row]]:
    """A live peptide or protein is one that was accepted at any of its matches."""
    live_peptides = accepted(found.psms, "live_peptide_q_value", fdr)
    live_proteins = accepted(found.psms, "live_protein_q_value", fdr)
    return {
        "PSMs": accepted(found.psms, "q_value", fdr),
        "PSMs, live": accepted(found.psms, "live_q_value", fdr),
        "peptides": accepted(found.peptides, "q_value", fdr),
        "peptides, live": list(
            {row["sequence"]: row for row in live_peptides}.values()
        ),
        "proteins": accepted(found.proteins, "q_value", fdr),
        "proteins, live": list(
            {row["proteins"].split(";")[0]: row for row in live_proteins}.values()
        ),
    }


def entrapment_searches(
    engine: Engine, sets: Sets, shuffles: int
) -> Iterator[tuple[float, Results]]:
    for organism in dict.fromkeys(organism for organism, _ in sets.values()):
        sequences = read_sequences(engine.proteome(organism))
        for seed in range(shuffles):
            print(f"==> {organism}, shuffle {seed + 1} of {shuffles}", file=sys.stderr)
            with tempfile.TemporaryDirectory() as scratch:
                copy = Path(scratch) / "entrapment.fasta"
                copy.write_text("".join(shuffled_copy(sequences, seed)), "utf-8")
                fasta = [engine.proteome(organism), copy]
                for runs in (runs for of, runs in sets.values() if of == organism):
                    # The threshold decides which peptides the proteins come from.
                    for fdr in STATED_RATES:
                        yield fdr, engine.search(runs, fasta, Path(scratch), fdr)


def check_entrapment(engine: Engine, sets: Sets, shuffles: int) -> list[str]:
    """Returns what failed."""
    tallies: dict[str, dict[float, Tally]] = defaultdict(lambda: defaultdict(Tally))
    for fdr, found in entrapment_searches(engine, sets, shuffles):
        for level, rows in levels_at(found, fdr).items():
            tallies[level][fdr].add(rows)
    table, failures = [], []
    for level, by_rate in tallies.items():
        cells = [level]
        for fdr, tally in by_rate.items():
            share = tally.false_proportion()
            cells.append(f"{share:.2%} ({tally.entrapped} of {tally.accepted})")
            # Every shuffle has the same spectra, and mostly the same decoys, so more
            # shuffles take away the noise of the entrapment but not that of the decoys.
            variance = (fdr * shuffles / 2 + 2 * fdr) / max(tally.accepted, 1)
            if share > fdr + STANDARD_ERRORS * math.sqrt(variance):
                failures.append(f"{level}: {share:.2%} are false at a stated {fdr:.0%}")
        table.append(cells)
    stated = (f"false at a stated {fdr:.0%}" for fdr in STATED_RATES)
    print_table([f"{shuffles} shuffles", *stated], table)
    return failures


def parse_arguments(description: str | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "ionpilot")
    parser.add_argument(
        "--data",
        type=Path,
        default=os.environ.get("IONPILOT_DATA", ROOT.parent / "shared" / "data"),
        help="the public data (default: $IONPILOT_DATA)",
    )
    parser.add_argument("--shuffles", type=int, default=5)
    parser.add_argument(
        "--estimator", choices=("plain", "plus-one"), default="plain", help="of the FDR"
    )
    arguments = parser.parse_args()
    if arguments.shuffles < 1:
        parser.error("--shuffles must be at least 1")
    if not arguments.program.is_file():
        parser.error(f"there is no {arguments.program}; run tools/build.sh")
    if not (arguments.data / "dda").is_dir():
        parser.error(f"the public data is not in {arguments.data}; give --data")
    return arguments


def main() -> None:
    arguments = parse_arguments(__doc__)
    engine = Engine(arguments.program, arguments.data, arguments.estimator)
    report_yield(engine)
    failures = check_wrong_proteome(engine)
    failures += check_entrapment(engine, SETS, arguments.shuffles)
    if failures:
        sys.exit("\n".join(f"FAILED: {failure}" for failure in failures))


if __name__ == "__main__":
    main()
