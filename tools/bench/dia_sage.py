"""Counts the peptides in the public DIA run, beside Sage's wide-window mode.

Sage gets its best over the settings below, rescored as its own command line does.
Exits with 1 if it finds more, or if entrapment belies our stated FDR.
Needs sagepy, pyteomics, lxml and psims, and 6 GB of memory.
"""

import itertools
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import error_rates as rates
import numpy as np
from peers import accepted_targets
from peers_sage import FIXED_MODS, VARIABLE_MODS, build_index
from psims.controlled_vocabulary import obo_cache
from pyteomics import mzml
from sagepy import core as sage
from sagepy.core import fdr as sage_fdr
from sagepy.core.ml import retention_alignment, retention_model

RUN = "BCS_hela_narrow_3_2"
FDR = 0.01
FRAGMENT_PPM = (10, 20)
PEPTIDES_A_SPECTRUM = (1, 3, 5)


def sage_spectra(run: Path) -> Iterator[Any]:
    obo_cache.use_remote = False  # Or psims downloads its vocabulary.
    processor = sage.SpectrumProcessor(deisotope=True)
    for spectrum in mzml.MzML(str(run), use_index=False):
        if spectrum["ms level"] != 2:
            continue
        window = spectrum["precursorList"]["precursor"][0]["isolationWindow"]
        below, above = (
            window[f"isolation window {end} offset"] for end in ("lower", "upper")
        )
        precursor = sage.Precursor(
            window["isolation window target m/z"],
            isolation_window=sage.Tolerance(da=(-below, above)),
        )
        intensity = spectrum["intensity array"].astype(np.float32)
        yield processor.process(
            sage.RawSpectrum(
                file_id=0,
                spec_id=spectrum["id"],
                total_ion_current=float(intensity.sum()),
                precursors=[precursor],
                mz=spectrum["m/z array"].astype(np.float32),
                intensity=intensity,
                scan_start_time=spectrum["scanList"]["scan"][0]["scan start time"],
            )
        )


def sage_peptides(index: Any, spectra: list[Any], ppm: int, most: int) -> int:
    """By D / T over each sequence's best match, as ours are counted."""
    window = sage.Tolerance(da=(-8, 8))
    scorer = sage.Scorer(
        precursor_tolerance=window,
        fragment_tolerance=sage.Tolerance(ppm=(-ppm, ppm)),
        min_matched_peaks=4,
        min_isotope_err=0,
        max_isotope_err=0,
        min_precursor_charge=2,
        max_precursor_charge=4,
        chimera=most > 1,
        report_psms=most,
        wide_window=True,
        score_type=sage.scoring.ScoreType("hyperscore"),
        max_fragment_charge=1,
        static_mods=FIXED_MODS,
        variable_mods=VARIABLE_MODS,
    )
    found = scorer.score_collection_psm(index, spectra, 1)
    psms = [psm for each in found.values() for psm in each]
    sage_fdr.assign_initial_spectrum_q_psms(psms)
    retention_alignment.global_alignment_psm(psms)
    retention_model.predict_sage_rt(psms, index)
    sage_fdr.lda_rescore_psms(psms, window)
    best: dict[str, tuple[float, bool]] = {}
    for psm in psms:
        winner = (psm.sage_feature.discriminant_score, psm.decoy)
        best[psm.sequence] = max(winner, best.get(psm.sequence, winner))
    return accepted_targets(list(best.values()))


def main() -> None:
    arguments = rates.parse_arguments(__doc__)
    engine = rates.Engine(arguments.program, arguments.data, arguments.estimator, "dia")
    fasta = engine.proteome("human")
    with tempfile.TemporaryDirectory() as scratch:
        found = engine.search([RUN], [fasta], Path(scratch), FDR)
    ours = len(rates.accepted(found.peptides, "q_value", FDR))

    index = sage.IndexedDatabase.from_py_indexed_database(build_index(fasta))
    spectra = list(sage_spectra(arguments.data / "dia" / f"{RUN}.mzML"))
    theirs = {
        f"Sage, {ppm} ppm, {most} a spectrum": sage_peptides(index, spectra, ppm, most)
        for ppm, most in itertools.product(FRAGMENT_PPM, PEPTIDES_A_SPECTRUM)
    }
    rates.print_table(["at 1% FDR", "peptides"], [("ionpilot", ours), *theirs.items()])

    sets: rates.Sets = {RUN: ("human", [RUN])}
    failures = rates.check_entrapment(engine, sets, arguments.shuffles)
    if ours < max(theirs.values()):
        failures.append("Sage finds more peptides")
    if failures:
        sys.exit("\n".join(f"FAILED: {failure}" for failure in failures))


if __name__ == "__main__":
    main()
