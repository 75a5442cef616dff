// Puts the vertices of a sample in order along each hop, so that lines are short and few cross.

/** @import {Member} from "../api/messages.js" */
/** @import {Branch} from "../api/branches.js" */
/** @import {Sample} from "../api/sample.js" */
/** @import {Room, Spot} from "./layouts.js" */

/** @typedef {Member & Spot & {parent?: string}} Placed `parent` is the neighbour whose branch has it. */

// In a larger drawing nearly every vertex is shared, and all would crowd on to a few branches.
const MOST_TO_MOVE = 24;

/**
 * Follows each branch with the one that has most edges to it.
 * @param {Sample} sample
 */
function sideBySide({ branches, edges }) {
  const branchOf = new Map(
    branches.flatMap((branch) =>
      [branch.neighbour, ...branch.drawn].map(({ vertex }) => [vertex, branch]),
    ),
  );
  const joined = edges.map((ends) => ends.map((id) => branchOf.get(id)));
  const [order, rest] = [branches.slice(0, 1), branches.slice(1)];
  while (rest.length > 0) {
    const ties = joined.filter((ends) => ends.includes(order.at(-1)));
    const counts = rest.map((branch) => ties.filter((ends) => ends.includes(branch)).length);
    order.push(...rest.splice(counts.indexOf(Math.max(...counts)), 1));
  }
  return order;
}

/**
 * Moves each vertex of the second hop to the middle one of the branches that lead to it.
 * @param {Branch[]} branches
 */
function amidTheirNeighbours(branches) {
  const outer = branches.flatMap(({ drawn }) => drawn);
  if (outer.length > MOST_TO_MOVE) return branches;
  const homes = outer.map((member) => {
    const leading = branches.flatMap(({ beyond }, i) =>
      beyond.some(({ vertex }) => vertex === member.vertex) ? i : [],
    );
    const mean = leading.reduce((sum, i) => sum + i) / leading.length;
    return { member, mean, home: leading[Math.floor(leading.length / 2)] };
  });
  homes.sort((a, b) => a.mean - b.mean);
  return branches.map((branch, i) => ({
    ...branch,
    drawn: homes.filter(({ home }) => home === i).map(({ member }) => member),
  }));
}

/**
 * Gives each branch a stretch of the second hop, with its neighbour in the middle. The length of a
 * stretch is in slots, of which each vertex takes one.
 * @param {Sample} sample
 * @param {Room} room
 */
export function place(sample, { leastSlots }) {
  const branches = amidTheirNeighbours(sideBySide(sample));
  const lengths = branches.map(({ drawn }) => Math.max(drawn.length + 0.5, leastSlots));
  const slots = lengths.reduce((sum, length) => sum + length, 0);
  /** @type {Placed[]} */
  const placed = [{ vertex: sample.id, hop: 0, along: 0 }];
  let start = 0;
  branches.forEach(({ neighbour, drawn }, i) => {
    const middle = start + lengths[i] / 2;
    start += lengths[i];
    placed.push({ ...neighbour, hop: 1, along: middle / slots });
    drawn.forEach((member, j) => {
      const along = (middle + j - (drawn.length - 1) / 2) / slots;
      placed.push({ ...member, hop: 2, along, parent: neighbour.vertex });
    });
  });
  return { placed, slots };
}
