// Calls to the daemon that served this page.

/** @import {Responses} from "./messages.js" */

const TOKEN_KEY = "twohop-token";

/** A call that failed. Its code is Connect's, or "unreachable" if the daemon gave no answer. */
export class CallError extends Error {
  /**
   * @param {string} code
   * @param {string} message
   * @param {boolean} passing The fault is not in the request, so the same call may succeed later.
   */
  constructor(code, message, passing) {
    super(message);
    this.code = code;
    this.passing = passing;
  }
}

/** The token lasts until the tab is closed, and is never put into a URL. */
export const token = {
  get: () => sessionStorage.getItem(TOKEN_KEY),
  /** @param {string} value */
  set: (value) => sessionStorage.setItem(TOKEN_KEY, value),
  forget: () => sessionStorage.removeItem(TOKEN_KEY),
};

/** @param {string} method */
export const urlOf = (method) => new URL(`twohop.v1.GraphService/${method}`, location.href).href;

/**
 * @template {keyof Responses} Method
 * @param {Method} method
 * @param {object} request
 * @param {AbortSignal} [signal] Aborting closes the connection, which stops the daemon's work.
 * @returns {Promise<Responses[Method]>}
 */
export async function call(method, request, signal) {
  const headers = new Headers({
    "Content-Type": "application/json",
    "Connect-Protocol-Version": "1",
    "Connect-Timeout-Ms": "60000",
  });
  if (token.get()) headers.set("Authorization", `Bearer ${token.get()}`);
  const options = { method: "POST", headers, body: JSON.stringify(request), signal };
  let response;
  let body;
  try {
    response = await fetch(urlOf(method), options);
    body = await response.json();
  } catch {
    throw new CallError("unreachable", "The daemon does not answer", true);
  }
  if (response.ok) return body;
  throw new CallError(body.code, body.message, [401, 503].includes(response.status));
}

/**
 * For a call that the page can do without, if the daemon's limits on work or memory refuse it.
 * @param {unknown} error
 */
export function unlessTooLarge(error) {
  if (error instanceof CallError && error.code === "resource_exhausted") return undefined;
  throw error;
}
