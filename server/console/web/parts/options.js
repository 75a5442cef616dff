// The options that the views of one vertex and of two have in common.

import { html, submitting } from "./dom.js";
import { setOption } from "./links.js";
import { menu } from "./widgets.js";

/** @import {Stats} from "../api/messages.js" */
/** @import {Options} from "./links.js" */

/**
 * Turns an option such as adamic-adar into its enum name. The daemon refuses an unknown one.
 * @param {string} prefix
 * @param {string | undefined} option
 */
export function enumName(prefix, option) {
  return option ? `${prefix}_${option.toUpperCase().replaceAll("-", "_")}` : undefined;
}

/**
 * The fields of a request that say which paths count.
 * @param {Options} options
 */
export function hopsOf(options) {
  const maxDegree = options["max-degree"];
  return {
    direction: enumName("DIRECTION", options.direction),
    maxDegree: Number(maxDegree) === 0 ? undefined : maxDegree,
  };
}

/**
 * The set by which two vertices are compared.
 * @param {Options} options
 */
export function setOf(options) {
  return enumName("NEIGHBOURHOOD", options.set || "n1");
}

export function setMenu() {
  return menu("By", "set", { "": "neighbours", b2: "all within two hops", l2: "the second hop" });
}

/**
 * @param {Stats} stats
 * @param {Options} options
 */
export function hopControls({ settings }, options) {
  /** @type {Record<string, string>} */
  const directions =
    settings.sketchDirection === "DIRECTION_IN"
      ? { "": "edges in", out: "edges out" }
      : { "": "edges out", in: "edges in" };
  const id = "option-max-degree";
  const value = options["max-degree"];
  const hubs = html(
    "form",
    { class: "field", submit: submitting("most", (most) => setOption("max-degree", most)) },
    html("label", { for: id }, "Skip hubs above"),
    html("input", { id, name: "most", type: "number", min: 1, placeholder: "degree", value }),
    html("button", { id: "apply-max-degree" }, "Apply"),
  );
  return [Boolean(settings.directed) && menu("Follow", "direction", directions), hubs];
}
