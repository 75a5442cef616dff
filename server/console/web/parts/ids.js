// An id on the page: as text, as a link, and with what is known about it.

import { html } from "./dom.js";
import { printable, whole } from "./format.js";

/** @import {Tags} from "../api/tags.js" */
/** @import {Options} from "../page/options.js" */

/**
 * An id as text, which cannot change the direction of the text around it.
 * @param {string} id
 */
export function idText(id) {
  return html("bdi", { class: "id" }, printable(id));
}

/**
 * @param {string} id
 * @param {Options} options
 */
export function vertexLink(id, options) {
  return html("a", { href: options.urlFor("vertex", { id }), "data-key": id }, idText(id));
}

/**
 * @param {string} id
 * @param {Tags} tags
 * @param {string} [skipped] Why no path goes on through it.
 */
export function badges(id, tags, skipped) {
  const each = (tags.get(id) ?? []).map((tag) =>
    html("bdi", { class: "badge tagged" }, printable(tag)),
  );
  if (skipped) each.push(html("span", { class: "badge" }, skipped));
  return each.flatMap((badge) => [" ", badge]);
}

/**
 * A link to a vertex, with its badges.
 * @param {string} id
 * @param {Options} options
 * @param {Tags} tags
 * @param {string} [skipped]
 */
export function vertexName(id, options, tags, skipped) {
  return html("span", {}, vertexLink(id, options), ...badges(id, tags, skipped));
}

/**
 * The neighbours that lead to a vertex. Each has a box, since an id may hold commas or spaces.
 * @param {string[]} ids
 * @param {Options} options
 * @param {number} total How many there are.
 */
export function via(ids, options, total = ids.length) {
  const links = ids.flatMap((id) => [" ", vertexLink(id, options)]);
  const more = total > ids.length && ` and ${whole(total - ids.length)} more`;
  return html("p", { class: "via" }, "via", ...links, more);
}
