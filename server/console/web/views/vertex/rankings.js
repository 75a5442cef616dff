// The vertices that one may be joined to next, and those that it is most like.

import { call } from "../../api/call.js";
import { withTags } from "../../api/tags.js";
import { html } from "../../parts/dom.js";
import { interval, marked, percent, significant } from "../../parts/format.js";
import { vertexName, via } from "../../parts/ids.js";
import { note, panel } from "../../parts/states.js";
import { bar, table } from "../../parts/widgets.js";
import { OUT_OF_BUDGET, whyEmpty } from "./reasons.js";

/** @import {ScoredVertex, SimilarVertex} from "../../api/messages.js" */
/** @import {Visit} from "../../page/visit.js" */

/**
 * @param {object} request
 * @param {AbortSignal} signal
 */
async function loadRecommended(request, signal) {
  return withTags((await call("Recommend", request, signal)).results[0], signal);
}

/**
 * @param {string} id
 * @param {Visit} visit
 */
export function recommended(id, visit) {
  const { answers, options } = visit;
  const request = { vertices: [id], method: options.method, ...options.members };
  return panel(answers.ask("recommended", loadRecommended, request), (result) => {
    const { vertices = [], complete, tags } = result;
    if (vertices.length === 0)
      return [note(complete ? whyEmpty(result.whyEmpty, visit) : OUT_OF_BUDGET)];
    const withReasons = (/** @type {ScoredVertex} */ each) =>
      html("div", {}, vertexName(each.vertex, options, tags), via(each.via ?? [], options));
    const score = (/** @type {ScoredVertex} */ { score = 0 }) =>
      bar(significant(score), score / (vertices[0].score ?? 1));
    return [
      table(vertices, ["Vertex", "text", withReasons], ["Score", "number", score]),
      !complete && note("There were too many paths, so the walk followed a sample."),
    ];
  });
}

/**
 * @param {object} request
 * @param {AbortSignal} signal
 */
async function loadSimilar(request, signal) {
  return withTags(await call("Similar", request, signal), signal);
}

/**
 * @param {string} id
 * @param {Visit} visit
 */
export function similar(id, visit) {
  const { answers, options } = visit;
  const request = {
    vertex: id,
    set: options.neighbourhood,
    mode: options.mode,
    ...options.members,
  };
  return panel(answers.ask("similar", loadSimilar, request), (result) => {
    const { vertices = [], sampled, tags } = result;
    if (vertices.length === 0) return [note(whyEmpty(result.whyEmpty, visit))];
    const likeness = (/** @type {SimilarVertex} */ each) => {
      const href = options.urlFor("compare", { u: id, v: each.vertex });
      const title = `Compare the two (${interval(each, percent)})`;
      return bar(
        html("a", { href, title }, marked(percent(each.jaccard), each)),
        each.jaccard ?? 0,
      );
    };
    return [
      table(
        vertices,
        ["Vertex", "text", ({ vertex }) => vertexName(vertex, options, tags)],
        ["Jaccard", "number", likeness],
      ),
      note(sampled && "These are the best of a sample. ", "Click a figure to compare the two."),
    ];
  });
}
