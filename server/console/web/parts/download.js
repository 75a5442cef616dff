// Saves the edges within two hops of some vertices, as `twohop --csv subgraph` writes them.

import { call } from "../api/call.js";
import { fill, html } from "./dom.js";
import { counted, withoutControls } from "./format.js";
import { explain } from "./states.js";

/** @import {EdgeBatch} from "../api/messages.js" */
/** @import {Visit} from "../page/visit.js" */

const MOST_EDGES = 100_000;

/**
 * A spreadsheet takes a cell that starts with =, +, - or @ for a formula, and an apostrophe in front
 * makes it text. An id that starts with an apostrophe gets one too, so the first can always be dropped.
 * @param {string} id
 */
function cellOf(id) {
  const cell = withoutControls(id).replace(/^ *[=+\-@']/, "'$&");
  return /[",; ]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}

/** @param {EdgeBatch} edges */
function csvOf({ sources = [], targets = [], times }) {
  const rows = sources.map((source, i) => [cellOf(source), cellOf(targets[i]), times?.[i]]);
  const lines = [["source", "target", "time"], ...rows].map((row) => row.slice(0, times ? 3 : 2));
  return `${lines.join("\n")}\n`;
}

/**
 * @param {string} name
 * @param {string} text
 */
function save(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * @param {string[]} vertices
 * @param {Visit} visit
 */
export function downloadButton(vertices, visit) {
  const status = html("span", { class: "note", role: "status" });
  const words = vertices.join(" ").match(/[\p{L}\p{N}]+/gu) ?? [];
  const name = `${[...["subgraph", ...words].join("-")].slice(0, 60).join("")}.csv`;

  async function click() {
    fill(status, "Asking the daemon…");
    try {
      const request = { vertices, limit: MOST_EDGES, ...visit.options.paths };
      const { edges = {}, truncated } = await call("Subgraph", request);
      save(name, csvOf(edges));
      const count = counted(edges.sources?.length, "edge");
      fill(
        status,
        truncated
          ? `Saved the nearest ${count}; twohop subgraph writes them all.`
          : `Saved ${count}.`,
      );
    } catch (error) {
      fill(status, explain(error));
    }
  }
  const button = html("button", { click }, "Download subgraph");
  return html("div", { class: "download", "data-self-drawn": true }, status, button);
}
