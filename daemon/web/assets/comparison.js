// The page of `ionpilot compare`.
"use strict";

const metricLabel = ({ name }) => {
  const words = name.replace(/_pct$/, " (%)").replace(/_log2$/, " (log2)").replaceAll("_", " ").replace(/\bpsms\b/, "PSMs").replace(/\bms(\d)/, "MS$1");
  return words[0].toUpperCase() + words.slice(1);
};

/** The mean and the sample's standard deviation. */
function spread(values) {
  const mean = sum(values) / values.length;
  return { mean, deviation: Math.sqrt(sum(values.map((value) => (value - mean) ** 2)) / (values.length - 1)) };
}

function metricPlot(metric, variants) {
  const measured = variants.filter((variant) => variant.values(metric).length > 0);
  const dots = measured.flatMap((variant) => variant.values(metric).map((y, i, all) => ({ x: variant.number + ((i + 0.5) / all.length - 0.5) * 0.4, y })));
  const bar = (variant) => ({
    kind: "bars", opacity: 0.45, colour: seriesColours[(variant.number - 1) % seriesColours.length], describe: () => variant.name,
    x: [variant.number - 0.35], x2: [variant.number + 0.35], y: [spread(variant.values(metric)).mean],
  });
  return {
    title: metricLabel(metric), height: 170,
    x: { label: "Variant", min: 0.4, max: variants.length + 0.6, whole: true, spacing: 24, exact: whole },
    series: [...measured.map(bar), { kind: "points", colour: "ink", x: dots.map((dot) => dot.x), y: dots.map((dot) => dot.y) }],
  };
}

function leaderVerdict(variants, metric) {
  const ranked = variants.map((variant) => ({ variant, ...spread(variant.values(metric)) })).sort((a, b) => b.mean - a.mean);
  const [best, next] = ranked;
  if (!next || !(next.mean > 0)) return null;
  const ours = best.variant.values(metric);
  const wins = next.variant.values(metric).filter((theirs, i) => ours[i] > theirs).length;
  const lead = `${whole(best.mean)} a run, ${percent(best.mean / next.mean - 1)} more than ${next.variant.name}`;
  return wins === ours.length
    ? verdict("good", `${best.variant.name} finds the most true peptides`, [{ text: `${lead}, and ahead in ${wins} of ${counted(wins, "injection")}.` }])
    : verdict("", "No variant finds the most true peptides every time",
              [{ text: `${best.variant.name} has ${lead}, and is ahead in ${wins} of ${counted(ours.length, "injection")}.` }]);
}

startPage("comparison", (main, data) => {
  const metrics = data.metrics.map((metric, place) => ({ ...metric, place })).filter(({ place }) => data.runs.some((run) => run.values[place] !== null));
  const variants = data.variants.map((variant, i) => ({
    ...variant, number: i + 1, name: `[${i + 1}] ${variant.method} ${variant.settings}`.trim(),
    values: ({ place }) => data.runs.filter((run) => run.variant === i).map((run) => run.values[place]).filter((value) => value !== null),
  }));
  const each = data.runs.length / variants.length;
  fill(main, element("h1", "Comparison of methods"),
       note(`Simulated, on the same samples and injections: ${counted(variants.length, "variant")}, ${counted(each, "run")} of each.`),
       leaderVerdict(variants, metrics.find((metric) => metric.name === "true_peptides")));

  const spreadText = (metric, variant) => {
    const { mean, deviation } = spread(variant.values(metric));
    return mean.toFixed(metric.decimals) + (deviation >= 0 ? ` ± ${deviation.toFixed(metric.decimals)}` : "");
  };
  const means = section(main, "Means");
  new Table(means, {
    title: "Variants", wide: true, rows: variants,
    columns: [{ label: "Variant", value: (row) => row.name, style: "prose" }, { label: "Instrument", value: (row) => row.instrument },
              { label: "Gradient (min)", value: (row) => row.gradient_s / 60, format: brief }],
  });
  new Table(means, {
    title: "Mean ± standard deviation", wide: true, rows: metrics, pageSize: metrics.length,
    columns: [{ label: "Metric", value: metricLabel }, ...variants.map((variant) => ({
      label: `[${variant.number}] ${variant.method}`,
      value: (metric) => (variant.values(metric).length > 0 ? spread(variant.values(metric)).mean : null),
      format: (_, metric) => spreadText(metric, variant),
    }))],
  });

  const plots = section(main, "Plots");
  plots.classList.add("three");
  plots.before(note("A bar is a variant's mean, and a dot is one run."));
  for (const metric of metrics) new Plot(plots, metricPlot(metric, variants));

  new Table(section(main, "Runs"), {
    title: "Every run", wide: true, rows: data.runs, search: "Search variants", note: "Choose a row to open its report.",
    onPick: (run) => location.assign(`${run.folder}/report.html`),
    columns: [{ label: "Variant", value: (run) => variants[run.variant].name }, { label: "Seed", value: (run) => run.seed, format: String },
              { label: "Replicate", value: (run) => run.replicate, format: String },
              ...metrics.map((metric) => ({ label: metricLabel(metric), value: (run) => run.values[metric.place], format: fixed(metric.decimals) }))],
  });
});
