// The fields of a request that say which paths and which vertices count.

/** @import {Member, Scope} from "./messages.js" */

/**
 * @param {Scope} scope
 * @param {Partial<Scope["filter"]>} more
 * @returns {Scope}
 */
export function narrowed(scope, more) {
  return { ...scope, filter: { ...scope.filter, ...more } };
}

/**
 * Says why no path goes on through a vertex, if none does. This is the daemon's own rule.
 * @param {Member} member
 * @param {Scope} scope
 */
export function whySkipped({ vertex, degree }, { maxDegree, filter: { through } }) {
  if (Number(degree ?? 0) > (maxDegree ?? Infinity)) return "skipped hub";
  const passes = through.length === 0 || through.some((prefix) => vertex.startsWith(prefix));
  return passes ? undefined : "not followed";
}
