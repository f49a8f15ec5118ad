// Plots on a canvas, quick enough for several hundred thousand points. Drag to zoom, point to read a value.
"use strict";

const seriesColours = ["blue", "orange", "green", "purple", "red", "teal"];

/** How each kind of series is drawn. `shown` are the indices within the range of x, and `crowd` counts the plot's points. */
const painters = {
  line(pen, series, shown, x, y) {
    pen.beginPath();
    const [first, last] = [Math.max(0, shown[0] - 1), Math.min(series.x.length - 1, shown.at(-1) + 1)];
    for (let i = first; i <= last; i++) pen.lineTo(x.pixel(series.x[i]), y.pixel(series.y[i]));
    pen.lineWidth = shown.length > 300 ? 1 : 1.8;
    pen.stroke();
    if (series.x.length === 1) painters.points(pen, series, shown, x, y, 1);
    return [first, last];
  },
  area(pen, series, shown, x, y) {
    const [first, last] = painters.line(pen, series, shown, x, y);
    pen.lineTo(x.pixel(series.x[last]), y.from);
    pen.lineTo(x.pixel(series.x[first]), y.from);
    pen.globalAlpha = 0.14;
    pen.fill();
  },
  points(pen, series, shown, x, y, crowd) {
    const size = series.size ?? (crowd > 20000 ? 1.2 : crowd > 1500 ? 2 : 3.5);
    pen.globalAlpha = series.opacity ?? (crowd > 1500 ? 0.55 : 0.8);
    for (const i of shown) pen.fillRect(x.pixel(series.x[i]) - size / 2, y.pixel(series.y[i]) - size / 2, size, size);
  },
  /** From x to x2, and from `base` or else the axis to y. */
  bars(pen, series, shown, x, y) {
    pen.globalAlpha = series.opacity ?? 0.85;
    for (const i of shown) {
      const [left, top] = [x.pixel(series.x[i]), y.pixel(series.y[i])];
      const width = x.pixel(series.x2[i]) - left;
      pen.fillRect(left, top, width > 4 ? width - 1 : width, y.pixel(series.base?.[i] ?? 0) - top);
    }
  },
  sticks(pen, series, shown, x, y) {
    for (const i of shown) {
      const top = y.pixel(series.y[i]);
      pen.fillRect(x.pixel(series.x[i]) - 0.75, top, 1.5, y.from - top);
    }
  },
};

class Plot {
  #hidden = new Set();
  #zoom = {};
  #drag = null;

  /**
   * Options: title, note, wide, height, x and y ({label, min, max, margin, log, whole, format, exact}), series, marks
   * ([{x, label}]), empty (what to say without data), zoomsBoth, onPick(x, y, nearest), decorate(pen, x, y).
   * A series is {kind, name, colour, x, y, describe(i)}, where the x of a line ascends.
   */
  constructor(parent, options) {
    this.options = { x: {}, y: {}, series: [], marks: [], height: 220, empty: "Nothing to show", ...options };
    this.title = element("h3");
    this.legend = element("div.legend");
    this.note = element("p.note");
    this.canvas = element("canvas");
    this.tip = Object.assign(element("div.tip"), { hidden: true });
    this.band = Object.assign(element("div.band"), { hidden: true });
    this.reset = button("button.reset", "Zoom out", () => this.zoom({}));
    this.frame = element("div.frame", this.canvas, this.band, this.tip, this.reset);
    this.frame.style.height = `${this.options.height}px`;
    this.card = card(parent, { wide: options.wide }, element("div.caption", this.title, this.legend), this.frame, this.note);
    this.card.classList.add("plot");
    this.canvas.setAttribute("role", "img");
    this.#listen();
    this.#caption();
    new ResizeObserver(() => this.#draw()).observe(this.frame);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.#draw());
  }

  /** Replaces some of the options. */
  update(options) {
    Object.assign(this.options, options);
    this.#caption();
    this.#draw();
  }

  /** To the ranges {x, y}; one that is left out follows the data. */
  zoom(ranges) {
    this.#zoom = ranges;
    this.#draw();
  }

  #caption() {
    const { title, note, series } = this.options;
    fill(this.title, title);
    fill(this.note, note).hidden = !note;
    this.canvas.setAttribute("aria-label", title ?? "Plot");
    series.forEach((each, i) => (each.colour ??= seriesColours[i % seriesColours.length]));
    const named = series.filter((each) => each.name && each.x.length > 0);
    const signature = JSON.stringify([named.map((each) => each.name), [...this.#hidden]]);
    if (signature === this.legend.dataset.signature) return;
    fill(this.legend, named.map((each) => this.#legendKey(each))).dataset.signature = signature;
  }

  #legendKey({ name, colour }) {
    const key = button("button", name, () => {
      if (!this.#hidden.delete(name)) this.#hidden.add(name);
      this.update({});
    });
    key.style.setProperty("--swatch", `var(--${colour})`);
    key.setAttribute("aria-pressed", !this.#hidden.has(name));
    return key;
  }

  #layOut(width, height) {
    const { x, y } = this.options;
    const series = this.options.series.filter((each) => !this.#hidden.has(each.name));
    const usable = (axis, values) => extent(axis.log ? values.filter((value) => value > 0) : values);
    const joined = (ranges) => extent(ranges.flat().filter(Number.isFinite));
    const xRange = this.#zoom.x ?? axisRange(x, joined(series.flatMap((s) => [usable(x, s.x), usable(x, s.x2 ?? [])])), x.margin ?? 0);
    this.layers = series
      .map((s) => ({ series: s, shown: indices(s.x.length).filter((i) => (s.x2 ?? s.x)[i] >= xRange[0] && s.x[i] <= xRange[1]) }))
      .filter(({ shown }) => shown.length > 0);
    const heights = this.layers.map(({ series: s, shown }) => usable(y, shown.map((i) => s.y[i])));
    if (!y.log && series.some((s) => ["area", "bars", "sticks"].includes(s.kind)) && heights.length > 0) heights.push([0]);
    this.x = new Scale(x, xRange, 60, width - 14);
    this.y = new Scale(y, this.#zoom.y ?? axisRange(y, joined(heights), y.margin ?? 0.05), height - 36, 8);
  }

  #draw() {
    const { clientWidth: width, clientHeight: height } = this.frame;
    this.reset.hidden = !this.#zoom.x;
    if (width === 0) return;
    Object.assign(this.canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const pen = this.canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = "11px system-ui, sans-serif";
    pen.lineJoin = "round";
    this.#layOut(width, height);
    const { x, y } = this;
    if (this.options.series.every((series) => series.x.length === 0)) {
      Object.assign(pen, { fillStyle: themeColour("faint"), textAlign: "center", font: "13px system-ui, sans-serif" });
      pen.fillText(this.options.empty, width / 2, height / 2);
      return;
    }
    drawAxes(pen, x, y);
    pen.beginPath();
    pen.rect(x.from - 2, 0, x.to - x.from + 4, y.from + 1);
    pen.clip();
    const crowd = sum(this.layers.map(({ series, shown }) => (series.kind === "points" ? shown.length : 0)));
    for (const { series, shown } of this.layers) {
      pen.fillStyle = pen.strokeStyle = themeColour(series.colour);
      painters[series.kind ?? "line"](pen, series, shown, x, y, crowd);
      pen.globalAlpha = 1;
    }
    pen.fillStyle = themeColour("red");
    let labelledUntil = -Infinity;
    for (const mark of this.options.marks) {
      const at = x.pixel(mark.x);
      const room = pen.measureText(mark.label).width + 8;
      pen.fillRect(at, y.to, 1, y.from - y.to);
      if (at < labelledUntil) continue;
      pen.textAlign = "left";
      pen.fillText(mark.label, at + room > x.to ? at - room + 4 : at + 4, y.to + 6);
      labelledUntil = at + room;
    }
    this.options.decorate?.(pen, x, y);
  }

  /** The {series, index} closest to a pixel, if any is close. */
  #nearest(left, top) {
    let [best, least] = [null, 24];
    for (const { series, shown } of this.layers ?? []) {
      // Only among points does height matter as much as the place along x.
      const weight = series.kind === "points" ? 1 : 0.05;
      for (const index of shown) {
        const across = this.x.pixel(series.x2 ? (series.x[index] + series.x2[index]) / 2 : series.x[index]) - left;
        if (Math.abs(across) > least) continue;
        const middle = series.base ? (series.base[index] + series.y[index]) / 2 : series.y[index];
        const distance = Math.hypot(across, weight * (this.y.pixel(middle) - top));
        if (distance < least) [best, least] = [{ series, index }, distance];
      }
    }
    return best;
  }

  #showTip(left, top) {
    const found = this.#nearest(left, top);
    this.tip.hidden = !found;
    if (!found) return;
    const { series, index } = found;
    const line = (axis, value) => `${axis.label ?? ""} ${(axis.exact ?? axis.format ?? brief)(value)}`.trim();
    const lines = [series.describe?.(index) ?? series.name, line(this.options.x, series.x[index]),
                   line(this.options.y, series.y[index] - (series.base?.[index] ?? 0))];
    fill(this.tip, lines.filter(Boolean).join("\n"));
    const fits = left + 12 + this.tip.offsetWidth < this.frame.clientWidth;
    this.tip.style.left = `${Math.max(0, fits ? left + 12 : left - 12 - this.tip.offsetWidth)}px`;
    this.tip.style.top = `${top - this.tip.offsetHeight - 6}px`;
  }

  /** The pixels between the start of a drag and the pointer. */
  #dragged({ offsetX, offsetY }) {
    const both = this.options.zoomsBoth && Math.abs(offsetY - this.#drag.top) > 8;
    return { both, across: extent([this.#drag.left, offsetX]),
             down: both ? extent([this.#drag.top, offsetY]) : [this.y.to, this.y.from] };
  }

  #listen() {
    const endDrag = () => {
      this.#drag = null;
      this.band.hidden = this.tip.hidden = true;
    };
    this.canvas.onpointerdown = (event) => {
      if (event.button !== 0) return;
      this.#drag = { left: event.offsetX, top: event.offsetY };
      this.canvas.setPointerCapture(event.pointerId);
    };
    this.canvas.onpointermove = (event) => {
      if (!this.#drag) return this.#showTip(event.offsetX, event.offsetY);
      const { across, down } = this.#dragged(event);
      Object.assign(this.band.style, { left: `${across[0]}px`, width: `${across[1] - across[0]}px`,
                                       top: `${down[0]}px`, height: `${down[1] - down[0]}px` });
      this.band.hidden = false;
    };
    this.canvas.onpointerup = (event) => {
      if (!this.#drag) return;
      const { both, across, down } = this.#dragged(event);
      const { offsetX: left, offsetY: top } = event;
      endDrag();
      if (across[1] - across[0] <= 8) return this.options.onPick?.(this.x.value(left), this.y.value(top), this.#nearest(left, top));
      const range = across.map(this.x.value);
      // Any closer and ticks could no longer be told apart.
      if (range[1] - range[0] < 1e-7 * Math.abs(range[1])) return;
      this.zoom({ x: range, y: both ? extent(down.map(this.y.value)) : this.#zoom.y });
    };
    this.canvas.onpointercancel = this.canvas.onpointerleave = endDrag;
    this.canvas.ondblclick = () => this.zoom({});
  }
}
