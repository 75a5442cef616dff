// The shapes that a drawing can take. Each turns a spot into a point, and places the labels.

import { printable, widthOf } from "../parts/format.js";

/**
 * @typedef {{hop: number, along: number}} Spot
 *   `along` goes from 0 to 1, round a ring or down a column. A line passes between whole hops.
 * @typedef {{x: number, y: number}} Point
 * @typedef {Point & {anchor: string, width: number, turn?: number}} Label Relative to its dot.
 * @typedef {{inner: number, outer: number, leastSlots: number, narrow: boolean}} Room
 *   How many vertices each hop holds, and the shortest stretch that a branch can do with.
 *
 * @typedef {object} Layout
 * @property {string} name
 * @property {[left: number, top: number, width: number, height: number]} box
 * @property {number[]} rings The radii of the circles behind the hops.
 * @property {boolean} wraps Whether the two ends of `along` meet.
 * @property {boolean} [chords] Lines within the first hop cut across its ring, and do not follow it.
 * @property {number} curl From 0 to 1: how far a line between hops bends to meet its dots head on.
 * @property {number} dotScale
 * @property {number} fontSize
 * @property {(spot: Spot) => Point} pointOf
 * @property {(spot: Spot, radius: number) => Label} labelOf
 * @property {(end: Point) => Point[]} [spokeTo] The line to a neighbour, if that is not straight.
 */

// With more slots than this, level labels round a ring would overlap.
const MOST_SLOTS_WITH_LEVEL_LABELS = 26;

/** @returns {Room} */
export function roomOnScreen() {
  return matchMedia("(max-width: 640px)").matches
    ? { inner: 10, outer: 24, leastSlots: 2, narrow: true }
    : { inner: 28, outer: 96, leastSlots: 3, narrow: false };
}

/**
 * @param {number[]} stops A value for each whole hop.
 * @param {number} hop
 */
function between(stops, hop) {
  const below = Math.min(Math.floor(hop), 1);
  return stops[below] + (stops[below + 1] - stops[below]) * (hop - below);
}

/**
 * Goes clockwise from the top.
 * @param {number} radius
 * @param {number} along
 */
function polar(radius, along) {
  return { x: radius * Math.sin(2 * Math.PI * along), y: -radius * Math.cos(2 * Math.PI * along) };
}

/**
 * Rings whose labels point outwards, so that many fit.
 * @param {string[]} outer The ids of the second hop. The shorter they are, the larger the rings.
 * @returns {Layout}
 */
function crowded(outer) {
  const width = Math.min(
    144,
    Math.max(24, ...outer.map((id) => widthOf(printable(id), "650 13px"))),
  );
  const edge = 310 + width;
  return {
    name: "crowded",
    box: [-edge, -edge, 2 * edge, 2 * edge],
    rings: [290, 135],
    wraps: true,
    curl: 1,
    dotScale: 1,
    fontSize: 13,
    pointOf: ({ hop, along }) => polar(between([0, 135, 290], hop), along),
    labelOf({ hop, along }, radius) {
      if (hop === 0) return { x: 0, y: 28, anchor: "middle", width: 230 };
      // A label on the left half is turned over, so that it reads from left to right.
      const [side, anchor] = along > 0.5 ? [-1, "end"] : [1, "start"];
      const turn = 360 * along - 90 * side;
      return { x: side * (radius + 6), y: 0, anchor, width: hop === 1 ? 128 : width, turn };
    },
  };
}

/** @type {Layout} Rings with larger dots and level labels. */
const ROOMY = {
  name: "roomy",
  box: [-380, -285, 760, 570],
  rings: [240, 125],
  wraps: true,
  chords: true,
  curl: 0,
  dotScale: 1.7,
  fontSize: 14,
  pointOf: ({ hop, along }) => polar(between([0, 125, 240], hop), along),
  labelOf({ hop, along }, radius) {
    const { x, y } = polar(1, along);
    if (hop === 0) return { x: 0, y: radius + 15, anchor: "middle", width: 150 };
    // At the top and the bottom, the next label is beside this one, and not above or below.
    const width = 86 + 60 * Math.abs(x);
    if (hop === 1) return { x: 0, y: Math.sign(y || 1) * (radius + 13), anchor: "middle", width };
    const anchor = Math.abs(x) < 0.15 ? "middle" : x > 0 ? "start" : "end";
    return { x: x * (radius + 8), y: y * (radius + 14), anchor, width: 118 };
  },
};

/**
 * A column for each hop, which leaves a narrow screen the width for labels.
 * @param {number} slots
 * @returns {Layout}
 */
function columns(slots) {
  const height = 26 * slots;
  return {
    name: "upright",
    box: [0, -44, 340, height + 48],
    rings: [],
    wraps: false,
    curl: 0.5,
    dotScale: 1.25,
    fontSize: 13,
    pointOf: ({ hop, along }) => ({
      x: between([16, 92, 212], hop),
      y: along * height - 26 * Math.max(0, 1 - hop),
    }),
    // The spokes share a trunk. Most of each one's points are on its own twig, so its arrow is too.
    spokeTo: ({ x, y }) => [
      { x: 16, y: -26 },
      { x: 16, y: y - 8 },
      ...[24, 36, 48, 60, 72, x].map((across) => ({ x: across, y })),
    ],
    labelOf: ({ hop }, radius) =>
      hop === 1
        ? { x: 0, y: -radius - 11, anchor: "middle", width: 136 }
        : { x: radius + 7, y: 0, anchor: "start", width: hop === 0 ? 290 : 110 },
  };
}

/**
 * @param {Room} room
 * @param {number} slots How many places the second hop needs, gaps included.
 * @param {string[]} outer Its ids.
 */
export function layoutFor({ narrow }, slots, outer) {
  if (narrow) return columns(slots);
  return slots > MOST_SLOTS_WITH_LEVEL_LABELS ? crowded(outer) : ROOMY;
}
