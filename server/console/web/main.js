// Shows the view that the URL names, and keeps the page's header in step with the daemon.

import { CallError, token } from "./api/call.js";
import { Monitor, versionOf } from "./api/monitor.js";
import { centralIds } from "./api/suggest.js";
import { fill, find, html, submitting } from "./parts/dom.js";
import { counted } from "./parts/format.js";
import { currentPlace, linkTo } from "./parts/links.js";
import { explain, note } from "./parts/states.js";
import { compare } from "./views/compare.js";
import { overview } from "./views/overview.js";
import { tokenForm } from "./views/token.js";
import { vertex } from "./views/vertex.js";

/** @import {Stats} from "./api/messages.js" */
/** @import {Child} from "./parts/dom.js" */
/** @import {Options} from "./parts/links.js" */

/**
 * @typedef {{options: Options, stats: Stats, monitor: Monitor, signal: AbortSignal}} View
 *   What a view is given. The signal is aborted when another view takes its place.
 * @typedef {{title: Child, controls?: Child[], content: Child[]}} Page What a view returns.
 */

/** @type {Map<string, (view: View) => Page>} */
const VIEWS = new Map(Object.entries({ "": overview, vertex, compare }));

const monitor = new Monitor();
let controller = new AbortController();
/** @type {"" | "token" | "away" | "ready"} What the monitor found the time before. */
let state = "";
let shownVersion = "";
let suggestedVersion = "";
const refresh = html("button", { class: "link", click: show }, "Refresh");
const outdated = html("p", { class: "note", hidden: true }, "The graph has changed. ", refresh);

/** @returns {Page} */
function currentPage() {
  const { path, options } = currentPlace();
  const { stats } = monitor;
  const view = VIEWS.get(path);
  if (state === "token") return tokenForm(() => monitor.poll().then(showIfRefused));
  if (!stats) return { title: "Waiting for the daemon", content: [] };
  if (view) return view({ options, stats, monitor, signal: controller.signal });
  const home = html("a", { href: "#/" }, "the ranking");
  return { title: "There is no such view", content: [note("Search above, or go to ", home, ".")] };
}

function showIfRefused() {
  if (state === "token") show();
}

function show() {
  controller.abort();
  controller = new AbortController();
  const before = document.activeElement;
  const main = find("main");
  const { title, controls = [], content } = currentPage();
  const heading = html("h1", { tabindex: -1 }, title);
  const head = html("div", { class: "head" }, heading, outdated, html("div", {}, ...controls));
  outdated.hidden = true;
  shownVersion = monitor.stats ? versionOf(monitor.stats) : "";
  fill(main, head, ...content);
  document.title = `${heading.textContent} · twohop`;
  if (state === "token") find("#token").focus();
  else if (before && !before.isConnected) focusAgain(before.id, heading);
}

/**
 * Gives the focus to the heading, and then to the new copy of the control that had it, if any.
 * @param {string} id
 * @param {HTMLElement} heading
 */
function focusAgain(id, heading) {
  heading.focus({ preventScroll: true });
  if (!id) return;
  const tryFocus = () => {
    if (document.activeElement === heading) document.getElementById(id)?.focus();
  };
  const observer = new MutationObserver(tryFocus);
  observer.observe(find("main"), { childList: true, subtree: true });
  controller.signal.addEventListener("abort", () => observer.disconnect());
  tryFocus();
}

function onPoll() {
  const { stats, error } = monitor;
  const before = state;
  const refused = error instanceof CallError && error.code === "unauthenticated";
  state = refused ? "token" : error ? "away" : "ready";
  const size = `${counted(stats?.vertices, "vertex", "vertices")} · ${counted(stats?.edges, "edge")}`;
  find("#status").className = state;
  fill(find("#status"), state === "ready" ? size : "Not connected");
  find("#forget").hidden = token.get() === null || refused;
  // A screen reader announces this each time that it is written.
  const trouble = state === "away" ? `${explain(error)} This page keeps trying.` : "";
  if (find("#trouble").textContent !== trouble) fill(find("#trouble"), trouble);

  // While the daemon is away, the last answers stay on the page.
  if (state !== before && (state !== "away" || before === "")) show();
  else if (stats && state === "ready" && currentPlace().path !== "")
    outdated.hidden = versionOf(stats) === shownVersion;
}

/** Fills the list that completes ids. A search works without it, so a failure is passed over. */
async function suggestIds() {
  const { stats } = monitor;
  if (!stats || state !== "ready" || versionOf(stats) === suggestedVersion) return;
  const ids = await centralIds(stats).catch(() => []);
  if (ids.length > 0) suggestedVersion = versionOf(stats);
  fill(find("#known-ids"), ...ids.map((value) => html("option", { value })));
}

const search = /** @type {HTMLFormElement} */ (find("#search"));
search.onsubmit = submitting("id", (id) => {
  location.assign(linkTo("vertex", { id }));
  search.reset();
  find("h1").focus();
});
find("#forget").onclick = () => {
  token.forget();
  location.reload();
};
addEventListener("focusin", ({ target }) => {
  if (target instanceof HTMLInputElement && target.list) suggestIds();
});
addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target instanceof HTMLInputElement) return;
  event.preventDefault();
  find("#search input").focus();
});
addEventListener("hashchange", () => {
  if (!document.activeElement?.matches("select")) scrollTo(0, 0);
  show();
});
document.addEventListener("visibilitychange", () => document.hidden || monitor.poll());
monitor.addEventListener("change", onPoll);
monitor.poll();
