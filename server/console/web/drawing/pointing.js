// Pointing at a dot of the drawing, with a mouse or with the keys.

import { html } from "../parts/dom.js";
import { whole } from "../parts/format.js";
import { badges, idText } from "../parts/ids.js";

/** @import {Visit} from "../page/visit.js" */
/** @import {Dot, Scene} from "./scene.js" */

/**
 * @typedef {object} Pointed
 * @property {string} vertex
 * @property {number} x Where, as a share of the drawing's width.
 * @property {number} y The same for its height.
 * @property {boolean} above Whether the readout goes above that place, or below.
 */

/**
 * Left and right go along a hop, and up and down cross to the nearest dot of the other.
 * @param {Dot[]} dots
 * @param {Dot} dot
 * @param {string} key
 */
function dotAfterKey(dots, dot, key) {
  const ring = dots.filter(({ hop }) => hop === dot.hop);
  if (key === "ArrowRight") return ring[(ring.indexOf(dot) + 1) % ring.length];
  if (key === "ArrowLeft") return ring.at(ring.indexOf(dot) - 1);
  if (key !== "ArrowUp" && key !== "ArrowDown") return undefined;
  if (dot.hop === 2) return dots.find(({ vertex }) => vertex === dot.parent);
  const distance = (/** @type {Dot} */ other) => Math.abs(other.along - dot.along);
  return dots.filter(({ hop }) => hop === 2).sort((a, b) => distance(a) - distance(b))[0];
}

/** @param {Event} event */
const elementOf = (event) => /** @type {SVGElement} */ (event.currentTarget);

/**
 * The listeners of a dot's element.
 * @param {Dot} dot
 * @param {Scene} scene
 * @param {Visit} visit
 * @returns {Record<string, EventListener>}
 */
export function pointing(dot, { dots }, visit) {
  /** @param {Event} event */
  function point(event) {
    const own = elementOf(event).querySelector(".dot")?.getBoundingClientRect();
    const frame = elementOf(event).ownerSVGElement?.getBoundingClientRect();
    if (!own || !frame) return;
    const at =
      event instanceof PointerEvent
        ? event
        : { x: own.x + own.width / 2, y: own.y + own.height / 2 };
    const [x, y] = [(at.x - frame.x) / frame.width, (at.y - frame.y) / frame.height];
    // It goes away from the middle of the drawing, where the lines are, if the window has room.
    const above = at.y > innerHeight * (y < 0.5 ? 1 / 3 : 2 / 3);
    visit.change({ pointed: { vertex: dot.vertex, x, y, above } });
  }
  const stop = () => visit.change({ pointed: undefined });

  /** @param {KeyboardEvent} event */
  function onKey(event) {
    if (event.key === "Escape") return stop();
    const next = event.altKey || event.metaKey ? undefined : dotAfterKey(dots, dot, event.key);
    if (!next) return;
    event.preventDefault();
    visit.change({ tabStop: next.vertex });
    const link = elementOf(event).parentNode?.children[dots.indexOf(next)];
    if (link instanceof SVGElement) link.focus();
  }
  const pointer = { pointerenter: point, pointerleave: stop };
  if (dot.hop === 0) return pointer;
  return {
    ...pointer,
    focus: (event) => elementOf(event).matches(":focus-visible") && point(event),
    blur: stop,
    keydown: (event) => onKey(/** @type {KeyboardEvent} */ (event)),
  };
}

/**
 * The whole id and what is known of it, beside the pointer.
 * @param {Scene} scene
 * @param {Pointed | undefined} pointed
 */
export function readout({ dots, tags }, pointed) {
  const dot = dots.find(({ vertex }) => vertex === pointed?.vertex);
  if (!dot || !pointed) return false;
  return html(
    "div",
    { class: `readout ${pointed.above ? "above" : "below"}`, "--x": pointed.x, "--y": pointed.y },
    idText(dot.vertex),
    ...badges(dot.vertex, tags, dot.skipped),
    dot.hop > 0 && html("p", { class: "note" }, `hop ${dot.hop} · degree ${whole(dot.degree)}`),
  );
}
