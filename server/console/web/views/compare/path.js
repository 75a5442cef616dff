// One shortest path between two vertices.

import { call } from "../../api/call.js";
import { tagsOf } from "../../api/tags.js";
import { html } from "../../parts/dom.js";
import { counted } from "../../parts/format.js";
import { vertexName } from "../../parts/ids.js";
import { note, panel } from "../../parts/states.js";

/** @import {Visit} from "../../page/visit.js" */
/** @import {Pair} from "../compare.js" */

/**
 * @param {object} request
 * @param {AbortSignal} signal
 */
async function loadPath(request, signal) {
  const { vertices = [] } = await call("Path", request, signal);
  return { vertices, tags: await tagsOf(vertices, signal) };
}

/** @param {Visit} visit */
function whyNoPath({ options }) {
  const { given } = options;
  return [
    "No path leads from the first to the second.",
    options.get("direction") !== "both" && "Try following edges both ways.",
    (given["max-degree"] || given.through) && "One may go through a vertex that is skipped.",
  ]
    .filter(Boolean)
    .join(" ");
}

/**
 * @param {Pair} pair
 * @param {Visit} visit
 */
export function path(pair, visit) {
  const { answers, options } = visit;
  return panel(
    answers.ask("path", loadPath, { ...pair, ...options.paths }),
    ({ vertices, tags }) => {
      if (vertices.length === 0) return [note(whyNoPath(visit))];
      const steps = vertices.map((id) =>
        html("li", { "data-key": id }, vertexName(id, options, tags)),
      );
      return [
        html("ol", { class: "path" }, ...steps),
        note(`${counted(vertices.length - 1, "hop")}. No path is shorter.`),
      ];
    },
  );
}
