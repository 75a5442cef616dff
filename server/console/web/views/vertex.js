// One vertex: its figures, its neighbourhood, and the vertices that it may be joined to or is like.

import { call } from "../api/call.js";
import { sampleAround } from "../api/sample.js";
import { fill, html, submitting } from "../parts/dom.js";
import { counted, interval, marked, percent, significant, whole } from "../parts/format.js";
import { idText, linkTo, vertexLink } from "../parts/links.js";
import { enumName, hopControls, hopsOf, setMenu, setOf } from "../parts/options.js";
import { drawRings, narrowScreen, ringLayout } from "../parts/rings.js";
import { loaded, note } from "../parts/states.js";
import { memberList, notFound, vertexFigures } from "../parts/vertex_parts.js";
import { bar, card, menu, table } from "../parts/widgets.js";

/** @import {View} from "../main.js" */

const LISTED = 7;
const METHODS = {
  "": "automatic",
  "common-neighbours": "common neighbours",
  "adamic-adar": "Adamic-Adar",
  "resource-allocation": "resource allocation",
  jaccard: "Jaccard",
  "three-hop": "three hops",
};

/**
 * @param {string | undefined} why A value of the enum WhyEmpty.
 * @param {View} view
 */
function whyEmpty(why, { stats }) {
  if (why === "WHY_EMPTY_FILTERED_OUT") return "Every path goes through a hub. Skip fewer of them.";
  if (why !== "WHY_EMPTY_NO_NEIGHBOURS") return "No path leads to a new vertex. Try a neighbour.";
  return stats.settings.directed
    ? "It has no edges in this direction. Follow the other one."
    : "It has no edges. Ingest some, or search for another vertex.";
}

/**
 * @param {string} id
 * @param {View} view
 */
async function neighbourhood(id, view) {
  const hops = hopsOf(view.options);
  const layout = ringLayout();
  const mode = view.options.exact ? "MODE_EXACT" : undefined;
  const [{ branches, neighbours, neighboursRead, cutShort }, sizes] = await Promise.all([
    sampleAround(id, hops, layout, view.signal),
    call("Size", { vertices: [id], set: "NEIGHBOURHOOD_L2", mode, ...hops }, view.signal),
  ]);
  if (neighbours === 0) return [note(whyEmpty("WHY_EMPTY_NO_NEIGHBOURS", view))];

  const [second] = sizes.results;
  const drawn = branches.reduce((sum, branch) => sum + branch.drawn.length, 0);
  const first =
    branches.length === neighbours
      ? `all ${counted(neighbours, "neighbour")}`
      : `${branches.length} of ${whole(neighbours)} neighbours, chosen at random`;
  const start = neighboursRead < neighbours && ` from the first ${whole(neighboursRead)} by id`;
  const outer =
    second.exact && drawn === Number(second.size ?? 0)
      ? `all ${counted(drawn, "vertex", "vertices")}`
      : `${drawn} of ${marked(whole(second.size), second)}, a few at random through each neighbour drawn`;
  const cut = cutShort && "; for the largest hubs, from their first ids only";
  const legend = html(
    "ul",
    { class: "legend" },
    html("li", { class: "hop1" }, html("b", {}, "Hop 1: "), first.replace(/^all 1 /, "1 "), start),
    html(
      "li",
      { class: "hop2" },
      html("b", {}, "Hop 2: "),
      outer.replace(/^all ([01]) /, "$1 "),
      cut,
    ),
  );
  return [legend, ...drawRings(id, branches, layout)];
}

/**
 * @param {string} id
 * @param {View} view
 */
async function recommendations(id, view) {
  const method = enumName("RECOMMEND_METHOD", view.options.method);
  const request = { vertices: [id], n: LISTED, method, ...hopsOf(view.options) };
  const [result] = (await call("Recommend", request, view.signal)).results;
  const { vertices = [], complete } = result;
  const partial = !complete && note("There were too many paths, so the walk followed a sample.");
  if (vertices.length === 0) return [note(whyEmpty(result.whyEmpty, view)), partial];
  const rows = vertices.map(({ vertex, score = 0, via = [] }) => {
    const reasons = via.flatMap((each, i) => [i === 0 ? "via " : ", ", vertexLink(each)]);
    return [
      html("div", {}, vertexLink(vertex), html("p", { class: "via" }, ...reasons)),
      bar(significant(score), score / (vertices[0].score ?? 1)),
    ];
  });
  return [
    table(
      [
        ["Vertex", "text"],
        ["Score", "number"],
      ],
      rows,
    ),
    partial,
  ];
}

/**
 * @param {string} id
 * @param {View} view
 */
async function similar(id, view) {
  const set = setOf(view.options);
  const request = { vertex: id, n: LISTED, set, includeNeighbours: true, ...hopsOf(view.options) };
  const result = await call("Similar", request, view.signal);
  const rows = (result.vertices ?? []).map((each) => {
    const href = linkTo("compare", { u: id, v: each.vertex });
    const title = `Compare the two (${interval(each, percent)})`;
    const figure = html("a", { href, title }, marked(percent(each.jaccard), each));
    return [vertexLink(each.vertex), bar(figure, each.jaccard ?? 0)];
  });
  if (rows.length === 0) return [note(whyEmpty(result.whyEmpty, view))];
  return [
    table(
      [
        ["Vertex", "text"],
        ["Jaccard", "number"],
      ],
      rows,
    ),
    note(
      result.sampled && "These are the best of a sample. ",
      "Click a figure to compare the two.",
    ),
  ];
}

/** @param {View} view */
export function vertex(view) {
  const { options, stats, signal } = view;
  const id = options.id ?? "";
  const submit = submitting("v", (v) => location.assign(linkTo("compare", { u: id, v })));
  const compare = html(
    "form",
    { class: "field", submit },
    html("label", { for: "other" }, "Compare with"),
    html("input", { id: "other", name: "v", list: "known-ids", placeholder: "id", required: true }),
    html("button", {}, "Compare"),
  );
  const body = loaded(async () => {
    const { results } = await call("Size", { vertices: [id], set: "NEIGHBOURHOOD_N1" }, signal);
    if (!results[0].found) return [await notFound(id, view)];
    const neighbours = memberList(
      (page) => call("Neighbours", { vertex: id, ...hopsOf(options), ...page }, signal),
      whyEmpty("WHY_EMPTY_NO_NEIGHBOURS", view),
    );
    const lists = html(
      "div",
      { class: "stack" },
      card(
        "Recommended",
        menu("Method", "method", METHODS),
        loaded(() => recommendations(id, view)),
      ),
      card(
        "Similar",
        setMenu(),
        loaded(() => similar(id, view)),
      ),
    );
    const drawing = html("div");
    const draw = () =>
      fill(
        drawing,
        loaded(() => neighbourhood(id, view)),
      );
    narrowScreen.addEventListener("change", draw, { signal });
    draw();
    return [
      vertexFigures(id, view),
      html("div", { class: "columns wide-first" }, card("Neighbourhood", false, drawing), lists),
      card("Neighbours", false, neighbours),
    ];
  });
  return {
    title: idText(id),
    controls: [...hopControls(stats, options), compare],
    content: [body],
  };
}
