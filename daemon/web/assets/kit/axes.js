// From values to pixels, and the ticks and labels around a plot.
"use strict";

const themeColour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

class Scale {
  /** `axis` is {label, log, format, whole, spacing}; the range lies between two pixels. */
  constructor(axis, [low, high], from, to) {
    const [warp, unwarp] = axis.log ? [Math.log10, (value) => 10 ** value] : [Number, Number];
    const origin = warp(low);
    const slope = (to - from) / (warp(high) - origin);
    Object.assign(this, { axis, low, high, from, to });
    this.pixel = (value) => from + (warp(axis.log && value <= 0 ? low : value) - origin) * slope;
    this.value = (pixel) => unwarp(origin + (pixel - from) / slope);
  }

  /** Round values about `spacing` pixels apart. */
  ticks(spacing) {
    const { low, high } = this;
    const wanted = Math.max(2, Math.abs(this.to - this.from) / spacing);
    if (this.axis.log && high / low >= 8) {
      const [first, decades] = [Math.floor(Math.log10(low)), Math.log10(high / low)];
      const multiples = decades * 3 <= wanted + 1 ? [1, 2, 5] : decades * 2 <= wanted + 1 ? [1, 3] : [1];
      const every = Math.ceil(decades / (wanted + 1));
      return indices(Math.ceil(decades) + 2)
        .flatMap((i) => multiples.map((multiple) => multiple * 10 ** (first + i * every)))
        .filter((value) => value >= low && value <= high);
    }
    const rough = Math.max((high - low) / wanted, this.axis.whole ? 1 : 0);
    const unit = 10 ** Math.floor(Math.log10(rough));
    const step = unit * [1, 2, 5, 10].find((multiple) => multiple * unit * 1.3 >= rough);
    const first = Math.ceil(low / step);
    return indices(Math.floor(high / step + 1e-9) - first + 1).map((i) => (first + i) * step + 0);
  }

  label(value) {
    if (this.axis.format) return this.axis.format(value);
    return this.high >= 1e6 ? brief(value) : String(Number(value.toPrecision(8)));
  }
}

/** The range that shows values from `low` to `high`, unless the axis has its own `min` or `max`. */
function axisRange(axis, [low, high], margin) {
  if (!(low <= high)) [low, high] = axis.log ? [1, 10] : [0, 1];
  [low, high] = [axis.min ?? low, axis.max ?? high];
  if (axis.log) {
    const factor = Math.max((high / low) ** margin, 1.1);
    return [axis.min ?? low / factor, axis.max ?? high * factor];
  }
  const room = high > low ? (high - low) * margin : Math.abs(low) * 0.05 || 1;
  return [axis.min ?? (low === 0 ? 0 : low - room), high > low ? (axis.max ?? high + room) : low + room];
}

function drawAxes(pen, x, y) {
  pen.fillStyle = themeColour("faint");
  pen.strokeStyle = themeColour("rule");
  pen.lineWidth = 1;
  pen.textBaseline = "middle";
  pen.textAlign = "right";
  pen.beginPath();
  for (const tick of y.ticks(42)) {
    const at = Math.round(y.pixel(tick)) + 0.5;
    pen.moveTo(x.from, at);
    pen.lineTo(x.to, at);
    pen.fillText(y.label(tick), x.from - 6, at);
  }
  pen.textAlign = "center";
  pen.moveTo(x.from, y.from + 0.5);
  pen.lineTo(x.to, y.from + 0.5);
  for (const tick of x.ticks(x.axis.spacing ?? 80)) {
    const at = Math.round(x.pixel(tick)) + 0.5;
    pen.moveTo(at, y.from);
    pen.lineTo(at, y.from + 4);
    pen.fillText(x.label(tick), at, y.from + 13);
  }
  pen.stroke();
  pen.fillText(x.axis.label ?? "", (x.from + x.to) / 2, y.from + 28);
  pen.save();
  pen.rotate(-Math.PI / 2);
  pen.fillText(y.axis.label ?? "", -(y.from + y.to) / 2, 7);
  pen.restore();
}
