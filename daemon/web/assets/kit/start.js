// Unpacks the page's data and hands it to the page's own script.
"use strict";

async function unpackedData() {
  const packed = atob(document.getElementById("data").textContent);
  const bytes = new Uint8Array(packed.length);
  for (let i = 0; i < packed.length; i++) bytes[i] = packed.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

/** Calls `build(main, data)`. Once that has returned, the body has the attribute data-ready. */
async function startPage(kind, build) {
  add(document.body, "header.bar", element("nav", element("span", element("b", "ionpilot"), ` ${kind}`)));
  const main = add(document.body, "main");
  try {
    await build(main, await unpackedData());
    document.body.dataset.ready = "";
  } catch (error) {
    main.prepend(verdict("bad", "This page could not be shown in full", [{ text: String(error) }]));
    throw error;
  }
}
