"""Sage as a peer, through sagepy, with ionpilot's default search space and tolerances.

Python's share of the time is kept out in two ways. The compiled objects are called
directly, past sagepy's Python classes. And each pass is followed by the same calls on
spectra with no peaks and no candidates, whose median time is taken off every figure.
"""

import gc
import gzip
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from peers import (
    PASSES,
    SpectrumSet,
    Timing,
    compare,
    peer_timing,
    say,
)
from sagepy import core as sage

FIXED_MODS = {"C": "[UNIMOD:4]"}
VARIABLE_MODS = {"M": ["[UNIMOD:35]"]}

# The settings with which Sage is fastest on these sets.
BUCKET_SIZE = 65536
MAX_FRAGMENT_CHARGE = 1


def build_index(fasta: Path) -> Any:
    say(f"Sage is indexing {fasta.name}")
    trypsin = sage.EnzymeBuilder(
        missed_cleavages=2,
        min_len=7,
        max_len=50,
        cleave_at="KR",
        restrict="P",
        c_terminal=True,
    )
    configuration = sage.SageSearchConfiguration(
        fasta=gzip.decompress(fasta.read_bytes()).decode(),
        bucket_size=BUCKET_SIZE,
        enzyme_builder=trypsin,
        peptide_min_mass=500,
        peptide_max_mass=5000,
        static_mods=FIXED_MODS,
        variable_mods=VARIABLE_MODS,
        max_variable_mods=3,
        generate_decoys=True,
    )
    return configuration.generate_indexed_database().get_py_ptr()


def make_scorer(spectra: SpectrumSet) -> Any:
    window = (-spectra.tolerance, spectra.tolerance)
    scorer = sage.Scorer(
        precursor_tolerance=sage.Tolerance(ppm=(-10, 10)),
        fragment_tolerance=sage.Tolerance(**{spectra.tolerance_unit.lower(): window}),
        min_matched_peaks=4,
        min_isotope_err=0,
        max_isotope_err=1,
        min_precursor_charge=2,
        max_precursor_charge=4,
        annotate_matches=False,
        score_type=sage.scoring.ScoreType("hyperscore"),
        max_fragment_charge=MAX_FRAGMENT_CHARGE,
        static_mods=FIXED_MODS,
        variable_mods=VARIABLE_MODS,
    )
    # Unlike sagepy's other classes, Scorer has no get_py_ptr.
    return scorer._Scorer__scorer_ptr


def raw_spectrum(mz: float, charge: int | None, peaks: list[list[str]]) -> Any:
    peak_mz, intensity = np.array(peaks, dtype=np.float32).reshape(-1, 2).T
    return sage.RawSpectrum(
        file_id=0,
        spec_id="",
        total_ion_current=float(intensity.sum()),
        precursors=[sage.Precursor(mz, charge=charge)],
        mz=peak_mz,
        intensity=intensity,
    ).get_py_ptr()


def read_spectra(mgf: Path) -> Iterator[Any]:
    for block in mgf.read_text().split("BEGIN IONS\n")[1:]:
        lines = block.splitlines()
        keys = dict(line.split("=", 1) for line in lines if "=" in line)
        charge = int(keys["CHARGE"].rstrip("+")) if "CHARGE" in keys else None
        peaks = [line.split() for line in lines if line[0].isdigit()]
        yield raw_spectrum(float(keys["PEPMASS"]), charge, peaks)


class Sagepy:
    """Holds one index at a time, since each takes gigabytes."""

    name = "Sage"

    def __init__(self) -> None:
        self._fasta: Path | None = None
        self._index: Any = None

    def time_round(self, spectra: SpectrumSet) -> Timing:
        if spectra.fasta != self._fasta:
            self._index = None
            self._index, self._fasta = build_index(spectra.fasta), spectra.fasta
        # An ion trap does not resolve isotopes.
        processor = sage.SpectrumProcessor(deisotope=spectra.tolerance_unit == "ppm")
        process, score = processor.get_py_ptr().process, make_scorer(spectra).score
        index, clock = self._index, time.perf_counter_ns

        def times_us(raws: Sequence[Any]) -> list[float]:
            times = []
            for raw in raws:
                start = clock()
                score(index, process(raw))
                times.append((clock() - start) / 1000)
            return times

        real = list(read_spectra(spectra.mgf))
        empty = [raw_spectrum(100, 2, []) for _ in real]
        warm_up = [best for raw in real for best in score(index, process(raw))]
        winners = [(-best.poisson, best.label < 0) for best in warm_up]
        passes = []
        for _ in range(PASSES):
            times = times_us(real)
            overhead = median(times_us(empty))
            passes.append([taken - overhead for taken in times])
        say(f"{spectra.name}: took {overhead:.1f} us a call off Sage's times")
        return peer_timing(passes, winners)


if __name__ == "__main__":
    gc.disable()  # A collection would be charged to Sage.
    sys.exit(compare([Sagepy()]))
