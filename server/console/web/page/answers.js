// The daemon's answers for one page. The page is drawn from these again and again, and a question
// goes to the daemon only when it is new.

import { CallError } from "../api/call.js";

/**
 * @template Value
 * @typedef {object} Answer
 * @property {Value} [value] While the answer is busy, this is the one before.
 * @property {unknown} [error] Why there is no value.
 * @property {CallError} [trouble] Why the value is old or missing, if that may pass.
 * @property {boolean} busy
 * @property {() => void} retry
 */

/** @typedef {Answer<any> & {question?: string, controller?: AbortController}} Slot */

/**
 * Stops any call, so that the next drawing asks again.
 * @param {Slot} slot
 */
function expire(slot) {
  slot.controller?.abort();
  slot.question = undefined;
}

export class Answers {
  /** @type {Map<string, Slot>} */
  #slots = new Map();
  /** @type {Set<string>} The names that were asked for since the last sweep. */
  #used = new Set();
  #onChange;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
  }

  get busy() {
    return [...this.#slots.values()].some(({ busy }) => busy);
  }

  get trouble() {
    return [...this.#slots.values()].find(({ trouble }) => trouble)?.trouble;
  }

  /**
   * Returns what is known so far, and calls `load` if the question differs from the last one of
   * this name.
   * @template Question, Value
   * @param {string} name
   * @param {(question: Question, signal: AbortSignal) => Promise<Value>} load
   * @param {Question} question Plain data.
   * @returns {Answer<Value>}
   */
  ask(name, load, question) {
    const slot = this.#slots.get(name) ?? this.#newSlot(name);
    this.#used.add(name);
    if (slot.question === JSON.stringify(question)) return slot;

    expire(slot);
    const controller = new AbortController();
    Object.assign(slot, { question: JSON.stringify(question), controller, busy: true });
    const settle = (/** @type {Partial<Slot>} */ outcome) => {
      if (controller.signal.aborted) return;
      Object.assign(slot, { error: undefined, trouble: undefined, busy: false }, outcome);
      this.#onChange();
    };
    load(question, controller.signal).then(
      (value) => settle({ value }),
      (error) =>
        settle(
          error instanceof CallError && error.passing
            ? { trouble: error }
            : { error, value: undefined },
        ),
    );
    return slot;
  }

  /**
   * Has the next drawing ask these questions again.
   * @param {(answer: Answer<unknown>) => unknown} which
   */
  expire(which = () => true) {
    [...this.#slots.values()].filter(which).forEach(expire);
  }

  /** Drops the answers that the last drawing did not ask for. */
  sweep() {
    for (const [name, slot] of this.#slots) {
      if (this.#used.has(name)) continue;
      expire(slot);
      this.#slots.delete(name);
    }
    this.#used.clear();
  }

  /** @param {string} name */
  #newSlot(name) {
    const retry = () => {
      expire(slot);
      this.#onChange();
    };
    /** @type {Slot} */
    const slot = { busy: false, retry };
    this.#slots.set(name, slot);
    return slot;
  }
}
