// A tree of objects as one flat list of rows, of which only those in sight need be known.

import { ObjectPages } from './pages.js';

/** @import { SceneObject } from '../../net/messages.js' */
/** @typedef {(parent: string | undefined, offset: number, limit: number) => Promise<SceneObject[] | void>} FetchRows */
/** @typedef {{branch: Branch, index: number, depth: number, object: SceneObject | undefined}} Row */

/** The members of one group, and the branches of those that are open. */
export class Branch {
  pages;
  /** By the member's index, in rising order. @type {Map<number, Branch>} */
  #open = new Map();
  #fetchRows;
  #onLoad;

  /**
   * @param {string | undefined} parent The group's id.
   * @param {number} length The best guess of its number of members.
   * @param {FetchRows} fetchRows
   * @param {() => void} onLoad
   */
  constructor(parent, length, fetchRows, onLoad) {
    this.#fetchRows = fetchRows;
    this.#onLoad = onLoad;
    this.pages = new ObjectPages(length, (offset, limit) => fetchRows(parent, offset, limit), onLoad);
  }

  /** @returns {number} The rows of this branch and of all that are open in it. */
  get length() {
    return [...this.#open.values()].reduce((sum, branch) => sum + branch.length, this.pages.length);
  }

  /**
   * @param {number} row
   * @returns {Row} Its object is missing until its page has come.
   */
  at(row, depth = 0) {
    let index = row;
    for (const [opened, branch] of this.#open) {
      if (index <= opened) break;
      const { length } = branch;
      if (index <= opened + length) return branch.at(index - opened - 1, depth + 1);
      index -= length;
    }
    return { branch: this, index, depth, object: this.pages.at(index) };
  }

  /** @param {number} index */
  isOpen(index) {
    return this.#open.has(index);
  }

  /**
   * @param {number} index A member that is a group.
   * @param {boolean} isOpen
   */
  setOpen(index, isOpen) {
    const group = this.pages.at(index);
    if (!isOpen) this.#open.delete(index);
    if (!isOpen || !group?.children || this.isOpen(index)) return;
    this.#open.set(index, new Branch(group.object, group.children, this.#fetchRows, this.#onLoad));
    this.#open = new Map([...this.#open].sort(([a], [b]) => a - b));
  }

  /** Has all rows fetched again when they are next needed. */
  expire() {
    this.pages.expire();
    this.#open.forEach((branch) => branch.expire());
  }
}
