// What to say about a time window, which explains why an id or a whole file may be missing.

import { html } from "./dom.js";
import { duration, moment } from "./format.js";

/** @import {Stats} from "../api/messages.js" */

/**
 * Names the window, if there is one, with its end and its clock.
 * @param {Stats} [stats]
 */
export function windowNote(stats) {
  if (!stats?.settings.windowSeconds) return false;
  const length = duration(stats.settings.windowSeconds);
  const clock = stats.settings.eventClock
    ? "the event clock, which follows the edges' times"
    : "the wall clock";
  const text = stats.clockTime
    ? `Window: ${length} up to ${moment(stats.clockTime)}, by ${clock}.`
    : `Window: ${length}, by ${clock} and has not started.`;
  return html("p", { class: "window note" }, text);
}

/**
 * Says which edges the window has dropped, if it can have dropped any.
 * @param {Stats} stats
 */
export function whatHasExpired({ horizon }) {
  if (!horizon) return undefined;
  return `Edges last seen before ${moment(horizon)} have expired, or were dropped as late.`;
}
