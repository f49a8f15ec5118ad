// Whether the run went well. docs/report.md lists these checks and their thresholds.
"use strict";

const endingTexts = {
  aborted: "The adapter aborted the run.",
  stopped: "The daemon was stopped before the run ended.",
  adapter_lost: "The adapter went away and never ended the run.",
  crashed: "The daemon crashed; these results were recovered from the journal.",
};

/** Gives a finding if `applies`. */
const finding = (applies, tone, text) => applies && { tone, text };

function integrityFindings({ summary, journal }) {
  const { run, scans, requests, search } = summary;
  const failed = requests.refused + requests.unanswered;
  const journalLosses = (journal?.losses ?? 0) + (summary.journal?.lost_events ?? 0) + (summary.journal?.damaged_bytes ?? 0);
  const total = scans.ms1 + scans.ms2 + scans.ms3;
  return [
    finding(run.ending !== "completed", "bad", endingTexts[run.ending] ?? `The run ended as ${run.ending}.`),
    ...(summary.recorder?.errors ?? []).map((error) => finding(true, "bad", `A file is missing: ${error}`)),
    ...summary.alarms.map((alarm) => finding(true, alarm.kind === "slow_disk" ? "warning" : "bad", sentence(alarm.message))),
    finding(scans.ms2 === 0, "bad", "There is no MS2 scan."),
    finding(scans.lost > 0, scans.lost > 0.01 * total ? "bad" : "warning", `${counted(scans.lost, "scan")} never came.`),
    finding(scans.rejected > 0, "warning", `${counted(scans.rejected, "scan")} could not be read.`),
    finding(failed > 0.01 * requests.total, "warning",
            `Of ${counted(requests.total, "request")}, the instrument refused ${whole(requests.refused)} and left ${whole(requests.unanswered)} unanswered.`),
    finding(search.unsearched > 0, "warning", `${counted(search.unsearched, "MS2 scan")} went unsearched; raise --threads.`),
    finding(summary.recorder?.dropped_events > 0, "warning", "requests.tsv is incomplete; raise runtime.recorder_queue."),
    finding(journalLosses > 0, "warning", "The journal has gaps or damage, so the plots lack some scans."),
    finding(summary.link?.resumptions > 0, "warning", `The link to the instrument broke and was taken up again ${counted(summary.link?.resumptions ?? 0, "time")}.`),
  ];
}

function sprayFindings({ files }) {
  return files.map(({ name, ms1, chromatogram }) => {
    const { drop_outs: times = 0, scans_in_drop_outs: scans = 0 } = chromatogram ?? {};
    return finding(times >= 3 && scans > 0.01 * ms1, "warning",
                   `The ion current dropped out ${times} times${files.length > 1 ? ` in ${name}` : ""}; check the spray.`);
  });
}

function yieldFindings(run) {
  const { identifications: found, scans } = run.summary;
  if (!run.searched) return [finding(true, "", "There was no FASTA or library, so nothing was identified.")];
  if (found.peptides + (found.crosslinks ?? 0) === 0)
    return [finding(scans.ms2 > 0, "bad", "Nothing was identified; check the sample, the FASTA, the modifications and the tolerances.")];
  if (!run.scores && found.peptides > 0) return [finding(true, "warning", "psms.tsv is not in the folder, so the identifications cannot be shown.")];
  const tolerance = run.method?.precursor_tolerance;
  const offCentre = tolerance?.unit === "ppm" && Math.abs(run.medianErrorPpm) > tolerance.value / 2;
  const low = run.identifiedShare < 0.1;
  const links = found.crosslinks > 0 ? `${counted(found.crosslinks, "cross-link spectrum", "cross-link spectra")}, ` : "";
  const aimless = run.scans.mz.filter((mz) => mz === 0).length * run.scans.one_in;
  return [
    finding(true, low ? "warning" : "good",
            `${links}${counted(found.peptides, "peptide")} and ${counted(found.proteins, "protein group")} were identified, from ${low ? "only " : ""}${percent(run.identifiedShare)} of the MS2 scans.`),
    finding(run.medianErrorPpm !== undefined, offCentre ? "warning" : "good",
            `The median precursor error is ${signedPpm(run.medianErrorPpm)}${offCentre ? ", over half of the tolerance; calibrate the instrument" : ""}.`),
    finding(aimless > 0, "", `${counted(aimless, "MS2 scan states", "MS2 scans state")} no precursor, and so cannot be identified.`),
  ];
}

function runVerdict(run) {
  const troubles = integrityFindings(run).filter(Boolean);
  const findings = [
    ...troubles, ...sprayFindings(run), ...yieldFindings(run),
    finding(run.timeShares?.idle > 0.2, "warning", `The instrument stood idle for ${percent(run.timeShares?.idle ?? 0)} of the run.`),
    finding(run.timeShares?.unrequested > 0.2, "warning", `The instrument spent ${percent(run.timeShares?.unrequested ?? 0)} of the run on scans of its own.`),
    finding(troubles.length === 0, "good", run.isSearch ? "Every spectrum was read." : "It ran to its end with no alarm and no scan lost."),
    ...run.troubles.map((text) => finding(true, "", text)),
  ].filter(Boolean);
  const order = ["bad", "warning", "good", ""];
  findings.sort((a, b) => order.indexOf(a.tone) - order.indexOf(b.tone));
  const tone = findings[0].tone;
  const what = run.isSearch ? "search" : "run";
  const headline = { bad: `This ${what} had problems`, warning: `This ${what} deserves a closer look`, good: `This ${what} went well` }[tone];
  return verdict(tone, headline, findings);
}
