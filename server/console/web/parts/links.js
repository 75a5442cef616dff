// Every view has a URL, such as #/vertex?id=ada. It is all in the fragment, which a browser sends
// to no server.

import { html } from "./dom.js";
import { printable } from "./format.js";

/** @typedef {Record<string, string | undefined>} Options */

// These stay as they are when a link leads to another view.
const LASTING = ["direction", "max-degree", "method", "set"];

export function currentPlace() {
  const [path, ...query] = location.hash.replace(/^#\/?/, "").split("?");
  /** @type {Options} */
  const options = Object.fromEntries(new URLSearchParams(query.join("?")));
  return { path, options };
}

/**
 * @param {string} path
 * @param {Options} options
 */
export function linkTo(path, options = {}) {
  const lasting = Object.entries(currentPlace().options).filter(([key]) => LASTING.includes(key));
  const query = new URLSearchParams();
  for (const [key, value] of Object.entries({ ...Object.fromEntries(lasting), ...options })) {
    if (value) query.set(key, value);
  }
  return `#/${path}?${query}`;
}

/**
 * Changes one option of the current view. An empty value is the default.
 * @param {string} key
 * @param {string} value
 */
export function setOption(key, value) {
  const { path, options } = currentPlace();
  location.hash = linkTo(path, { ...options, [key]: value });
}

/**
 * An id as text, which cannot change the direction of the text around it.
 * @param {string} id
 */
export function idText(id) {
  return html("bdi", { class: "id" }, printable(id));
}

/** @param {string} id */
export function vertexLink(id) {
  return html("a", { href: linkTo("vertex", { id }) }, idText(id));
}
