// The tools that a click on the picture can use.

import { Signal } from '../base/signal.js';
import { randomId } from '../base/text.js';
import { along } from '../base/vectors.js';
import { depthOf, heightAt } from '../camera/pose.js';
import { byId, confirmed, inputById, selectById } from '../chrome/dom.js';
import { measureTool } from './measure.js';
import { pointTool } from './point.js';

/** @import { Vec } from '../base/vectors.js' */
/** @import { Pose, Spot } from '../camera/pose.js' */
/** @import { Pick as Hit } from '../net/messages.js' */
/** @import { Viewer } from '../viewer.js' */

/**
 * @typedef {object} Tool What a click on the scene does.
 * @property {string} hint
 * @property {(hit: Hit) => void} use
 * @property {() => void} [miss]
 * @property {() => void} [leave]
 * @property {boolean} [once] Whether one use puts it away.
 */

// What is added takes up a share of the picture's height, whatever the model's scale.
const SHAPE_SHARE = 0.12;
const PIN_SHARE = 0.05;

/** @type {(pose: Pose, point: Vec, share: number) => number} */
const sizeAt = (pose, point, share) => Number((share * heightAt(pose, depthOf(pose, point))).toPrecision(1));

/** @type {(viewer: Viewer) => Tool} */
const addTool = ({ rig, editor, selection }) => ({
  hint: 'Choose where it goes.',
  once: true,
  async use({ point, normal }) {
    const size = sizeAt(rig.pose.value, point, SHAPE_SHARE);
    const shape = selectById('shape').value;
    const object = `${shape}-${randomId().slice(0, 10)}`;
    const color = inputById('shape-color').value.slice(1);
    const position = along(point, normal, size / 2);
    if (await editor.apply({ op: 'add', object, shape, position, size, color })) selection.select(object);
  },
});

/** @type {(viewer: Viewer) => Tool} */
const noteTool = ({ editor, rig }) => ({
  hint: 'Choose where to pin the note.',
  once: true,
  async use({ point, normal }) {
    const size = sizeAt(rig.pose.value, point, PIN_SHARE);
    const input = inputById('note-text');
    if (!(await confirmed('note-dialog'))) return;
    const text = input.value.trim();
    const edit = { op: 'note', object: `note-${randomId()}`, text, position: point, normal, size };
    // The words stay in the box until the server has them.
    if (text && (await editor.apply(edit))) {
      if (input.value.trim() === text) input.value = '';
    }
  },
});

/** Holds the tools, and hands clicks to the one in use. */
export class Toolbox {
  current = new Signal('select');

  #viewer;
  /** @type {Record<string, Tool>} */
  #tools;

  /** @param {Viewer} viewer */
  constructor(viewer) {
    const { selection, viewport } = (this.#viewer = viewer);
    this.#tools = {
      select: { hint: '', use: ({ object, point }) => selection.select(object, point), miss: () => selection.clear() },
      measure: measureTool(viewer),
      point: pointTool(viewer),
      note: noteTool(viewer),
      add: addTool(viewer),
    };
    this.current.watch((name) => {
      Object.values(this.#tools).forEach((tool) => tool.leave?.());
      if (name !== 'select') selection.clear();
      viewport.element.dataset.tool = name;
      byId('hint').hidden = name === 'select';
      byId('hint-text').textContent = this.#tools[name].hint;
      byId('shape-options').hidden = name !== 'add';
    });
    byId('hint-done').onclick = () => (this.current.value = 'select');
  }

  /** @param {string} name */
  toggle(name) {
    this.current.value = this.current.value === name ? 'select' : name;
    this.#viewer.viewport.element.focus();
  }

  /** @param {Spot} spot */
  async click(spot) {
    const name = this.current.value;
    const hit = await this.#viewer.feed.pick(spot);
    if (this.current.value !== name) return;
    const tool = this.#tools[name];
    if (!hit) return tool.miss?.();
    if (tool.once) this.current.value = 'select';
    tool.use(hit);
  }

  /** @param {Spot} spot */
  async doubleClick(spot) {
    if (this.current.value !== 'select') return;
    const hit = await this.#viewer.feed.pick(spot);
    // Its first click has selected something, which the user did not mean to do.
    this.#viewer.selection.clear();
    if (hit) this.#viewer.pilot.approach(hit);
  }
}
