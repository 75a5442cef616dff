// Turns a sample's vertices into dots, and its edges into lines.

import { whySkipped } from "../api/scope.js";
import { fitted } from "../parts/format.js";
import { layoutFor } from "./layouts.js";
import { place } from "./placing.js";

/** @import {Sample} from "../api/sample.js" */
/** @import {Tags} from "../api/tags.js" */
/** @import {Label, Layout, Point, Room} from "./layouts.js" */
/** @import {Placed} from "./placing.js" */

/**
 * @typedef {Placed & Point & Look} Dot
 * @typedef {{radius: number, label: Label, text: string, tagged: boolean, skipped?: string}} Look
 * @typedef {"spoke" | "branch" | "across" | "within"} Kind
 * @typedef {{ends: string[], kind: Kind, path: string, arrow: string}} Line Both are SVG paths.
 * @typedef {{layout: Layout, dots: Dot[], lines: Line[], tags: Tags}} Scene The centre is first.
 */

/**
 * @param {Placed} placed
 * @param {Layout} layout
 * @param {Sample} sample
 * @returns {Dot}
 */
function dotOf(placed, layout, { scope, tags }) {
  const { vertex, hop, degree } = placed;
  const size = 2.5 + Math.min(Math.log10(Number(degree ?? 0) + 1) * 1.6, 5.5);
  const radius = hop === 0 ? 11 : size * layout.dotScale;
  const tagged = tags.get(vertex)?.includes(scope.filter.tagged ?? "") ?? false;
  const label = layout.labelOf(placed, tagged ? radius + 3 : radius);
  const text = fitted(
    vertex,
    label.width,
    `${hop === 0 || tagged ? 650 : 400} ${layout.fontSize}px`,
  );
  const skipped = hop === 1 ? whySkipped(placed, scope) : undefined;
  return { ...placed, ...layout.pointOf(placed), radius, label, text, tagged, skipped };
}

/** @param {number} count Of equal steps from 0 to 1. */
const steps = (count) => Array.from({ length: count + 1 }, (_, step) => step / count);

/**
 * The points of a quadratic Bézier curve.
 * @param {Point} from
 * @param {Point} control
 * @param {Point} to
 */
function curve(from, control, to) {
  return steps(16).map((t) => {
    const [a, b, c] = [(1 - t) ** 2, 2 * t * (1 - t), t ** 2];
    return { x: a * from.x + b * control.x + c * to.x, y: a * from.y + b * control.y + c * to.y };
  });
}

/**
 * The points of a line from one dot to another that is no nearer the centre. It keeps to the space
 * between hops, where there are no dots.
 * @param {Dot} near
 * @param {Dot} far
 * @param {Layout} layout
 */
function route(near, far, { wraps, chords, curl, pointOf, spokeTo }) {
  if (spokeTo && kindOf(near, far) === "spoke") return spokeTo(far);
  const start = near.hop === 0 && wraps ? far.along : near.along;
  const turn = far.along - start - (wraps ? Math.round(far.along - start) : 0);
  if (chords && near.hop === 1 && far.hop === 1)
    return curve(near, pointOf({ hop: 0.75, along: start + turn / 2 }), far);
  const [bow, ease] =
    near.hop === far.hop ? [Math.min(0.6, 0.2 + 1.2 * Math.abs(turn)), 1] : [0, curl];
  const swerve = far.hop - near.hop === 2 ? 0.04 : 0;
  return steps(12 + Math.ceil(48 * Math.abs(turn))).map((t) => {
    const arch = Math.sin(Math.PI * t);
    const eased = t + ease * (t * t * (3 - 2 * t) - t);
    const hop = near.hop + (far.hop - near.hop) * t - bow * arch;
    return pointOf({ hop, along: start + turn * eased + swerve * arch });
  });
}

/** @param {Point[]} points */
const pathOf = (points) =>
  `M${points.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;

/**
 * An arrowhead, a little past the middle of a line.
 * @param {Point[]} points
 */
function arrowOn(points) {
  const [from, tip] = points.slice(Math.floor(points.length / 2));
  const heading = Math.atan2(tip.y - from.y, tip.x - from.x);
  const barb = (/** @type {number} */ angle) => ({
    x: tip.x - 9 * Math.cos(heading + angle),
    y: tip.y - 9 * Math.sin(heading + angle),
  });
  return `${pathOf([barb(-0.42), tip, barb(0.42)])}Z`;
}

/**
 * @param {Dot} near
 * @param {Dot} far
 * @returns {Kind}
 */
function kindOf(near, far) {
  if (near.hop === far.hop) return "within";
  if (far.hop === 1) return "spoke";
  return far.parent === near.vertex ? "branch" : "across";
}

/**
 * @param {Sample} sample
 * @param {Room} room
 * @returns {Scene}
 */
export function sceneOf(sample, room) {
  const { placed, slots } = place(sample, room);
  const outer = placed.filter(({ hop }) => hop === 2).map(({ vertex }) => vertex);
  const layout = layoutFor(room, slots, outer);
  const dots = placed.map((each) => dotOf(each, layout, sample));
  const byId = new Map(dots.map((dot) => [dot.vertex, dot]));
  const lines = sample.edges.map((ends) => {
    const [near, far] = ends.flatMap((id) => byId.get(id) ?? []).sort((a, b) => a.hop - b.hop);
    const points = route(near, far, layout);
    if (near.vertex !== ends[0]) points.reverse();
    const arrow = sample.hasAllEdges ? arrowOn(points) : "";
    return { ends, kind: kindOf(near, far), path: pathOf(points), arrow };
  });
  return { layout, dots, lines, tags: sample.tags };
}
