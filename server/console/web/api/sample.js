// Chooses the part of a neighbourhood that fits in a drawing, and records what it leaves out.

import { call } from "./call.js";

/** @import {Member} from "./messages.js" */

/**
 * @typedef {object} Branch A neighbour, and the vertices at the second hop that it leads to.
 * @property {Member} neighbour
 * @property {Member[]} beyond Those that are known, in random order.
 * @property {Member[]} drawn Those that are drawn on this branch.
 *
 * @typedef {object} Sample
 * @property {Branch[]} branches
 * @property {number} neighbours How many there are.
 * @property {number} neighboursRead How many of them, in order of id, the branches were chosen from.
 * @property {boolean} cutShort Some branch was chosen from only the start of a long list.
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
}

/**
 * @param {string} id
 * @param {{direction?: string, maxDegree?: string}} hops
 * @param {{inner: number, outer: number}} room How many vertices each ring holds.
 * @param {AbortSignal} signal
 * @returns {Promise<Sample>}
 */
export async function sampleAround(id, { direction, maxDegree }, room, signal) {
  const list = (/** @type {string} */ vertex, /** @type {number} */ pageSize) =>
    call("Neighbours", { vertex, direction, pageSize }, signal);
  const { members = [], total = 0, nextPageToken } = await list(id, MOST_IDS_IN_A_LIST);
  const degreeOf = (/** @type {Branch} */ branch) => Number(branch.neighbour.degree ?? 0);
  /** @type {Branch[]} */
  const branches = shuffled(members, id)
    .slice(0, room.inner)
    .map((neighbour) => ({ neighbour, beyond: [], drawn: [] }))
    .sort((a, b) => degreeOf(b) - degreeOf(a));

  const waiting = branches.filter((branch) => degreeOf(branch) <= Number(maxDegree ?? Infinity));
  const longLists = waiting.filter((branch) => degreeOf(branch) > SHORT_LIST).length;
  const pageSize = Math.min(MOST_IDS_IN_A_LIST, Math.floor(MOST_IDS_IN_LONG_LISTS / longLists));
  const nearer = new Set([id, ...members.map(({ vertex }) => vertex)]);
  let cutShort = false;

  /** @param {Branch} branch */
  async function follow(branch) {
    const page = await list(branch.neighbour.vertex, pageSize);
    let beyond = (page.members ?? []).filter(({ vertex }) => !nearer.has(vertex));
    cutShort ||= Boolean(page.nextPageToken);
    // If the first hop was not read in full, only the daemon knows which of these are in it.
    if (nextPageToken && beyond.length > 0) {
      const shared = await call("Common", { u: branch.neighbour.vertex, v: id, direction }, signal);
      for (const { vertex } of shared.members ?? []) nearer.add(vertex);
      beyond = shared.nextPageToken ? [] : beyond.filter(({ vertex }) => !nearer.has(vertex));
      cutShort ||= Boolean(shared.nextPageToken);
    }
    branch.beyond = shuffled(beyond, id);
  }
  async function work() {
    for (let branch = waiting.pop(); branch; branch = waiting.pop()) await follow(branch);
  }
  await Promise.all(Array.from({ length: CALLS_AT_ONCE }, work));
  dealOut(branches, room.outer);
  return { branches, neighbours: Number(total), neighboursRead: members.length, cutShort };
}
