// The tools that a click on the picture can use.

import { Signal } from '../base/signal.js';
import { randomId } from '../base/text.js';
import { along } from '../base/vectors.js';
import { MIDDLE } from '../camera/pose.js';
import { byId, inputById, selectById } from '../chrome/dom.js';
import { openThread } from '../panels/notes/thread.js';
import { noteTool } from './note.js';
import { pointTool } from './point.js';
import { rulerTool } from './ruler.js';
import { sizeAt } from './transforms.js';

/** @import { Spot } from '../camera/pose.js' */
/** @import { Pick as Hit } from '../net/messages.js' */
/** @import { Viewer } from '../viewer.js' */

/**
 * @typedef {object} Tool What a click on the scene does.
 * @property {string} hint
 * @property {(hit: Hit, adds: boolean) => void} use `adds` tells of a key that adds to the selection.
 * @property {(hit: Hit | null) => void} [hover]
 * @property {boolean} [snaps] Whether its points go to a corner, an edge or a centre nearby.
 * @property {(adds: boolean) => void} [miss]
 * @property {() => void} [leave]
 * @property {boolean} [once] Whether one use puts it away.
 */

/** A new shape takes up this share of the picture's height, whatever the model's scale. */
const SHAPE_SHARE = 0.12;
/** How far a pick snaps, in CSS pixels. */
const SNAP = { mouse: 10, finger: 20 };

/** @type {(viewer: Viewer) => Tool} */
const addTool = ({ rig, history, selection }) => ({
  hint: 'Choose where it goes.',
  once: true,
  async use({ point, normal }) {
    const size = sizeAt(rig.pose.value, point, SHAPE_SHARE);
    const shape = selectById('shape').value;
    const object = `${shape}-${randomId().slice(0, 10)}`;
    const color = inputById('shape-color').value.slice(1);
    const position = along(point, normal, size / 2);
    const edit = { op: 'add', object, shape, position, size, color };
    if (!(await history.apply([edit], `Added a ${shape} for everyone.`))) return;
    selection.select(object);
    selection.isEditing.value = true;
  },
});

/** Holds the tools, and hands clicks to the one in use. */
export class Toolbox {
  current = new Signal('select');

  #viewer;
  /** @type {Record<string, Tool>} */
  #tools;
  /** Where the pointer has gone since the last pick for a hovering tool. */
  #hovered = MIDDLE;
  #isHovering = false;

  /** @param {Viewer} viewer */
  constructor(viewer) {
    const { room, selection, viewport } = (this.#viewer = viewer);
    this.#tools = {
      select: {
        hint: '',
        use({ object, point }, adds) {
          const note = room.notes.value.find((pinned) => pinned.object === object);
          if (note) openThread(viewer, note);
          else selection.choose(object, adds, point);
        },
        miss: (adds) => adds || selection.isAdding.value || selection.clear(),
      },
      measure: rulerTool(viewer),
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
      byId('measure-options').hidden = name !== 'measure';
    });
    byId('hint-done').onclick = () => (this.current.value = 'select');
  }

  /** @param {string} name */
  toggle(name) {
    this.current.value = this.current.value === name ? 'select' : name;
    this.#viewer.viewport.element.focus();
  }

  /** @param {Spot} spot */
  async click(spot, { adds = false, isFinger = false } = {}) {
    const name = this.current.value;
    const tool = this.#tools[name];
    const hit = await this.#pick(tool, spot, isFinger);
    if (this.current.value !== name) return;
    if (!hit) return tool.miss?.(adds);
    if (tool.once) this.current.value = 'select';
    tool.use(hit, adds);
  }

  /** Shows where a click would land. Only one pick is under way at a time. @param {Spot} spot */
  async hover(spot) {
    const tool = this.#tools[this.current.value];
    if (!tool.hover) return;
    this.#hovered = spot;
    if (this.#isHovering) return;
    this.#isHovering = true;
    for (let asked = null; asked !== this.#hovered;) {
      asked = this.#hovered;
      const hit = await this.#pick(tool, asked, false);
      if (tool === this.#tools[this.current.value]) tool.hover(hit);
    }
    this.#isHovering = false;
  }

  /**
   * A near miss snaps with any tool, since a scan's points and thin members are hard to hit.
   * @param {Tool} tool
   * @param {Spot} spot
   * @param {boolean} isFinger
   */
  async #pick(tool, spot, isFinger) {
    const { feed, viewport } = this.#viewer;
    const radius = (isFinger ? SNAP.finger : SNAP.mouse) / viewport.box.value.height;
    const [exact, snapped] = await Promise.all([tool.snaps ? null : feed.pick(spot), feed.pick(spot, radius)]);
    return exact ?? snapped;
  }

  /** @param {Spot} spot */
  async doubleClick(spot, { isFinger = false } = {}) {
    if (this.current.value !== 'select' || this.#viewer.selection.isAdding.value) return;
    const hit = await this.#pick(this.#tools.select, spot, isFinger);
    // Its first click has selected something, which the user did not mean to do.
    this.#viewer.selection.clear();
    if (hit) this.#viewer.pilot.approach(hit);
  }
}
