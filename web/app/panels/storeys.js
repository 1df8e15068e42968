// The Storeys panel: a building's storeys, and a small plan of one that shows its people and notes.

import { Signal } from '../base/signal.js';
import { along, clamp, compass, dot, span, subtract } from '../base/vectors.js';
import { aimOf } from '../camera/moves.js';
import { pointAt, project } from '../camera/pose.js';
import { levelOf, standardPose, storeyAt, storeySection } from '../camera/projections.js';
import { badge, byId, canvasById, element, setPressed } from '../chrome/dom.js';
import { complain, notify } from '../chrome/notices.js';
import { onOpen, openPanel, uncoverPicture } from '../chrome/panels.js';
import { visitNote } from './notes/thread.js';

/** @import { Vec } from '../base/vectors.js' */
/** @import { Pose } from '../camera/pose.js' */
/** @import { Answers, Storey } from '../net/messages.js' */
/** @import { Viewer } from '../viewer.js' */

const PLAN_WIDTH = 720;
const WHEREABOUTS_INTERVAL_MS = 1000;

class StoreyPanel {
  #viewer;
  /** The index of the storey whose plan shows. */
  #chosen = new Signal(0);
  /** Where the plan on show was drawn from. @type {{pose: Pose, aspect: number, index: number} | null} */
  #plan = null;
  /** Plans that have been fetched since the scene last changed. @type {Map<number, Promise<ImageBitmap>>} */
  #pictures = new Map();
  /** @type {Answers['whereabouts']['users']} */
  #others = [];

  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
    const { storeys, rig, room, connection } = viewer;
    storeys.watch(() => this.#list());
    this.#chosen.onChange(() => this.#draw());
    let walked = -1;
    rig.pose.onChange(() => {
      if (!this.#isOpen) return;
      // The plan follows a walker up the stairs.
      const index = rig.mode.value === 'walk' ? this.#storeyOf(rig.pose.value.eye) : -1;
      if (index >= 0 && index !== walked) this.#chosen.value = index;
      walked = index;
      this.#markSelf();
    });
    room.notes.onChange(() => this.#markOthers());
    connection.on('edited', ({ op }) => !/^(note|reply|reword|resolve|publish)$/.test(op) && this.#pictures.clear());
    onOpen('storeys', () => {
      const cut = levelOf(viewer.settings.value.section, rig.up);
      const height = rig.mode.value === 'orbit' ? (cut ?? rig.eyeHeight.value) : dot(rig.pose.value.eye, rig.up);
      this.#chosen.value = storeyAt(storeys.value, height);
      this.#draw();
      this.#locateOthers();
    });
    setInterval(() => this.#locateOthers(), WHEREABOUTS_INTERVAL_MS);
    canvasById('plan-picture').onclick = (event) => this.#goTo(event);
    byId('storey-walk').onclick = () => this.#stand({});
    byId('storey-open').onclick = () => this.#lookInto();
  }

  get #isOpen() {
    return openPanel.value === 'storeys';
  }

  /** @param {Vec} point */
  #storeyOf(point) {
    return storeyAt(this.#viewer.storeys.value, dot(point, this.#viewer.rig.up));
  }

  #list() {
    const storeys = this.#viewer.storeys.value;
    this.#pictures.clear();
    byId('open-storeys').hidden = storeys.length === 0;
    const buttons = storeys.map(({ name }, index) =>
      element('button', { type: 'button', className: 'solid', onclick: () => this.#pick(index) }, name),
    );
    byId('storey-list').replaceChildren(...buttons);
    this.#draw();
  }

  /** A walker goes to the storey. One who looks into another storey now looks into this one. @param {number} index */
  #pick(index) {
    const { rig, settings, storeys, pilot } = this.#viewer;
    this.#chosen.value = index;
    if (rig.mode.value === 'walk') pilot.stand({ storey: index });
    else if (levelOf(settings.value.section, rig.up) !== null) {
      this.#viewer.change({ section: storeySection(this.#viewer, storeys.value[index]) });
    }
  }

  /** @param {Storey} storey */
  #frame({ bounds }) {
    const { rig, room } = this.#viewer;
    const box = bounds ?? room.scene.value.focus;
    const [wide, deep] = Object.values(compass(rig.up))
      .map((side) => span(box, side))
      .map(([low, high]) => high - low);
    const aspect = clamp(wide / deep || 1, 1.1, 2);
    return { pose: standardPose(this.#viewer, 'plan', box, aspect), aspect };
  }

  async #draw() {
    const { api, room, storeys } = this.#viewer;
    const index = this.#chosen.value;
    const storey = storeys.value[index];
    if (!this.#isOpen || !storey) return;
    byId('storey-list')
      .querySelectorAll('button')
      .forEach((button, each) => setPressed(button, each === index));
    const { pose, aspect } = this.#frame(storey);
    const size = { width: PLAN_WIDTH, height: Math.round(PLAN_WIDTH / aspect) };
    const section = storeySection(this.#viewer, storey);
    const view = { ...pose, ...size, section, style: 'edges', shadows: false, samples: 2, background: 'e9ebee' };
    const fetching =
      this.#pictures.get(index) ?? api.image(room.name, 'jpg', view).then((file) => createImageBitmap(file));
    this.#pictures.set(index, fetching);
    byId('plan').ariaBusy = 'true';
    const picture = await fetching.catch((failure) => {
      this.#pictures.delete(index);
      complain(failure);
    });
    if (!picture || index !== this.#chosen.value) return;
    Object.assign(canvasById('plan-picture'), size).getContext('2d')?.drawImage(picture, 0, 0);
    byId('plan').ariaBusy = 'false';
    byId('plan').style.setProperty('--aspect', String(aspect));
    this.#plan = { pose, aspect, index };
    this.#markSelf();
    this.#markOthers();
  }

  /**
   * @param {HTMLElement} mark
   * @param {Vec} point
   * @returns {HTMLElement[]} The mark in its place, or nothing if the point is not on the plan.
   */
  #place(mark, point) {
    if (!this.#plan || this.#storeyOf(point) !== this.#plan.index) return [];
    const { pose, aspect } = this.#plan;
    const { up } = this.#viewer.rig;
    const spot = project(pose, along(point, up, dot(subtract(pose.target, point), up)));
    if (!spot || Math.abs(spot.x) > aspect / 2 || Math.abs(spot.y) > 0.5) return [];
    Object.assign(mark.style, { left: `${50 + (100 * spot.x) / aspect}%`, top: `${50 + 100 * spot.y}%` });
    return [mark];
  }

  #markSelf() {
    const { rig } = this.#viewer;
    const { east, north } = compass(rig.up);
    const { heading } = aimOf(rig.pose.value, rig.up);
    const mark = element('div', { className: 'self', title: 'You' });
    mark.style.rotate = `${Math.atan2(dot(heading, east), dot(heading, north))}rad`;
    byId('plan-self').replaceChildren(...(rig.pose.value.ortho ? [] : this.#place(mark, rig.pose.value.eye)));
  }

  #markOthers() {
    if (!this.#isOpen) return;
    const { room } = this.#viewer;
    const notes = room.notes.value
      .filter(({ resolved }) => !resolved)
      .flatMap((note) => {
        const onclick = () => visitNote(this.#viewer, note);
        return this.#place(element('button', { type: 'button', title: note.text, onclick }), note.position);
      });
    byId('plan-notes').replaceChildren(...notes);
    this.#markPeople();
  }

  #markPeople() {
    const { room } = this.#viewer;
    const present = this.#others.flatMap(({ user: id, eye }) => {
      const user = room.user(id);
      return user && id !== room.self ? [{ user, eye }] : [];
    });
    const marks = present.flatMap(({ user, eye }) =>
      this.#place(Object.assign(badge(user), { title: user.name }), eye),
    );
    byId('plan-people').replaceChildren(...marks);
    byId('storey-list')
      .querySelectorAll('button')
      .forEach((button, index) => {
        const inside = present.filter(({ eye }) => this.#isIn(index, eye));
        button.dataset.count = inside.length > 0 ? String(inside.length) : '';
      });
  }

  /**
   * @param {number} index
   * @param {Vec} eye
   */
  #isIn(index, eye) {
    const [low, high] = this.#viewer.room.scene.value.focus;
    return this.#storeyOf(eye) === index && eye.every((value, axis) => value >= low[axis] && value <= high[axis]);
  }

  async #locateOthers() {
    if (!this.#isOpen || document.hidden) return;
    const { connection, room } = this.#viewer;
    this.#others = (room.users.value.length > 1 && (await connection.ask('whereabouts', {}))?.users) || [];
    this.#markPeople();
  }

  /** @param {MouseEvent} event */
  #goTo({ clientX, clientY }) {
    if (!this.#plan) return;
    const { rig, storeys } = this.#viewer;
    const { x, y, width, height } = byId('plan-picture').getBoundingClientRect();
    const spot = { x: (clientX - x - width / 2) / height, y: (clientY - y - height / 2) / height };
    const point = pointAt(this.#plan.pose, spot, 0);
    this.#stand({ near: along(point, rig.up, storeys.value[this.#chosen.value].elevation - dot(point, rig.up)) });
  }

  /** @param {{near?: Vec}} place */
  async #stand(place) {
    if (await this.#viewer.pilot.stand({ ...place, storey: this.#chosen.value })) uncoverPicture();
    else notify('There is no floor to stand on there.');
  }

  #lookInto() {
    const { storeys, settings, viewport, room } = this.#viewer;
    const storey = storeys.value[this.#chosen.value];
    const pose = standardPose(this.#viewer, 'plan', storey.bounds ?? room.scene.value.focus, viewport.aspect);
    uncoverPicture();
    const section = storeySection(this.#viewer, storey);
    this.#viewer.goTo({ pose, mode: 'orbit', settings: { ...settings.value, section } });
  }
}

/** @param {Viewer} viewer */
export function setUpStoreys(viewer) {
  new StoreyPanel(viewer);
}
