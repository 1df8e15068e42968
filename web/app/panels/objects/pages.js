// Paging through a list of objects that is too long to fetch whole.

/** @import { SceneObject } from '../../net/messages.js' */

const PAGE = 100;

/** A list of objects on the server, fetched a page at a time as its rows come into sight. */
export class ObjectPages {
  #fetchPage;
  #onLoad;
  /** @type {Map<number, SceneObject[]>} */
  #pages = new Map();
  /** Pages that are up to date or on their way. @type {Set<number>} */
  #asked = new Set();

  /**
   * @param {number} length The best guess. It is corrected as pages arrive.
   * @param {(offset: number, limit: number) => Promise<SceneObject[] | void>} fetchPage
   * @param {() => void} onLoad
   */
  constructor(length, fetchPage, onLoad) {
    this.length = length;
    /** Whether the end has been seen. */
    this.isComplete = false;
    this.#fetchPage = fetchPage;
    this.#onLoad = onLoad;
  }

  /**
   * @param {number} index
   * @returns {SceneObject | undefined} Nothing until its page has come.
   */
  at(index) {
    const page = Math.floor(index / PAGE);
    if (!this.#asked.has(page)) this.#load(page);
    return this.#pages.get(page)?.[index % PAGE];
  }

  /** Has every page fetched again when it is next needed. Until then the old rows stay. */
  expire() {
    this.#asked.clear();
  }

  /** @param {number} page */
  async #load(page) {
    this.#asked.add(page);
    const objects = await this.#fetchPage(page * PAGE, PAGE);
    if (!objects) return;
    this.#pages.set(page, objects);
    const end = page * PAGE + objects.length;
    this.isComplete ||= objects.length < PAGE;
    if (objects.length === PAGE) this.length = Math.max(this.length, end);
    else this.length = objects.length > 0 ? end : Math.min(this.length, end);
    this.#onLoad();
  }
}
