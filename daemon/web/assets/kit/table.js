// A table that can be searched, sorted and paged. Only the rows in view are in the document.
"use strict";

class Table {
  #sort = null;
  #chosen = null;

  /**
   * Options: title, note, wide, rows, columns, pageSize, search (a hint for the box, which is otherwise left
   * out), alsoSearched(row), onPick(row). A column is {label, value(row), format(value, row), style}; one with
   * a format is of numbers.
   */
  constructor(parent, options) {
    this.options = { pageSize: 12, ...options };
    const { title, wide, columns, search } = options;
    this.box = Object.assign(element("input"), { type: "search", placeholder: search, ariaLabel: search, hidden: !search });
    this.box.oninput = () => this.#select();
    this.headers = columns.map((column) =>
      element(column.format ? "th.number" : "th", button("button", column.label, () => this.#sortBy(column))));
    this.body = element("tbody");
    this.pager = element("div.pager");
    this.card = card(parent, { wide }, element("div.caption", element("h3", title), this.box),
      element("div.scroller", element("table", element("thead", element("tr", this.headers)), this.body)),
      this.pager, note(options.note));
    this.#select();
  }

  search(text) {
    this.box.value = text;
    this.#select();
  }

  #sortBy(column) {
    this.#sort = { column, sign: this.#sort?.column === column ? -this.#sort.sign : column.format ? -1 : 1 };
    this.headers.forEach((header, i) => {
      header.ariaSort = this.options.columns[i] !== column ? null : this.#sort.sign > 0 ? "ascending" : "descending";
    });
    this.#select();
  }

  /** A row is kept if its text holds every word. */
  #select() {
    const { rows, columns, alsoSearched } = this.options;
    const words = this.box.value.toLowerCase().split(/\s+/).filter(Boolean);
    const textOf = (row) =>
      [alsoSearched?.(row), ...columns.filter((column) => !column.format).map((column) => column.value(row))].join(" ").toLowerCase();
    if (words.length > 0) this.texts ??= rows.map(textOf);
    this.selected = rows.filter((_, i) => words.every((word) => this.texts[i].includes(word)));
    if (this.#sort) {
      const { column: { value }, sign } = this.#sort;
      const order = (a, b) => (a == null) - (b == null) || sign * ((a > b) - (a < b));
      this.selected.sort((a, b) => order(value(a), value(b)));
    }
    this.#show(0);
  }

  #show(first) {
    const { pageSize, rows } = this.options;
    const [total, end] = [this.selected.length, Math.min(this.selected.length, first + pageSize)];
    fill(this.body, this.selected.slice(first, end).map((row) => this.#row(row)));
    const turn = (label, to, disabled) => Object.assign(button("button", label, () => this.#show(to)), { disabled });
    fill(this.pager, element("span.note", total === 0 ? "No rows" : `${whole(first + 1)} to ${whole(end)} of ${whole(total)}`),
         turn("Previous", first - pageSize, first === 0), turn("Next", end, end === total));
    this.pager.hidden = total > 0 && rows.length <= pageSize;
  }

  #row(row) {
    const cell = ({ value, format, style = "" }) => {
      const held = value(row);
      const text = held == null ? "" : format ? format(held, row) : String(held);
      return Object.assign(element(`td.${style}.${format ? "number" : ""}`, text), { title: text.length > 30 ? text : "" });
    };
    const line = element(row === this.#chosen ? "tr.chosen" : "tr", this.options.columns.map(cell));
    if (!this.options.onPick) return line;
    line.tabIndex = 0;
    line.onclick = () => {
      this.#chosen = row;
      for (const other of this.body.children) other.classList.toggle("chosen", other === line);
      this.options.onPick(row);
    };
    line.onkeydown = (event) => event.key === "Enter" && line.click();
    return line;
  }
}
