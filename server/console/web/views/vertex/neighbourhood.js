// The drawing of a neighbourhood, with a legend that says what it shows and what it leaves out.

import { call } from "../../api/call.js";
import { sampleAround } from "../../api/sample.js";
import { narrowed } from "../../api/scope.js";
import { drawSample } from "../../drawing/drawing.js";
import { roomOnScreen } from "../../drawing/layouts.js";
import { sceneOf } from "../../drawing/scene.js";
import { relationBoxes } from "../../parts/controls.js";
import { html } from "../../parts/dom.js";
import { counted, marked, printable, whole } from "../../parts/format.js";
import { note, panel } from "../../parts/states.js";
import { noNeighbours } from "./reasons.js";

/** @import {Scope, SizeResult} from "../../api/messages.js" */
/** @import {Sample} from "../../api/sample.js" */
/** @import {Room} from "../../drawing/layouts.js" */
/** @import {Scene} from "../../drawing/scene.js" */
/** @import {Visit} from "../../page/visit.js" */

const MOST_RELATIONS = 8;

/**
 * @param {{id: string, scope: Scope, mode?: string, room: Room}} question
 * @param {AbortSignal} signal
 */
async function loadNeighbourhood({ id, scope, mode, room }, signal) {
  const untagged = narrowed(scope, { tagged: undefined });
  const [sample, sizes] = await Promise.all([
    sampleAround(id, scope, room, signal),
    call("Size", { vertices: [id], set: "NEIGHBOURHOOD_L2", mode, ...untagged }, signal),
  ]);
  return { sample, second: sizes.results[0], scene: sceneOf(sample, room) };
}

/**
 * @param {number} count
 * @param {string} one
 * @param {string} [many]
 */
const all = (count, one, many) => `${count > 1 ? "all " : ""}${counted(count, one, many)}`;

/** @param {Sample} sample */
function firstHop({ branches, neighbours, neighboursRead }) {
  if (branches.length === neighbours) return all(neighbours, "neighbour");
  const start = neighboursRead < neighbours ? ` from the first ${whole(neighboursRead)} by id` : "";
  return `${branches.length} of ${whole(neighbours)} neighbours, chosen at random${start}`;
}

/**
 * @param {Sample} sample
 * @param {SizeResult} second
 */
function secondHop({ branches, cutShort }, second) {
  const drawn = branches.flatMap((branch) => branch.drawn).length;
  if (second.exact && drawn === Number(second.size ?? 0)) return all(drawn, "vertex", "vertices");
  const cut = cutShort ? "; for the largest hubs, from their first ids only" : "";
  return `${drawn} of ${marked(whole(second.size), second)}, a few at random through each neighbour drawn${cut}`;
}

/**
 * @param {Sample} sample
 * @param {SizeResult} second
 * @param {Scene} scene
 */
function legend(sample, second, { dots, lines }) {
  const entry = (
    /** @type {string} */ kind,
    /** @type {string} */ name,
    /** @type {string} */ text,
  ) => html("li", { class: kind }, html("b", {}, `${name}: `), text);
  const within = lines.filter(({ kind }) => kind === "within").length;
  const tagged = dots.filter((dot) => dot.tagged && dot.hop > 0).length;
  const skipped = dots.filter((dot) => dot.skipped).length;
  const isWhole = dots.length === 1 + sample.neighbours + Number(second.size ?? 0);
  const tag = printable(sample.scope.filter.tagged ?? "");
  return html(
    "ul",
    { class: "legend" },
    entry("hop1", "Hop 1", firstHop(sample)),
    entry("hop2", "Hop 2", secondHop(sample, second)),
    !sample.hasAllEdges &&
      entry("within", "Within a hop", "not drawn, as the daemon's limits refused the search"),
    within > 0 && entry("within", "Within a hop", counted(within, "edge")),
    tagged > 0 &&
      entry(
        "tagged",
        `Tagged ${tag}`,
        whole(tagged) + (isWhole ? "" : ", the nearest chosen on purpose"),
      ),
    skipped > 0 && entry("skipped", "Skipped", counted(skipped, "neighbour")),
  );
}

/**
 * @param {string} id
 * @param {Visit} visit
 */
export function neighbourhood(id, visit) {
  const { answers, options } = visit;
  const question = { id, scope: options.taggedMembers, mode: options.mode, room: roomOnScreen() };
  return panel(answers.ask("drawing", loadNeighbourhood, question), ({ sample, second, scene }) => {
    if (sample.neighbours === 0) return [note(noNeighbours(visit))];
    const { relations } = sample;
    return [
      relations.length > 1 &&
        relations.length <= MOST_RELATIONS &&
        relationBoxes(relations, options),
      legend(sample, second, scene),
      drawSample(scene, visit),
    ];
  });
}
