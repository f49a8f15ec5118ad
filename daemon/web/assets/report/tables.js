// Proteins, peptides and cross-links. A row is a place in the columns of its table.
"use strict";

const textColumn = (label, values, style) => ({ label, value: (row) => values[row], style });
const numberColumn = (label, values, format = whole) => ({ label, value: (row) => values[row], format });
const qValueText = (q) => (q < 1e-5 ? "<1e-5" : brief(q));

function cutNote(shown, total, file) {
  return shown < total ? `These are the best ${whole(shown)} of ${whole(total)}; ${file} has them all.` : "";
}

/** A table of matches, with the spectrum of the chosen one above it. */
function matchTable(grid, run, matches, { title, file, total, columns = [], alsoSearched }) {
  const view = new SpectrumView(grid, { title: "Best spectrum", wide: true, height: 260 });
  const drawn = Object.keys(matches.spectra).map(Number);
  const whyNone = run.files.length > 0 ? "This one is not among the spectra on this page" : "This page has no spectra";
  const show = (row) => {
    const match = Object.fromEntries(["peptide", "proteins", "time_s", "mz", "charge", "score", "q_value"].map((key) => [key, matches[key][row]]));
    view.show({ ...match, spectrum: matches.spectra[row] }, whyNone);
  };
  const spectra = run.files.length === 0 ? "There is no journal, so spectra need `ionpilot report DIR --spectra FILE`."
    : drawn.length < matches.mz.length ? `The page holds the spectra of the ${whole(drawn.length)} that are marked ●${run.thrifty ? "; `ionpilot report` adds as many as fit" : ""}.` : "";
  const table = new Table(grid, {
    title, wide: true, rows: indices(matches.mz.length), pageSize: 10, search: "Search sequence or protein",
    note: `Choose a row to see its spectrum. ${spectra} ${cutNote(matches.mz.length, total, file)}`,
    alsoSearched: (row) => `${matches.peptide[row].replace(/\[.*?\]/g, "")} ${alsoSearched?.(row) ?? ""}`,
    onPick: (row) => {
      show(row);
      view.card.scrollIntoView({ block: "nearest" });
    },
    columns: [textColumn("Peptide", matches.peptide, "sequence"), textColumn("Proteins", matches.proteins),
              { label: "Spectrum", value: (row) => (row in matches.spectra ? "●" : null) },
              numberColumn("m/z", matches.mz, fixed(4)), numberColumn("Charge", matches.charge),
              numberColumn("Time (min)", inMinutes(matches.time_s), fixed(2)), ...columns,
              numberColumn("Score", matches.score, fixed(1)), numberColumn("q-value", matches.q_value, qValueText)],
  });
  show(drawn[0] ?? 0);
  return { table, show, card: view.card };
}

function peptideTable(grid, run) {
  const { peptides, proteins } = run;
  const descriptions = new Map(proteins.group.map((group, row) => [group, proteins.description[row]]));
  return matchTable(grid, run, peptides, {
    title: "Peptides", file: "peptides.tsv", total: run.totals.peptides,
    columns: [...(peptides.file ? [textColumn("Best in", picked(peptides.file_names, peptides.file))] : []), numberColumn("PSMs", peptides.psms)],
    alsoSearched: (row) => `group:${peptides.group[row]}: ${descriptions.get(peptides.group[row]) ?? ""}`,
  });
}

function proteinTable(grid, { proteins, peptides, totals }, peptideView) {
  new Table(grid, {
    title: "Protein groups", wide: true, rows: indices(proteins.group.length), pageSize: 10, search: "Search accession or name",
    note: `Choose a row to list the peptides assigned to it. ${cutNote(proteins.group.length, totals.proteins, "proteins.tsv")}`,
    onPick: (row) => {
      const own = indices(peptides.group.length).filter((peptide) => peptides.group[peptide] === proteins.group[row]);
      if (own.length === 0) return;
      peptideView.table.search(`group:${proteins.group[row]}:`);
      peptideView.show(own.find((peptide) => peptide in peptides.spectra) ?? own[0]);
      peptideView.card.scrollIntoView();
    },
    columns: [textColumn("Proteins", proteins.accessions), textColumn("Description", proteins.description),
              numberColumn("Peptides", proteins.peptides), numberColumn("Unique", proteins.unique_peptides), numberColumn("PSMs", proteins.psms),
              numberColumn("Score", proteins.score, fixed(1)), numberColumn("q-value", proteins.q_value, qValueText)],
  });
}

function fileTable(grid, { files }) {
  const count = (label, key) => ({ label, value: (file) => file[key], format: whole });
  new Table(grid, {
    title: "Files", wide: true, rows: files, note: files.some((file) => !file.chromatogram) && "The later files have no chromatogram above.",
    columns: [{ label: "File", value: (file) => file.name }, count("MS1 scans", "ms1"), count("MS2 scans", "ms2"), count("PSMs", "psms")],
  });
}
