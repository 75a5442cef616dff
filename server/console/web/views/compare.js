// Two vertices side by side, what their neighbourhoods share, and a path between them.

import { narrowed } from "../api/scope.js";
import { menu, optionBar } from "../parts/controls.js";
import { html } from "../parts/dom.js";
import { downloadButton } from "../parts/download.js";
import { vertexFigures } from "../parts/figures.js";
import { compareFinder } from "../parts/finder.js";
import { sentence } from "../parts/format.js";
import { idText, vertexName } from "../parts/ids.js";
import { lookUp, notFound } from "../parts/lookup.js";
import { caution, note, panel } from "../parts/states.js";
import { card } from "../parts/widgets.js";
import { overlap, SIDES, shared } from "./compare/overlap.js";
import { path } from "./compare/path.js";

/** @import {Tags} from "../api/tags.js" */
/** @import {Visit} from "../page/visit.js" */
/** @typedef {{u: string, v: string}} Pair */

/**
 * @param {Pair} pair
 * @param {Tags} tags
 * @param {Visit} visit
 */
function comparison(pair, tags, visit) {
  const { options } = visit;
  const ids = [pair.u, pair.v];
  const scope = narrowed(options.paths, { tagged: options.get("tag") });
  const each = ids.map((id) => vertexFigures(id, visit, scope));
  const [first, second] = ids.map((id, i) =>
    html(
      "div",
      { class: `${SIDES[i]} card` },
      html("h2", {}, vertexName(id, options, tags)),
      each[i].figures,
    ),
  );
  const notices = each[0].notices.filter((notice) => each[1].notices.includes(notice));
  const middle = card("Overlap", menu("By", "set", options), overlap(pair, visit));
  return [
    ...notices.map(sentence).map(caution),
    html("div", { class: "three columns" }, first, middle, second),
    html(
      "div",
      { class: "halves columns" },
      card("What they share", note("rarest first"), shared(pair, visit)),
      card("Shortest path", downloadButton(ids, visit), path(pair, visit)),
    ),
  ];
}

/** @param {Visit} visit */
export function compare(visit) {
  const { u, v } = visit.place.subject;
  const urlWithU = (/** @type {string} */ id) => visit.options.urlFor("compare", { u: id, v });
  const urlWithV = (/** @type {string} */ id) => visit.options.urlFor("compare", { u, v: id });
  const actions = u
    ? compareFinder("Compare with", urlWithV)
    : compareFinder("First vertex", urlWithU);
  if (!u || !v) {
    const advice = note(
      `The address names no ${u ? "second" : "first"} vertex. Find one with the box above.`,
    );
    return { title: "Compare two vertices", actions, content: [advice] };
  }
  const answer = visit.answers.ask("lookup", lookUp, {
    vertices: [u, v],
    scope: visit.options.paths,
  });
  const body = panel(answer, ({ found, tags }) =>
    found.every(Boolean)
      ? comparison({ u, v }, tags, visit)
      : [!found[0] && notFound(u, visit, urlWithU), !found[1] && notFound(v, visit, urlWithV)],
  );
  const title = html("span", {}, idText(u), html("span", { class: "and" }, " and "), idText(v));
  return { title, actions, content: [...optionBar(visit, { among: false }), body] };
}
