// A list of vertices that the reader can make longer.

import { html } from "./dom.js";
import { whole } from "./format.js";
import { vertexName } from "./ids.js";
import { note } from "./states.js";
import { table } from "./widgets.js";

/** @import {Member, MemberPage} from "../api/messages.js" */
/** @import {Tags} from "../api/tags.js" */
/** @import {Visit} from "../page/visit.js" */
/** @import {Child} from "./dom.js" */

const ROWS_AT_FIRST = 15;
const MOST_ROWS = 960;

/**
 * How many rows of a list to ask for.
 * @param {string} name
 * @param {Visit} visit
 */
export function rowsWanted(name, { state }) {
  return state.rows[name] ?? ROWS_AT_FIRST;
}

/**
 * The line below a list, with a button that doubles its length.
 * @param {string} name
 * @param {Visit} visit
 * @param {string} remark
 * @param {boolean} hasMore
 */
export function listFoot(name, visit, remark, hasMore) {
  const doubled = 2 * rowsWanted(name, visit);
  const click = () => visit.change({ rows: { ...visit.state.rows, [name]: doubled } });
  const more =
    doubled > MOST_ROWS
      ? note("The command line lists more.")
      : html("button", { click }, "Show more");
  return html("div", { class: "foot" }, note(remark), hasMore && more);
}

/**
 * @param {string} name
 * @param {Visit} visit
 * @param {MemberPage & {tags: Tags}} page
 * @param {object} more
 * @param {string} more.ifEmpty
 * @param {(member: Member) => string | undefined} [more.skipped] Why no path goes through it.
 * @param {(member: Member) => Child} [more.detail] It stands below the id.
 * @param {boolean} [more.withHops]
 */
export function memberTable(name, visit, page, { ifEmpty, skipped, detail, withHops = false }) {
  const { members = [], total, nextPageToken, tags } = page;
  if (members.length === 0) return [note(ifEmpty)];
  const { options } = visit;
  const named = (/** @type {Member} */ member) =>
    html(
      "div",
      { class: "named" },
      vertexName(member.vertex, options, tags, skipped?.(member)),
      detail?.(member),
    );
  return [
    table(
      members,
      ["Vertex", "text", named],
      withHops && ["Hops", "number", ({ hops }) => whole(hops)],
      ["Degree", "number", ({ degree }) => whole(degree)],
    ),
    listFoot(name, visit, `${whole(members.length)} of ${whole(total)}`, Boolean(nextPageToken)),
  ];
}
