// Which object is selected, and what the server knows of it.

import { Signal } from '../base/signal.js';
import { add, subtract } from '../base/vectors.js';

/** @import { Vec } from '../base/vectors.js' */
/** @import { Edit } from '../net/editor.js' */
/** @import { SceneObject } from '../net/messages.js' */
/** @import { Viewer } from '../viewer.js' */
/** @typedef {SceneObject & {grip: Vec}} Selected `grip` is where the user took hold of it. */

/** The selected object, kept up to date as anyone edits it. */
export class Selection {
  current = new Signal(/** @type {Selected | null} */ (null));

  #viewer;
  #requests = 0;
  /** @type {Vec | undefined} */
  #grip;

  /** @param {Pick<Viewer, 'connection' | 'api' | 'room' | 'feed' | 'editor'>} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
    viewer.connection.on('edited', ({ object }) => object === viewer.feed.selected.value && this.#load());
    viewer.connection.on('welcome', () => this.#load());
  }

  /**
   * @param {string} object
   * @param {Vec} [grip] Its centre, if left out.
   */
  select(object, grip) {
    this.#viewer.feed.selected.value = object;
    this.current.value = null;
    this.#grip = grip;
    return this.#load();
  }

  clear() {
    ++this.#requests;
    this.#viewer.feed.selected.value = null;
    this.current.value = null;
  }

  /** @param {Edit} edit */
  async edit(edit) {
    const object = this.current.value?.object;
    return object !== undefined && this.#viewer.editor.apply({ ...edit, object });
  }

  async #load() {
    const { api, room, feed } = this.#viewer;
    const id = feed.selected.value;
    if (id === null) return;
    const request = ++this.#requests;
    const found = await api.object(room.name, id).catch(() => null);
    if (request !== this.#requests) return;
    if (!found) return this.clear();
    const before = this.current.value;
    const grip = before ? add(before.grip, subtract(found.position, before.position)) : (this.#grip ?? found.position);
    this.current.value = { ...found, grip };
  }
}
