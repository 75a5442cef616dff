// The pieces that the views are made of.

import { html } from "./dom.js";

/** @import {Child} from "./dom.js" */

/**
 * @param {string} title
 * @param {Child} control It stands beside the title.
 * @param {Child[]} children
 */
export function card(title, control, ...children) {
  const head = html("div", { class: "head" }, html("h2", {}, title), control);
  return html(
    "section",
    { class: "card", "aria-label": title, "data-key": title },
    head,
    ...children,
  );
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

/**
 * @template Row
 * @typedef {[heading: string, kind: Kind, cell: (row: Row, index: number) => Child]} Column
 */
/** @typedef {"place" | "text" | "number" | "number optional"} Kind */

/**
 * A table with a row for each of some vertices.
 * @template {{vertex: string}} Row
 * @param {Row[]} rows
 * @param {(Column<Row> | false)[]} columns An optional one is left out on a narrow screen.
 */
export function table(rows, ...columns) {
  const shown = columns.filter((column) => column !== false);
  const headings = shown.map(([heading, kind]) => html("th", { class: kind }, heading));
  const body = rows.map((row, i) => {
    const cells = shown.map(([, kind, cell]) => html("td", { class: kind }, cell(row, i)));
    return html("tr", { "data-key": row.vertex }, ...cells);
  });
  return html(
    "table",
    {},
    html("thead", {}, html("tr", {}, ...headings)),
    html("tbody", {}, ...body),
  );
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
 * @param {string} label
 * @param {boolean} checked
 * @param {(checked: boolean) => void} use
 */
export function checkbox(label, checked, use) {
  const change = (/** @type {Event} */ { target }) =>
    use(/** @type {HTMLInputElement} */ (target).checked);
  const input = html("input", { type: "checkbox", checked, change });
  return html("label", { class: "field", "data-key": label }, input, label);
}
