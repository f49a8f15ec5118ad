// Numbers as a reader wants them, and the little statistics that plots need.
"use strict";

const whole = (value) => Math.round(value).toLocaleString("en");
const fixed = (decimals) => (value) => value.toFixed(decimals);
const percent = (share) => `${Number((100 * share).toFixed(1))}%`;
const counted = (count, one, many = `${one}s`) => `${whole(count)} ${count === 1 ? one : many}`;
const indices = (length) => Array.from({ length }, (_, i) => i);
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** About three figures, with an exponent for the very large and the very small. */
function brief(value) {
  const size = Math.abs(value);
  if (size >= 1e6 || (size > 0 && size < 1e-3)) return value.toExponential(1).replace("e+", "e").replace(".0e", "e");
  return size >= 100 ? whole(value) : String(Number(value.toPrecision(3)));
}

function microseconds(us) {
  if (us < 1e3) return `${brief(us)} µs`;
  return us < 1e6 ? `${brief(us / 1e3)} ms` : `${brief(us / 1e6)} s`;
}

/** The least and the greatest. */
function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}

/** By nearest rank, one for each share. */
function quantiles(values, ...shares) {
  const sorted = Float64Array.from(values).sort();
  return shares.map((share) => sorted[Math.max(0, Math.ceil(share * sorted.length) - 1)]);
}

/** A series of bars that counts `values`. With `log`, the bins suit a logarithmic axis. */
function histogram(values, { bins = 50, range = extent(values), log = false } = {}) {
  const [to, from] = log ? [Math.log, Math.exp] : [Number, Number];
  const low = to(range[0]);
  const step = (to(range[1]) - low || 1) / bins;
  const y = new Array(bins).fill(0);
  for (const value of values) {
    if (value >= range[0] && value <= range[1]) y[Math.min(bins - 1, Math.floor((to(value) - low) / step))]++;
  }
  const edge = (bin) => from(low + bin * step);
  return { kind: "bars", x: y.map((_, bin) => edge(bin)), x2: y.map((_, bin) => edge(bin + 1)), y };
}

/** A line through a quantile of `y` in each of some equal stretches of `x`. */
function trend(x, y, share = 0.5, stretches = 40) {
  const [low, high] = extent(x);
  const step = (high - low || 1) / stretches;
  const groups = indices(stretches).map(() => []);
  x.forEach((value, i) => groups[Math.min(stretches - 1, Math.floor((value - low) / step))].push(y[i]));
  const full = indices(stretches).filter((i) => groups[i].length >= 5);
  return { kind: "line", x: full.map((i) => low + (i + 0.5) * step), y: full.map((i) => quantiles(groups[i], share)[0]) };
}
