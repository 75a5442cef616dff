// Suggests ids. The daemon has no index of them, so these come from the middle of the graph.

import { call } from "./call.js";

/** @import {Stats} from "./messages.js" */

const MOST_SUGGESTIONS = 12;
// Listing all within three hops may read every edge, which is too much for a guess in a large graph.
const MOST_EDGES_TO_SEARCH = 10_000_000;

/**
 * @param {Stats} stats
 * @param {AbortSignal} [signal]
 */
export async function centralIds({ settings }, signal) {
  const h = Math.min(settings.topCapacity, 1000);
  const { vertices = [] } = await call("Top", { h, mode: "MODE_SKETCH" }, signal);
  return vertices.map(({ vertex }) => vertex);
}

/**
 * Finds `text` in another case, ids near the most central vertex that start with it, and central
 * ids that hold all its words.
 * @param {string} text
 * @param {Stats} stats
 * @param {AbortSignal} signal
 */
export async function idsLike(text, stats, signal) {
  const trimmed = text.trim();
  if (!trimmed) return [];
  const central = await centralIds(stats, signal);
  const found = [];
  for (const spelling of new Set([trimmed, trimmed.toLowerCase(), trimmed.toUpperCase()])) {
    const sizes = await call("Size", { vertices: [spelling], set: "NEIGHBOURHOOD_N1" }, signal);
    if (sizes.results[0].found) found.unshift(spelling);
    if (central.length === 0 || Number(stats.edges) > MOST_EDGES_TO_SEARCH) continue;
    const request = {
      vertex: central[0],
      set: "NEIGHBOURHOOD_B3",
      among: spelling,
      pageSize: 1000,
    };
    const { members = [] } = await call("Neighbours", request, signal);
    members.sort((a, b) => Number(b.degree ?? 0) - Number(a.degree ?? 0));
    found.push(...members.map(({ vertex }) => vertex));
  }
  const words = trimmed.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [trimmed];
  found.push(...central.filter((id) => words.every((word) => id.toLowerCase().includes(word))));
  return [...new Set(found)].slice(0, MOST_SUGGESTIONS);
}
