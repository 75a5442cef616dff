// Whether the ids in the URL are in the graph, and which ids the reader may have meant if not.

import { call } from "../api/call.js";
import { tagsOf, withTags } from "../api/tags.js";
import { html } from "./dom.js";
import { findIds, restOf } from "./finder.js";
import { whole } from "./format.js";
import { badges, idText } from "./ids.js";
import { listFoot, rowsWanted } from "./lists.js";
import { panel } from "./states.js";
import { table } from "./widgets.js";
import { whatHasExpired } from "./window.js";

/** @import {Member, Scope} from "../api/messages.js" */
/** @import {Visit} from "../page/visit.js" */

/**
 * A view asks this first, and with its scope, so that a request which the daemon refuses fails once.
 * @param {{vertices: string[], scope: Scope}} question
 * @param {AbortSignal} signal
 */
export async function lookUp({ vertices, scope }, signal) {
  const [{ results }, tags] = await Promise.all([
    call("Size", { vertices, set: "NEIGHBOURHOOD_N1", ...scope }, signal),
    tagsOf(vertices, signal),
  ]);
  return { found: results.map(({ found }) => Boolean(found)), tags };
}

/**
 * @param {{text: string, n: number}} question
 * @param {AbortSignal} signal
 */
async function loadMatches(question, signal) {
  return withTags(await findIds(question, signal), signal);
}

/**
 * @param {string} id
 * @param {Visit} visit
 * @param {(id: string) => string} urlWith The same view, with another id in place of this one.
 */
export function notFound(id, visit, urlWith) {
  const name = `ids like ${id}`;
  const answer = visit.answers.ask(name, loadMatches, { text: id, n: rowsWanted(name, visit) });
  const matches = panel(answer, (found) => {
    const { members = [], total, tags } = found;
    const link = (/** @type {Member} */ { vertex }) =>
      html(
        "span",
        {},
        html("a", { href: urlWith(vertex) }, idText(vertex)),
        ...badges(vertex, tags),
      );
    return [
      members.length > 0 &&
        table(
          members,
          ["Ids that hold that text", "text", link],
          ["Degree", "number", ({ degree }) => whole(degree)],
        ),
      listFoot(name, visit, restOf(found), Number(total ?? 0) > members.length),
    ];
  });
  const expired = whatHasExpired(visit.stats);
  return html(
    "div",
    { class: "message card" },
    html(
      "h2",
      {},
      expired ? "No vertex in the window has the id " : "No vertex has the id ",
      idText(id),
    ),
    expired && html("p", {}, `${expired} A vertex goes with its last edge.`),
    matches,
  );
}
