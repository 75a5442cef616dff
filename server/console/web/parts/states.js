// What a part of the page shows while it loads, when it is empty and when it has failed.

import { CallError } from "../api/call.js";
import { fill, html } from "./dom.js";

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
  const sentence = error.message.replace(/^the /, "The ").replace(/\.?$/, ".");
  return `${sentence} ${ADVICE[error.code] ?? ""}`;
}

/** @param {Child[]} children */
export function note(...children) {
  return html("p", { class: "note" }, ...children);
}

/**
 * Returns an element that shows what `load` gives, or else its failure and a way to try again.
 * @param {() => Promise<Child[]>} load
 */
export function loaded(load) {
  const element = html("div", { class: "loaded", tabindex: -1 });
  async function show() {
    // The button that was pressed is about to go, and the keyboard's place must not go with it.
    if (element.contains(document.activeElement)) element.focus();
    element.ariaBusy = "true";
    fill(element, html("p", { class: "note loading" }, "Asking the daemon…"));
    try {
      fill(element, ...(await load()));
    } catch (error) {
      const again = html("button", { click: show }, "Try again");
      fill(element, html("div", { class: "failure" }, html("p", {}, explain(error)), again));
    }
    element.ariaBusy = "false";
  }
  show();
  return element;
}
