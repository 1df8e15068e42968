// Hiding, isolating and ghosting for this user alone. They are fields of the view, and edit nothing.

import { byId, setPressed } from '../chrome/dom.js';
import { boundsOf } from './selection.js';

/** @import { Box } from '../base/vectors.js' */
/** @import { SceneObject } from '../net/messages.js' */
/** @import { Viewer } from '../viewer.js' */

/** The most rows that the server gives in one page. */
const LARGEST_PAGE = 20000;

/** The groups that hold an object, outermost first, and then its own id. @type {(object: SceneObject) => string[]} */
const lineOf = ({ groups = [], object }) => [...groups, object];

/** All the ids by which a list can mean an object. @type {(object: SceneObject) => string[]} */
const idsOf = (object) => [...lineOf(object), ...(object.class_group ? [object.class_group] : [])];

/** Changes what the view leaves out, and shows the bar that brings it all back. */
export class Visibility {
  #viewer;
  /** The box around a list of isolated ids, where that is known. @type {WeakMap<string[], Box | null>} */
  #boxes = new WeakMap();
  /** The lists that have been looked through for packed ids. @type {WeakSet<string[]>} */
  #seen = new WeakSet();

  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
    byId('show-all').onclick = () => viewer.change({ hide: [], isolate: [], ghost: false });
    byId('ghost').onclick = () => viewer.change({ ghost: !viewer.settings.value.ghost });
    viewer.settings.watch(({ hide, isolate, ghost }) => {
      byId('visibility').hidden = hide.length + isolate.length === 0;
      byId('visibility-text').textContent = isolate.length > 0 ? 'Isolated' : 'Hiding';
      setPressed(byId('ghost'), ghost);
      this.#unpack('hide');
      this.#unpack('isolate');
    });
  }

  /**
   * A stored view has a long list packed into one id, from which the tree cannot tell what shows. If that cannot be
   * unpacked, the picture is still right.
   * @param {'hide' | 'isolate'} name
   */
  async #unpack(name) {
    const { api, room, settings } = this.#viewer;
    const list = settings.value[name];
    if (this.#seen.has(list)) return;
    this.#seen.add(list);
    const packed = list.find((id) => id.startsWith('set:'));
    const ids = packed ? await api.unpack(room.name, packed).catch(() => []) : [];
    if (ids.length === 0 || settings.value[name] !== list) return;
    settings.value = { ...settings.value, [name]: list.flatMap((id) => (id === packed ? ids : id)) };
  }

  /** What sections and standard views are fitted to: the isolated objects, or else the scene. */
  get bounds() {
    const { settings, room } = this.#viewer;
    return this.#boxes.get(settings.value.isolate) ?? room.scene.value.focus;
  }

  /** @param {SceneObject} object */
  shows(object) {
    const { hide, isolate } = this.#viewer.settings.value;
    const isIn = (/** @type {string[]} */ list) => idsOf(object).some((id) => list.includes(id));
    return !isIn(hide) && (isolate.length === 0 || isIn(isolate));
  }

  /** @param {SceneObject[]} objects */
  hide(objects) {
    const hide = new Set([...this.#viewer.settings.value.hide, ...objects.map(({ object }) => object)]);
    this.#viewer.change({ hide: [...hide] });
  }

  /**
   * @param {SceneObject[]} objects
   * @param {boolean} ghost Whether the rest stays faintly in sight.
   */
  isolate(objects, ghost) {
    const wanted = new Set(objects.flatMap(idsOf));
    const hide = this.#viewer.settings.value.hide.filter((id) => !wanted.has(id));
    const isolate = objects.map(({ object }) => object);
    this.#boxes.set(isolate, boundsOf(objects));
    this.#viewer.change({ isolate, hide, ghost });
  }

  /**
   * A hidden group that holds the object gives way to its other members, which stay hidden.
   * @param {SceneObject} object
   */
  async show(object) {
    const { api, room, settings } = this.#viewer;
    const hide = new Set(settings.value.hide);
    for (const parent of idsOf(object).filter((id) => id !== object.object)) {
      if (!hide.delete(parent)) continue;
      for (let offset = 0, isFull = true; isFull; offset += LARGEST_PAGE) {
        const members = await api.tree(room.name, { parent, offset, limit: LARGEST_PAGE });
        members.forEach((member) => hide.add(member.object));
        isFull = members.length === LARGEST_PAGE;
      }
    }
    hide.delete(object.object);
    const { isolate } = settings.value;
    const isLeftOut = isolate.length > 0 && !idsOf(object).some((id) => isolate.includes(id));
    this.#viewer.change({ hide: [...hide], isolate: isLeftOut ? [...isolate, object.object] : isolate });
  }
}
