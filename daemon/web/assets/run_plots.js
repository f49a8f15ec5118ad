// What the monitor and the report both show. Each function gives a Plot's options.
"use strict";

const timeAxis = { label: "Time (min)", exact: fixed(2) };
const latencyAxis = { log: true, format: microseconds };
const sampleNote = (oneIn, what) => (oneIn > 1 ? `1 in ${oneIn} ${what} is drawn.` : "");
const signedPpm = (ppm) => `${ppm < 0 ? "−" : "+"}${Math.abs(ppm).toFixed(1)} ppm`;
const sentence = (text) => text[0].toUpperCase() + text.slice(1) + (text.endsWith(".") ? "" : ".");
const alarmMarks = (alarms) => alarms.map((alarm) => ({ x: alarm.time_s / 60, label: alarm.kind.replace("_", " ") }));

/** Each file is {name, chromatogram}. */
function chromatogramPlot(files, alarms) {
  const traces = files.map((file) => ({ name: file.name, ...unpacked(file.chromatogram) }));
  const line = (trace, column, rest) => ({ x: inMinutes(trace.time_s), y: trace[column], ...rest });
  const merged = extent(traces.map((trace) => trace.scans_a_point))[1];
  return {
    title: "Ion chromatogram", x: timeAxis, y: { label: "Intensity" }, marks: alarmMarks(alarms), empty: "No survey scans",
    note: merged > 1 && `Each point is the highest of up to ${merged} survey scans.`,
    series: traces.length === 1
      ? [line(traces[0], "total", { kind: "area", name: "Total" }), line(traces[0], "base_peak", { name: "Base peak" })]
      : traces.map((trace) => line(trace, "total", { name: trace.name.slice(0, 40) })),
  };
}

/** Both are {x, y}, and `identified` may have `describe`. */
function precursorMap(others, identified, searched) {
  return {
    title: "Precursors", x: timeAxis, y: { label: "m/z", exact: fixed(3) }, zoomsBoth: true, empty: "No MS2 scans",
    series: [{ kind: "points", name: searched ? "Not identified" : "Fragmented", colour: searched ? "orange" : "blue", ...others },
             { kind: "points", name: "Identified", colour: "blue", ...identified }],
  };
}

function progressPlot(peptides, proteins) {
  return {
    title: "Identified so far", x: timeAxis, y: { label: "Count", min: 0, whole: true }, empty: "Nothing identified",
    series: [{ kind: "area", name: "Peptides", ...peptides }, { name: "Proteins", colour: "green", ...proteins }],
  };
}

function massErrorPlot(title, times_s, errors_ppm) {
  const x = inMinutes(times_s);
  const reach = 1.2 * Math.max(2, quantiles(errors_ppm.map(Math.abs), 0.99)[0] ?? 0);
  return {
    title, x: timeAxis, y: { label: "Error (ppm)", min: -reach, max: reach }, empty: "Nothing identified",
    series: [{ kind: "points", name: "Matches", x, y: errors_ppm, opacity: x.length > 20000 ? 0.12 : 0.35 },
             { ...trend(x, errors_ppm), name: "Median" }],
  };
}

function identificationTiles(found, threshold, psmNote) {
  const within = `at ${percent(threshold)} FDR`;
  return [
    { label: "Peptides", value: whole(found.peptides), note: within },
    { label: "Protein groups", value: whole(found.proteins), note: within },
    { label: "PSMs", value: whole(found.psms), note: psmNote ?? within },
    "crosslinks" in found && { label: "Cross-link spectra", value: whole(found.crosslinks), note: within },
  ];
}

function scanTile([ms1, ms2, ms3], lost) {
  const others = [`${whole(ms1)} MS1`, ms3 > 0 && `${whole(ms3)} MS3`, `${whole(lost)} lost`];
  return { label: "MS2 scans", value: whole(ms2), note: others.filter(Boolean).join(" · "), tone: lost > 0 ? "warning" : "" };
}

function latencyTile(label, latency) {
  return latency?.count > 0 && { label, value: microseconds(latency.p50), note: `median · p99 ${microseconds(latency.p99)}` };
}
