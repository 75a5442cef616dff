// Builds elements. A string always becomes a text node, so no id is ever read as markup.

/**
 * @typedef {Node | string | false | undefined} Child False and undefined are left out.
 * @typedef {Record<string, string | number | boolean | undefined | EventListener>} Attributes
 *   A function listens for the event of that name, and a name like --share sets a CSS property.
 */

/** @type {WeakMap<EventTarget, Record<string, EventListener>>} */
const listeners = new WeakMap();

/**
 * @this {Element}
 * @param {Event} event
 */
function dispatch(event) {
  listeners.get(this)?.[event.type]?.(event);
}

/**
 * Replaces an element's listeners.
 * @param {Element} element
 * @param {Record<string, EventListener>} byEvent
 */
export function listen(element, byEvent) {
  listeners.set(element, byEvent);
  for (const name of Object.keys(byEvent)) element.addEventListener(name, dispatch);
}

/** @param {Element} element */
export const listenersOf = (element) => listeners.get(element) ?? {};

/**
 * @template {HTMLElement | SVGElement} E
 * @param {E} element
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === false || value === undefined) continue;
    if (typeof value === "function") listen(element, { ...listenersOf(element), [name]: value });
    else if (name.startsWith("--")) element.style.setProperty(name, String(value));
    else element.setAttribute(name, value === true ? "" : String(value));
  }
  fill(element, ...children);
  return element;
}

/**
 * Replaces an element's children.
 * @param {Element} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return build(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * Returns an element of index.html.
 * @param {string} selector
 */
export function find(selector) {
  return /** @type {HTMLElement} */ (document.querySelector(selector));
}

/**
 * Returns a listener that keeps a form from loading a page, and passes on its fields.
 * @param {(fields: Record<string, string>, form: HTMLFormElement) => void} use
 * @returns {EventListener}
 */
export function submitting(use) {
  return (event) => {
    event.preventDefault();
    const form = /** @type {HTMLFormElement} */ (event.target);
    use(
      Object.fromEntries([...new FormData(form)].map(([name, value]) => [name, `${value}`])),
      form,
    );
  };
}
