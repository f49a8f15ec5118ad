// The parts of a page. Strings only ever become text nodes, so nothing in the data can be read as markup.
"use strict";

/** `kind` is "tag" or "tag.class.class". Children are nodes, strings or arrays of them; empty ones are skipped. */
function element(kind, ...children) {
  const [tag, ...classes] = kind.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes.filter(Boolean));
  return fill(node, ...children);
}

/** Replaces all that a node holds. */
function fill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return node;
}

function add(parent, kind, ...children) {
  return parent.appendChild(element(kind, ...children));
}

function button(kind, label, onclick) {
  return Object.assign(element(kind, label), { type: "button", onclick });
}

function note(text) {
  return text && element("p.note", text);
}

/** A heading with a link in the bar. Returns the grid beneath it, for cards, plots and tables. */
function section(main, title) {
  const id = title.toLowerCase().match(/\w+/g).join("-");
  add(main, "h2", title).id = id;
  add(document.querySelector("nav"), "a", title).href = `#${id}`;
  return add(main, "div.grid");
}

function card(parent, { title, wide }, ...children) {
  return add(parent, wide ? "div.card.wide" : "div.card", title && element("h3", title), children);
}

/** Each is {label, value, note, tone}. A tone, here and below, is "good", "warning", "bad" or absent. */
function tiles(items) {
  const tile = ({ label, value, note: below, tone = "" }) =>
    element(`div.tile.${tone}`, element("span.note", label), element("b", value), element("span.note", below));
  return element("div.tiles", items.filter(Boolean).map(tile));
}

/** Each finding is {text, tone}. */
function verdict(tone, headline, findings = []) {
  const items = findings.map((finding) => element(`li.${finding.tone ?? ""}`, finding.text));
  return element(`div.verdict.${tone ?? ""}`, element("h3", headline), items.length > 0 && element("ul", items));
}

/** From [name, value] pairs, less those without a value. */
function facts(pairs) {
  const stated = pairs.filter(([, value]) => value || value === 0);
  return element("dl", stated.map(([name, value]) => [element("dt", name), element("dd", value)]));
}
