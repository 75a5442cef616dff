// One stay on the page of a subject, such as a vertex. It lasts while the options change, and
// through going on to other pages and back.

import { versionOf } from "../api/monitor.js";
import { html } from "../parts/dom.js";
import { Answers } from "./answers.js";
import { bookmark } from "./bookmark.js";
import { Options } from "./options.js";

/** @import {Stats} from "../api/messages.js" */
/** @import {Pointed} from "../drawing/pointing.js" */
/** @import {Place} from "./place.js" */

/**
 * @typedef {object} State What the reader has done here that is not in the URL.
 * @property {boolean} live The answers follow the graph.
 * @property {Record<string, number>} rows How long each list has been made, by its name.
 * @property {Pointed} [pointed]
 * @property {string} [tabStop] The vertex at which the Tab key enters the drawing.
 */

export class Visit {
  element = html("div", { class: "page" });
  #redraw;
  #version;
  #restore = () => scrollTo(0, 0);

  /**
   * @param {Place} place
   * @param {Stats} stats
   * @param {() => void} redraw
   */
  constructor(place, stats, redraw) {
    this.place = place;
    /** The counts from the time of the answers. */
    this.stats = stats;
    this.answers = new Answers(redraw);
    /** @type {State} */
    this.state = { live: place.path === "", rows: {} };
    this.#redraw = redraw;
    this.#version = versionOf(stats);
  }

  get options() {
    return new Options(this.place, this.stats);
  }

  /** @param {Partial<State>} changes */
  change(changes) {
    Object.assign(this.state, changes);
    this.#redraw();
  }

  /** @param {Stats} stats */
  isBehind(stats) {
    return versionOf(stats) !== this.#version;
  }

  /**
   * Has the next drawing ask everything again.
   * @param {Stats} stats
   */
  refresh(stats) {
    this.stats = stats;
    this.#version = versionOf(stats);
    this.answers.expire();
  }

  /**
   * Takes in the URL and the graph as they are now. A page that is not live stays as it is until
   * an option changes, and then no answer is left older than the others.
   * @param {Place} place
   * @param {Stats} stats
   */
  follow(place, stats) {
    const due = place.url !== this.place.url || (this.state.live && !this.answers.busy);
    this.place = place;
    if (this.state.live || !this.isBehind(stats)) this.stats = stats;
    if (due && this.isBehind(stats)) this.refresh(stats);
  }

  /** Call this while the page is still on screen. */
  leave() {
    const [top, putBack] = [scrollY, bookmark()];
    this.#restore = () => {
      scrollTo(0, top);
      putBack();
    };
    this.state.pointed = undefined;
    this.answers.expire(({ busy }) => busy);
  }

  /** Puts the reader where they left off, or else at the top. */
  arrive() {
    this.#restore();
  }
}
