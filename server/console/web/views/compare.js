// Two vertices side by side, and what their neighbourhoods share.

import { call } from "../api/call.js";
import { html } from "../parts/dom.js";
import { interval, marked, percent, whole } from "../parts/format.js";
import { idText, vertexLink } from "../parts/links.js";
import { hopControls, hopsOf, setMenu, setOf } from "../parts/options.js";
import { loaded, note } from "../parts/states.js";
import { drawVenn } from "../parts/venn.js";
import { memberList, notFound, vertexFigures } from "../parts/vertex_parts.js";
import { card, tiles } from "../parts/widgets.js";

/** @import {View} from "../main.js" */

/**
 * @param {string} u
 * @param {string} v
 * @param {View} view
 */
async function overlap(u, v, { options, signal }) {
  const mode = options.exact ? "MODE_EXACT" : undefined;
  const request = { set: setOf(options), mode, ...hopsOf(options) };
  const [jaccards, sizes] = await Promise.all([
    call("Jaccard", { pairs: [{ u, v }], ...request }, signal),
    call("Size", { vertices: [u, v], ...request }, signal),
  ]);
  const [answer] = jaccards.results;
  const both = { ...answer.intersection, exact: answer.exact };
  const [first, second] = sizes.results.map(({ size }) => Number(size ?? 0));
  const legend = [u, v].map((id, i) => {
    const size = marked(whole(sizes.results[i].size), sizes.results[i]);
    return html("li", { class: i === 0 ? "first" : "second" }, idText(id), `: ${size}`);
  });
  return [
    drawVenn(first, second, Number(both.value ?? 0)),
    html("ul", { class: "legend" }, ...legend),
    tiles(
      ["Shared", marked(whole(both.value), both), interval(both, whole)],
      ["Jaccard", marked(percent(answer.jaccard), answer), interval(answer, percent)],
    ),
  ];
}

/** @param {View} view */
export function compare(view) {
  const { options, stats, signal } = view;
  const { u = "", v = "" } = options;
  const side = (/** @type {string} */ id, /** @type {string} */ which) =>
    html(
      "div",
      { class: `card ${which}` },
      html("h2", {}, vertexLink(id)),
      vertexFigures(id, view),
    );
  const body = loaded(async () => {
    const { results } = await call("Size", { vertices: [u, v], set: "NEIGHBOURHOOD_N1" }, signal);
    const unknown = [u, v].filter((_, i) => !results[i].found);
    if (unknown.length > 0) return Promise.all(unknown.map((id) => notFound(id, view)));
    const request = { u, v, set: setOf(options), ...hopsOf(options) };
    const shared = memberList(
      (page) => call("Common", { ...request, ...page }, signal),
      options.set === "b2"
        ? "They share nothing within two hops. Compare another pair."
        : "They share none. Compare them by all within two hops instead.",
    );
    return [
      html(
        "div",
        { class: "columns three" },
        side(u, "first"),
        card(
          "Overlap",
          setMenu(),
          loaded(() => overlap(u, v, view)),
        ),
        side(v, "second"),
      ),
      card("What they share", note("rarest first"), shared),
    ];
  });
  const title = html("span", {}, idText(u), html("span", { class: "and" }, " and "), idText(v));
  return { title, controls: hopControls(stats, options), content: [body] };
}
