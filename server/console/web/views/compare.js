// Two vertices side by side, what their neighbourhoods share, and a path between them.

import { call } from "../api/call.js";
import { whySkipped } from "../api/scope.js";
import { tagsOf, withTags } from "../api/tags.js";
import { drawVenn } from "../drawing/venn.js";
import { menu, optionBar } from "../parts/controls.js";
import { html } from "../parts/dom.js";
import { downloadButton } from "../parts/download.js";
import { vertexFigures } from "../parts/figures.js";
import { finder } from "../parts/finder.js";
import { counted, interval, marked, percent, sentence, whole } from "../parts/format.js";
import { idText, vertexName } from "../parts/ids.js";
import { memberTable, rowsWanted } from "../parts/lists.js";
import { lookUp, notFound } from "../parts/lookup.js";
import { caution, note, panel } from "../parts/states.js";
import { card, tiles } from "../parts/widgets.js";

/** @import {Member} from "../api/messages.js" */
/** @import {Tags} from "../api/tags.js" */
/** @import {Visit} from "../page/visit.js" */
/** @typedef {{u: string, v: string}} Pair */

const SIDES = ["first", "second"];

/**
 * @param {Pair} question With the fields that both requests take.
 * @param {AbortSignal} signal
 */
async function loadOverlap({ u, v, ...request }, signal) {
  const [jaccards, sizes] = await Promise.all([
    call("Jaccard", { pairs: [{ u, v }], ...request }, signal),
    call("Size", { vertices: [u, v], ...request }, signal),
  ]);
  return { overlap: jaccards.results[0], sizes: sizes.results };
}

/**
 * @param {Pair} pair
 * @param {Visit} visit
 */
function overlap({ u, v }, { answers, options }) {
  const question = { u, v, set: options.neighbourhood, mode: options.mode, ...options.paths };
  return panel(answers.ask("overlap", loadOverlap, question), ({ overlap, sizes }) => {
    const both = { ...overlap.intersection, exact: overlap.exact };
    const [first, second] = sizes.map(({ size }) => Number(size ?? 0));
    const legend = [u, v].map((id, i) =>
      html("li", { class: SIDES[i] }, idText(id), ` has ${marked(whole(sizes[i].size), sizes[i])}`),
    );
    return [
      drawVenn(first, second, Number(both.value ?? 0)),
      html("ul", { class: "legend" }, ...legend),
      tiles(
        ["Shared", marked(whole(both.value), both), interval(both, whole)],
        ["Jaccard", marked(percent(overlap.jaccard), overlap), interval(overlap, percent)],
      ),
    ];
  });
}

/**
 * @param {object} request
 * @param {AbortSignal} signal
 */
async function loadShared(request, signal) {
  return withTags(await call("Common", request, signal), signal);
}

/**
 * @param {Pair} pair
 * @param {Visit} visit
 */
function shared(pair, visit) {
  const { neighbourhood: set, paths } = visit.options;
  // The overlap counts a shared neighbour even if it is skipped, so the list has it too, marked.
  const ofNeighbours = set === "NEIGHBOURHOOD_N1";
  const scope = ofNeighbours ? { direction: paths.direction } : paths;
  const request = { ...pair, set, ...scope, pageSize: rowsWanted("shared", visit) };
  const skipped = (/** @type {Member} */ member) =>
    ofNeighbours ? whySkipped(member, paths) : undefined;
  const ifEmpty =
    set === "NEIGHBOURHOOD_B2"
      ? "They share nothing within two hops."
      : "They share none. Compare them by all within two hops instead.";
  return panel(visit.answers.ask("shared", loadShared, request), (page) => [
    ...memberTable("shared", visit, page, { ifEmpty, skipped }),
    page.members?.some(skipped) &&
      note("A vertex that paths do not go through is still a neighbour, so it counts as shared."),
  ]);
}

/**
 * @param {object} request
 * @param {AbortSignal} signal
 */
async function loadPath(request, signal) {
  const { vertices = [] } = await call("Path", request, signal);
  return { vertices, tags: await tagsOf(vertices, signal) };
}

/** @param {Visit} visit */
function whyNoPath({ options }) {
  const { given } = options;
  return [
    "No path leads from the first to the second.",
    options.get("direction") !== "both" && "Try following edges both ways.",
    (given["max-degree"] || given.through) && "One may go through a vertex that is skipped.",
  ]
    .filter(Boolean)
    .join(" ");
}

/**
 * @param {Pair} pair
 * @param {Visit} visit
 */
function path(pair, visit) {
  const { answers, options } = visit;
  return panel(
    answers.ask("path", loadPath, { ...pair, ...options.paths }),
    ({ vertices, tags }) => {
      if (vertices.length === 0) return [note(whyNoPath(visit))];
      const steps = vertices.map((id) =>
        html("li", { "data-key": id }, vertexName(id, options, tags)),
      );
      return [
        html("ol", { class: "path" }, ...steps),
        note(`${counted(vertices.length - 1, "hop")}. No path is shorter.`),
      ];
    },
  );
}

/**
 * @param {Pair} pair
 * @param {Tags} tags
 * @param {Visit} visit
 */
function comparison(pair, tags, visit) {
  const { options } = visit;
  const ids = [pair.u, pair.v];
  const scope = {
    ...options.paths,
    filter: { ...options.paths.filter, tagged: options.get("tag") },
  };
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

/**
 * A box that puts another vertex on one side of the comparison.
 * @param {string} label
 * @param {(id: string) => string} urlWith
 */
export function compareFinder(label, urlWith) {
  const choose = (/** @type {string} */ id) => location.assign(urlWith(id));
  return finder({ id: "other", label, action: "Compare", choose });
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
