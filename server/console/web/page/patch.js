// Changes the page on screen to match a new drawing of it. Whatever is in both stays where it is,
// and so keeps its focus, its selection and the text that was typed into it.
//
// An element is the same in both if its tag, its first class, and its id or data-key are. One with
// data-self-drawn is left alone. Any other may be thrown away in favour of its twin on screen, so a
// listener must reach elements through its event.

import { listen, listenersOf } from "../parts/dom.js";

// A control stops following these attributes once the reader has used it.
const STATE_OF_A_CONTROL = ["value", "checked", "selected"];

/** @param {Node} node */
function identityOf(node) {
  if (!(node instanceof Element)) return node.nodeName;
  return [node.nodeName, node.classList[0], node.getAttribute("data-key") ?? node.id].join(" ");
}

/**
 * @param {HTMLElement} shown
 * @param {HTMLElement} wanted
 */
function patchAttributes(shown, wanted) {
  for (const name of new Set([...shown.getAttributeNames(), ...wanted.getAttributeNames()])) {
    const value = wanted.getAttribute(name);
    if (value === shown.getAttribute(name)) continue;
    // The content security policy lets a style be set only through its object.
    if (name === "style") shown.style.cssText = wanted.style.cssText;
    else if (value === null) shown.removeAttribute(name);
    else shown.setAttribute(name, value);
    if (STATE_OF_A_CONTROL.includes(name)) Reflect.set(shown, name, Reflect.get(wanted, name));
  }
}

/**
 * @param {Node} shown
 * @param {Node} wanted
 */
function patchChildren(shown, wanted) {
  const unused = Map.groupBy(shown.childNodes, identityOf);
  const children = [...wanted.childNodes].map((child) => {
    const twin = unused.get(identityOf(child))?.shift();
    if (twin) patch(twin, child);
    return twin ?? child;
  });
  for (const child of [...unused.values()].flat()) child.remove();
  let next = shown.firstChild;
  for (const child of children) {
    if (child === next) next = child.nextSibling;
    else shown.insertBefore(child, next);
  }
}

/**
 * @template {Node} N
 * @param {N} shown
 * @param {N} wanted It is used up.
 */
export function patch(shown, wanted) {
  if (!(shown instanceof Element && wanted instanceof Element)) {
    if (shown.nodeValue !== wanted.nodeValue) shown.nodeValue = wanted.nodeValue;
  } else if (!shown.hasAttribute("data-self-drawn")) {
    patchAttributes(/** @type {any} */ (shown), /** @type {any} */ (wanted));
    listen(shown, listenersOf(wanted));
    patchChildren(shown, wanted);
  }
}
