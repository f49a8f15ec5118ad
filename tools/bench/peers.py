"""Times ionpilot and other search engines in turn, on the same spectra.

In a round each engine makes one pass over a set to warm up and then several timed
ones, as search.cpp does. A figure is the median over the rounds of the median over the
passes. PSMs are those at 1% FDR by each engine's live score, without rescoring.
"""

import argparse
import json
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from statistics import median
from typing import Protocol

PASSES = 5
LEAST_P50_RATIO = 15
LEAST_P99_RATIO = 10

# The most PSMs at 1% FDR that Comet or Sage reach when tuned and rescored. A peer whose
# targets outnumber its decoys by far less is set up wrongly, and its time means
# nothing. Its own count at 1% is no test: on sets this small one decoy can halve it.
BEST_PEER_PSMS = {
    "hek293": 364,
    "human_low_input": 82,
    "mouse_hcd": 189,
    "mouse_ion_trap": 138,
}
LEAST_SHARE_OF_BEST_PSMS = 0.7

# On the human sets, each of these must have a p99 below Sage's p50 on the plain search.
WIDE_SPACES = {
    "phospho": 'search.variable_mods=["Oxidation@M", "Phospho@STY"]',
    "semi-tryptic": "search.specificity=semi",
}
HUMAN_SETS = ("hek293", "human_low_input")
MOST_WIDE_MEMORY_MB = 4000

# A spectrum's best match: its score, and whether it is a decoy.
Winner = tuple[float, bool]


@dataclass(frozen=True)
class Timing:
    p50_us: float
    p99_us: float
    psms: int
    peak_mb: float = 0
    targets_less_decoys: int = 0


@dataclass(frozen=True)
class SpectrumSet:
    """What ionpilot_bench --write-spectra left, with the settings in its header."""

    name: str
    mgf: Path
    fasta: Path
    tolerance: float
    tolerance_unit: str


class Peer(Protocol):
    name: str

    def time_round(self, spectra: SpectrumSet) -> Timing: ...


def say(message: str) -> None:
    print(f"==> {message}", file=sys.stderr)


def percentile(values: Sequence[float], percent: int) -> float:
    """By nearest rank."""
    return sorted(values)[math.ceil(len(values) * percent / 100) - 1]


def median_timing(timings: Sequence[Timing]) -> Timing:
    return replace(
        timings[0],
        p50_us=median(timing.p50_us for timing in timings),
        p99_us=median(timing.p99_us for timing in timings),
        peak_mb=max(timing.peak_mb for timing in timings),
    )


def accepted_targets(winners: Sequence[Winner]) -> int:
    """The targets at 1% FDR; decoys win ties."""
    accepted = targets = decoys = 0
    for _, decoy in sorted(winners, reverse=True):
        decoys += decoy
        targets += not decoy
        if decoys <= 0.01 * targets:
            accepted = targets
    return accepted


def peer_timing(
    passes_us: Sequence[Sequence[float]], winners: Sequence[Winner]
) -> Timing:
    return Timing(
        median(percentile(times, 50) for times in passes_us),
        median(percentile(times, 99) for times in passes_us),
        accepted_targets(winners),
        targets_less_decoys=sum(-1 if decoy else 1 for _, decoy in winners),
    )


def time_ours(bench: Path, name: str, *flags: str) -> Timing:
    # ionpilot runs as a user would start it, without the peers' huge pages.
    plain = {key: value for key, value in os.environ.items() if key != "GLIBC_TUNABLES"}
    only = f"--benchmark_filter=^search/{name}/"
    command = [str(bench.resolve()), only, "--benchmark_format=json", *flags]
    done = subprocess.run(command, env=plain, stdout=subprocess.PIPE, check=False)
    if done.returncode != 0:
        sys.exit(2)
    (row,) = json.loads(done.stdout)["benchmarks"]
    return Timing(row["p50_us"], row["p99_us"], int(row["psms"]), row["peak_mb"])


def export_set(bench: Path, name: str, folder: str) -> SpectrumSet:
    time_ours(bench, name, "--write-spectra", folder)
    mgf = Path(folder, f"{name}.mgf")
    header = mgf.read_text().partition("BEGIN IONS")[0]
    keys = dict(line.split("=", 1) for line in header.splitlines())
    return SpectrumSet(name, mgf, Path(keys["DB"]), float(keys["ITOL"]), keys["ITOLU"])


def time_in_turn(
    engines: dict[str, Callable[[], Timing]], rounds: int
) -> dict[str, Timing]:
    results = [{name: run() for name, run in engines.items()} for _ in range(rounds)]
    return {name: median_timing([each[name] for each in results]) for name in engines}


def print_row(set_name: str, engine: str, timing: Timing, remark: str) -> None:
    figures = f"{timing.p50_us:8.1f} {timing.p99_us:8.1f} {timing.psms:5}"
    print(f"{set_name:16} {engine:22} {figures}  {remark}", flush=True)


def judge_peers(name: str, peers: dict[str, Timing]) -> list[str]:
    least = LEAST_SHARE_OF_BEST_PSMS * BEST_PEER_PSMS[name]
    for peer, timing in peers.items():
        print_row(
            name, peer, timing, f"targets less decoys: {timing.targets_less_decoys}"
        )
    return [
        f"{name}: {peer} identifies too little for its time to count"
        for peer, timing in peers.items()
        if timing.targets_less_decoys < least
    ]


def judge_default(name: str, ours: Timing, peers: dict[str, Timing]) -> list[str]:
    p50 = min(timing.p50_us for timing in peers.values()) / ours.p50_us
    p99 = min(timing.p99_us for timing in peers.values()) / ours.p99_us
    remark = f"{p50:.1f} and {p99:.1f} times lower; {ours.peak_mb:.0f} MB"
    print_row(name, "ionpilot", ours, remark)
    ratios = (("p50", p50, LEAST_P50_RATIO), ("p99", p99, LEAST_P99_RATIO))
    return [
        f"{name}: the {which} is {ratio:.2f} times lower, and should be {least}"
        for which, ratio, least in ratios
        if ratio < least
    ]


def judge_wide(name: str, space: str, ours: Timing, sage: Timing) -> list[str]:
    share = ours.p99_us / sage.p50_us
    remark = f"p99 is {share:.2f} of Sage's p50; {ours.peak_mb:.0f} MB"
    print_row(name, f"ionpilot, {space}", ours, remark)
    misses = []
    if share >= 1:
        misses.append(f"{name}, {space}: the p99 is not below Sage's plain p50")
    if ours.peak_mb >= MOST_WIDE_MEMORY_MB:
        misses.append(f"{name}, {space}: memory is not under {MOST_WIDE_MEMORY_MB} MB")
    return misses


def compare_on(
    spectra: SpectrumSet, peers: Sequence[Peer], options: argparse.Namespace
) -> list[str]:
    """Prints one set's rows and returns the targets that were missed."""
    name = spectra.name
    spaces = WIDE_SPACES if options.wide and name in HUMAN_SETS else {}
    ours = partial(time_ours, options.bench, name)
    timings = time_in_turn(
        {peer.name: partial(peer.time_round, spectra) for peer in peers}
        | {"ionpilot": ours}
        | {space: partial(ours, "--set", key) for space, key in spaces.items()},
        options.rounds,
    )
    theirs = {peer.name: timings[peer.name] for peer in peers}
    misses = judge_peers(name, theirs)
    misses += judge_default(name, timings["ionpilot"], theirs)
    for space in spaces:
        misses += judge_wide(name, space, timings[space], theirs["Sage"])
    return misses


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bench", type=Path, help="the ionpilot_bench program")
    parser.add_argument(
        "--only", action="append", choices=BEST_PEER_PSMS, help="may be repeated"
    )
    parser.add_argument("--rounds", type=int, default=3, help="(default: 3)")
    parser.add_argument(
        "--wide",
        action="store_true",
        help="also time ionpilot on the human phospho and semi-tryptic spaces",
    )
    options = parser.parse_args()
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")
    return options


def compare(peers: Sequence[Peer]) -> int:
    """Runs the command line and returns its exit status. One peer is named Sage."""
    options = parse_options()
    if os.getloadavg()[0] > (os.cpu_count() or 1):
        say("The machine is busy, which inflates a slower engine's p99 the most")
    misses = []
    with tempfile.TemporaryDirectory() as folder:
        names = options.only or BEST_PEER_PSMS
        sets = [export_set(options.bench, name, folder) for name in names]
        print(f"{'set':16} {'engine':22} {'p50 us':>8} {'p99 us':>8} {'PSMs':>5}")
        for spectra in sets:
            misses += compare_on(spectra, peers, options)
    for miss in misses:
        print(f"MISSED: {miss}", file=sys.stderr)
    return 1 if misses else 0
