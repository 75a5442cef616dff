// Draws a scene: the vertex, a ring or a column for each hop, and the edges between them all.

import { html, svg } from "../parts/dom.js";
import { printable, whole } from "../parts/format.js";
import { pointing, readout } from "./pointing.js";

/** @import {Visit} from "../page/visit.js" */
/** @import {Dot, Kind, Line, Scene} from "./scene.js" */

/** @type {Kind[]} From back to front. */
const KINDS = ["across", "branch", "spoke", "within"];
// Up to this many lines of one kind are drawn at full strength. More fade, down to these.
const FEW_LINES = 40;
const FAINTEST = { across: 0.14, branch: 0.55, spoke: 0.55, within: 0.25, lit: 1 };

/**
 * Lines of one kind are a single path, since there may be thousands.
 * @param {Kind | "lit"} kind
 * @param {Line[]} lines
 * @param {boolean} directed
 */
function drawLines(kind, lines, directed) {
  const strength = Math.max(FAINTEST[kind], Math.min(1, FEW_LINES / lines.length) ** 2);
  return svg(
    "g",
    { class: `${kind} lines`, "--strength": strength },
    svg("path", { class: "edges", d: lines.map(({ path }) => path).join("") }),
    directed &&
      strength === 1 &&
      svg("path", { class: "arrows", d: lines.map(({ arrow }) => arrow).join("") }),
  );
}

/**
 * Voice control goes by the words on the screen, so the name must hold a shortened label too.
 * @param {Dot} dot
 */
function nameOf({ vertex, text, hop, degree, tagged, skipped }) {
  const id = printable(vertex);
  const facts = [`hop ${hop}`, `degree ${whole(degree)}`, tagged && "tagged", skipped];
  return [id === text ? id : `${text} (${id})`, ...facts.filter(Boolean)].join(", ");
}

/** @param {Dot} dot */
function shapesOf({ radius, label: { x, y, anchor, turn = 0 }, text, tagged }) {
  return [
    svg("circle", { class: "target", r: radius + (tagged ? 6 : 3) }),
    tagged && svg("circle", { class: "halo", r: radius + 3 }),
    svg("circle", { class: "dot", r: radius }),
    svg("text", { x, y, "text-anchor": anchor, transform: `rotate(${turn})` }, text),
  ];
}

/**
 * @param {Scene} scene
 * @param {Visit} visit
 */
export function drawSample(scene, visit) {
  const { layout, dots, lines } = scene;
  const { options, state, stats } = visit;
  // The whole drawing is one stop for the Tab key.
  const tabStop = dots.find(({ vertex }) => vertex === state.tabStop) ?? dots[1];

  /** @param {Dot} dot */
  function drawDot(dot) {
    const shared = {
      class: [`hop${dot.hop}`, dot.tagged && "tagged", dot.skipped && "skipped"]
        .filter(Boolean)
        .join(" "),
      "data-key": dot.vertex,
      transform: `translate(${dot.x.toFixed(1)} ${dot.y.toFixed(1)})`,
      ...pointing(dot, scene, visit),
    };
    if (dot.hop === 0) return svg("g", shared, ...shapesOf(dot));
    const href = options.urlFor("vertex", { id: dot.vertex });
    const link = { href, tabindex: dot === tabStop ? 0 : -1, "aria-label": nameOf(dot) };
    return svg("a", { ...shared, ...link }, ...shapesOf(dot));
  }

  const directed = Boolean(stats.settings.directed);
  const lit = lines.filter(({ ends }) => ends.includes(state.pointed?.vertex ?? ""));
  const drawing = svg(
    "svg",
    {
      viewBox: layout.box.join(" "),
      "font-size": layout.fontSize,
      role: "group",
      "aria-label": "Vertices by hop",
    },
    ...layout.rings.map((r, i) => svg("circle", { class: `ring hop${2 - i}`, r })),
    ...KINDS.map((kind) =>
      drawLines(
        kind,
        lines.filter((line) => line.kind === kind),
        directed,
      ),
    ),
    drawLines("lit", lit, directed),
    svg("g", { class: "dots" }, ...dots.map(drawDot)),
  );
  return html("div", { class: `drawing ${layout.name}` }, drawing, readout(scene, state.pointed));
}
