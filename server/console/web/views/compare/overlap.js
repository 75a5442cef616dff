// How much the neighbourhoods of two vertices overlap, and which vertices they share.

import { call } from "../../api/call.js";
import { whySkipped } from "../../api/scope.js";
import { withTags } from "../../api/tags.js";
import { drawVenn } from "../../drawing/venn.js";
import { html } from "../../parts/dom.js";
import { interval, marked, percent, whole } from "../../parts/format.js";
import { idText } from "../../parts/ids.js";
import { memberTable, rowsWanted } from "../../parts/lists.js";
import { note, panel } from "../../parts/states.js";
import { tiles } from "../../parts/widgets.js";

/** @import {Member} from "../../api/messages.js" */
/** @import {Visit} from "../../page/visit.js" */
/** @import {Pair} from "../compare.js" */

/** The classes that give the two vertices their colours. */
export const SIDES = ["first", "second"];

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
export function overlap({ u, v }, { answers, options }) {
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
export function shared(pair, visit) {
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
