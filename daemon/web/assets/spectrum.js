// A matched spectrum with its named peaks, under the peptide with the bonds that they show.
"use strict";

/** Takes apart a name of daemon/report/annotation.cpp, such as "αy7+2-H2O". */
function parseIonName(name) {
  const [, chain, series, length, charge, loss] = name.match(/^([αβ]?)([abcyz])(\d+)(?:\+(\d))?(.*)$/);
  const superscript = { 2: "²⁺", 3: "³⁺", 4: "⁴⁺" }[charge] ?? "";
  const lost = loss.replace("-", "−").replace(/\d/g, (digit) => "₀₁₂₃₄"[digit]);
  return { chain: chain === "β" ? 1 : 0, leads: series < "y", length: Number(length), whole: !loss && series !== "a",
           label: `${chain}${series}${length}${superscript}${lost}` };
}

function ladder({ letters, modified }, ions) {
  const shows = (leads, length) => ions.some((ion) => ion.whole && ion.leads === leads && ion.length === length);
  return element("div.ladder", [...letters].map((letter, i) => {
    const classes = [modified.includes(i) && "modified", shows(true, i + 1) && "prefix", shows(false, letters.length - i - 1) && "suffix"];
    return element(["span", ...classes.filter(Boolean)].join("."), letter);
  }));
}

/** The tallest peaks are labelled first, and a label that would cover another or cross a peak is left out. */
function labelPeaks(pen, x, y, peaks) {
  const taken = [];
  pen.textAlign = "center";
  for (const peak of peaks.filter((each) => each.ion).sort((a, b) => b.percent - a.percent)) {
    const [left, top, half] = [x.pixel(peak.mz), y.pixel(peak.percent) - 8, pen.measureText(peak.ion.label).width / 2 + 1];
    if (left - half < x.from || left + half > x.to) continue;
    if (taken.some((other) => Math.abs(other.left - left) < other.half + half && Math.abs(other.top - top) < 11)) continue;
    if (peak.percent < 25 && peaks.some((other) => Math.abs(x.pixel(other.mz) - left) < half - 2 && y.pixel(other.percent) < top + 3)) continue;
    taken.push({ left, top, half });
    pen.fillStyle = themeColour(peak.ion.leads ? "blue" : "red");
    pen.fillText(peak.ion.label, left, top);
  }
}

class SpectrumView {
  constructor(parent, options) {
    this.plot = new Plot(parent, { x: { label: "m/z", margin: 0.05, exact: fixed(3) }, y: { label: "Intensity (%)", margin: 0.09 }, ...options });
    this.card = this.plot.card;
    this.about = this.card.insertBefore(element("div"), this.plot.frame);
  }

  /** A match is {peptide, proteins, description, time_s, mz, charge, score, q_value, spectrum}. */
  show(match, whyNone) {
    const spectrum = match?.spectrum && unpacked(match.spectrum);
    const names = spectrum?.names.split(",");
    const peaks = (spectrum?.mz ?? []).map((mz, i) => ({ mz, percent: spectrum.percent[i], ion: names[i] && parseIonName(names[i]) }));
    const sticks = (name, colour, test) => {
      const some = peaks.filter(test);
      return { kind: "sticks", name, colour, x: some.map((peak) => peak.mz), y: some.map((peak) => peak.percent),
               describe: (i) => some[i].ion?.label };
    };
    fill(this.about, match && [
      spectrum?.chains.map((chain, i) => ladder(chain, peaks.map((peak) => peak.ion).filter((ion) => ion?.chain === i))),
      element("p", element("span.sequence", match.peptide), ` · ${match.proteins} ${match.description ?? ""}`),
      note([`${match.mz.toFixed(4)} at ${match.charge}+`, minutes(match.time_s), `score ${match.score.toFixed(1)}`,
            `q ${brief(match.q_value)}`, spectrum?.id].filter(Boolean).join(" · "))]);
    this.plot.update({
      empty: whyNone,
      decorate: (pen, x, y) => labelPeaks(pen, x, y, peaks),
      series: [sticks("Other", "grey", (peak) => !peak.ion), sticks("N-terminal", "blue", (peak) => peak.ion?.leads),
               sticks("C-terminal", "red", (peak) => peak.ion && !peak.ion.leads)],
    });
    this.plot.zoom({});
  }
}
