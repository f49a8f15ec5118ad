// The form that asks why.js, and its answer.
"use strict";

function showWhyAnswer(parent, why, question) {
  const { headline, findings, scans, stretches } = why.answer(question);
  fill(parent, verdict(headline.startsWith("It was fragmented") ? "good" : "", headline, findings));
  const details = add(parent, "div.grid");
  const time = (label, key) => ({ label, value: (row) => row[key] / 60, format: fixed(3) });
  if (stretches.length > 0) new Table(details, {
    title: `In the survey scans, ${nearbyS} s either way`, wide: true, rows: stretches, pageSize: 8,
    columns: [time("From (min)", "from_s"), time("To (min)", "to_s"), { label: "m/z", value: (ion) => ion.mz, format: fixed(4) },
              { label: "Charge", value: (ion) => ion.charge, format: whole },
              { label: "Top intensity", value: (ion) => ion.intensity, format: (value) => brief(Number(value.toPrecision(2))) },
              { label: "What happened", value: (ion) => `${why.headline(ion)}. ${why.explain(ion)}`, style: "prose" }],
  });
  if (scans.length > 0) new Table(details, {
    title: "MS2 scans that isolated it", wide: true, rows: scans, pageSize: 5,
    columns: [time("Time (min)", "time_s"), { label: "Aimed at", value: (scan) => scan.mz, format: fixed(4) },
              { label: "Window", value: (scan) => (scan.high > scan.low ? `${scan.low.toFixed(2)} to ${scan.high.toFixed(2)}` : "not stated") },
              { label: "Identified", value: (scan) => scan.peptides.join(", ") || (scan.identified ? "yes" : "no"), style: "prose" }],
  });
}

/** Returns a function that asks about a time in minutes and an m/z. */
function whyForm(grid, run) {
  const title = "Why was this m/z not fragmented at that time?";
  if (!run.audit) {
    const cause = run.isSearch ? "a search takes no part in acquisition" : "that takes the run's journal, with its first record";
    card(grid, { title, wide: true }, note(`This page cannot tell: ${cause}.`));
    return () => {};
  }
  const field = (name, attributes) => Object.assign(element("input"), { type: "number", name, step: "any", min: 0, ...attributes });
  const inputs = { mz: field("mz", { required: true }), minutes: field("minutes", { required: true }),
                   charge: field("charge", { step: 1, min: 1, placeholder: "any" }), ppm: field("ppm", { required: true, value: 10, max: 1000 }) };
  const labels = { mz: "Monoisotopic m/z", minutes: "Time (min)", charge: "Charge", ppm: "Tolerance (ppm)" };
  const form = element("form.fields", Object.keys(inputs).map((name) => element("label", labels[name], inputs[name])), element("button.primary", "Ask"));
  const answer = element("div.answer");
  const panel = card(grid, { title, wide: true }, note("The answer is worked out from the journal's scans and requests."), form, answer);
  let why;
  form.onsubmit = (event) => {
    event.preventDefault();
    why ??= new Why(run);
    showWhyAnswer(answer, why, { mz: inputs.mz.valueAsNumber, time_s: 60 * inputs.minutes.valueAsNumber,
                                 charge: inputs.charge.valueAsNumber, ppm: inputs.ppm.valueAsNumber });
  };
  return (time, mz) => {
    [inputs.mz.value, inputs.minutes.value, inputs.charge.value] = [mz.toFixed(4), Math.max(0, time).toFixed(3), ""];
    form.requestSubmit();
    panel.scrollIntoView({ block: "nearest" });
  };
}
