// The pages that show nothing of the graph.

import { token } from "../api/call.js";
import { html, submitting } from "../parts/dom.js";
import { note } from "../parts/states.js";

export const waiting = () => ({ title: "Waiting for the daemon", content: [] });

export function noSuchView() {
  const home = html("a", { href: "#/" }, "the ranking");
  return { title: "There is no such view", content: [note("Search above, or go to ", home, ".")] };
}

/** @param {() => void} onEntered */
export function tokenForm(onEntered) {
  const submit = submitting((fields, form) => {
    token.set(fields.token.trim());
    form.reset();
    onEntered();
  });
  const input = html("input", {
    id: "token",
    name: "token",
    type: "password",
    autocomplete: "off",
    pattern: "\\s*[!-~]+\\s*",
    title: "A token is printable ASCII, with no spaces.",
    required: true,
  });
  const form = html(
    "form",
    { class: "card message", submit },
    html(
      "p",
      {},
      "The console only reads, so a line of the daemon's ",
      html("code", {}, "--read-only-token-file"),
      " is enough. It is kept until you close this tab.",
    ),
    html(
      "p",
      { class: "field" },
      html("label", { for: input.id }, "Token"),
      input,
      html("button", { class: "primary" }, "Connect"),
    ),
    token.get() !== null &&
      html("p", { class: "failure", role: "alert" }, "The daemon refused that token. Try another."),
  );
  return { title: "This daemon needs a token", content: [form] };
}
