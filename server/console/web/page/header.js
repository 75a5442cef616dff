// What surrounds the view: the state of the connection, and the notices that stay in sight.

import { token } from "../api/call.js";
import { find } from "../parts/dom.js";
import { counted } from "../parts/format.js";
import { explain } from "../parts/states.js";

/** @import {Monitor} from "../api/monitor.js" */
/** @import {Visit} from "./visit.js" */

/**
 * A screen reader announces an alert each time that it is written, so the same text is not.
 * @param {string} selector
 * @param {string} text
 */
function write(selector, text) {
  if (find(selector).textContent !== text) find(selector).textContent = text;
}

/**
 * @param {Monitor} monitor
 * @param {Visit | undefined} visit
 */
export function drawHeader({ stats, error, needsToken }, visit) {
  const size = `${counted(stats?.vertices, "vertex", "vertices")} · ${counted(stats?.edges, "edge")}`;
  write("#status", error ? "Not connected" : size);
  find("#status").classList.toggle("ready", !error);
  find("#forget").hidden = token.get() === null || needsToken;

  const trouble = !needsToken && (error ?? visit?.answers.trouble);
  const meanwhile = visit
    ? "The page shows old answers, and keeps trying."
    : "This page keeps trying.";
  write("#trouble", trouble ? `${explain(trouble)} ${meanwhile}` : "");
  find("main").classList.toggle("stale", Boolean(trouble));
  find("#outdated").hidden = !(stats && visit?.isBehind(stats) && !visit.state.live && !trouble);
}
