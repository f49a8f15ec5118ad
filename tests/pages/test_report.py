import json
import shutil
import statistics

import pytest
from browser import MARKUP, PHONE
from conftest import ROOT, Lab, eventually
from samples import BRIEFLY, acquire, rows, write_fasta
from selenium.webdriver import ActionChains


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("simulated"))
    fasta = write_fasta(lab.folder / "proteins.fasta")
    lab.ionpilot(
        "simulate", *BRIEFLY, "--fasta", fasta, "--out", lab.folder / "run"
    ).output()
    return lab.folder / "run"


@pytest.fixture
def copied(simulated, tmp_path):
    return shutil.copytree(simulated, tmp_path / "run")


def ask(browser, mz, time_s):
    """The headline, and the rest of the answer."""
    browser.run(
        """const form = document.forms[0];
           [form.mz.value, form.minutes.value] = arguments;
           form.querySelector("button").click()""",
        *(mz, time_s / 60),
    )
    headline, *rest = browser.texts(".answer .verdict :is(h3, li)")
    return headline, " ".join(rest)


def column(browser, section, place):
    return browser.texts(f"#{section} + .grid td:nth-child({place})")


def test_a_sound_run_has_its_counts_and_every_plot(browser, simulated):
    browser.open(simulated / "report.html")
    found = json.loads((simulated / "summary.json").read_text())["identifications"]
    assert browser.texts("main > .verdict h3") == ["This run went well"]
    assert browser.tiles()["Peptides"] == f"{found['peptides']:,}"
    assert browser.texts("#peptides + .grid .pager span") == [
        f"1 to 10 of {found['peptides']:,}"
    ]
    plots = {
        *("Ion chromatogram", "Precursors", "Identified so far"),
        *("Precursor mass error", "Target and decoy scores", "Best spectrum"),
        *("How the time was spent", "Search time of the accepted matches"),
    }
    eventually(lambda: plots <= set(browser.drawn_plots()))
    browser.resize(PHONE)
    assert browser.fits_its_width()


def test_markup_in_a_protein_name_is_shown_as_text(browser, simulated):
    browser.open(simulated / "report.html")
    assert column(browser, "proteins", 1)[0].startswith("P")
    assert "<img/src=x/onerror=alert(1)><b>" in column(browser, "proteins", 1)[0]
    assert set(column(browser, "proteins", 2)) == {f"name {MARKUP}"}
    assert not browser.find_all("img, td b")


def test_tables_are_searched_and_sorted_and_lead_to_spectra(browser, simulated):
    browser.open(simulated / "report.html")
    wanted = rows(simulated / "peptides.tsv")[20]
    browser.find("#peptides + .grid input").send_keys(wanted["sequence"].lower())
    place = column(browser, "peptides", 1).index(wanted["peptide"])
    browser.click("#peptides + .grid tbody tr", place)
    assert browser.texts(".ladder") == [wanted["sequence"]]
    assert len(browser.find_all(".ladder .suffix")) >= 4

    browser.click("#proteins + .grid th button", 2)
    counts = [int(cell) for cell in column(browser, "proteins", 3)]
    accepted = [row for row in rows(simulated / "proteins.tsv") if row["decoy"] == "0"]
    assert counts == sorted((int(r["peptides"]) for r in accepted), reverse=True)[:10]

    protein = column(browser, "proteins", 1)[0]
    browser.click("#proteins + .grid tbody tr")
    assert all(protein in cell for cell in column(browser, "peptides", 2))


def test_the_map_zooms_and_a_click_on_it_asks_why(browser, simulated):
    browser.open(simulated / "report.html")
    plot = browser.find("canvas[aria-label=Precursors]")
    browser.run("arguments[0].scrollIntoView()", plot)
    ActionChains(browser.driver).drag_and_drop_by_offset(plot, 200, 60).perform()
    assert browser.texts(".reset") == ["Zoom out"]
    plot.click()
    assert browser.texts(".answer h3")[0].startswith("It ")


def test_each_reason_for_passing_an_ion_over_is_told(lab, browser):
    def ions_at(time_s):
        always = [(500.26, 2, 9e6), (620.31, 1, 8e6), (700.35, 2, 2e4)]
        always += [(1300.6, 2, 7e6), (760.38, 2, 6e6)]
        crowd = [(800.4 + 10 * i, 2, 5e6 - 1e5 * i) for i in range(12)]
        return always + (crowd if time_s >= 10 else [])

    daemon = lab.serve(
        *("--once", "--set", "dda.top_n=2", "--set", "dda.min_intensity=100000"),
        *("--set", "dda.range=[400, 1200]"),
    )
    acquire(daemon.link, MARKUP, ions_at, 20, lambda r: 760 < r.precursor_mz < 761)
    daemon.output()
    requests = {
        round(float(row["mono_mz"])): row
        for row in rows(lab.folder / "runs/requests.tsv")
        if row["kind"] == "ms2"
    }
    browser.open(lab.folder / "runs/report.html")
    assert browser.texts("h1") == [MARKUP]
    refused_s = float(requests[760]["time_s"])
    crowded_s = float(requests[800]["time_s"])
    for mz, time_s, headline, detail in [
        (500.26, 0, "It was fragmented", f"Request {requests[500]['request_id']} "),
        (500.26, 8, "dynamically excluded", f"request {requests[500]['request_id']} "),
        (500.7614, 8, "isotope of another ion", "isotope 1 of 500.26"),
        (620.31, 8, "charge was not wanted", "It was 1+"),
        (700.35, 8, "too weak", "100,000"),
        (1300.6, 8, "outside the m/z range", "400 to 1200"),
        (760.38, refused_s, "but refused", "the instrument refused it"),
        (760.38, 0, "turn never came", "the instrument refused it"),
        (760.38, 8, "dynamically excluded", "although the instrument refused it"),
        (910.4, 5, "not seen", "nearest sighting is at 0.17 min"),
        (910.4, crowded_s, "outranked", "stronger ions passed"),
        (799.9, crowded_s, "another scan's window", "799.70 to 801.10"),
        (500.26, 600, "No survey scan", "none within 30 s"),
    ]:
        answer = ask(browser, mz, time_s)
        assert headline in answer[0] and detail in answer[1], (mz, time_s, answer)
        assert "Do not rely" not in answer[1]


def test_an_ion_identified_in_the_window_of_another_is_said_to_be(browser, simulated):
    browser.open(simulated / "report.html")
    aims = [float(row["mono_mz"] or 0) for row in rows(simulated / "requests.tsv")]
    further = (
        row
        for row in rows(simulated / "psms.tsv")
        if all(abs(aim - float(row["precursor_mz"])) > 0.05 for aim in aims)
    )
    best = max(further, key=lambda row: float(row["score"]))
    headline, rest = ask(browser, float(best["precursor_mz"]), float(best["rt_s"]))
    assert headline == "It was fragmented and identified"
    assert f"identified it as {best['peptide']}," in rest


def test_a_sputtering_spray_is_noticed(lab, browser):
    def verdict_of(name, *options):
        out = lab.folder / name
        lab.ionpilot(
            "simulate",
            "--minutes",
            "2",
            "--set",
            "sample.generated_proteins=60",
            *options,
            "--out",
            out,
        ).output()
        browser.open(out / "report.html")
        return browser.texts("main > .verdict")[0]

    assert "check the spray" in verdict_of(
        "a", "--set=injection.drop_outs_per_hour=600"
    )
    assert "check the spray" not in verdict_of(
        "b", "--set=injection.drop_outs_per_hour=0"
    )


def test_a_precursor_that_was_not_measured_has_no_error(lab, browser):
    out = lab.folder / "run"
    options = "--method=dia", "--set=injection.mass_offset=7 ppm", "--out", out
    fasta = write_fasta(lab.folder / "proteins.fasta")
    lab.ionpilot("simulate", *BRIEFLY, "--fasta", fasta, *options).output()
    psms = rows(out / "psms.tsv")
    errors = [
        r["error_ppm"]
        for r in psms
        if r["decoy"] == "0" and float(r["q_value"]) <= 0.01
    ]
    assert "" in errors
    browser.open(out / "report.html")
    shown = browser.run(
        "return unpackedData().then((data) => preparedRun(data).precursorErrors.ppm)"
    )
    measured = [float(error) for error in errors if error]
    assert shown == pytest.approx(measured, abs=0.051)
    assert (
        browser.tiles()["Mass error"][1:]
        == f"{abs(statistics.median_low(shown)):.1f} ppm"
    )


def test_a_page_of_one_stretch_says_what_it_leaves_out(lab, browser, copied):
    lab.ionpilot("report", copied, "--around", "1.2").output()
    slip = lab.ionpilot("report", copied, "--around", "12")
    slip.output(status=2)
    assert slip.logged("give --around between ") == "0.0 and 0.5"
    browser.open(copied / "report.html")
    assert ask(browser, 600, 5)[0] == "This page cannot tell"
    assert ask(browser, 600, 20)[0].startswith("It ")


def test_damage_to_the_journal_is_admitted(lab, browser, copied):
    journal = bytearray((copied / "run.journal").read_bytes())
    middle = len(journal) // 2
    journal[middle : middle + 50_000] = bytes(50_000)
    (copied / "run.journal").write_bytes(journal)
    lab.ionpilot("report", copied).output()
    browser.open(copied / "report.html")
    assert "The journal has gaps" in browser.texts("main > .verdict")[0]
    assert "Do not rely" in ask(browser, 600, 28)[1]
    assert "Do not rely" not in ask(browser, 600, 2)[1]


def test_without_a_journal_the_tables_remain(lab, browser, copied):
    (copied / "run.journal").unlink()
    lab.ionpilot("report", copied).output()
    browser.open(copied / "report.html")
    assert len(column(browser, "peptides", 1)) == 10
    assert "This page cannot tell" in browser.texts("#why-not + .grid")[0]


def test_a_search_of_several_files_lists_each(lab, browser, simulated):
    files = [shutil.copy(simulated / "run.journal", lab.folder / n) for n in "ab"]
    fasta = simulated.parent / "proteins.fasta"
    out = lab.folder / "search"
    lab.ionpilot("search", *files, "--fasta", fasta, "--out", out).output()
    browser.open(out / "report.html")
    assert column(browser, "overview", 1) == ["a", "b"]
    best = rows(out / "peptides.tsv")[:10]
    assert column(browser, "peptides", 7) == [row["file"] for row in best]
    assert browser.find_all(".ladder .suffix")


def test_the_folder_of_an_earlier_release_gets_a_page(lab, browser):
    folder = shutil.copytree(ROOT / "tests/fixtures/format-1", lab.folder / "run")
    lab.ionpilot("report", folder).output()
    browser.open(folder / "report.html")
    eventually(lambda: "Ion chromatogram" in browser.drawn_plots())
    assert "psms.tsv is not in the folder" in browser.texts("main > .verdict")[0]


@pytest.mark.parametrize(
    ("options", "shown"),
    [
        ("--method dia", "Peptides"),
        (
            "--method tmt-sps --instrument tribrid --set sample.tag=tmtpro18",
            "Reporter ions",
        ),
        ("--method crosslink-dss --set sample.linker=dss", "Cross-links"),
    ],
)
def test_other_kinds_of_run_get_their_sections(lab, browser, options, shown):
    fasta = write_fasta(lab.folder / "proteins.fasta")
    out = lab.folder / "run"
    lab.ionpilot(
        "simulate", *BRIEFLY, *options.split(), "--fasta", fasta, "--out", out
    ).output()
    browser.open(out / "report.html")
    assert shown in browser.texts("h2")
    assert browser.find_all(".ladder .suffix")
    spent_s = browser.run(
        """return unpackedData().then(({time_use}) =>
             sum(Object.values(time_use).filter(Array.isArray).flat()))"""
    )
    assert spent_s == pytest.approx(30, abs=0.5), "each moment is counted once"


def test_a_comparison_leads_to_its_runs(lab, browser):
    fasta = write_fasta(lab.folder / "proteins.fasta")
    out = lab.folder / "compared"
    lab.ionpilot(
        *("compare", *BRIEFLY, "--fasta", fasta, "--seeds", "1", "--replicates", "1"),
        *("--set", "exclusion.duration=0s", "--set", "exclusion.duration=30s"),
        *("--out", out),
    ).output()
    browser.open(out / "comparison.html")
    assert "duration=30s finds the most" in browser.texts(".verdict h3")[0]
    best = rows(out / "comparison.tsv")[1]["true_peptides"]
    assert best in column(browser, "means", 3)

    browser.home = out.as_uri()
    browser.click("#runs + .grid tbody tr")
    eventually(lambda: browser.texts("h1") == ["simulated-1-1"])
