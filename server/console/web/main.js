// Draws the view that the URL names, whenever the URL, the daemon or an answer has changed.

import { token } from "./api/call.js";
import { Monitor } from "./api/monitor.js";
import { bookmark } from "./page/bookmark.js";
import { drawHeader } from "./page/header.js";
import { visitOfEntry } from "./page/history.js";
import { patch } from "./page/patch.js";
import { Place, urlFor } from "./page/place.js";
import { Visit } from "./page/visit.js";
import { fill, find, html } from "./parts/dom.js";
import { finder } from "./parts/finder.js";
import { windowNote } from "./parts/window.js";
import { compare } from "./views/compare.js";
import { noSuchView, tokenForm, waiting } from "./views/messages.js";
import { overview } from "./views/overview.js";
import { vertex } from "./views/vertex.js";

/** @import {Stats} from "./api/messages.js" */
/** @import {Child} from "./parts/dom.js" */
/** @typedef {{title: Child, actions?: Child, content: Child[]}} Page What a view returns. */

/** @type {Map<string, (visit: Visit) => Page>} */
const VIEWS = new Map(Object.entries({ "": overview, vertex, compare }));

const monitor = new Monitor();
/** What is on screen while there can be no visit. */
const doorway = html("div");
/** @type {Visit | undefined} The one on screen. */
let visit;
let drawingIsDue = false;

/**
 * @param {HTMLElement} element
 * @param {Page} page
 * @param {Stats} [stats]
 */
function show(element, { title, actions, content }, stats) {
  const heading = html("h1", { tabindex: -1 }, title);
  const head = html("div", { class: "head" }, html("div", {}, heading, windowNote(stats)), actions);
  document.title = `${heading.textContent} · twohop`;
  patch(element, html("div", { class: "page" }, head, ...content));
  if (!element.isConnected) fill(find("main"), element);
}

/** @param {Stats} stats */
function drawVisit(stats) {
  const place = new Place(location.hash);
  const before = visit;
  visit = visitOfEntry(place, before, () => new Visit(place, stats, redraw));
  if (visit !== before) before?.leave();
  visit.follow(place, stats);
  show(visit.element, (VIEWS.get(place.path) ?? noSuchView)(visit), visit.stats);
  visit.answers.sweep();
  return visit !== before;
}

function drawDoorway() {
  visit?.leave();
  visit = undefined;
  show(doorway, monitor.needsToken ? tokenForm(() => monitor.poll()) : waiting());
}

function draw() {
  drawingIsDue = false;
  const putBack = bookmark();
  const askedForToken = find("#token") !== null;
  const { stats, needsToken } = monitor;
  const arrived = stats && !needsToken ? drawVisit(stats) : drawDoorway();
  drawHeader(monitor, visit);
  putBack();
  if (arrived) visit?.arrive();
  if (needsToken && !askedForToken) find("#token").focus();
}

/** Draws once for all the changes of this moment. */
function redraw() {
  if (!drawingIsDue) queueMicrotask(draw);
  drawingIsDue = true;
}

async function refresh() {
  const asked = visit;
  await monitor.poll();
  if (monitor.stats) asked?.refresh(monitor.stats);
  redraw();
}

/** @param {string} id */
function search(id) {
  const url = visit?.options.urlFor("vertex", { id }) ?? urlFor("vertex", { id });
  if (visit?.place.hasSubjectOf(new Place(url))) refresh();
  else location.hash = url;
  find("h1").focus();
}

fill(
  find("#search"),
  finder({ id: "find", label: "Vertex id", action: "Show", primary: true, choose: search }),
);
find("#outdated button").onclick = refresh;
find("#forget").onclick = () => {
  token.forget();
  location.reload();
};
addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target instanceof HTMLInputElement) return;
  event.preventDefault();
  find("#find").focus();
});
addEventListener("popstate", () => monitor.stats && redraw());
addEventListener("resize", () => visit && redraw());
document.addEventListener("visibilitychange", () => document.hidden || monitor.poll());
monitor.addEventListener("change", () => {
  if (!monitor.error) visit?.answers.expire(({ trouble, busy }) => trouble && !busy);
  redraw();
});
monitor.poll();
