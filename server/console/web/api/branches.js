// Chooses the vertices of a neighbourhood that fit in a drawing, and records what it leaves out.

import { call, unlessTooLarge } from "./call.js";
import { whySkipped } from "./scope.js";

/** @import {Member, Scope} from "./messages.js" */

/**
 * @typedef {object} Branch A neighbour, and the vertices at the second hop that it leads to.
 * @property {Member} neighbour
 * @property {Member[]} beyond Those that are drawn, on this branch or on another.
 * @property {Member[]} drawn Those that are drawn on this branch.
 */

// The daemon lists a neighbourhood in order of id, and these bound how much of it is fetched.
const MOST_IDS_IN_A_LIST = 50_000;
const MOST_IDS_IN_LONG_LISTS = 150_000;
const SHORT_LIST = 2000;
const MOST_ON_A_BRANCH = 24;
// A browser makes six calls at once, and the rest of the page needs some of them.
const CALLS_AT_ONCE = 3;

/**
 * Shuffles by a hash of each id, so that the same graph always gives the same picture.
 * @param {Member[]} members
 * @param {string} salt Without this, the same few vertices would be in every picture.
 */
function shuffled(members, salt) {
  const keyed = members.map((member) => {
    let key = 0x811c9dc5;
    const text = salt + member.vertex;
    for (let i = 0; i < text.length; ++i) {
      key = Math.imul(key ^ text.charCodeAt(i), 0x85ebca6b);
      key ^= key >>> 15;
    }
    return { member, key: Math.imul(key, 0xc2b2ae35) };
  });
  return keyed.sort((a, b) => a.key - b.key).map(({ member }) => member);
}

/**
 * Gives each branch in turn one more vertex that no other has drawn, until `room` is used up.
 * @param {Branch[]} branches
 * @param {number} room
 */
function dealOut(branches, room) {
  const taken = new Set();
  for (let round = 0; round < MOST_ON_A_BRANCH; ++round) {
    for (const { beyond, drawn } of branches) {
      const next = beyond.find(({ vertex }) => !taken.has(vertex));
      if (!next || taken.size === room) continue;
      taken.add(next.vertex);
      drawn.push(next);
    }
  }
  for (const branch of branches)
    branch.beyond = branch.beyond.filter(({ vertex }) => taken.has(vertex));
}

/**
 * The prefixes of some ids, unless most have none and a colon is there only by chance.
 * @param {Member[]} members
 */
function relationsOf(members) {
  const prefixes = members.flatMap(({ vertex }) => vertex.match(/^[^:]+:/) ?? []);
  return prefixes.length > members.length / 2 ? [...new Set(prefixes)] : [];
}

/**
 * The nearest tagged vertices, and a neighbour that leads to each. They are chosen before all others,
 * and only a few are, or a ball with a small tagged share would look full of them.
 * @param {string} id
 * @param {Scope} scope
 * @param {number} most
 * @param {AbortSignal} signal
 */
async function favourites(id, scope, most, signal) {
  if (!scope.filter.tagged) return [];
  const request = { vertex: id, set: "NEIGHBOURHOOD_B2", ...scope, pageSize: most };
  const { members = [] } = await call("Neighbours", request, signal);
  const paths = { ...scope, filter: { through: scope.filter.through } };
  const ways = await Promise.all(
    members.map(({ vertex }) => call("Path", { u: id, v: vertex, ...paths }, signal)),
  );
  return ways.flatMap(({ vertices = [] }) => vertices);
}

/**
 * @param {string} id
 * @param {Scope} scope
 * @param {{inner: number, outer: number}} room
 * @param {AbortSignal} signal
 */
export async function chooseBranches(id, scope, room, signal) {
  const { direction } = scope;
  const [{ members = [], total = 0, nextPageToken }, first] = await Promise.all([
    call("Neighbours", { vertex: id, direction, pageSize: MOST_IDS_IN_A_LIST }, signal),
    favourites(id, scope, Math.ceil(room.inner / 4), signal).catch(unlessTooLarge),
  ]);
  const favoured = new Set(first);
  const inOrder = (/** @type {Member[]} */ list) =>
    shuffled(list, id).sort((a, b) => +favoured.has(b.vertex) - +favoured.has(a.vertex));
  const degreeOf = (/** @type {Branch} */ branch) => Number(branch.neighbour.degree ?? 0);
  // With a relation chosen, the neighbours of other kinds must not crowd out those of that one.
  const isAside = (/** @type {Member} */ member) =>
    !favoured.has(member.vertex) && whySkipped(member, scope) === "not followed";
  /** @type {Branch[]} */
  const branches = inOrder(members)
    .sort((a, b) => +isAside(a) - +isAside(b))
    .slice(0, room.inner)
    .map((neighbour) => ({ neighbour, beyond: [], drawn: [] }))
    .sort((a, b) => degreeOf(b) - degreeOf(a));

  const waiting = branches.filter(({ neighbour }) => !whySkipped(neighbour, scope));
  const longLists = waiting.filter((branch) => degreeOf(branch) > SHORT_LIST).length;
  const pageSize = Math.min(MOST_IDS_IN_A_LIST, Math.floor(MOST_IDS_IN_LONG_LISTS / longLists));
  const nearer = new Set([id, ...members.map(({ vertex }) => vertex)]);
  let cutShort = false;

  /** @param {Branch} branch */
  async function follow(branch) {
    const { vertex } = branch.neighbour;
    const filter = { among: scope.filter.among };
    const page = await call("Neighbours", { vertex, direction, filter, pageSize }, signal);
    let beyond = (page.members ?? []).filter(({ vertex }) => !nearer.has(vertex));
    cutShort ||= Boolean(page.nextPageToken);
    // If the first hop was not read in full, only the daemon knows which of these are in it.
    if (nextPageToken && beyond.length > 0) {
      const shared = await call("Common", { u: vertex, v: id, direction }, signal);
      for (const { vertex } of shared.members ?? []) nearer.add(vertex);
      beyond = shared.nextPageToken ? [] : beyond.filter(({ vertex }) => !nearer.has(vertex));
      cutShort ||= Boolean(shared.nextPageToken);
    }
    branch.beyond = inOrder(beyond);
  }
  async function work() {
    for (let branch = waiting.pop(); branch; branch = waiting.pop()) await follow(branch);
  }
  await Promise.all(Array.from({ length: CALLS_AT_ONCE }, work));
  dealOut(branches, room.outer);
  const relations = relationsOf(members);
  return {
    branches,
    relations,
    neighbours: Number(total),
    neighboursRead: members.length,
    cutShort,
  };
}
