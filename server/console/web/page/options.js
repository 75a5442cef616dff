// The options in a URL: which of them this daemon can honour, and what they mean in a request.

import { narrowed } from "../api/scope.js";
import { printable } from "../parts/format.js";
import { urlFor } from "./place.js";

/** @import {Scope, Stats} from "../api/messages.js" */
/** @import {Place, Query} from "./place.js" */

/**
 * @typedef {object} Rule
 * @property {(text: string) => string | undefined} read Gives the plain form of a good value.
 * @property {string} [expected] What to say of a bad one.
 * @property {string} [usual] The value that holds if none is given.
 * @property {[value: string, name: string][]} [choices]
 */

/**
 * @param {[value: string, name: string][]} choices
 * @returns {Rule}
 */
function oneOf(choices, usual = choices[0]?.[0]) {
  const values = choices.map(([value]) => value);
  const read = (/** @type {string} */ text) =>
    [text, text.toLowerCase()].find((each) => values.includes(each));
  const list = new Intl.ListFormat("en-GB", { type: "disjunction" }).format(values);
  return { read, expected: `it may be ${list}`, usual, choices };
}

const DIRECTIONS = Object.entries({ out: "edges out", in: "edges in", both: "both ways" });
const METHODS = Object.entries({
  auto: "automatic",
  "common-neighbours": "common neighbours",
  "adamic-adar": "Adamic-Adar",
  "resource-allocation": "resource allocation",
  jaccard: "Jaccard",
  "three-hop": "three hops",
});
const SETS = Object.entries({ n1: "neighbours", b2: "all within two hops", l2: "the second hop" });

/** @type {Rule} */
const DEGREE = {
  read: (text) => (Number.isSafeInteger(+text) && +text >= 0 ? String(+text) : undefined),
  expected: "it must be a whole number, such as 100",
  usual: "0",
};
/** @type {Rule} */
const PREFIXES = { read: (text) => text };

/**
 * @param {Stats} stats
 * @returns {Record<string, Rule>}
 */
function rulesFor({ settings, tagNames }) {
  const tags = oneOf(tagNames.map((name) => [name, printable(name)]));
  return {
    direction: settings.directed
      ? oneOf(DIRECTIONS, settings.sketchDirection === "DIRECTION_IN" ? "in" : "out")
      : { ...oneOf([["both", ""]]), expected: "this graph is undirected" },
    "max-degree": DEGREE,
    through: PREFIXES,
    among: PREFIXES,
    tag: { ...tags, expected: "no id has that tag" },
    method: oneOf(METHODS),
    set: oneOf(SETS),
    exact: oneOf(Object.entries({ no: "", yes: "" })),
  };
}

export class Options {
  /** @type {Query} The good options that differ from the usual. Links carry them on. */
  given = {};
  /** @type {string[]} A sentence for each of the bad ones. */
  complaints = [];
  #place;

  /**
   * @param {Place} place
   * @param {Stats} stats
   */
  constructor(place, stats) {
    this.#place = place;
    this.rules = rulesFor(stats);
    for (const [key, { read, expected, usual }] of Object.entries(this.rules)) {
      const text = place.query[key];
      if (!text) continue;
      const value = read(text);
      if (value === undefined)
        this.complaints.push(`The option ${key}=${printable(text)} is ignored: ${expected}.`);
      else if (value !== usual) this.given[key] = value;
    }
  }

  /** @param {string} key */
  get(key) {
    return this.given[key] ?? this.rules[key].usual;
  }

  /**
   * Goes to the same view with other options.
   * @param {Query} changes
   */
  set(changes) {
    const { path, subject } = this.#place;
    location.hash = urlFor(path, { ...subject, ...this.given, ...changes });
  }

  /**
   * The URL of another view, with these options.
   * @param {string} path
   * @param {Query} subject
   */
  urlFor(path, subject) {
    return urlFor(path, { ...subject, ...this.given });
  }

  /**
   * As on the command line, a comma after a colon separates two prefixes.
   * @param {"through" | "among"} key
   */
  prefixes(key) {
    return (this.given[key] ?? "").split(/(?<=:),\s*/).filter(Boolean);
  }

  /** @returns {Scope} Which paths count. */
  get paths() {
    return {
      direction: this.given.direction && this.#enumName("DIRECTION", "direction"),
      maxDegree: Number(this.get("max-degree")) || undefined,
      filter: { through: this.prefixes("through") },
    };
  }

  /** @returns {Scope} Which paths count, and which vertices are listed or counted. */
  get members() {
    return narrowed(this.paths, { among: this.prefixes("among") });
  }

  /** @returns {Scope} The same, with the chosen tag if the graph has any. */
  get taggedMembers() {
    return narrowed(this.members, { tagged: this.get("tag") });
  }

  get mode() {
    return this.given.exact && "MODE_EXACT";
  }

  get method() {
    return this.#enumName("RECOMMEND_METHOD", "method");
  }

  /** The set by which two vertices are compared. */
  get neighbourhood() {
    return this.#enumName("NEIGHBOURHOOD", "set");
  }

  /**
   * @param {string} prefix
   * @param {string} key
   */
  #enumName(prefix, key) {
    return `${prefix}_${this.get(key)?.toUpperCase().replaceAll("-", "_")}`;
  }
}
