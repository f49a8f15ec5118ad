// Puts the report together.
"use strict";

/** The data with its tables unpacked, and what several parts derive from it. */
function preparedRun(data) {
  const run = { ...data };
  for (const table of ["peptides", "proteins", "crosslinks", "scans", "psms", "links", "requests"]) run[table] = unpacked(data[table]);
  const { summary, time_use: spent } = run;
  summary.alarms ??= [];
  run.isSearch = summary.run.name === "search" && !summary.run.adapter && !run.journal;
  run.searched = summary.search.searched > 0 || run.method?.databases.length > 0;
  run.hasTimes = run.psms.time_s.some((time) => time !== run.psms.time_s[0]);
  run.identifiedShare = run.scans.identified_in_all / summary.scans.ms2;
  const measured = indices(run.psms.mz.length).filter((i) => run.psms.measured[i]);
  run.precursorErrors = { time_s: picked(run.psms.time_s, measured), ppm: picked(run.psms.error_ppm, measured) };
  [run.medianErrorPpm] = quantiles(run.precursorErrors.ppm, 0.5);
  const total = spent && sum(timeUses.map(([use]) => sum(spent[use])));
  run.timeShares = spent && Object.fromEntries(timeUses.map(([use]) => [use, sum(spent[use]) / total]));
  return run;
}

function reportHeading(run) {
  const { summary, journal, window_s: window } = run;
  const { scans, identifications: found } = summary;
  const simulated = summary.run.adapter === "ionpilot simulate";
  const started = journal?.started_unix_s && new Date(1000 * journal.started_unix_s).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
  const name = run.isSearch ? summary.run.file.replaceAll(";", ", ") : summary.run.name;
  return [
    element("div.heading", element("h1", name.length > 120 ? `${name.slice(0, 120)}…` : name), simulated && element("span.badge", "Simulated")),
    note([summary.run.instrument, `method ${summary.method}`, run.method?.databases.join(", "), started].filter(Boolean).join(" · ")),
    runVerdict(run),
    window && note(`Single scans, matches and ions, and all that is drawn from them, are of ${minutes(window[0])} to ${minutes(window[1])} only.`),
    tiles([...(run.searched ? identificationTiles(found, found.fdr_threshold, run.scores ? `${percent(run.identifiedShare)} of MS2 scans` : undefined) : []),
           scanTile([scans.ms1, scans.ms2, scans.ms3], scans.lost),
           run.medianErrorPpm !== undefined && { label: "Mass error", value: signedPpm(run.medianErrorPpm), note: "median, of precursors" },
           latencyTile("Decision", summary.latency_us.decision) || latencyTile("Search", summary.latency_us.search)]),
  ];
}

function aboutRun(grid, { summary, method, journal }) {
  const { run, scheduler } = summary;
  const dropped = scheduler && `${whole(scheduler.superseded)} replaced by a newer survey scan, ${whole(scheduler.excluded)} excluded, ${whole(scheduler.expired)} expired`;
  card(grid, { wide: true }, facts([
    ["File", run.file], ["Adapter", run.adapter], ["Instrument", run.instrument], ["Ending", run.ending.replace("_", " ")],
    ["Method", `${summary.method}, in full in method.toml`], ["Strategies", summary.requests.total > 0 && method?.strategies.join(", ")],
    ["Scans wanted and not sent", summary.requests.total > 0 && dropped], ["Searched against", method?.databases.join(", ")],
    ["Journal", journal ? "read for this page" : "none"], ["Results by", `ionpilot ${summary.version}`],
    ["Page by", document.querySelector("meta[name=generator]").content],
  ]));
}

startPage("report", (main, data) => {
  const run = preparedRun(data);
  fill(main, reportHeading(run));
  const overview = section(main, "Overview");
  overviewPlots(overview, run, (time, mz) => ask(time, mz));
  if (run.files.length > 1) fileTable(overview, run);
  const ask = whyForm(section(main, "Why not?"), run);
  if (run.scores) identificationPlots(section(main, "Quality"), run);
  if (run.time_use || run.requests.kinds.length > 0) instrumentPlots(section(main, "Instrument time"), run);
  if (run.reporters.length > 0) reporterPlots(section(main, "Reporter ions"), run);
  if (run.totals.peptides > 0) {
    const proteins = run.totals.proteins > 0 && section(main, "Proteins");
    const peptideView = peptideTable(section(main, "Peptides"), run);
    if (proteins) proteinTable(proteins, run, peptideView);
  }
  if (run.totals.crosslinks > 0)
    matchTable(section(main, "Cross-links"), run, run.crosslinks, { title: "Cross-linked pairs", file: "crosslinks.tsv", total: run.totals.crosslinks });
  latencyPlots(section(main, "Latency"), run);
  aboutRun(section(main, "About"), run);
});
