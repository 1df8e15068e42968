// The observable value through which the parts of the viewer hear of each other's changes.

/**
 * A value that tells its listeners when it is replaced.
 * @template T
 */
export class Signal {
  #value;
  /** @type {Set<(value: T) => void>} */
  #listeners = new Set();

  /** @param {T} value */
  constructor(value) {
    this.#value = value;
  }

  get value() {
    return this.#value;
  }

  set value(value) {
    if (value === this.#value) return;
    this.#value = value;
    for (const listener of this.#listeners) listener(this.#value);
  }

  /** @param {(value: T) => void} listener Called after each change. */
  onChange(listener) {
    this.#listeners.add(listener);
  }

  /** @param {(value: T) => void} listener Called now, and after each change. */
  watch(listener) {
    this.onChange(listener);
    listener(this.#value);
  }
}
