// The live page. It asks for state.json once a second, and only while it can be seen.
"use strict";

const refreshMs = 1000;
const longSilenceS = 5;

function runState(run) {
  if (!run) return ["", "Waiting for a run"];
  if (run.summary) return [run.summary.run.ending === "completed" ? "" : "bad", `Ended: ${run.summary.run.ending.replace("_", " ")}`];
  return run.silence_s > longSilenceS ? ["warning", `No scan for ${whole(run.silence_s)} s`] : ["good", "Running"];
}

function liveTiles(run) {
  return tiles([
    { label: "Run time", value: `${(run.time_s / 60).toFixed(1)} min`, note: "since injection" },
    scanTile(run.scans, run.lost),
    ...(run.identifies ? identificationTiles(run.identifications, run.fdr_threshold) : []),
    "recent_error_ppm" in run && { label: "Mass error", value: signedPpm(run.recent_error_ppm), note: "median of the latest" },
    latencyTile("Decision", run.decision),
  ]);
}

function livePlots(run) {
  const [spots, errors, history] = [run.precursors, run.errors, run.history].map(unpacked);
  const where = (identified) => {
    const places = indices(spots.mz.length).filter((i) => spots.identified[i] === identified);
    return { x: inMinutes(picked(spots.time_s, places)), y: picked(spots.mz, places) };
  };
  const course = (column, test = () => true) => {
    const places = indices(history.time_s.length).filter((i) => test(history[column][i]));
    return { x: inMinutes(picked(history.time_s, places)), y: picked(history[column], places) };
  };
  const latency = (name, column, colour) => ({ name, colour, ...course(column, (us) => us > 0) });
  const unmarked = [run.identifications.crosslinks > 0 && "cross-links", run.summary && run.identifies && "the matches that came after the last scan"].filter(Boolean);
  return {
    chromatogram: chromatogramPlot([run], run.alarms),
    map: { ...precursorMap(where(0), where(1), run.identifies),
           note: `${sampleNote(spots.one_in, "MS2 scans")} ${unmarked.length > 0 ? `Only report.html marks ${unmarked.join(" and ")}.` : ""}`.trim() },
    progress: progressPlot(course("peptides"), course("proteins")),
    errors: { ...massErrorPlot("Precursor mass error", errors.time_s, errors.ppm), note: sampleNote(errors.one_in, "matches") },
    latency: {
      title: "Latency", x: timeAxis, y: latencyAxis, empty: "No scans yet",
      note: `Over the run so far.${run.identifies ? ` ${counted(run.searches_waiting, "spectrum waits", "spectra wait")} for the search.` : ""}`,
      series: [latency("Decision p50", "decision_p50", "blue"), latency("p99", "decision_p99", "teal"),
               latency("Search p50", "search_p50", "orange"), latency("p99 ", "search_p99", "red")],
    },
  };
}

class MonitorPage {
  constructor(main) {
    this.heading = add(main, "div");
    this.alarms = Object.assign(add(main, "div"), { role: "alert" });
    this.tiles = add(main, "div");
    this.body = add(main, "div");
    const [upper, lower] = [add(this.body, "div.grid"), add(this.body, "div.grid.three")];
    lower.style.margin = "12px 0";
    const plot = (parent, height) => new Plot(parent, { height });
    this.plots = { chromatogram: plot(upper, 210), map: plot(upper, 210), progress: plot(lower, 170), errors: plot(lower, 170), latency: plot(lower, 170) };
    this.spectrum = new SpectrumView(this.body, { title: "Latest match", height: 210 });
    // A spectrum that is being looked at stays.
    this.held = () => matchMedia("(hover: hover)").matches && this.spectrum.card.matches(":hover");
  }

  /** Text is only replaced when it has changed, so that it can be selected and is not read out again. */
  #replace(parent, ...children) {
    const fresh = element("div", children);
    if (fresh.textContent !== parent.textContent) parent.replaceChildren(...fresh.childNodes);
  }

  showHeading(run, [tone, state]) {
    document.title = `${state} · ionpilot monitor`;
    this.#replace(this.heading, element("div.heading", element("h1", run?.name || "Monitor"), element(`span.badge.${tone}`, state),
                                        run?.alarms.length === 0 && element("span.note", "No alarms")),
      note(run ? [run.instrument, `method ${run.method}`, run.folder].filter(Boolean).join(" · ")
               : "This page follows each run as soon as an adapter begins it."));
  }

  show({ run, runs, events_missed: missed }) {
    this.run = run;
    this.showHeading(run, runState(run));
    this.body.hidden = !run;
    const alarms = (run?.alarms ?? []).map((alarm) => ({ text: sentence(alarm.message), tone: "bad" })).reverse();
    this.#replace(this.alarms, alarms.length > 0 && verdict("bad", counted(alarms.length, "alarm"), alarms.slice(0, 8)));
    this.#replace(this.tiles, run && liveTiles(run), run && !run.identifies && note("This run has no FASTA or library, so nothing is identified."),
                  missed > 0 && note(`The monitor has fallen behind at times, and its plots lack ${counted(missed, "event")}.`));
    if (!run) return;
    for (const [name, options] of Object.entries(livePlots(run))) {
      if (runs !== this.runs) this.plots[name].zoom({});
      this.plots[name].update(options);
    }
    this.runs = runs;
    for (const part of [this.plots.progress, this.plots.errors, this.spectrum]) part.card.hidden = !run.identifies;
    const match = JSON.stringify(run.match);
    if (match === this.match || this.held()) return;
    this.match = match;
    this.spectrum.show(run.match, "No match yet");
  }

  async refresh() {
    let state;
    try {
      state = await (await fetch("state.json", { signal: AbortSignal.timeout(5 * refreshMs) })).json();
    } catch {
      this.body.hidden = !this.run;
      return this.showHeading(this.run, ["bad", "The daemon does not answer"]);
    }
    this.show(state);
  }
}

startPage("monitor", async (main) => {
  const page = new MonitorPage(main);
  const follow = async () => {
    try {
      if (!document.hidden) await page.refresh();
    } finally {
      setTimeout(follow, refreshMs);
    }
  };
  await follow();
});
