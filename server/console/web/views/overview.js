// The graph's counts and its most central vertices, kept up to date.

import { call } from "../api/call.js";
import { versionOf } from "../api/monitor.js";
import { fill, html } from "../parts/dom.js";
import { centralityFormat, counted, decimal, duration, marked, whole } from "../parts/format.js";
import { vertexLink } from "../parts/links.js";
import { explain, loaded, note } from "../parts/states.js";
import { bar, card, table, tiles } from "../parts/widgets.js";

/** @import {Stats} from "../api/messages.js" */
/** @import {View} from "../main.js" */

const RANKS = 20;

/** @param {Stats} stats */
function counts({ header, settings, vertices, edges, kafkaLag, horizon }) {
  const ends = Number(edges ?? 0) * (settings.directed ? 1 : 2);
  const kept = settings.inMemory ? "kept in memory only" : "kept on disk";
  const since = new Date(Number(horizon ?? 0) * 1000).toISOString().slice(0, 19).replace("T", " ");
  const { kafkaTopic, windowSeconds, registers } = settings;
  return tiles(
    ["Vertices", whole(vertices), `mean degree ${decimal(ends / Number(vertices ?? 1))}`],
    ["Edges", whole(edges), settings.directed ? "directed" : "undirected"],
    ["Batches", whole(header.sequence), kafkaTopic ? `from the topic ${kafkaTopic}` : kept],
    ["Sketches", header.settled ? "Settled" : "Catching up", `${whole(registers)} registers each`],
    !!windowSeconds && ["Window", duration(windowSeconds), horizon && `edges since ${since} UTC`],
    !!kafkaTopic && ["Kafka lag", whole(kafkaLag), "messages not yet applied"],
  );
}

/**
 * @param {Stats} stats
 * @param {AbortSignal} signal
 */
async function ranking({ settings }, signal) {
  const top = await call("Top", { h: Math.min(RANKS, settings.topCapacity) }, signal);
  const ranked = top.vertices ?? [];
  if (ranked.length === 0) {
    const command = html("code", {}, "twohop ingest edges.csv");
    return [note("The graph is empty. Send it edges with ", command, ", and they will show here.")];
  }
  const { results } = await call("Size", { vertices: ranked.map(({ vertex }) => vertex) }, signal);
  const rows = ranked.map(({ vertex, score = 0 }, i) => [
    String(i + 1),
    vertexLink(vertex),
    whole(results[i].degree),
    marked(whole(results[i].size), results[i]),
    bar(marked(centralityFormat(top)(score), top), score / (ranked[0].score ?? 1)),
  ]);
  return [
    table(
      [
        ["Rank", "place"],
        ["Vertex", "text"],
        ["Neighbours", "number optional"],
        ["Within two hops", "number optional"],
        ["Centrality", "number"],
      ],
      rows,
    ),
    note(
      "Centrality counts 1 for each neighbour, and ½ for each vertex two hops away.",
      top.candidatesCutOff &&
        ` Only ${counted(settings.topCapacity, "candidate")} were ranked, and another vertex may` +
          " belong here; a larger --top-capacity would tell.",
    ),
  ];
}

/** @param {View} view */
export function overview({ stats, monitor, signal }) {
  const figures = html("div", {}, counts(stats));
  const ranks = html(
    "div",
    {},
    loaded(() => ranking(stats, signal)),
  );
  const live = html("input", { type: "checkbox", checked: true });
  let shown = versionOf(stats);
  let updating = false;

  async function update() {
    const now = monitor.stats;
    if (!now || monitor.error || !live.checked) return;
    fill(figures, counts(now));
    if (updating || versionOf(now) === shown) return;
    updating = true;
    try {
      const content = await ranking(now, signal);
      const focused = ranks.querySelector(":focus")?.getAttribute("href");
      fill(ranks, ...content);
      const links = [...ranks.querySelectorAll("a")];
      if (focused) (links.find((a) => a.getAttribute("href") === focused) ?? live).focus();
      shown = versionOf(now);
    } catch (error) {
      fill(ranks, html("p", { class: "failure" }, explain(error), " This page keeps trying."));
    }
    updating = false;
  }
  monitor.addEventListener("change", update, { signal });

  const control = html("label", { class: "field" }, live, "Keep up to date");
  return { title: "The graph", content: [figures, card("Most central vertices", control, ranks)] };
}
