// Why a list about a vertex is empty, and what to try.

/** @import {Visit} from "../../page/visit.js" */

export const FILTERED_OUT =
  "The options above leave nothing. Skip fewer hubs, or allow more prefixes.";
export const OUT_OF_BUDGET =
  "The walk ran out of budget before it reached a new vertex. Skip hubs, or give twohop recommend a larger --budget.";

/** @param {Visit} visit */
export function noNeighbours({ options }) {
  return options.get("direction") === "both"
    ? "It has no edges. Ingest some, or search for another vertex."
    : "It has no edges in this direction. Follow the other one, or both.";
}

/**
 * @param {string | undefined} why A value of the enum WhyEmpty.
 * @param {Visit} visit
 */
export function whyEmpty(why, visit) {
  if (why === "WHY_EMPTY_NO_NEIGHBOURS") return noNeighbours(visit);
  if (why === "WHY_EMPTY_FILTERED_OUT") return FILTERED_OUT;

  return "No path leads to a new vertex. Try a neighbour.";
}
