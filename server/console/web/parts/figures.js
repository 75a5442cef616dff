// The figures of one vertex.

import { call } from "../api/call.js";
import { centralityFormat, interval, marked, percent, printable, whole } from "./format.js";
import { panel } from "./states.js";
import { tiles } from "./widgets.js";

/** @import {Scope, SizeResult} from "../api/messages.js" */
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
 * @param {string} tag
 * @param {SizeResult} size
 * @returns {[string, string, string]}
 */
function taggedShare(tag, size) {
  const { tagged, taggedLower: lower, taggedUpper: upper, exact } = size;
  const share = percent(Number(tagged ?? 0) / Number(size.size ?? 1));
  const count = `${marked(whole(tagged), size)} of ${marked(whole(size.size), size)}`;
  const detail = exact
    ? `${count} within two hops`
    : `${count}; ${interval({ lower, upper }, whole)}`;
  return [`Tagged ${printable(tag)}`, marked(share, size), detail];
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
    const share = percent(Math.min(1, Number(size.size ?? 0) / Number(stats.vertices ?? 1)));
    return [
      tiles(
        ["Neighbours", whole(size.degree), "exact"],
        ["Within two hops", marked(whole(size.size), size), interval(size, whole)],
        tag !== undefined && taggedShare(tag, size),
        ["Share of the graph", marked(share, size), `of ${whole(stats.vertices)} vertices`],
        ["Centrality", marked(centralityFormat(score)(score.score), score), interval(score, whole)],
      ),
    ];
  });
  return { figures, notices: answer.value?.notices ?? [] };
}
