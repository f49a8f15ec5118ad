"""Gives the exports of a real and a simulated run to other programs.

Prints what each program made of them, and exits with status 1 if one refuses a file
or disagrees with the run's own tables. exports.sh installs what it needs.
"""

import argparse
import csv
import gzip
import os
import re
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import mokapot
from psims.controlled_vocabulary import obo_cache
from pyteomics import mgf, mzid, mzml

SCHEMAS = Path("/usr/share/openms/SCHEMAS")
FORMATS = {"mzml": ".mzML", "mzid": ".mzid", "pin": ".pin", "mgf": ".mgf"}
FDR = 0.01
# Another score cannot be expected to agree on everything.
LEAST_AGREEMENT = 0.8
COMET_SETTINGS = {
    "decoy_search": "1",
    "peptide_mass_tolerance": "10",
    "isotope_error": "0",  # So that it depends on our monoisotopes.
    "fragment_bin_tol": "0.02",
    "fragment_bin_offset": "0",
    "theoretical_fragment_ions": "0",
    "num_output_lines": "1",
    "output_txtfile": "1",
    "output_pepxmlfile": "0",
    "spectrum_batch_size": "1000",
}

Row = dict[str, str]


def run(*command: str | Path, folder: Path | None = None) -> None:
    done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    if done.returncode != 0:
        output = (done.stdout + done.stderr).decode(errors="replace")
        sys.exit(f"{' '.join(map(str, command))} failed:\n{output}")


def read_table(path: Path, skip: int = 0) -> list[Row]:
    return list(csv.DictReader(path.read_text().splitlines()[skip:], delimiter="\t"))


def scan_number(spectrum_id: str) -> int:
    return int(spectrum_id.rpartition("scan=")[2])


def spectra_in(path: Path) -> list[tuple[str, int, float]]:
    """Each one's id, number of peaks and precursor."""
    found = []
    with mzml.MzML(str(path), use_index=False) as reader:
        for spectrum in reader:
            mz = 0.0
            for precursor in spectrum.get("precursorList", {}).get("precursor", []):
                mz = precursor["selectedIonList"]["selectedIon"][0]["selected ion m/z"]
            found.append((spectrum["id"], len(spectrum["m/z array"]), round(mz, 5)))
    return found


def accepted_in(path: Path) -> list[tuple[str, str]]:
    with mzid.MzIdentML(str(path), retrieve_refs=True) as reader:
        return sorted(
            (result["spectrumID"], item["PeptideSequence"])
            for result in reader
            for item in result["SpectrumIdentificationItem"]
            if item["passThreshold"]
        )


def search_with_comet(spectra: Path, fasta: Path) -> set[tuple[int, str]]:
    """The scans and peptides that it accepts, by target-decoy competition."""
    folder = spectra.parent
    run("sh", "-c", "comet-ms -p; test -s comet.params.new", folder=folder)
    settings = (folder / "comet.params.new").read_text()
    for key, value in COMET_SETTINGS.items():
        settings = re.sub(rf"(?m)^{key} = .*", f"{key} = {value}", settings)
    (folder / "comet.params").write_text(settings)
    run("comet-ms", "-Pcomet.params", f"-D{fasta}", spectra.name, folder=folder)

    rows = read_table(spectra.with_suffix(".txt"), skip=1)
    rows = [row for row in rows if row["num"] == "1"]
    targets: list[tuple[int, str]] = []
    decoys = accepted = 0
    for row in sorted(rows, key=lambda row: float(row["e-value"])):
        if all(name.startswith("DECOY_") for name in row["protein"].split(",")):
            decoys += 1
        else:
            targets.append((int(row["scan"]), row["plain_peptide"].replace("I", "L")))
        if decoys <= FDR * len(targets):
            accepted = len(targets)
    return set(targets[:accepted])


def rescore_with_mokapot(pin: Path) -> tuple[int, bool]:
    """The matches that it accepts, and whether it learned a model to do so."""
    # A short run has too few matches in a fold to reach 1%.
    model = mokapot.PercolatorModel(train_fdr=0.05, n_jobs=1, rng=1)
    results, models = mokapot.brew(mokapot.read_pin(str(pin)), model, 0.05, rng=1)
    accepted = int((results.psms["mokapot q-value"] <= FDR).sum())
    return accepted, all(each.is_trained for each in models)


class Check:
    """Exports one run, and prints a line for each thing that is asked of the files."""

    def __init__(self, program: Path, folder: Path) -> None:
        self.folder = folder
        self.passed = True
        self.files = {name: folder / f"export{end}" for name, end in FORMATS.items()}
        for name, file in self.files.items():
            run(program, "export", folder, "--format", name, "--to", file)
        self.accepted = [
            row
            for row in read_table(folder / "psms.tsv")
            if row["decoy"] == "0" and float(row["q_value"]) <= FDR
        ]

    def report(self, what: str, passed: bool) -> None:
        print(f"{self.folder.name}\t{'ok' if passed else 'FAILED'}\t{what}", flush=True)
        self.passed &= passed

    def schemas(self) -> None:
        for name, xsd in ("mzml", "mzML_idx_1_10.xsd"), ("mzid", "mzIdentML1.1.0.xsd"):
            validate = "xmllint", "--nonet", "--noout", "--huge", "--schema"
            run(*validate, SCHEMAS / xsd, self.files[name])
            self.report(f"xmllint: valid by {xsd}", True)

    def spectra(self) -> None:
        ours = spectra_in(self.files["mzml"])
        precursors = [mz for _, peaks, mz in ours if mz > 0 and peaks > 0]
        with mgf.MGF(str(self.files["mgf"])) as reader:
            listed = [round(each["params"]["pepmass"][0], 5) for each in reader]
        self.report(
            f"pyteomics: {len(ours)} spectra, and the same {len(listed)} precursors in the MGF",
            listed == precursors,
        )
        run(
            "msconvert", self.files["mzml"], "-o", self.folder, "--outfile", "pwiz.mzML"
        )
        copied = spectra_in(self.folder / "pwiz.mzML")
        self.report(f"msconvert: {len(copied)} spectra, the same", copied == ours)

    def matches(self) -> None:
        expected = sorted(
            (row["spectrum_id"], row["sequence"]) for row in self.accepted
        )
        run("idconvert", self.files["mzid"], "-o", self.folder / "pwiz")
        (copy,) = (self.folder / "pwiz").iterdir()
        for reader, file in ("pyteomics", self.files["mzid"]), ("idconvert", copy):
            found = accepted_in(file)
            self.report(
                f"{reader}: {len(found)} accepted, as in psms.tsv", found == expected
            )

    def comet(self, fasta: Path) -> None:
        theirs = search_with_comet(self.files["mzml"], fasta)
        ours = {
            (scan_number(row["spectrum_id"]), row["sequence"].replace("I", "L"))
            for row in self.accepted
        }
        shared = len(theirs & ours)
        self.report(
            f"Comet: {len(theirs)} accepted, of which {shared} are ours too",
            shared >= LEAST_AGREEMENT * len(theirs) and 2 * shared > len(ours),
        )

    def mokapot(self) -> None:
        accepted, learned = rescore_with_mokapot(self.files["pin"])
        self.report(
            f"mokapot: {accepted} accepted, beside our {len(self.accepted)}",
            learned and accepted >= LEAST_AGREEMENT * len(self.accepted),
        )


def check_run(program: Path, folder: Path, fasta: Path) -> bool:
    check = Check(program, folder)
    check.schemas()
    check.spectra()
    check.matches()
    check.comet(fasta)
    check.mokapot()
    return check.passed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the ionpilot to check")
    parser.add_argument(
        "--data",
        type=Path,
        default=os.environ.get("IONPILOT_DATA"),
        required="IONPILOT_DATA" not in os.environ,
        help="the folder of public data (default: $IONPILOT_DATA)",
    )
    arguments = parser.parse_args()
    program, data = arguments.program.resolve(), arguments.data
    obo_cache.use_remote = False
    warnings.simplefilter("ignore", FutureWarning)

    with tempfile.TemporaryDirectory() as scratch:
        real, simulated = Path(scratch, "hek293_a"), Path(scratch, "simulated")
        packed, human = data / "fasta/human.fasta.gz", Path(scratch, "human.fasta")
        human.write_bytes(gzip.decompress(packed.read_bytes()))
        run(
            program,
            "replay",
            data / "dda/hek293_a.mzML",
            "--fasta",
            packed,
            "--out",
            real,
        )
        run(program, "simulate", "--minutes", "1", "--out", simulated)
        passed = [
            check_run(program, real, human),
            check_run(program, simulated, simulated / "proteome.fasta"),
        ]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
