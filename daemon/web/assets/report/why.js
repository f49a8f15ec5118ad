// "Why was this m/z not fragmented at that time?", answered from what daemon/report/selection_audit.h found.
"use strict";

const isotopeStep = 1.003355;
/** A stretch keeps its first m/z, and takes in later sightings that lie this near. */
const stretchReachPpm = 7;
/** How far on either side of the time that was asked about scans and ions are listed. */
const nearbyS = 30;

/** The first place in an ascending array that holds `value` or more. */
function lowerBound(values, value) {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

const closest = (items, distance) => items.reduce((best, item) => (best === undefined || distance(item) < distance(best) ? item : best), undefined);

/** For each fate, a headline and a function that explains it. */
const fateTexts = {
  requested: ["It was requested", (ion, why) => why.requestText(ion)],
  wrong_charge: ["Its charge was not wanted", (ion, { method }) => `It was ${ion.charge}+, and dda.charges is ${method.charges.join(", ")}.`],
  too_weak: ["It was too weak", (ion, { method }) => `It was below dda.min_intensity, which is ${brief(method.min_intensity)}.`],
  out_of_range: ["It was outside the m/z range", (ion, { method }) => `dda.range is ${method.range.join(" to ")}.`],
  excluded: ["It was dynamically excluded", (ion, why) => why.exclusionText(ion)],
  on_exclusion_list: ["It was on the exclusion list", () => "An entry of the method's exclusion list covered it."],
  covered_by_stronger: ["A stronger ion stood for it", () => "A stronger isotope or charge state, or an ion of the same m/z, was chosen from the same survey scan."],
  beyond_instrument: ["The instrument could not isolate it", () => "Its window lay outside what the adapter declared."],
  impure: ["Its window was too crowded", (ion, { method }) => `Its share of the isolated signal was below dda.min_purity, which is ${method.min_purity}.`],
  outranked: ["It was outranked", (ion, { method }) =>
    `${ion.first === ion.last ? "" : "At least "}${counted(ion.detail, "stronger ion")} passed the filters and had not been excluded, and dda.top_n is ${method.top_n}.`],
  not_sent: ["It was chosen, but its turn never came", (ion, { method }) =>
    `It was in place ${ion.detail + 1}${ion.first === ion.last ? "" : " or later"} of the list. The next survey scan replaced the list or the run ended first, or it waited longer than dda.max_age, which is ${method.max_age_s} s.`],
  excluded_while_waiting: ["It was chosen, and excluded while it waited", (ion, why) => why.exclusionText(ion)],
  paused: ["The run was paused", () => "An operator had paused the requests."],
  appraised: ["The adaptive strategy chose other ions", () =>
    "It passed the filters. It was taken to be known already, or to promise less for its time; the journal does not record which."],
  not_wanted: ["The method did not aim at it", (ion, { method }) =>
    method.strategies.includes("targeted") ? "It was not on the inclusion list, or was not due or reached in that cycle." : "The method does not choose among the ions of a survey scan."],
};

const outcomeTexts = {
  answered: ["It was fragmented", "the instrument ran it"],
  refused: ["It was requested, but refused", "the instrument refused it"],
  unanswered: ["It was requested, but never answered", "no scan came for it"],
  logged: ["It was requested, of a recording", "it was only logged, since a recording cannot execute requests"],
  run_ended: ["It was requested as the run ended", "the run ended first"],
};

class Why {
  constructor(run) {
    const { audit } = run;
    Object.assign(this, { run, method: run.method, fates: audit.fates, floor: audit.floor });
    [this.surveys, this.ions, this.exclusions] = [audit.surveys, audit.ions, audit.exclusions].map(unpacked);
  }

  /** The stretches whose monoisotope is within `ppm` of `mz`. Each has the places of its first and last survey scan. */
  stretchesAt(mz, ppm, charge) {
    const { ions, surveys } = this;
    const [from, to] = [lowerBound(ions.mz, mz * (1 - ppm * 1e-6)), lowerBound(ions.mz, mz * (1 + ppm * 1e-6))];
    return indices(to - from).map((offset) => {
      const i = from + offset;
      const [first, last] = [ions.first[i], ions.first[i] + ions.more[i]];
      return { mz: ions.mz[i], charge: ions.charge[i], intensity: ions.intensity[i], fate: this.fates[ions.fate[i]], detail: ions.detail[i],
               first, last, from_s: surveys.time_s[first], to_s: surveys.time_s[last] };
    }).filter((ion) => !charge || ion.charge === charge);
  }

  shows(ion, survey) {
    return ion.first <= survey && survey <= ion.last && this.surveys.channel[ion.first] === this.surveys.channel[survey];
  }

  /** The survey scans nearest in time that cover the m/z, one for each FAIMS voltage. */
  surveysAt(mz, time_s) {
    const { low, high, channel, time_s: times } = this.surveys;
    const covering = indices(times.length).filter((i) => Math.abs(times[i] - time_s) <= nearbyS && (high[i] <= low[i] || (low[i] <= mz && mz <= high[i])));
    return [...new Set(picked(channel, covering))].map((each) => closest(covering.filter((i) => channel[i] === each), (i) => Math.abs(times[i] - time_s)));
  }

  /** The request that came of a stretch, from the survey scan at `ion.asked_s` or else its first. */
  requestOf(ion) {
    const { requests } = this.run;
    const since_s = (ion.asked_s ?? ion.from_s) - 0.01;
    const row = requests.mz.findIndex((mz, i) => Math.abs(mz - ion.mz) < 1e-5 * mz && requests.charge[i] === ion.charge &&
                                                 requests.time_s[i] >= since_s && requests.time_s[i] < since_s + nearbyS);
    return row < 0 ? null : { id: requests.id[row], time_s: requests.time_s[row], ...requests.kinds[requests.kind[row]] };
  }

  requestText(ion) {
    const request = this.requestOf(ion);
    if (!request) return "requests.tsv has the request, which is not on this page.";
    return `Request ${request.id} (${request.reason}) was made at ${minutes(request.time_s)}, and ${outcomeTexts[request.outcome]?.[1] ?? "its outcome is unknown"}.`;
  }

  exclusionText(ion) {
    const { exclusions, run: { requests } } = this;
    const cause = this.surveys.exclusions_before[ion.first] - ion.detail;
    if (!(cause in exclusions.time_s)) return "This page cannot tell by what.";
    const [since_s, id] = [exclusions.time_s[cause], exclusions.request[cause]];
    const row = lowerBound(requests.id, id);
    const mz = exclusions.mz[cause] || (requests.id[row] === id && requests.mz[row]);
    const of = mz ? ` ${mz.toFixed(4)}` : " it";
    const outcome = requests.id[row] === id && requests.kinds[requests.kind[row]].outcome;
    const failure = ["refused", "unanswered"].includes(outcome) ? `, although ${outcomeTexts[outcome][1]}` : "";
    const by = [`request ${id} aimed at${of}${failure}`, `the instrument fragmented${of} of its own accord`,
                `the search identified${of} as a further peptide of an earlier scan`][exclusions.kind[cause]];
    return `The exclusion lasted from ${minutes(since_s)} to ${minutes(since_s + this.method.exclusion_s)}, because ${by}.`;
  }

  explain(ion) {
    return fateTexts[ion.fate][1](ion, this);
  }

  headline(ion) {
    return (ion.fate === "requested" && outcomeTexts[this.requestOf(ion)?.outcome]?.[0]) || fateTexts[ion.fate][0];
  }

  /** The MS2 scans around that time that were aimed at the m/z or had it in their window. */
  scansAt(mz, time_s, ppm) {
    const { scans, psms, peptides, crosslinks, links } = this.run;
    const aimed = (i) => Math.abs(scans.mz[i] - mz) <= ppm * 1e-6 * mz;
    const covers = (i) => scans.mz[i] - scans.below[i] <= mz && mz <= scans.mz[i] + scans.above[i];
    const found = new Map(indices(scans.mz.length).filter((i) => Math.abs(scans.time_s[i] - time_s) <= nearbyS && (aimed(i) || covers(i))).map((i) => [i, []]));
    psms.scan.forEach((scan, row) => found.get(scan)?.push({ name: peptides.peptide[psms.peptide[row]], mz: psms.mz[row] }));
    links.scan.forEach((scan, row) => found.get(scan)?.push({ name: crosslinks.peptide[row], mz: crosslinks.mz[row] }));
    return [...found].map(([i, matches]) => ({
      time_s: scans.time_s[i], mz: scans.mz[i], low: scans.mz[i] - scans.below[i], high: scans.mz[i] + scans.above[i], aimed: aimed(i),
      identified: scans.identified[i], peptides: matches.map((match) => match.name).filter(Boolean),
      itself: matches.find((match) => Math.abs(match.mz - mz) <= ppm * 1e-6 * mz),
    }));
  }

  /** For an m/z at which the survey scan has no monoisotope. */
  absence({ mz, time_s, ppm, charge }, survey) {
    const scan = `The survey scan at ${minutes(this.surveys.time_s[survey])}`;
    if (this.surveys.envelopes[survey] === 0) return ["The survey scan showed nothing", `${scan} has no isotope envelope at all.`];
    for (const isotope of [1, 2, 3]) {
      for (const z of charge ? [charge] : [2, 3, 4, 5, 6, 1]) {
        const ion = this.stretchesAt(mz - (isotope * isotopeStep) / z, ppm, z).find((each) => this.shows(each, survey));
        if (ion) return ["It lies on an isotope of another ion", `${scan} has no monoisotope there, but isotope ${isotope} of ${ion.mz.toFixed(4)} at ${z}+ would be there. ${this.headline(ion).replace(/^It\b/, "That ion")}. ${this.explain(ion)}`];
      }
    }
    const elsewhere = closest(this.stretchesAt(mz, ppm, charge), (ion) => Math.max(ion.from_s - time_s, time_s - ion.to_s));
    const hint = elsewhere ? ` The nearest sighting is at ${minutes(elsewhere.from_s > time_s ? elsewhere.from_s : elsewhere.to_s)}, at ${elsewhere.charge}+.` : "";
    const absent = `${scan} has no isotope envelope${charge ? ` of charge ${charge}` : ""} within ${ppm} ppm`;
    return this.floor > 0
      ? ["It was not seen, or was weak", `${absent} that is stronger than ${brief(this.floor)}. Weaker ones are left out of this page.${hint}`]
      : ["It was not seen", `${absent}. A lone peak does not count, since it shows no charge.${hint}`];
  }

  /** Gives {headline, findings, scans, stretches} for {mz, time_s, ppm, charge}. */
  answer(question) {
    const { mz, time_s, ppm, charge } = question;
    const { window_s: window, scans: { one_in: oneIn }, requests } = this.run;
    const rewrite = `Run \`ionpilot report DIR --around ${(time_s / 60).toFixed(1)}\``;
    if (window && !(window[0] <= time_s && time_s <= window[1]))
      return { headline: "This page cannot tell", findings: [{ text: `It covers ${minutes(window[0])} to ${minutes(window[1])}. ${rewrite}.` }], scans: [], stretches: [] };

    const surveys = this.surveysAt(mz, time_s);
    const exact = this.stretchesAt(mz, ppm, charge);
    const isShown = exact.some((ion) => surveys.some((survey) => this.shows(ion, survey)));
    const all = isShown ? exact : this.stretchesAt(mz, ppm + stretchReachPpm, charge);
    const stretches = all.filter((ion) => ion.to_s >= time_s - nearbyS && ion.from_s <= time_s + nearbyS).sort((a, b) => a.from_s - b.from_s);
    const present = all.flatMap((ion) => surveys.filter((survey) => this.shows(ion, survey)).map((survey) => ({ ...ion, asked_s: this.surveys.time_s[survey] })))
      .sort((a, b) => (b.fate === "requested") - (a.fate === "requested") || b.intensity - a.intensity);
    let [headline, ...texts] = present.length > 0
      ? [this.headline(present[0]), ...present.map((ion) => `The survey scan at ${minutes(ion.asked_s)} shows ${ion.mz.toFixed(4)} at ${ion.charge}+. ${this.explain(ion)}`)]
      : surveys.length > 0 ? this.absence(question, closest(surveys, (i) => Math.abs(this.surveys.time_s[i] - time_s)))
      : ["No survey scan covered it", `The journal has none within ${nearbyS} s of that time whose range holds that m/z.`];

    const scans = this.scansAt(mz, time_s, ppm);
    const distance = (scan) => Math.abs(scan.time_s - time_s);
    const own = closest(scans.filter((scan) => scan.aimed), distance);
    const shared = closest(scans.filter((scan) => !scan.aimed), distance);
    const naming = closest(scans.filter((scan) => scan.itself), distance);
    const result = (scan) => (scan.peptides.length > 0 ? `, and identified ${scan.peptides.join(" and ")}` : "");
    const isDia = this.method.strategies.includes("dia");
    const atThatTime = (scan) => scan && distance(scan) <= (isDia ? 5 : 1);
    const request = closest(stretches.filter((ion) => ion.fate === "requested"), (ion) => Math.abs(ion.from_s - time_s));
    if (request && !own && !present.some((ion) => ion.fate === "requested")) texts.push(`It was requested at another time. ${this.requestText(request)}`);
    if (own) texts.push(`A scan at ${minutes(own.time_s)} was aimed at it${result(own)}.`);
    if (naming && naming !== own)
      texts.unshift(`A scan at ${minutes(naming.time_s)} identified it${naming.itself.name ? ` as ${naming.itself.name}` : ""}, in the window ${naming.low.toFixed(2)} to ${naming.high.toFixed(2)}.`);
    if (shared && shared !== naming && (!own || distance(shared) < distance(own)))
      texts.push(`It lay inside the window ${shared.low.toFixed(2)} to ${shared.high.toFixed(2)} of a scan at ${minutes(shared.time_s)}.`);
    if (atThatTime(own)) headline = "It was fragmented";
    else if (atThatTime(naming)) headline = "It was fragmented and identified";
    else if (atThatTime(shared) && present[0]?.fate !== "requested")
      headline = isDia ? "It was fragmented in a DIA window" : `${headline}, but another scan's window held it`;

    const doubts = [
      surveys.some((survey) => this.surveys.doubtful[survey]) && "Do not rely on this: the journal has a gap near that time, or holds a request that this version would not have made.",
      this.run.journal.losses > 0 && surveys.length === 0 && "The journal has gaps, and the scan may have been in one.",
      (oneIn > 1 || requests.one_in > 1) && `Scans or requests are left out of this page, so it may have been fragmented unnoticed. ${rewrite} to be sure.`,
      present.length === 0 && this.floor > 0 && `${rewrite} for the weaker ions.`,
    ].filter(Boolean);
    return {
      headline, scans, stretches,
      findings: [...texts.map((text) => ({ text })), ...doubts.map((text) => ({ text, tone: "warning" }))],
    };
  }
}
