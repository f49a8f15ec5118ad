// Columns of numbers arrive as [form, units, "1,2,3"]; see daemon/report/packed_column.h.
"use strict";

function unpackColumn([form, perUnit, text]) {
  const values = text === "" ? [] : JSON.parse(`[${text}]`);
  if (form === "steps") for (let i = 1; i < values.length; i++) values[i] += values[i - 1];
  return values.map(form === "logs" ? (value) => 2 ** (value / perUnit) - 1 : (value) => value / perUnit);
}

/** A copy of an object with its own columns unpacked. */
function unpacked(table) {
  const isPacked = (value) => Array.isArray(value) && value.length === 3 && typeof value[1] === "number" && typeof value[2] === "string";
  return Object.fromEntries(Object.entries(table).map(([name, value]) => [name, isPacked(value) ? unpackColumn(value) : value]));
}

const inMinutes = (seconds) => seconds.map((value) => value / 60);
const minutes = (seconds) => `${(seconds / 60).toFixed(2)} min`;
const picked = (values, places) => places.map((place) => values[place]);
