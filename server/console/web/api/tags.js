// The tags of the vertices on the page.

import { call } from "./call.js";

/** @typedef {Map<string, string[]>} Tags The names of each id's tags, if it has any. */

/**
 * @param {string[]} ids
 * @param {AbortSignal} signal
 * @returns {Promise<Tags>}
 */
export async function tagsOf(ids, signal) {
  const vertices = [...new Set(ids)];
  const { tags = [] } = vertices.length > 0 ? await call("Tags", { vertices }, signal) : {};
  const byVertex = Map.groupBy(tags, ({ vertex }) => vertex);
  return new Map([...byVertex].map(([vertex, each]) => [vertex, each.map(({ tag }) => tag)]));
}

/**
 * Adds to a response the tags of the vertices that it lists.
 * @template {{vertices?: {vertex: string}[], members?: {vertex: string}[]}} Response
 * @param {Response} response
 * @param {AbortSignal} signal
 */
export async function withTags(response, signal) {
  const ids = (response.vertices ?? response.members ?? []).map(({ vertex }) => vertex);
  return { ...response, tags: await tagsOf(ids, signal) };
}
