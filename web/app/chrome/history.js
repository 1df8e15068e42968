// Shared edits as the user meets them: each says that everyone sees it, and offers to be undone.

import { notify } from './notices.js';

/** @import { Edit, Editor } from '../net/editor.js' */

/** Edits go to the server in batches of this many, to stay within what may wait for an answer. */
const BATCH = 50;

/** Makes shared edits. The server undoes one at a time, so this knows how many make up each of the user's steps. */
export class History {
  #editor;
  /** The sizes of the steps that can be undone. Those from before a reload count as one edit each. @type {number[]} */
  #done = [];
  /** @type {number[]} */
  #undone = [];
  /** @type {HTMLElement | undefined} */
  #notice;

  /** @param {Editor} editor */
  constructor(editor) {
    this.#editor = editor;
  }

  /**
   * @param {Edit[]} edits One step.
   * @param {string} [text] What to tell the user, where the edit does not speak for itself.
   * @returns {Promise<boolean>} Whether any was applied.
   */
  async apply(edits, text) {
    this.#notice?.remove();
    const count = await this.#send(edits);
    if (count === 0) return false;
    this.#done.push(count);
    this.#undone = [];
    if (text) this.#say(text, 'Undo', () => this.undo());
    return true;
  }

  async undo() {
    if (await this.#step('undo', this.#done, this.#undone)) this.#say('Undone.', 'Redo', () => this.redo());
  }

  async redo() {
    if (await this.#step('redo', this.#undone, this.#done)) this.#say('Redone.', 'Undo', () => this.undo());
  }

  /**
   * @param {'undo' | 'redo'} op
   * @param {number[]} from
   * @param {number[]} to
   */
  async #step(op, from, to) {
    const count = await this.#send(Array(from.pop() ?? 1).fill({ op }));
    if (count > 0) to.push(count);
    return count > 0;
  }

  /**
   * @param {Edit[]} edits
   * @returns {Promise<number>} How many were applied.
   */
  async #send(edits) {
    let count = 0;
    for (let first = 0; first < edits.length; first += BATCH) {
      const answers = await Promise.all(edits.slice(first, first + BATCH).map((edit) => this.#editor.apply(edit)));
      count += answers.filter(Boolean).length;
    }
    return count;
  }

  /**
   * Only the newest offer stands, as an older one would take back the wrong step.
   * @param {string} text
   * @param {string} label
   * @param {() => void} action
   */
  #say(text, label, action) {
    this.#notice?.remove();
    this.#notice = notify(text, { label, action });
  }
}
