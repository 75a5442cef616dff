// The figures of one vertex.

import { call } from "../api/call.js";
import { centralityFormat, interval, marked, percent, printable, whole } from "./format.js";
import { panel } from "./states.js";
import { tiles } from "./widgets.js";

/** @import {Interval, Scope, SizeResult} from "../api/messages.js" */
/** @import {Visit} from "../page/visit.js" */

/**
 * @param {{id: string, mode?: string, paths: Scope, members: Scope}} question
 * @param {AbortSignal} signal
 */
async function loadFigures({ id, mode, paths, members }, signal) {
  const [sizes, scores] = await Promise.all([
    call("Size", { vertices: [id], mode, ...members }, signal),
    call("Score", { vertices: [id], mode, ...paths }, signal),
  ]);
  const { notices = [] } = sizes.header;
  return { size: sizes.results[0], score: scores.results[0], tag: members.filter.tagged, notices };
}

/**
 * An answer's `exact` covers its size and its tagged count together. Their bounds tell them apart.
 * @param {Interval["lower"]} lower
 * @param {Interval["upper"]} upper
 */
const between = (lower, upper) => ({ lower, upper, exact: lower === upper });

/**
 * @param {string} tag
 * @param {SizeResult} answer
 * @returns {[string, string, string]}
 */
function taggedShare(tag, answer) {
  const tagged = between(answer.taggedLower, answer.taggedUpper);
  const share = percent(Number(answer.tagged ?? 0) / Number(answer.size ?? 1));
  const size = marked(whole(answer.size), between(answer.lower, answer.upper));
  const count = `${marked(whole(answer.tagged), tagged)} of ${size}`;
  const detail = tagged.exact ? `${count} within two hops` : `${count}; ${interval(tagged, whole)}`;
  return [`Tagged ${printable(tag)}`, marked(share, answer), detail];
}

/**
 * Returns the figures, and what the daemon has to say about prefixes that matched nothing.
 * @param {string} id
 * @param {Visit} visit
 * @param {Scope} members Those that count.
 */
export function vertexFigures(id, { answers, options, stats }, members) {
  const question = { id, mode: options.mode, paths: options.paths, members };
  const answer = answers.ask(`figures of ${id}`, loadFigures, question);
  const figures = panel(answer, ({ size, score, tag }) => {
    const ball = between(size.lower, size.upper);
    const share = percent(Math.min(1, Number(size.size ?? 0) / Number(stats.vertices ?? 1)));
    return [
      tiles(
        ["Neighbours", whole(size.degree), "exact"],
        ["Within two hops", marked(whole(size.size), ball), interval(ball, whole)],
        tag !== undefined && taggedShare(tag, size),
        ["Share of the graph", marked(share, ball), `of ${whole(stats.vertices)} vertices`],
        ["Centrality", marked(centralityFormat(score)(score.score), score), interval(score, whole)],
      ),
    ];
  });
  return { figures, notices: answer.value?.notices ?? [] };
}
