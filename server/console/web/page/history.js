// Ties the entries of the browser's history to visits, so that Back finds a page as it was left.

/** @import {Place} from "./place.js" */
/** @import {Visit} from "./visit.js" */

const MOST_ENTRIES = 100;

/** @type {Map<number, Visit>} By the state of an entry, which may be from before a reload. */
const visits = new Map();

history.scrollRestoration = "manual";

/**
 * Returns the visit of the current entry. A new entry that changes only options goes on with the
 * visit before it.
 * @param {Place} place
 * @param {Visit | undefined} before
 * @param {() => Visit} begin
 */
export function visitOfEntry(place, before, begin) {
  const known = visits.get(history.state);
  if (known) return known;
  const visit = before?.place.hasSubjectOf(place) ? before : begin();
  history.replaceState(Math.random(), "");
  visits.set(history.state, visit);
  if (visits.size > MOST_ENTRIES) visits.delete([...visits.keys()][0]);
  return visit;
}
