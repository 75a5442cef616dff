// A box that finds ids by any part of them, as the reader types.

import { call } from "../api/call.js";
import { fill, html, submitting } from "./dom.js";
import { counted, whole } from "./format.js";
import { idText } from "./ids.js";
import { explain } from "./states.js";

/** @import {Matches, Member} from "../api/messages.js" */

const MOST_MATCHES = 10;
const PAUSE_MS = 120;

/**
 * @param {{text: string, n: number}} question
 * @param {AbortSignal} signal
 */
export function findIds({ text, n }, signal) {
  return call("Find", { text: text.trim() || text, n }, signal);
}

/**
 * Says how many matches are not listed.
 * @param {Matches} matches
 */
export function restOf({ members = [], total, stoppedEarly }) {
  const more = Number(total ?? 0) - members.length;
  if (stoppedEarly) {
    const found = counted(total, "match", "matches");
    return `The search stopped early, with ${found}. Other ids may match too.`;
  }
  if (more > 0) return `${counted(more, "more id matches", "more ids match")}.`;
  return members.length > 0 ? "No other id matches." : "No id holds that text.";
}

/**
 * @param {object} kind
 * @param {string} kind.id Of the box.
 * @param {string} kind.label
 * @param {string} kind.action The text of its button.
 * @param {boolean} [kind.primary] It is the page's own search, which is cleared after each use.
 * @param {(id: string) => void} kind.choose Is given a match, or else the text as it was typed.
 */
export function finder({ id, label, action, primary, choose }) {
  const list = html("ul", { id: `${id}-matches`, role: "listbox", "aria-label": "Matching ids" });
  const rest = html("p", { class: "note", role: "status" });
  // A press on a match must not take the focus from the box, which would close the list.
  const popup = html(
    "div",
    { class: "popup", mousedown: (event) => event.preventDefault() },
    list,
    rest,
  );
  const input = html("input", {
    id,
    name: "text",
    role: "combobox",
    "aria-autocomplete": "list",
    "aria-controls": list.id,
    "aria-keyshortcuts": primary && "/",
    placeholder: primary ? "Find a vertex by any part of its id" : "part of an id",
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
    required: true,
    input: search,
    keydown: (event) => onKey(/** @type {KeyboardEvent} */ (event)),
    blur: close,
  });
  /** @type {Member[]} */
  let matches = [];
  /** The position of the match that the arrow keys have reached, or -1. */
  let active = -1;
  let controller = new AbortController();

  /** @param {number} position */
  function activate(position) {
    active = position;
    for (const [i, item] of [...list.children].entries()) item.ariaSelected = String(i === active);
    input.setAttribute("aria-activedescendant", list.children[active]?.id ?? "");
  }

  /**
   * @param {Member[]} members
   * @param {string} remark Without one, the list is closed.
   */
  function show(members, remark) {
    matches = members;
    const items = members.map(({ vertex, degree }, i) =>
      html(
        "li",
        { id: `${id}-${i}`, role: "option", click: () => take(vertex) },
        idText(vertex),
        html("span", { class: "note" }, ` degree ${whole(degree)}`),
      ),
    );
    fill(list, ...items);
    fill(rest, remark);
    list.hidden = members.length === 0;
    popup.hidden = remark === "";
    input.ariaExpanded = String(!list.hidden);
    activate(-1);
  }

  function close() {
    controller.abort();
    show([], "");
  }

  async function search() {
    if (input.value === "") return close();
    controller.abort();
    controller = new AbortController();
    const { signal } = controller;
    activate(-1);
    await new Promise((resume) => setTimeout(resume, PAUSE_MS));
    try {
      const found = await findIds({ text: input.value, n: MOST_MATCHES }, signal);
      show(found.members ?? [], restOf(found));
    } catch (error) {
      if (!signal.aborted) show([], explain(error));
    }
  }

  /** @param {KeyboardEvent} event */
  function onKey(event) {
    if (event.key === "Escape") return close();
    if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
    event.preventDefault();
    if (popup.hidden) return search();
    if (event.key === "ArrowDown") activate(active + 1 < matches.length ? active + 1 : -1);
    else activate((active < 0 ? matches.length : active) - 1);
  }

  /** @param {string} chosen */
  function take(chosen) {
    close();
    if (primary) input.value = "";
    choose(chosen);
  }

  close();
  const submit = submitting(({ text }) => take(matches[active]?.vertex ?? text));
  return html(
    "form",
    { class: "finder field", "data-key": id, "data-self-drawn": true, submit },
    html("label", { for: id, class: primary && "unseen" }, label),
    input,
    html("button", { class: primary && "primary" }, action),
    popup,
  );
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
