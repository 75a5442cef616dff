// One vertex: its figures, its neighbourhood, and the vertices that it may be joined to or is like.

import { menu, optionBar } from "../parts/controls.js";
import { html } from "../parts/dom.js";
import { downloadButton } from "../parts/download.js";
import { vertexFigures } from "../parts/figures.js";
import { compareFinder } from "../parts/finder.js";
import { sentence } from "../parts/format.js";
import { badges, idText } from "../parts/ids.js";
import { lookUp, notFound } from "../parts/lookup.js";
import { caution, note, panel } from "../parts/states.js";
import { card } from "../parts/widgets.js";
import { neighbours, secondHop, taggedNearby } from "./vertex/members.js";
import { neighbourhood } from "./vertex/neighbourhood.js";
import { recommended, similar } from "./vertex/rankings.js";

/** @import {Visit} from "../page/visit.js" */

/**
 * @param {string} id
 * @param {Visit} visit
 */
function about(id, visit) {
  const { options, stats } = visit;
  const { figures, notices } = vertexFigures(id, visit, options.taggedMembers);
  const left = html(
    "div",
    { class: "stack" },
    card("Neighbourhood", downloadButton([id], visit), neighbourhood(id, visit)),

    card("Second hop", false, secondHop(id, visit)),
  );
  const right = html(
    "div",
    { class: "stack" },
    stats.tagNames.length > 0 && card("Tagged nearby", false, taggedNearby(id, visit)),
    card("Recommended", menu("Method", "method", options), recommended(id, visit)),
    card("Similar", menu("By", "set", options), similar(id, visit)),
    card("Neighbours", false, neighbours(id, visit)),
  );
  const columns = html("div", { class: "wide-first columns" }, left, right);
  return [...notices.map(sentence).map(caution), figures, columns];
}

/** @param {Visit} visit */
export function vertex(visit) {
  const { id } = visit.place.subject;
  if (!id) {
    const advice = note("The address names no vertex. Find one with the search above.");
    return { title: "Which vertex?", content: [advice] };
  }
  const { answers, options } = visit;
  const answer = answers.ask("lookup", lookUp, { vertices: [id], scope: options.members });
  const title = html("span", {}, idText(id), ...badges(id, answer.value?.tags ?? new Map()));
  if (answer.value?.found[0] === false) {
    const urlWith = (/** @type {string} */ other) => options.urlFor("vertex", { id: other });
    return { title, content: [panel(answer, () => [notFound(id, visit, urlWith)])] };
  }
  return {
    title,
    actions: compareFinder("Compare with", (v) => visit.options.urlFor("compare", { u: id, v })),
    content: [...optionBar(visit, { among: true }), panel(answer, () => about(id, visit))],
  };
}
