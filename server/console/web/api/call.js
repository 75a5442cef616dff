// Calls to the daemon that served this page.

/** @import {Responses} from "./messages.js" */

const TOKEN_KEY = "twohop-token";

/** A call that failed. Its code is Connect's, or "unreachable" if the daemon gave no answer. */
export class CallError extends Error {
  /**
   * @param {string} code
   * @param {string} message
   */
  constructor(code, message) {
    super(message);
    this.code = code;
  }
}

/** The token lasts until the tab is closed, and is never put into a URL. */
export const token = {
  get: () => sessionStorage.getItem(TOKEN_KEY),
  /** @param {string} value */
  set: (value) => sessionStorage.setItem(TOKEN_KEY, value),
  forget: () => sessionStorage.removeItem(TOKEN_KEY),
};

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
    response = await fetch(`twohop.v1.GraphService/${method}`, options);
    body = await response.json();
  } catch {
    throw new CallError("unreachable", "The daemon does not answer");
  }
  if (!response.ok) throw new CallError(body.code, body.message);
  return body;
}
