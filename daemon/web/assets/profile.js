// The page of `ionpilot profile`. Its data is profile.json, and `plots`.
"use strict";

function profileVerdict(data) {
  const { lost, unsearched } = data.scans;
  const findings = [
    ...data.broken_budgets.map((broken) => ({ text: `Over budget: ${broken}`, tone: "bad" })),
    data.highest_rate_sustained === null && { text: "The daemon fell behind at this rate.", tone: "bad" },
    lost > 0 && { text: `${counted(lost, "scan")} lost.`, tone: "bad" },
    unsearched > 0 && { text: `${counted(unsearched, "scan")} never searched.`, tone: "bad" },
    data.misses > 0 && {
      text: `${counted(data.misses, "round trip")} took longer than ${microseconds(data.deadline_us)}.`,
      tone: "warning",
    },
  ].filter(Boolean);
  if (findings.some((finding) => finding.tone === "bad")) return verdict("bad", "The daemon failed this load", findings);
  if (findings.length > 0) return verdict("warning", "The daemon kept up, but missed deadlines", findings);
  return verdict("good", "The daemon kept up, and met every deadline", []);
}

function profileTiles(data) {
  const { round_trip: ours, echo, identification } = data.latency_us;
  const beside = (quantile) => `${fixed(2)(ours[quantile] / echo[quantile])} times the bare echo`;
  return tiles([
    { label: "MS1 round trip, p50", value: microseconds(ours.p50), note: beside("p50") },
    { label: "MS1 round trip, p99", value: microseconds(ours.p99), note: beside("p99") },
    { label: "Identification, p50", value: identification.count > 0 ? microseconds(identification.p50) : "none" },
    { label: "Rate sustained", value: whole(data.highest_rate_sustained ?? 0), note: "scans a second" },
    { label: "Searches waiting", value: whole(data.queues.searches_waiting.max), note: "at most" },
    { label: "Scans in flight", value: whole(data.queues.in_flight.max), note: "at most" },
  ]);
}

function addLatencyPlots(grid, data) {
  const { time_s: time, worst_round_trip_us: roundTrip, worst_total_us: total } = data.plots;
  new Plot(grid, {
    title: "Over time",
    note: "Each point is the worst of its stretch of the run.",
    x: { label: "Time (s)" },
    y: { label: "µs", log: true },
    series: [
      { kind: "points", name: "until identified", colour: "orange", x: time, y: total },
      { kind: "points", name: "round trip", colour: "blue", x: time, y: roundTrip },
    ],
  });
  const quantileNames = ["p50", "p90", "p99", "p999", "max"];
  const tail = (name, colour, row) => ({
    kind: "line",
    name,
    colour,
    x: indices(quantileNames.length),
    y: quantileNames.map((quantile) => row[quantile]),
  });
  new Plot(grid, {
    title: "The tail, beside a bare echo of the same bytes",
    x: { label: "Quantile", whole: true, format: (place) => ["p50", "p90", "p99", "p99.9", "max"][place] ?? "" },
    y: { label: "µs", log: true },
    series: [tail("MS1 round trip", "blue", data.latency_us.round_trip), tail("echo", "grey", data.latency_us.echo)],
  });
}

function addStageTable(grid, data) {
  const quantile = (label, key) => ({ label, value: (row) => row[key], format: microseconds });
  new Table(grid, {
    title: "Every stage",
    wide: true,
    pageSize: 30,
    rows: Object.entries(data.latency_us).map(([name, row]) => ({ name, ...row })).filter((row) => row.count > 0),
    columns: [
      { label: "Stage", value: (row) => row.name },
      { label: "Count", value: (row) => row.count, format: whole },
      ...[["p50", "p50"], ["p90", "p90"], ["p99", "p99"], ["p99.9", "p999"], ["Max", "max"]].map((each) => quantile(...each)),
    ],
  });
}

function addSlowestTable(grid, { culprit, slowest }) {
  const largestParts = (scan) =>
    Object.entries(scan.parts_us)
      .sort((a, b) => b[1] - a[1])
      .slice(0, 3)
      .map(([part, us]) => `${part} ${microseconds(us)}`)
      .join(", ");
  new Table(grid, {
    title: culprit ? `They lost ${percent(culprit.share)} of their extra time in: ${culprit.part}` : "The ten slowest",
    wide: true,
    rows: slowest,
    columns: [
      { label: "Scan", value: (scan) => scan.scan },
      { label: "Level", value: (scan) => `MS${scan.ms_level}` },
      { label: "In all", value: (scan) => scan.total_us, format: microseconds },
      { label: "Where it went", value: largestParts, style: "prose" },
    ],
  });
}

startPage("profile", (main, data) => {
  main.append(
    element("h1", `${data.method} on ${data.source}`),
    note(`${whole(data.scans_per_s)} scans a second for ${data.duration_s} s, on a fixed schedule`),
    profileVerdict(data),
    profileTiles(data),
  );
  const latency = section(main, "Latency");
  addLatencyPlots(latency, data);
  addStageTable(latency, data);
  addSlowestTable(section(main, "Slowest scans"), data);
  new Table(section(main, "This machine"), {
    wide: true,
    rows: data.host,
    columns: [
      { label: "Check", value: (check) => check.name },
      { label: "Finding", value: (check) => check.finding, style: "prose" },
      { label: "To change", value: (check) => check.advice, style: "prose" },
    ],
  });
});
