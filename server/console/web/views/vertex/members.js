// The vertices around one, in full: its neighbours, its second hop, and those with the tag.

import { call } from "../../api/call.js";
import { whySkipped } from "../../api/scope.js";
import { withTags } from "../../api/tags.js";
import { printable } from "../../parts/format.js";
import { via } from "../../parts/ids.js";
import { memberTable, rowsWanted } from "../../parts/lists.js";
import { panel } from "../../parts/states.js";
import { FILTERED_OUT, noNeighbours } from "./reasons.js";

/** @import {Member, Scope} from "../../api/messages.js" */
/** @import {Visit} from "../../page/visit.js" */
/** @typedef {Scope & {vertex: string, pageSize: number, set?: string}} Request */

// In a second hop of up to this many, each row names the neighbours that lead to it.
const MOST_TO_EXPLAIN = 2000;

/**
 * @param {Request} request
 * @param {AbortSignal} signal
 */
async function loadMembers(request, signal) {
  return withTags(await call("Neighbours", request, signal), signal);
}

/**
 * @param {string} id
 * @param {Visit} visit
 */
export function neighbours(id, visit) {
  const { members: scope, given } = visit.options;
  const request = { vertex: id, ...scope, pageSize: rowsWanted("neighbours", visit) };
  return panel(visit.answers.ask("neighbours", loadMembers, request), (page) =>
    memberTable("neighbours", visit, page, {
      ifEmpty: given.among
        ? "No neighbour's id starts with a prefix that is listed."
        : noNeighbours(visit),
      skipped: (member) => whySkipped(member, scope),
    }),
  );
}

/**
 * A recommendation by common neighbours has the number of paths to a vertex as its score, and up to
 * three of them as its reasons.
 * @param {Request} request
 * @param {AbortSignal} signal
 */
async function loadSecondHop({ vertex, pageSize, ...scope }, signal) {
  const page = await loadMembers({ vertex, pageSize, set: "NEIGHBOURHOOD_L2", ...scope }, signal);
  const n = Number(page.total ?? 0);
  if (n === 0 || n > MOST_TO_EXPLAIN) return { ...page, ways: undefined };
  const request = { vertices: [vertex], n, method: "RECOMMEND_METHOD_COMMON_NEIGHBOURS", ...scope };
  const [{ vertices = [], complete }] = (await call("Recommend", request, signal)).results;
  return {
    ...page,
    ways: complete ? new Map(vertices.map((way) => [way.vertex, way])) : undefined,
  };
}

/**
 * @param {string} id
 * @param {Visit} visit
 */
export function secondHop(id, visit) {
  const { options } = visit;
  const { through, among, "max-degree": maxDegree } = options.given;
  const request = { vertex: id, ...options.members, pageSize: rowsWanted("second hop", visit) };
  return panel(visit.answers.ask("second hop", loadSecondHop, request), (page) => {
    const detail = (/** @type {Member} */ { vertex }) => {
      const way = page.ways?.get(vertex);
      return way && via(way.via ?? [], options, way.score);
    };
    const ifEmpty =
      through || among || maxDegree ? FILTERED_OUT : "No vertex is exactly two hops away.";
    return memberTable("second hop", visit, page, { ifEmpty, detail });
  });
}

/**
 * Leaves out the vertex itself, as the tagged share does.
 * @param {Request} request
 * @param {AbortSignal} signal
 */
async function loadTagged(request, signal) {
  const page = await loadMembers({ ...request, set: "NEIGHBOURHOOD_B2" }, signal);
  if (page.members?.[0].vertex !== request.vertex) return page;
  return { ...page, members: page.members.slice(1), total: String(Number(page.total) - 1) };
}

/**
 * @param {string} id
 * @param {Visit} visit
 */
export function taggedNearby(id, visit) {
  const { options } = visit;
  const request = { vertex: id, ...options.taggedMembers, pageSize: rowsWanted("tagged", visit) };
  const ifEmpty = `No other vertex within two hops is tagged ${printable(options.get("tag") ?? "")}.`;
  return panel(visit.answers.ask("tagged", loadTagged, request), (page) =>
    memberTable("tagged", visit, page, { ifEmpty, withHops: true }),
  );
}
