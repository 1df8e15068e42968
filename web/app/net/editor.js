// The queue of edits that the server has not yet answered.

import { randomId } from '../base/text.js';

/** @import { Connection } from './connection.js' */
/** @typedef {{op: string, object?: string, [field: string]: unknown}} Edit */

const MOST_WAITING = 100;

/** Sends edits, and after a break sends the unanswered ones again. They keep their ids, so each is applied once. */
export class Editor {
  #connection;
  #complain;
  /** @type {Map<string, {edit: Edit, settle: (applied: boolean) => void}>} */
  #waiting = new Map();

  /**
   * @param {Connection} connection
   * @param {(text: string) => void} complain
   */
  constructor(connection, complain) {
    this.#connection = connection;
    this.#complain = complain;
    connection.on('welcome', () => this.#waiting.forEach(({ edit }) => connection.send('edit', edit)));
    connection.on('edited', ({ id }) => this.#settle(id, true));
    connection.on('error', ({ id }) => this.#settle(id ?? '', false));
    addEventListener('beforeunload', (event) => {
      if (this.#waiting.size > 0) event.preventDefault();
    });
  }

  /**
   * @param {Edit} edit
   * @returns {Promise<boolean>} Whether it was applied.
   */
  async apply(edit) {
    if (this.#waiting.size >= MOST_WAITING) {
      this.#complain('Too many edits are waiting for the server. This one was not made.');
      return false;
    }
    const id = randomId();
    this.#connection.send('edit', { ...edit, id });
    return new Promise((settle) => this.#waiting.set(id, { edit: { ...edit, id }, settle }));
  }

  /**
   * @param {string} id
   * @param {boolean} applied
   */
  #settle(id, applied) {
    this.#waiting.get(id)?.settle(applied);
    this.#waiting.delete(id);
  }
}
