// The pieces that the views are made of.

import { html } from "./dom.js";
import { currentPlace, setOption } from "./links.js";

/** @import {Child} from "./dom.js" */

/**
 * @param {string} title
 * @param {Child} control It stands beside the title.
 * @param {Child[]} children
 */
export function card(title, control, ...children) {
  const head = html("div", { class: "head" }, html("h2", {}, title), control);
  return html("section", { class: "card", "aria-label": title }, head, ...children);
}

/**
 * A row of figures, each with its name and a line of detail.
 * @param {([name: string, figure: string, ...detail: Child[]] | false)[]} figures
 */
export function tiles(...figures) {
  const each = figures
    .filter((figure) => figure !== false)
    .map(([name, figure, ...detail]) =>
      html("div", {}, html("dt", {}, name), html("dd", {}, figure), html("dd", {}, ...detail)),
    );
  return html("dl", { class: "tiles" }, ...each);
}

/** @typedef {[heading: string, kind: "place" | "text" | "number" | "number optional"]} Column */

/**
 * @param {Column[]} columns An optional one is left out on a narrow screen.
 * @param {Child[][]} rows
 */
export function table(columns, rows) {
  const headings = columns.map(([heading, kind]) => html("th", { class: kind }, heading));
  const row = (/** @type {Child[]} */ cells) =>
    html("tr", {}, ...cells.map((cell, i) => html("td", { class: columns[i][1] }, cell)));
  const head = html("thead", {}, html("tr", {}, ...headings));
  return html("table", {}, head, html("tbody", {}, ...rows.map(row)));
}

/**
 * A number, with a bar whose length is `share`, from 0 to 1.
 * @param {Child} figure
 * @param {number} share
 */
export function bar(figure, share) {
  return html("span", { class: "bar", "--share": share || 0 }, html("span", {}, figure));
}

/**
 * A menu for an option in the URL.
 * @param {string} label
 * @param {string} key
 * @param {Record<string, string>} choices Each value's name. The default's value is empty.
 */
export function menu(label, key, choices) {
  const chosen = currentPlace().options[key] ?? "";
  const options = Object.entries({ [chosen]: chosen, ...choices }).map(([value, name]) =>
    html("option", { value, selected: value === chosen }, name),
  );
  const change = () => setOption(key, select.value);
  const select = html("select", { id: `option-${key}`, change }, ...options);
  return html("span", { class: "field" }, html("label", { for: select.id }, label), select);
}
