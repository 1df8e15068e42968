// Which objects and groups are selected, what the server knows of them, and what can be done with them.

import { Signal } from '../base/signal.js';
import { formatCount } from '../base/text.js';
import { add, centre, dot, enclosing, subtract } from '../base/vectors.js';
import { MIDDLE } from '../camera/pose.js';
import { storeyAt } from '../camera/projections.js';
import { overlookOf, vantageOf } from '../camera/vantage.js';
import { notify } from '../chrome/notices.js';

/** @import { Vec } from '../base/vectors.js' */
/** @import { Edit } from '../net/editor.js' */
/** @import { SceneObject } from '../net/messages.js' */
/** @import { Viewer } from '../viewer.js' */
/** @typedef {SceneObject & {grip: Vec}} Selected `grip` is where the user took hold of it. */

/** @type {(event: MouseEvent) => boolean} */
export const addsToSelection = (event) => event.ctrlKey || event.metaKey || event.shiftKey;

/** @type {(object: SceneObject) => boolean} */
export const isGroup = (object) => object.count !== undefined;

/** @param {SceneObject[]} objects */
export const boundsOf = (objects) => enclosing(objects.flatMap(({ bounds }) => (bounds ? [bounds] : [])));

/** @type {(objects: SceneObject[]) => string} */
const nameOf = (objects) =>
  objects.length === 1 ? `“${objects[0].name || objects[0].object}”` : formatCount(objects.length, 'object');

/** The selection, kept up to date as anyone edits it. */
export class Selection {
  /** In the order in which they were chosen. */
  ids = new Signal(/** @type {string[]} */ ([]));
  /** Those of `ids` that the server has described. */
  objects = new Signal(/** @type {Selected[]} */ ([]));
  /** The selected object, if there is just one. */
  current = new Signal(/** @type {Selected | null} */ (null));
  /** Whether the user has chosen to edit this selection. Any other selection has to be chosen anew. */
  isEditing = new Signal(false);
  /** Whether each click adds to the selection, for those who have no keyboard. */
  isAdding = new Signal(false);

  #viewer;
  /** @type {Map<string, Selected>} */
  #described = new Map();
  /** The newest request for each id that has one under way. @type {Map<string, Promise<unknown>>} */
  #requests = new Map();

  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
    viewer.connection.on('edited', ({ object }) => this.ids.value.includes(object) && this.#load(object));
    viewer.connection.on('welcome', () => this.ids.value.length === 1 && this.#load(this.ids.value[0]));
  }

  /** All that is selected now, once the server has described it. On a slow link, a key can come before that. */
  async described() {
    const ids = this.ids.value;
    await Promise.all(ids.map((id) => this.#requests.get(id)));
    return ids.flatMap((id) => this.#described.get(id) ?? []);
  }

  /** The box around all of it. */
  get bounds() {
    return boundsOf(this.objects.value);
  }

  /**
   * @param {string} id
   * @param {Vec} [grip] Its centre, if left out.
   */
  select(id, grip) {
    this.#described.delete(id);
    this.#set([id]);
    return this.#load(id, grip);
  }

  /**
   * Does what a click on an object does.
   * @param {string} id
   * @param {boolean} adds Whether it joins or leaves the selection, instead of replacing it.
   * @param {Vec} [grip]
   */
  async choose(id, adds, grip) {
    const ids = this.ids.value;
    if (!adds && !this.isAdding.value) return this.select(id, grip);
    if (ids.includes(id)) return this.#set(ids.filter((other) => other !== id));
    this.#set([...ids, id]);
    return this.#load(id, grip);
  }

  /** @param {SceneObject[]} rows Of a list, which describes them well enough. */
  extend(rows) {
    for (const row of rows) if (!this.#described.has(row.object)) this.#describe(row);
    this.#set([...new Set([...this.ids.value, ...rows.map(({ object }) => object)])]);
  }

  /** @param {string[]} ids */
  selectAll(ids) {
    this.#set([...new Set(ids)]);
    return Promise.all(this.ids.value.map((id) => this.#load(id)));
  }

  clear() {
    this.#set([]);
  }

  /**
   * Makes the same edit to each selected object, as one step.
   * @param {Edit} edit
   * @param {string} verb What to say was done.
   */
  async edit(edit, verb) {
    const objects = (await this.described()).filter((object) => !isGroup(object));
    const edits = objects.map(({ object }) => ({ ...edit, object }));
    return this.#viewer.history.apply(edits, `${verb} ${nameOf(objects)} for everyone.`);
  }

  remove() {
    return this.edit({ op: 'remove' }, 'Removed');
  }

  /** Flies to where the selection can be seen. If other things enclose it, they turn to ghosts. */
  async flyTo() {
    const { rig, pilot, storeys, visibility } = this.#viewer;
    const [box, ids, objects] = [this.bounds, this.ids.value, this.objects.value];
    if (!box) return;
    if (this.current.value?.class === 'IfcSpace') {
      const near = centre(box);
      const place = { near, storey: storeyAt(storeys.value, dot(near, rig.up)) };
      if (await pilot.stand(place, (pose) => overlookOf(this.#viewer, box, pose))) return;
    }
    for (const object of objects) if (!visibility.shows(object)) await visibility.show(object);
    // A pick sends the view first, so the rays below meet what has just been shown.
    await this.#viewer.feed.pick(MIDDLE);
    const { pose, isClear } = await vantageOf(this.#viewer, box, objects.some(isGroup) ? null : ids);
    if (!isClear) {
      visibility.isolate(objects, true);
      notify('It is enclosed, so the rest is ghosted.');
    }
    this.#viewer.goTo({ pose, mode: 'orbit' });
  }

  /** @param {string[]} ids */
  #set(ids) {
    const kept = new Set(ids);
    for (const id of this.#described.keys()) if (!kept.has(id)) this.#described.delete(id);
    this.isEditing.value = false;
    if (ids.length === 0) this.isAdding.value = false;
    this.ids.value = ids;
    this.#viewer.feed.selected.value = ids.length > 1 ? ids : (ids[0] ?? null);
    this.#publish();
  }

  #publish() {
    const objects = this.ids.value.flatMap((id) => this.#described.get(id) ?? []);
    this.current.value = this.ids.value.length === 1 ? (objects[0] ?? null) : null;
    this.objects.value = objects;
  }

  /**
   * @param {SceneObject} found
   * @param {Vec} [grip]
   */
  #describe(found, grip) {
    const before = this.#described.get(found.object);
    const moved = before?.position && add(before.grip, subtract(found.position, before.position));
    this.#described.set(found.object, { ...found, grip: moved ?? grip ?? found.position });
  }

  /**
   * @param {string} id
   * @param {Vec} [grip]
   */
  async #load(id, grip) {
    const { api, room } = this.#viewer;
    const request = api.object(room.name, id).catch(() => null);
    this.#requests.set(id, request);
    const found = await request;
    if (this.#requests.get(id) !== request) return;
    this.#requests.delete(id);
    if (!this.ids.value.includes(id)) return;
    if (!found) return this.#set(this.ids.value.filter((other) => other !== id));
    this.#describe({ ...found, object: id }, grip);
    this.#publish();
  }
}
