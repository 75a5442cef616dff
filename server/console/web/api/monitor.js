// Asks for the graph's counts every two seconds. That also tells whether the daemon is there.

import { CallError, call } from "./call.js";

/** @import {Stats} from "./messages.js" */

const INTERVAL_MS = 2000;
// A daemon waits ten seconds for a graph partition before it names the one that is missing.
const PATIENCE_MS = 15_000;

/** @param {AbortSignal} signal */
async function statsWithTags(signal) {
  const stats = await call("Stats", {}, signal);
  const { counts = [] } = stats.tags ? await call("Tags", {}, signal) : {};
  return { ...stats, tagNames: counts.map(({ tag }) => tag) };
}

/** Sends a "change" event after each answer or failure. */
export class Monitor extends EventTarget {
  /** @type {Stats | undefined} The last answer. */
  stats;
  /** @type {unknown} Why the last call failed, if it did. */
  error;
  #timer = 0;
  #polls = 0;

  get needsToken() {
    return this.error instanceof CallError && this.error.code === "unauthenticated";
  }

  /** Asks now, and goes on asking while the page is visible. */
  async poll() {
    clearTimeout(this.#timer);
    const poll = ++this.#polls;
    const outcome = await statsWithTags(AbortSignal.timeout(PATIENCE_MS)).then(
      (stats) => ({ stats, error: undefined }),
      (error) => ({ error }),
    );
    if (poll !== this.#polls) return;
    Object.assign(this, outcome);
    this.dispatchEvent(new Event("change"));
    if (!document.hidden) this.#timer = setTimeout(() => this.poll(), INTERVAL_MS);
  }
}

/**
 * Returns a text that changes whenever the graph's answers may have.
 * @param {Stats} stats
 */
export function versionOf({ graphId, header, vertices, edges }) {
  return [graphId, header.sequence, header.settled, vertices, edges].join();
}
