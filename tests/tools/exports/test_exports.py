"""Checks `ionpilot export` against the schemas and vocabularies that OpenMS ships."""

import csv
import functools
import hashlib
import json
import os
import re
import shutil
import signal
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

OPENMS = Path("/usr/share/openms")
SCHEMAS = {"mzml": "mzML_idx_1_10.xsd", "mzid": "mzIdentML1.1.0.xsd"}
SOURCE = Path(__file__).parents[3]
SMALL = "--minutes", "0.2", "--set", "sample.generated_proteins=60"
HOSTILE = "<b>&\"é'"


@pytest.fixture(autouse=True, scope="module")
def own_cache(tmp_path_factory):
    os.environ["XDG_CACHE_HOME"] = str(tmp_path_factory.mktemp("cache"))


def ionpilot(*arguments, status=0):
    command = os.environ["IONPILOT"], *arguments
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == status, done.stderr
    return done.stderr


def refusal(folder, form, *more):
    file = folder / "refused"
    message = ionpilot(
        "export", folder, "--format", form, "--to", file, *more, status=2
    )
    assert not list(folder.glob("refused*"))
    return message


@functools.cache
def vocabulary():
    files = "psi-ms.obo", "unit.obo", "unimod.obo"
    text = "".join((OPENMS / "CV" / name).read_text("latin-1") for name in files)
    return dict(re.findall(r"^id: (\S+)\nname: (.*)$", text, re.MULTILINE))


def check_index(data):
    """Offsets and checksum, as the schema defines them."""
    head, _, tail = data.partition(b"<fileChecksum>")
    assert hashlib.sha1(head + b"<fileChecksum>").hexdigest() == tail[:40].decode()
    assert data.startswith(b"<indexList ", int(re.search(rb"Offset>(\d+)", data)[1]))
    starts = re.finditer(rb'<(?:spectrum|chromatogram) index="\d+" id="(.*?)"', data)
    listed = re.findall(rb'<offset idRef="(.*?)">(\d+)', data)
    assert listed == [(start[1], b"%d" % start.start()) for start in starts]


def export(folder, form, *more):
    """An XML format's root, once it is found valid, or else the text."""
    file = folder / f"export.{form}"
    ionpilot("export", folder, "--format", form, "--to", file, "--force", *more)
    if form not in SCHEMAS:
        return file.read_text("utf-8")
    schema = OPENMS / "SCHEMAS" / SCHEMAS[form]
    subprocess.run(
        ["xmllint", "--nonet", "--noout", "--schema", schema, file], check=True
    )
    if form == "mzml":
        check_index(file.read_bytes())
    root = ElementTree.parse(file).getroot()
    for element in root.iter():
        element.tag = element.tag.partition("}")[2]
        for accession, name in ("accession", "name"), ("unitAccession", "unitName"):
            if element.tag == "cvParam" and accession in element.attrib:
                assert vocabulary()[element.get(accession)] == element.get(name)
    return root


def params(element):
    found = (each for each in element.iter() if each.tag in ("cvParam", "userParam"))
    return {each.get("name"): each.get("value") for each in found}


def table(text):
    return list(csv.DictReader(text.splitlines(), delimiter="\t"))


def psms_of(folder):
    return table((folder / "psms.tsv").read_text("utf-8"))


def summary_of(folder):
    return json.loads((folder / "summary.json").read_text())


def simulated(factory, *options):
    folder = factory.mktemp("run")
    ionpilot("simulate", *SMALL, *options, "--out", folder)
    return folder


@pytest.fixture(scope="module")
def chimeric(tmp_path_factory):
    """With further ranks, two decoys for each target, and modifications of every kind."""
    settings = (
        "search.decoys_per_target=2",
        'search.variable_mods=["Oxidation@M", "Acetyl@N-term", "+12.345@C-term K"]',
    )
    return simulated(tmp_path_factory, *(f"--set={each}" for each in settings))


@pytest.fixture
def old_run(tmp_path):
    return Path(shutil.copytree(SOURCE / "tests/fixtures/format-1", tmp_path / "old"))


def test_mzid_has_every_row_of_the_tables(chimeric):
    root, rows = export(chimeric, "mzid"), psms_of(chimeric)
    by_id = {each.get("id"): each for each in root.iter()}
    items = [
        (result.get("spectrumID"), item)
        for result in root.iter("SpectrumIdentificationResult")
        for item in result.iter("SpectrumIdentificationItem")
    ]
    assert {"1", "2"} <= {row["rank"] for row in rows}
    for (spectrum, item), row in zip(items, rows, strict=True):
        assert (spectrum, item.get("rank")) == (row["spectrum_id"], row["rank"])
        assert float(params(item)["PSM-level q-value"]) == float(row["q_value"])
        letters = ["", *row["sequence"], ""]
        for each in by_id[item.get("peptide_ref")].iter("Modification"):
            ((name, value),) = params(each).items()
            letters[int(each.get("location"))] += f"[{value or name}]"
        parts = letters[0], "".join(letters[1:-1]), letters[-1]
        assert "-".join(filter(None, parts)) == row["peptide"]
        for reference in item.iter("PeptideEvidenceRef"):
            evidence = by_id[reference.get("peptideEvidence_ref")]
            assert (evidence.get("isDecoy") == "true") == (row["decoy"] == "1")
            if row["decoy"] == "0":
                protein = by_id[evidence.get("dBSequence_ref")].findtext("Seq")
                found = protein[
                    int(evidence.get("start")) - 1 : int(evidence.get("end"))
                ]
                assert found.replace("I", "L") == row["sequence"].replace("I", "L")

    counts = summary_of(chimeric)["identifications"]
    assert (
        sum(item.get("passThreshold") == "true" for _, item in items) == counts["psms"]
    )
    groups = params(root.find(".//ProteinDetectionList"))
    assert int(groups["count of identified proteins"]) == counts["proteins"] > 0
    assert root.findtext(".//SiteRegexp") == "(?<=[KR])(?![P])"
    sites = [each.get("residues") for each in root.iter("SearchModification")]
    assert sites == ["C", "M", ".", "K"]


def test_mzid_can_be_cut_at_a_q_value(chimeric):
    root = export(chimeric, "mzid", "--max-q-value", "0.001")
    within = sum(float(row["q_value"]) <= 0.001 for row in psms_of(chimeric))
    assert len(root.findall(".//SpectrumIdentificationItem")) == within


def test_pin_has_one_decoy_for_each_target_and_no_rows_that_compete(chimeric):
    rows, all_rows = table(export(chimeric, "pin")), psms_of(chimeric)
    kept = [row for row in all_rows if not row["proteins"].startswith("DECOY2_")]
    assert len(kept) < len(all_rows)
    for row, source in zip(rows, kept, strict=True):
        assert row["Label"] == {"0": "1", "1": "-1"}[source["decoy"]]
        assert f"scan={row['ScanNr']}" == source["spectrum_id"]
        assert float(row["xcorr"]) == float(source["xcorr"])
        assert (row["further"] == "0") == (source["rank"] == "1")
        assert re.sub(r"[nc]?\[.*?]", "", row["Peptide"]) == f"-.{source['sequence']}.-"
        assert row["Peptide"].startswith("-.n[42.0106]") == source[
            "peptide"
        ].startswith("[")
    assert len({(row["ScanNr"], row["ExpMass"]) for row in rows}) == len(rows)


def test_survey_scans_put_a_wrong_precursor_right(old_run, tmp_path):
    def ions(root):
        return [params(each) for each in root.iter("selectedIon")]

    def one_isotope_up(found):
        return f"{found[1]}{float(found[2]) + 1.00335 / int(found[4])}{found[3]}"

    right = ions(export(old_run, "mzml"))
    wrong = tmp_path / "wrong.mzML"
    stated = r'(selected ion m/z" value=")(.*?)(".*\n).*charge state" value="(\d)"/>'
    wrong.write_text(
        re.sub(stated, one_isotope_up, (old_run / "export.mzml").read_text())
    )
    corrected = ions(export(old_run, "mzml", "--spectra", wrong))
    pairs = [
        pair for pair in zip(corrected, right, strict=True) if "recorded m/z" in pair[0]
    ]
    assert len(pairs) >= 10
    for ion, truth in pairs:
        assert (
            ion["selected ion m/z"] == truth["selected ion m/z"] != ion["recorded m/z"]
        )
        assert ion["charge state"] == truth["charge state"]


def test_ms3_scans_name_their_parents_and_stay_out_of_mgf(tmp_path_factory):
    faims = "--set", 'acquisition.faims_voltage=["-45 V", "-65 V"]'
    folder = simulated(
        tmp_path_factory,
        "--method=tmt-sps",
        "--instrument=tribrid",
        "--set=sps.trigger=every-scan",
        *faims,
    )
    spectra = {each.get("id"): each for each in export(folder, "mzml").iter("spectrum")}
    third = [each for each in spectra.values() if each[1].get("value") == "3"]
    scans = summary_of(folder)["scans"]
    assert len(third) == scans["ms3"] > 0
    for spectrum in third:
        *notches, first = spectrum.iter("precursor")
        parent = spectra[notches[0].get("spectrumRef")]
        assert params(first) == params(parent.find(".//precursor")) | {"ms level": "1"}
        path = spectra[first.get("spectrumRef")], parent, spectrum
        assert len({params(each)["FAIMS compensation voltage"] for each in path}) == 1
    assert 0 < export(folder, "mgf").count("BEGIN IONS") <= scans["ms2"]


def test_dia_windows_get_no_precursor(tmp_path_factory):
    folder = simulated(tmp_path_factory, "--method=dia")
    assert "charge state" not in params(export(folder, "mzml"))


def test_users_text_stays_text_in_a_search_of_several_files(old_run, tmp_path):
    fasta, out = tmp_path / f"{HOSTILE}.fasta", tmp_path / "out"
    proteins = (old_run / "proteome.fasta").read_text()
    fasta.write_text(
        proteins.replace(">", f">{HOSTILE};").replace(" ", " <i>\t"), "utf-8"
    )
    spectra = export(old_run, "mgf").replace("TITLE=", f"TITLE={HOSTILE}\t")
    files = tmp_path / f"{HOSTILE} 1.mgf", tmp_path / "b.mgf"
    for file in files:
        file.write_text(spectra, "utf-8")
    ionpilot("search", *files, "--fasta", fasta, "--out", out)
    given = [f"--spectra={file}" for file in files]

    assert "--spectra" in refusal(out, "mzml")
    assert "once for each" in refusal(out, "mzml", *given)
    mzml = export(out, "mzml", given[0])
    titles = {
        each.get("id"): params(each)["spectrum title"] for each in mzml.iter("spectrum")
    }
    assert titles["index=0"].startswith(f"{HOSTILE} scan=")
    mzid = export(out, "mzid", *given)
    for result in mzid.iter("SpectrumIdentificationResult"):
        assert titles[result.get("spectrumID")] == params(result)["spectrum title"]
    protein = mzid.find(".//DBSequence[@length]")
    assert protein.get("accession").startswith(f"{HOSTILE};SIM")
    assert params(protein)["protein description"].startswith("<i> Generated")
    assert (
        mzid.find(".//SpectraData").get("location") == "%3Cb%3E%26%22%C3%A9%27%201.mgf"
    )
    assert f"TITLE=b.mgf {HOSTILE} scan=" in export(out, "mgf", *given)
    rows = table(export(out, "pin"))
    for column in "SpecId", "ScanNr":
        assert len({row[column] for row in rows}) == len(psms_of(out))
    assert all(f"{HOSTILE};SIM" in row["Proteins"] for row in rows)

    moved = fasta.rename(tmp_path / "moved.fasta")
    assert export(out, "mzid").find(".//Seq") is None
    assert export(out, "mzid", "--fasta", moved).find(".//Seq") is not None
    moved.write_text(">another\nPEPTIDEK\n")
    options = "--format=mzid", "--force", "--to", out / "x", "--fasta", moved
    assert "the FASTA lacks" in ionpilot("export", out, *options)


def test_files_that_share_a_name_are_not_confused(old_run, tmp_path):
    twin, out = shutil.copytree(old_run, tmp_path / "twin"), tmp_path / "out"
    journals = old_run / "run.journal", twin / "run.journal"
    ionpilot("search", *journals, "--fasta", old_run / "proteome.fasta", "--out", out)
    assert "are named run.journal" in refusal(out, "mzid")
    spectra = export(out, "mgf", *(f"--spectra={each}" for each in journals))
    titles = re.findall("TITLE=.*", spectra)
    assert len(set(titles)) == len(titles) > 2


def test_a_peptide_is_placed_where_the_enzyme_cuts_it_out(old_run, tmp_path):
    ionpilot("recover", old_run)
    peptide = max(psms_of(old_run), key=lambda row: float(row["score"]))["sequence"]
    fasta, out = tmp_path / "twice.fasta", tmp_path / "out"
    fasta.write_text(f">twice\nGGGGA{peptide}GGGGR{peptide}\n")
    ionpilot("search", old_run / "run.journal", "--fasta", fasta, "--out", out)
    places = export(out, "mzid").iterfind(".//PeptideEvidence[@start]")
    assert (str(len(peptide) + 11), "R") in {
        (e.get("start"), e.get("pre")) for e in places
    }


def test_a_modification_given_as_a_mass_gets_no_name(tmp_path_factory):
    folder = simulated(tmp_path_factory, '--set=search.fixed_mods=["+57.0215@C"]')
    found = export(folder, "mzid").findall(".//Modification[@residues='C']")
    assert {tuple(params(each).items()) for each in found} == {
        (("unknown modification", "+57.0215"),)
    }


def test_a_linked_match_gives_its_scan_the_precursor(old_run):
    ionpilot("recover", old_run)
    row = psms_of(old_run)[0]
    header = ["file", "spectrum_id", "rt_s", "charge", "precursor_mz", "q_value"]
    cells = row["file"], row["spectrum_id"], row["rt_s"], "5", "612.34567", "0"
    (old_run / "psms.tsv").write_text("file\tspectrum_id\n")
    (old_run / "crosslinks.tsv").write_text(
        "\t".join(header) + "\n" + "\t".join(cells) + "\n"
    )
    assert re.findall(r"PEPMASS=(.*)\nCHARGE=5\+", export(old_run, "mgf")) == [
        "612.34567"
    ]


def test_an_interrupted_export_leaves_nothing(old_run, tmp_path):
    ionpilot("recover", old_run)
    (old_run / "psms.tsv").unlink()
    os.mkfifo(old_run / "psms.tsv")
    options = "--format=pin", "--to", tmp_path / "cut.pin"
    with (
        subprocess.Popen(
            [os.environ["IONPILOT"], "export", old_run, *options]
        ) as child,
        open(old_run / "psms.tsv", "w"),
    ):
        assert list(tmp_path.glob("cut*"))
        child.terminate()
        assert child.wait() == -signal.SIGTERM
    assert not list(tmp_path.glob("cut*"))


def test_repeated_ids_are_told_apart(old_run, tmp_path):
    file, out = tmp_path / "same.mgf", tmp_path / "out"
    file.write_text(re.sub("TITLE=.*", "TITLE=scan=1", export(old_run, "mgf")))
    ionpilot("replay", file, "--fasta", old_run / "proteome.fasta", "--out", out)
    spectra = {
        each.get("id"): params(each) for each in export(out, "mzml").iter("spectrum")
    }
    results = list(export(out, "mzid").iter("SpectrumIdentificationResult"))
    assert len(results) == len(psms_of(out)) > 1
    for result in results:
        time_s = float(spectra[result.get("spectrumID")]["scan start time"])
        assert time_s == pytest.approx(
            float(params(result)["scan start time"]), abs=1e-3
        )


def test_a_search_of_a_library_alone_says_so(old_run, tmp_path):
    ionpilot("recover", old_run)
    export(old_run, "library", "--max-q-value=0.01")
    library, out = old_run / "export.library", tmp_path / "out"
    ionpilot("search", old_run / "run.journal", "--library", library, "--out", out)
    root = export(out, "mzid")
    assert "spectral library search" in params(root.find(".//SearchType"))
    assert root.find(".//Enzyme") is None


def test_a_journal_gives_the_spectra_that_it_has(old_run):
    assert len(export(old_run, "mzml").findall(".//spectrum")) == 20
    assert "ionpilot recover" in refusal(old_run, "mzid")
    journal = old_run / "run.journal"
    whole = journal.read_bytes()
    journal.write_bytes(whole[: len(whole) // 2])
    assert 0 < len(export(old_run, "mzml").findall(".//spectrum")) < 20
    journal.write_bytes(b"")
    assert "run.journal" in refusal(old_run, "mzml")


def test_what_cannot_be_made_is_refused_with_its_cure(old_run, tmp_path):
    out = tmp_path / "out"
    ionpilot("replay", old_run / "run.journal", "--out", out)
    assert "ionpilot search" in refusal(out, "pin")
    assert "leave out --max-q-value" in refusal(out, "mgf", "--max-q-value=0.01")
    (out / "psms.tsv").write_text("file\tspectrum_id\n")
    assert "nothing to rescore" in refusal(out, "pin")
    over_journal = "--format=mzml", "--force", "--to", out / "run.journal"
    assert "what the export reads" in ionpilot("export", out, *over_journal, status=2)
    over_fasta = "--format=mzML", "--force", "--to", old_run / "proteome.fasta"
    assert "what the export reads" in ionpilot("export", old_run, *over_fasta, status=2)


def test_every_modification_has_unimods_accession():
    code = (SOURCE / "realtime/chemistry/modification.cpp").read_text()
    entries = re.findall(r'\{"([^"]+)", (\d+), ', code)
    known = [(name, vocabulary().get(f"UNIMOD:{number}")) for name, number in entries]
    assert len(known) > 50
    assert [pair for pair in known if pair[1] not in (pair[0], None)] == []
