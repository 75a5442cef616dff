// Draws a sample of a neighbourhood: the vertex in the middle, and a ring for each hop.

import { fill, html, svg } from "./dom.js";
import { fitted, printable, whole } from "./format.js";
import { idText, linkTo } from "./links.js";

/** @import {Member} from "../api/messages.js" */
/** @import {Branch} from "../api/sample.js" */
/** @typedef {{member: Member, hop: number, angle: number, parents: Dot[]}} Dot */
/** @typedef {typeof WIDE} Layout */

// The radii and the labels' greatest widths are by hop. A width of 0 means no label.
const WIDE = { inner: 28, outer: 96, radii: [0, 135, 290], widths: [230, 128, 146], edge: 450 };
const NARROW = { inner: 12, outer: 48, radii: [0, 70, 190], widths: [110, 98, 0], edge: 204 };
const HINT = "Larger dots have more edges. Click one to move on, or use Tab and the arrow keys.";

export const narrowScreen = matchMedia("(max-width: 640px)");
export const ringLayout = () => (narrowScreen.matches ? NARROW : WIDE);

/**
 * Gives each branch an arc, with its neighbour in the middle. Angles go clockwise from the top.
 * @param {Branch[]} branches
 * @param {Layout} layout
 * @returns {Dot[][]} The dots of the inner ring and of the outer one.
 */
function place(branches, layout) {
  const slotsOf = (/** @type {Branch} */ { drawn }) => Math.max(drawn.length + 0.5, 2.5);
  const slots = branches.reduce((sum, branch) => sum + slotsOf(branch), 0);
  const step = (2 * Math.PI) / Math.max(slots, layout.outer);
  const gap = (2 * Math.PI - slots * step) / branches.length;
  /** @type {Map<string, Dot>} */
  const outer = new Map();
  let start = 0;
  const inner = branches.map((branch) => {
    const width = slotsOf(branch) * step + gap;
    /** @type {Dot} */
    const dot = { member: branch.neighbour, hop: 1, angle: start + width / 2, parents: [] };
    start += width;
    branch.drawn.forEach((member, i) => {
      const angle = dot.angle + (i - (branch.drawn.length - 1) / 2) * step;
      outer.set(member.vertex, { member, hop: 2, angle, parents: [dot] });
    });
    return dot;
  });
  branches.forEach(({ beyond }, i) => {
    for (const { vertex } of beyond) {
      const parents = outer.get(vertex)?.parents;
      if (parents && parents[0] !== inner[i]) parents.push(inner[i]);
    }
  });
  return [inner, [...outer.values()]];
}

/**
 * @param {number} radius
 * @param {number} angle
 */
function point(radius, angle) {
  return `${(radius * Math.sin(angle)).toFixed(1)} ${(-radius * Math.cos(angle)).toFixed(1)}`;
}

/**
 * The edges that lead to a dot. The first is its branch, and the others are drawn faintly.
 * @param {Dot} dot
 * @param {Layout} layout
 */
function edgesTo(dot, { radii: [, inner, outer] }) {
  if (dot.hop === 1) {
    const path = svg("path", { class: "edge hop1", d: `M0 0L${point(inner, dot.angle)}` });
    return [{ ends: [dot], path }];
  }
  const middle = (inner + 2 * outer) / 3;
  return dot.parents.map((parent, i) => {
    const bend = i === 0 ? `C${point(middle, parent.angle)} ${point(middle, dot.angle)} ` : "L";
    const d = `M${point(inner, parent.angle)}${bend}${point(outer, dot.angle)}`;
    return { ends: [dot, parent], path: svg("path", { class: `edge ${i ? "other" : "hop2"}`, d }) };
  });
}

/**
 * @param {Dot} dot
 * @param {Layout} layout
 */
function dotLink({ member: { vertex, degree }, hop, angle }, { radii, widths }) {
  const size = 2.5 + Math.min(Math.log10(Number(degree ?? 0) + 1) * 1.4, 5.5);
  // A label on the left half is turned over, so that it reads from left to right.
  const side = angle > Math.PI ? -1 : 1;
  const turn = (angle * 180) / Math.PI - 90 * side;
  const text = { x: side * (size + 5), "text-anchor": side > 0 ? "start" : "end" };
  const label = widths[hop] > 0 ? fitted(vertex, widths[hop], "13px") : "";
  // Voice control goes by the words on the screen, so the name must hold a shortened label too.
  const id = printable(vertex);
  const name = id.includes(label) ? id : `${label} (${id})`;
  return svg(
    "a",
    {
      class: `hop${hop}`,
      href: linkTo("vertex", { id: vertex }),
      tabindex: -1,
      "aria-label": `${name}, hop ${hop}, degree ${whole(degree)}`,
      transform: `translate(${point(radii[hop], angle)}) rotate(${turn.toFixed(1)})`,
    },
    svg("circle", { class: "target", r: Math.max(size + 1.5, 6).toFixed(1) }),
    svg("circle", { class: "dot", r: size.toFixed(1) }),
    label !== "" && svg("text", text, label),
  );
}

/**
 * Left and right go round a ring, and up and down cross to the nearest dot of the other.
 * @param {Dot[][]} rings
 * @param {Dot} dot
 * @param {string} key
 * @returns {Dot | undefined}
 */
function dotAfterKey(rings, dot, key) {
  const ring = rings[dot.hop - 1];
  if (key === "ArrowRight") return ring[(ring.indexOf(dot) + 1) % ring.length];
  if (key === "ArrowLeft") return ring.at(ring.indexOf(dot) - 1);
  if (key !== "ArrowUp" && key !== "ArrowDown") return undefined;
  const distance = (/** @type {Dot} */ other) => Math.abs(other.angle - dot.angle);
  return dot.parents[0] ?? rings[1].toSorted((a, b) => distance(a) - distance(b))[0];
}

/**
 * @param {string} id
 * @param {Branch[]} branches
 * @param {Layout} layout
 */
export function drawRings(id, branches, layout) {
  const rings = place(branches, layout);
  const edges = rings.flat().flatMap((dot) => edgesTo(dot, layout));
  const links = new Map(rings.flat().map((dot) => [dot, dotLink(dot, layout)]));
  const readout = html("p", { class: "note readout" }, HINT);

  /** @param {Dot} [dot] */
  function highlight(dot) {
    const lit = edges.filter(({ ends }) => dot && ends.includes(dot));
    for (const edge of edges) edge.path.classList.toggle("lit", lit.includes(edge));
    if (!dot) return fill(readout, HINT);
    const { member, hop } = dot;
    fill(readout, idText(member.vertex), ` · hop ${hop} · degree ${whole(member.degree)}`);
  }

  // The whole drawing is one stop for the Tab key.
  links.get(rings[0][0])?.setAttribute("tabindex", "0");
  for (const [dot, link] of links) {
    for (const name of ["pointerenter", "focus"]) link.addEventListener(name, () => highlight(dot));
    for (const name of ["pointerleave", "blur"]) link.addEventListener(name, () => highlight());
    link.addEventListener("keydown", (event) => {
      const next = event.altKey || event.metaKey ? undefined : dotAfterKey(rings, dot, event.key);
      if (!next) return;
      event.preventDefault();
      for (const [each, eachLink] of links) eachLink.tabIndex = each === next ? 0 : -1;
      links.get(next)?.focus();
    });
  }

  const { edge, radii, widths } = layout;
  const viewBox = `${-edge} ${-edge} ${2 * edge} ${2 * edge}`;
  const drawing = svg(
    "svg",
    { class: "rings", viewBox, role: "group", "aria-label": "Vertices in rings by hop" },
    ...[2, 1].map((hop) => svg("circle", { class: `ring hop${hop}`, r: radii[hop] })),
    ...edges.map(({ path }) => path),
    svg("circle", { class: "dot centre", r: 11 }),
    svg(
      "text",
      { class: "centre", y: 28, "text-anchor": "middle" },
      fitted(id, widths[0], "650 16px"),
    ),
    ...links.values(),
  );
  return [drawing, readout];
}
