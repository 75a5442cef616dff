// The graph's counts and its most central vertices, kept up to date.

import { call } from "../api/call.js";
import { withTags } from "../api/tags.js";
import {
  centralityFormat,
  counted,
  decimal,
  duration,
  marked,
  moment,
  whole,
} from "../parts/format.js";
import { vertexName } from "../parts/ids.js";
import { note, panel } from "../parts/states.js";
import { bar, card, checkbox, table, tiles } from "../parts/widgets.js";
import { emptyGraph } from "./empty.js";

/** @import {Stats} from "../api/messages.js" */
/** @import {Visit} from "../page/visit.js" */

const RANKS = 20;

/** @param {Stats} stats */
function counts({ header, settings, vertices, edges, kafkaLag, horizon }) {
  const ends = Number(edges ?? 0) * (settings.directed ? 1 : 2);
  const kept = settings.inMemory ? "kept in memory only" : "kept on disk";
  const { kafkaTopic, partition, partitions, windowSeconds, registers } = settings;
  return tiles(
    ["Vertices", whole(vertices), `mean degree ${decimal(ends / Number(vertices ?? 1))}`],
    ["Edges", whole(edges), settings.directed ? "directed" : "undirected"],
    ["Batches", whole(header.sequence), kafkaTopic ? `from the topic ${kafkaTopic}` : kept],
    ["Sketches", header.settled ? "Settled" : "Catching up", `${whole(registers)} registers each`],
    !!windowSeconds && ["Window", duration(windowSeconds), horizon && `since ${moment(horizon)}`],
    !!kafkaTopic && ["Kafka lag", whole(kafkaLag), "messages not yet applied"],
    partitions > 1 && [
      "Partitions",
      whole(partitions),
      `answered by partition ${whole(partition)}`,
    ],
  );
}

/**
 * @param {number} h
 * @param {AbortSignal} signal
 */
async function loadRanking(h, signal) {
  const top = await withTags(await call("Top", { h }, signal), signal);
  const vertices = (top.vertices ?? []).map(({ vertex }) => vertex);
  const sizes = vertices.length > 0 ? (await call("Size", { vertices }, signal)).results : [];
  return { ...top, sizes };
}

/** @param {Visit} visit */
function ranking({ answers, options, stats }) {
  const { topCapacity } = stats.settings;
  return panel(answers.ask("ranking", loadRanking, Math.min(RANKS, topCapacity)), (top) => {
    const { vertices = [], sizes, tags } = top;
    if (vertices.length === 0) return [emptyGraph(stats)];
    const centrality = (/** @type {{score?: number}} */ { score = 0 }) =>
      bar(marked(centralityFormat(top)(score), top), score / (vertices[0].score ?? 1));
    return [
      table(
        vertices,
        ["Rank", "place", (_, i) => String(i + 1)],
        ["Vertex", "text", ({ vertex }) => vertexName(vertex, options, tags)],
        ["Neighbours", "number optional", (_, i) => whole(sizes[i].degree)],
        ["Within two hops", "number optional", (_, i) => marked(whole(sizes[i].size), sizes[i])],
        ["Centrality", "number", centrality],
      ),
      note(
        "Centrality counts 1 for each neighbour, and ½ for each vertex two hops away.",
        top.candidatesCutOff &&
          ` Only ${counted(topCapacity, "candidate")} were ranked, and another vertex may` +
            " belong here; a larger --top-capacity would tell.",
      ),
    ];
  });
}

/** @param {Visit} visit */
export function overview(visit) {
  const live = checkbox("Keep up to date", visit.state.live, (live) => visit.change({ live }));
  const content = [counts(visit.stats), card("Most central vertices", live, ranking(visit))];
  return { title: "The graph", content };
}
