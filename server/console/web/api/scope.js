// The daemon's rule for which vertices a path may go through, so that the page can mark the others.

/** @import {Member, Scope} from "./messages.js" */

/**
 * Says why no path goes on through a vertex, if none does.
 * @param {Member} member
 * @param {Scope} scope
 */
export function whySkipped({ vertex, degree }, { maxDegree, filter: { through } }) {
  if (Number(degree ?? 0) > (maxDegree ?? Infinity)) return "skipped hub";
  const passes = through.length === 0 || through.some((prefix) => vertex.startsWith(prefix));
  return passes ? undefined : "not followed";
}
