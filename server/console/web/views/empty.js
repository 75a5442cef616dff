// What the overview says while the graph has no vertices.

import { token, urlOf } from "../api/call.js";
import { html } from "../parts/dom.js";
import { whatHasExpired } from "../parts/window.js";

/** @import {Stats} from "../api/messages.js" */

const EDGES = { sources: ["ada", "grace"], targets: ["grace", "alan"] };

/** @param {string} word */
const quoted = (word) => `'${word.replaceAll("'", "'\\''")}'`;
/** @param {string} text */
const code = (text) => html("code", {}, text);

/**
 * This page's address is the only one that is known to reach the daemon, so the command uses HTTP.
 * It prompts for the token, to keep that out of the page, the shell's history and `ps`.
 */
function insertCommand() {
  const curl = `curl --json ${quoted(JSON.stringify({ edges: EDGES }))} \\\n  ${quoted(urlOf("Insert"))}`;
  if (token.get() === null) return curl;
  const ask = "printf 'Read-write token: ' && read -rs token &&";
  return `${ask}\n${curl} \\\n  --header @- <<<"Authorization: Bearer $token"`;
}

/** @param {Stats} stats */
export function emptyGraph(stats) {
  const expired = whatHasExpired(stats);
  const replay = !stats.settings.eventClock && [
    " To load older ones, start the daemon with ",
    code("--clock event"),
    ".",
  ];
  const address = stats.address.replace(/^(0\.0\.0\.0|\[::\])(?=:)/, location.hostname);
  const flags = [
    `--server ${/^[\w.:-]+$/.test(address) ? address : quoted(address)}`,
    location.protocol === "https:" && "--tls",
    token.get() !== null && "--token-file FILE",
  ];
  return html(
    "div",
    { class: "empty" },
    expired
      ? html("p", {}, `The window holds no edges. ${expired}`, ...(replay || []))
      : html("p", {}, "The graph is empty."),
    html("p", {}, "This command sends it two edges, which will then show here:"),
    html("pre", {}, insertCommand()),
    html(
      "p",
      {},
      "For a file, run ",
      code(`twohop ${flags.filter(Boolean).join(" ")} ingest edges.csv`),
      token.get() === null ? "." : ", with a read-write token in FILE.",
    ),
  );
}
