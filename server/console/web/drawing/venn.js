// Draws two sets as discs, whose areas and overlap are in proportion to the sets'.

import { svg } from "../parts/dom.js";

/**
 * The area that two discs share, when their edges cross.
 * @param {number} a A radius.
 * @param {number} b The other.
 * @param {number} distance Between their centres.
 */
function sharedArea(a, b, distance) {
  const segment = (/** @type {number} */ r, /** @type {number} */ other) => {
    const cosine = (distance ** 2 + r ** 2 - other ** 2) / (2 * distance * r);
    const angle = Math.acos(Math.max(-1, Math.min(1, cosine)));
    return r ** 2 * (angle - Math.sin(2 * angle) / 2);
  };
  return segment(a, b) + segment(b, a);
}

/**
 * @param {number} first The size of one set.
 * @param {number} second The size of the other.
 * @param {number} shared
 */
export function drawVenn(first, second, shared) {
  const [a, b] = [first, second].map((size) => Math.sqrt(size / Math.PI));
  let [near, far] = [Math.abs(a - b), a + b];
  for (let step = 0; step < 30; ++step) {
    const middle = (near + far) / 2;
    if (sharedArea(a, b, middle) > shared) near = middle;
    else far = middle;
  }
  const distance = shared > 0 ? far : (a + b) * 1.08;
  const scale = 96 / (Math.max(a, b) || 1);
  const left = -(Math.max(a, distance + b) + Math.min(-a, distance - b)) / 2;
  const disc = (/** @type {string} */ side, /** @type {number} */ x, /** @type {number} */ r) =>
    svg("circle", { class: side, cx: x * scale, r: r > 0 ? Math.max(r * scale, 1.5) : 0 });
  return svg(
    "svg",
    { class: "venn", viewBox: "-210 -100 420 200", "aria-hidden": "true" },
    disc("first", left, a),
    disc("second", left + distance, b),
  );
}
