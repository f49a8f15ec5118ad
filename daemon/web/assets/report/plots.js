// The report's plots. Each function fills one section.
"use strict";

const timeUses = [["ms1", "MS1", "green"], ["identified", "MS2, identified", "blue"], ["ms2", "MS2, other", "orange"],
                  ["ms3", "MS3", "purple"], ["unrequested", "Unrequested", "teal"], ["idle", "Idle", "grey"]];

function overviewPlots(grid, run, onPickPrecursor) {
  const { scans, psms, crosslinks, summary } = run;
  const traced = run.files.filter((file) => file.chromatogram && file.ms1 > 0);
  if (traced.length > 0) new Plot(grid, { ...chromatogramPlot(traced, summary.alarms), wide: true });

  const others = indices(scans.mz.length).filter((i) => !scans.identified[i] && scans.mz[i] > 0);
  const map = precursorMap({ x: inMinutes(picked(scans.time_s, others)), y: picked(scans.mz, others) },
                           { x: inMinutes(psms.time_s), y: psms.mz, describe: (i) => run.peptides.peptide[psms.peptide[i]] }, run.searched);
  if (crosslinks.mz.length > 0)
    map.series.push({ kind: "points", name: "Cross-linked", colour: "green", x: inMinutes(crosslinks.time_s), y: crosslinks.mz, describe: (i) => crosslinks.peptide[i] });
  if (run.files.length === 0 && !run.searched)
    map.series[0] = { ...map.series[0], name: "Requested", x: inMinutes(run.requests.time_s), y: run.requests.mz };
  const notes = [sampleNote(scans.one_in, "MS2 scans"), sampleNote(psms.one_in, "PSMs"), "Drag to zoom.",
                 run.audit && "Click anywhere to ask what happened there."];
  new Plot(grid, {
    ...map, wide: true, height: 340, note: notes.filter(Boolean).join(" "),
    onPick: (x, y, near) => onPickPrecursor(...(near ? [near.series.x[near.index], near.series.y[near.index]] : [x, y])),
  });
}

function scorePlot(title, note, { low, step, targets, decoys, least_accepted: least }, threshold) {
  const bars = (name, colour, y) => ({ kind: "bars", name, colour, opacity: 0.7, y, x: y.map((_, i) => low + i * step), x2: y.map((_, i) => low + (i + 1) * step) });
  return {
    title, note, x: { label: "Score" }, y: { label: "PSMs", whole: true },
    series: [bars("Targets", "blue", targets), bars("Decoys", "orange", decoys)],
    marks: least === undefined ? [] : [{ x: least, label: `${percent(threshold)} FDR` }],
  };
}

/** Bars of how often each whole number comes. */
function tallyPlot(title, label, counts, values) {
  const [low, high] = extent(values);
  const bars = values.length > 0 ? [histogram(values, { bins: Math.min(200, high - low + 1), range: [low - 0.5, high + 0.5] })] : [];
  return { title, height: 160, x: { label, whole: true, spacing: 40, exact: (left) => left + 0.5 }, y: { label: counts, whole: true }, series: bars };
}

function identificationPlots(grid, run) {
  const { psms, progress, scores } = run;
  const threshold = run.summary.identifications.fdr_threshold;
  const overTime = ({ x, y }) => ({ x: inMinutes(x), y });
  const sampled = sampleNote(psms.one_in, "PSMs");
  new Plot(grid, scorePlot("Target and decoy scores", "The best match of each spectrum.", scores, threshold));
  if (run.further_scores)
    new Plot(grid, scorePlot("Scores of further peptides", "Ranks 2 and up, which have a threshold of their own.", run.further_scores, threshold));
  new Plot(grid, {
    title: "PSMs by threshold", x: { label: "q-value", min: 0, format: percent }, y: { label: "Target PSMs", min: 0, whole: true },
    series: [{ kind: "area", ...run.by_q_value }], marks: [{ x: threshold, label: "accepted" }],
  });
  if (psms.mz.length === 0) return;
  if (run.hasTimes) {
    new Plot(grid, progressPlot(overTime(progress.peptides), overTime(progress.proteins)));
    const counts = histogram(inMinutes(psms.time_s), { bins: 60 });
    const perMinute = psms.one_in / (counts.x2[0] - counts.x[0]);
    new Plot(grid, { title: "Rate of identification", x: timeAxis, y: { label: "PSMs a minute" }, marks: alarmMarks(run.summary.alarms),
                     series: [{ ...counts, y: counts.y.map((count) => count * perMinute) }] });
  }
  const fragmentErrors = { time_s: psms.time_s, ppm: psms.fragment_error_ppm };
  for (const [title, errors] of [["Precursor mass error", run.precursorErrors], ["Fragment mass error", fragmentErrors]]) {
    new Plot(grid, run.hasTimes
      ? { ...massErrorPlot(title, errors.time_s, errors.ppm), note: `Before calibration. ${sampled}` }
      : { title, x: { label: "Error (ppm)" }, y: { label: "PSMs" }, series: [histogram(errors.ppm)] });
  }
  const small = add(grid, "div.grid.three.wide");
  const lengthOf = (peptide) => peptide.replace(/\[.*?\]|-/g, "").length;
  new Plot(small, { ...tallyPlot("Charge", "Charge", "PSMs", psms.charge), note: sampled });
  new Plot(small, { ...tallyPlot("Missed cleavages", "Sites", "PSMs", psms.missed_cleavages), note: sampled });
  new Plot(small, tallyPlot("Peptide length", "Residues", "Peptides", run.peptides.peptide.map(lengthOf)));
}

function timeUsePlot(run) {
  const { from_s: from, step_s: step, longest_scan_s: longest, ...spent } = run.time_use;
  const parts = indices(spent.ms1.length);
  const totals = parts.map((part) => sum(timeUses.map(([use]) => spent[use][part])) || 1);
  let base = parts.map(() => 0);
  const series = timeUses.filter(([use]) => run.timeShares[use] > 0).map(([use, name, colour]) => {
    const bars = { kind: "bars", name: `${run.searched || use !== "ms2" ? name : "MS2"} ${percent(run.timeShares[use])}`, colour, base,
                   x: parts.map((part) => (from + part * step) / 60), x2: parts.map((part) => (from + (part + 1) * step) / 60),
                   y: parts.map((part) => base[part] + (100 * spent[use][part]) / totals[part]) };
    base = bars.y;
    return bars;
  });
  return { title: "How the time was spent", wide: true, x: timeAxis, y: { label: "Share (%)", min: 0, max: 100 }, series,
           note: `A scan lasts until the next one starts, in either analyser. What is beyond ${longest} s counts as idle.` };
}

function instrumentPlots(grid, run) {
  const { scans, requests } = run;
  if (run.time_use) new Plot(grid, timeUsePlot(run));
  const fills = scans.fill_ms.filter((ms) => ms > 0);
  if (fills.length > 0) new Plot(grid, { ...tallyPlot("MS2 fill time", "Fill time (ms)", "Scans", fills), height: 200, note: sampleNote(scans.one_in, "scans") });
  if (requests.kinds.length === 0) return;
  const text = (label, key) => ({ label, value: (kind) => kind[key].replace("_", " ") });
  new Table(grid, {
    title: "Requests", rows: [...requests.kinds].sort((a, b) => b.count - a.count), pageSize: 7,
    note: requests.kinds.some((kind) => kind.outcome === "logged") && "A recording cannot execute requests, so they were only logged.",
    columns: [{ label: "Scan", value: (kind) => kind.level.toUpperCase() }, text("Reason", "reason"), text("Outcome", "outcome"),
              { label: "Count", value: (kind) => kind.count, format: whole }],
  });
}

function reporterPlots(grid, { reporters, totals }) {
  const bars = (title, label, value) => new Plot(grid, {
    title, wide: reporters.length > 11, y: { label }, note: `Over ${counted(totals.reporter_scans, "scan")}.`,
    x: { label: "Channel", whole: true, spacing: 44, format: (at) => reporters[Math.round(at)]?.channel ?? "" },
    series: [{ kind: "bars", x: reporters.map((_, i) => i - 0.4), x2: reporters.map((_, i) => i + 0.4), y: reporters.map(value) }],
  });
  bars("Summed intensity", "Intensity", (reporter) => reporter.intensity);
  bars("Scans that show the channel", "Share (%)", (reporter) => (100 * reporter.scans) / totals.reporter_scans);
}

function latencyPlots(grid, { summary, psms, hasTimes }) {
  const stagesOf = (level) => Object.entries(summary.stages_us?.[level] ?? {}).map(([stage, latency]) => ({ name: `${level.toUpperCase()} ${stage}`, ...latency }));
  const rows = [{ name: "Decision", ...summary.latency_us.decision }, { name: "Search", ...summary.latency_us.search }, ...stagesOf("ms1"), ...stagesOf("ms2")];
  const quantile = (label, key) => ({ label, value: (row) => row[key], format: microseconds });
  new Table(grid, {
    title: "Over the whole run", rows: rows.filter((row) => row.count > 0), pageSize: 7,
    columns: [{ label: "Stage", value: (row) => row.name }, quantile("p50", "p50"), quantile("p99", "p99"), quantile("p99.9", "p999"), quantile("Longest", "max")],
  });
  if (!hasTimes || psms.mz.length === 0) return;
  const x = inMinutes(psms.time_s);
  new Plot(grid, {
    title: "Search time of the accepted matches", x: timeAxis, y: latencyAxis, height: 260,
    series: [{ kind: "points", colour: "grey", opacity: 0.3, x, y: psms.search_us }, { ...trend(x, psms.search_us), name: "p50", colour: "blue" },
             { ...trend(x, psms.search_us, 0.99), name: "p99", colour: "orange" }],
  });
}
