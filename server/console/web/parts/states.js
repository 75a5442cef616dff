// What a part of the page shows while it loads, when it is empty and when it has failed.

import { CallError } from "../api/call.js";
import { html } from "./dom.js";
import { sentence } from "./format.js";

/** @import {Answer} from "../page/answers.js" */
/** @import {Child} from "./dom.js" */

/** @type {Record<string, string>} */
const ADVICE = {
  unreachable: "Check that twohopd is running, with --http-listen.",
  unavailable: "Wait a little, and look at its log if this lasts.",
  unauthenticated: "Enter a token.",
  invalid_argument: "Check the options in this page's address.",
  deadline_exceeded: "Skip the hubs, or ask when the daemon is less busy.",
};

/**
 * Says what went wrong, and what to do. The daemon's other errors already do both.
 * @param {unknown} error
 */
export function explain(error) {
  if (!(error instanceof CallError)) return `The console failed: ${error}. Reload the page.`;
  return `${sentence(error.message)} ${ADVICE[error.code] ?? ""}`.trim();
}

/** @param {Child[]} children */
export function note(...children) {
  return html("p", { class: "note" }, ...children);
}

/**
 * Something that the reader should know before trusting the page.
 * @param {string} text
 */
export function caution(text) {
  return html("p", { class: "caution" }, text);
}

/**
 * Shows an answer, or else its failure and a way to try again. While a new answer is on its way,
 * the old one stays, so that the page keeps its height.
 * @template Value
 * @param {Answer<Value>} answer
 * @param {(value: Value) => Child[]} draw
 */
export function panel({ value, error, busy, retry }, draw) {
  const frame = (/** @type {Child[]} */ ...children) =>
    html("div", { class: "panel", tabindex: -1, "aria-busy": String(busy) }, ...children);
  if (value !== undefined) return frame(...draw(value));
  if (!error) return frame(html("p", { class: "loading note" }, "Asking the daemon…"));
  const again = html("button", { click: retry }, "Try again");
  return frame(html("div", { class: "failure" }, html("p", {}, explain(error)), again));
}
