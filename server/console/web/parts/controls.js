// The controls for the options in the URL.

import { html, submitting } from "./dom.js";
import { printable } from "./format.js";
import { caution } from "./states.js";
import { checkbox } from "./widgets.js";

/** @import {Options} from "../page/options.js" */
/** @import {Visit} from "../page/visit.js" */
/** @import {Attributes} from "./dom.js" */

/**
 * @param {string} label
 * @param {HTMLElement} control
 */
function field(label, control) {
  const name = html("label", { for: control.id }, label);
  return html("span", { class: "field", "data-key": control.id }, name, control);
}

/**
 * @param {string} label
 * @param {string} key
 * @param {Options} options
 */
export function menu(label, key, options) {
  const entries = (options.rules[key].choices ?? []).map(([value, name]) =>
    html("option", { value, selected: value === options.get(key), "data-key": value }, name),
  );
  const change = (/** @type {Event} */ { target }) =>
    options.set({ [key]: /** @type {HTMLSelectElement} */ (target).value });
  return field(label, html("select", { id: `option-${key}`, change }, ...entries));
}

/**
 * The options that hold for a whole view, and what is wrong with those in the URL.
 * @param {Visit} visit
 * @param {{among: boolean}} takes Whether the view can keep to ids of some kinds.
 */
export function optionBar({ options, stats }, takes) {
  const box = (/** @type {string} */ name, /** @type {Attributes} */ kind) =>
    html("input", { id: `option-${name}`, name, value: options.given[name], ...kind });
  const prefixes = { placeholder: "prefix:", autocapitalize: "off", spellcheck: "false" };
  const bar = html(
    "form",
    {
      class: "options",
      "aria-label": "Options",
      submit: submitting((fields) => options.set(fields)),
    },
    Boolean(stats.settings.directed) && menu("Follow", "direction", options),
    field("Skip hubs above", box("max-degree", { type: "number", min: 0, placeholder: "degree" })),
    field("Go through", box("through", prefixes)),
    takes.among && field("List only", box("among", prefixes)),
    html("button", {}, "Apply"),
    stats.tagNames.length > 1 && menu("Tag", "tag", options),
    checkbox("Count exactly", Boolean(options.mode), (on) =>
      options.set({ exact: on ? "yes" : "" }),
    ),
  );
  return [bar, ...options.complaints.map(caution)];
}

/**
 * A box to tick for each relation, which is what an id has up to its first colon.
 * @param {string[]} relations
 * @param {Options} options
 */
export function relationBoxes(relations, options) {
  const chosen = options.prefixes("through");
  const boxes = relations.map((relation) =>
    checkbox(printable(relation), chosen.includes(relation), (on) => {
      const others = chosen.filter((prefix) => prefix !== relation);
      options.set({ through: (on ? [relation, ...others] : others).join(",") });
    }),
  );
  const label = "Go only through";
  return html("div", { class: "relations", role: "group", "aria-label": label }, label, ...boxes);
}
