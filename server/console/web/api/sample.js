// The part of a neighbourhood that fits in a drawing, with its edges and its tags.

import { chooseBranches } from "./branches.js";
import { call, unlessTooLarge } from "./call.js";
import { tagsOf } from "./tags.js";

/** @import {Branch} from "./branches.js" */
/** @import {Scope} from "./messages.js" */
/** @import {Tags} from "./tags.js" */

/**
 * @typedef {object} Sample
 * @property {string} id The vertex in the middle.
 * @property {Scope} scope
 * @property {Branch[]} branches
 * @property {[source: string, target: string][]} edges Those between the vertices that are drawn.
 * @property {boolean} hasAllEdges If not, it has only those of the branches, in no direction.
 * @property {Tags} tags
 * @property {string[]} relations The neighbours' prefixes, such as "card:".
 * @property {number} neighbours How many there are.
 * @property {number} neighboursRead How many of them, in order of id, the branches were chosen from.
 * @property {boolean} cutShort Some branch was chosen from only the start of a long list.
 */

/**
 * Subgraph lists the edges among the given vertices before any others, so this limit cuts none.
 * @param {string[]} vertices
 * @param {AbortSignal} signal
 * @returns {Promise<Sample["edges"]>}
 */
async function edgesAmong(vertices, signal) {
  const request = { vertices, set: "NEIGHBOURHOOD_B1", limit: vertices.length ** 2 };
  const { sources = [], targets = [] } = (await call("Subgraph", request, signal)).edges ?? {};
  const drawn = new Set(vertices);
  return sources.flatMap((source, i) =>
    drawn.has(source) && drawn.has(targets[i]) ? [[source, targets[i]]] : [],
  );
}

/**
 * @param {string} id
 * @param {Scope} scope Its `among` holds for the second hop, and a few of its `tagged` are chosen first.
 * @param {{inner: number, outer: number}} room How many vertices each hop may have.
 * @param {AbortSignal} signal
 * @returns {Promise<Sample>}
 */
export async function sampleAround(id, scope, room, signal) {
  const chosen = await chooseBranches(id, scope, room, signal);
  /** @type {Sample["edges"]} */
  const tree = [];
  for (const { neighbour, drawn } of chosen.branches) {
    tree.push([id, neighbour.vertex]);
    for (const { vertex } of drawn) tree.push([neighbour.vertex, vertex]);
  }
  const vertices = [...new Set(tree.flat()).add(id)];
  const [edges, tags] = await Promise.all([
    edgesAmong(vertices, signal).catch(unlessTooLarge),
    tagsOf(vertices, signal),
  ]);
  return { id, scope, ...chosen, edges: edges ?? tree, hasAllEdges: Boolean(edges), tags };
}
