// The figures of one vertex, a list of vertices, and what to say of an id that is not in the graph.

import { call } from "../api/call.js";
import { idsLike } from "../api/suggest.js";
import { fill, html } from "./dom.js";
import { centralityFormat, interval, marked, percent, whole } from "./format.js";
import { idText, linkTo, setOption, vertexLink } from "./links.js";
import { hopsOf } from "./options.js";
import { loaded, note } from "./states.js";
import { tiles } from "./widgets.js";

/** @import {MemberPage} from "../api/messages.js" */
/** @import {View} from "../main.js" */

/**
 * @param {string} id
 * @param {View} view
 */
export function vertexFigures(id, { options, signal, stats }) {
  return loaded(async () => {
    const mode = options.exact ? "MODE_EXACT" : undefined;
    const request = { vertices: [id], mode, ...hopsOf(options) };
    const [sizes, scores] = await Promise.all([
      call("Size", request, signal),
      call("Score", request, signal),
    ]);
    const [size, score] = [sizes.results[0], scores.results[0]];
    const share = percent(Math.min(1, Number(size.size ?? 0) / Number(stats.vertices ?? 1)));
    const click = () => setOption("exact", "yes");
    const count = !size.exact && html("button", { class: "link", click }, "Count exactly");
    return [
      tiles(
        ["Neighbours", whole(size.degree), "exact"],
        ["Within two hops", marked(whole(size.size), size), interval(size, whole), " ", count],
        ["Share of the graph", marked(share, size), `of ${whole(stats.vertices)} vertices`],
        ["Centrality", marked(centralityFormat(score)(score.score), score), interval(score, whole)],
      ),
    ];
  });
}

/**
 * Lists vertices with their degrees, a page at a time.
 * @param {(page: {pageSize: number, pageToken?: string}) => Promise<MemberPage>} fetchPage
 * @param {string} ifEmpty
 */
export function memberList(fetchPage, ifEmpty) {
  const list = html("ul", { class: "members" });
  const foot = html("div", { class: "foot" });

  /** @param {string} [pageToken] */
  function showPage(pageToken) {
    const page = loaded(async () => {
      const { members = [], total, nextPageToken } = await fetchPage({ pageSize: 30, pageToken });
      const items = members.map(({ vertex, degree }) =>
        html("li", {}, vertexLink(vertex), " ", html("span", { title: "degree" }, whole(degree))),
      );
      list.append(...items);
      if (pageToken) items[0]?.querySelector("a")?.focus();
      if (list.children.length === 0) return [note(ifEmpty)];
      const click = () => showPage(nextPageToken);
      return [
        note(`${whole(list.children.length)} of ${whole(total)}, each with its degree.`),
        Boolean(nextPageToken) && html("button", { click }, "Show more"),
      ];
    });
    fill(foot, page);
  }
  showPage();
  return html("div", {}, list, foot);
}

/**
 * @param {string} id
 * @param {View} view
 */
export async function notFound(id, { stats, signal }) {
  const near = await idsLike(id, stats, signal);
  const suggestions = near.map((each) => html("li", {}, vertexLink(each)));
  return html(
    "div",
    { class: "card message" },
    html("h2", {}, "No vertex has the id ", idText(id)),
    html(
      "p",
      {},
      "An id must match exactly, with its case and any prefix. Check it, or start from ",
      html("a", { href: linkTo("") }, "the ranking"),
      ".",
    ),
    near.length > 0 && html("p", {}, "These ids are like it:"),
    near.length > 0 && html("ul", { class: "members" }, ...suggestions),
  );
}
