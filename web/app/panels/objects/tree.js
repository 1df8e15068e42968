// The Objects panel: the model's tree, its classes, or what a search finds.

import { formatCount } from '../../base/text.js';
import { throttled } from '../../base/timing.js';
import { clamp } from '../../base/vectors.js';
import { byId, element, iconButton, inputById, setPressed } from '../../chrome/dom.js';
import { complain } from '../../chrome/notices.js';
import { onOpen, openPanel, uncoverPicture } from '../../chrome/panels.js';
import { isGroup } from '../../tools/selection.js';
import { Branch } from './branch.js';

/** @import { SceneObject } from '../../net/messages.js' */
/** @import { Viewer } from '../../viewer.js' */
/** @import { FetchRows } from './branch.js' */

const ROW_PIXELS = 38;
const INDENT_PIXELS = 14;
/** Browsers cannot scroll much further. Beyond it, a search finds the rest. */
const MOST_ROWS = 400000;
const MOST_IN_RANGE = 1000;
const KEY_STEPS = new Map([
  ['ArrowDown', 1],
  ['ArrowUp', -1],
  ['PageDown', 10],
  ['PageUp', -10],
]);

/** Only the rows in sight exist, so its cost does not grow with the scene. */
class ObjectTree {
  #viewer;
  #search = inputById('object-search');
  #scroller = byId('object-scroller');
  #rows = byId('object-rows');
  /** @type {Branch | null} */
  #root = null;
  #isByClass = false;
  /** Whether the only group at its level is still opened as it arrives. */
  #isUnfolding = false;
  #active = -1;

  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
    this.#search.oninput = throttled(120, () => this.#restart());
    this.#search.onkeydown = (event) => this.#onKey(event);
    this.#scroller.onscroll = throttled(30, () => this.#render());
    new ResizeObserver(() => this.#render()).observe(this.#scroller);
    for (const signal of [viewer.selection.ids, viewer.settings]) signal.onChange(() => this.#render());
    for (const id of ['by-place', 'by-class']) {
      byId(id).onclick = () => {
        this.#isByClass = id === 'by-class';
        this.#search.value = '';
        this.#restart();
      };
    }
    const refresh = throttled(300, () => {
      this.#root?.expire();
      this.#render();
    });
    viewer.connection.on('edited', refresh);
    viewer.connection.on('welcome', refresh);
    viewer.room.model.onChange(() => this.#root && this.#restart());
    onOpen('objects', () => {
      if (this.#root) refresh();
      else this.#begin();
      if (!matchMedia('(pointer: coarse)').matches) queueMicrotask(() => this.#search.focus());
    });
  }

  async #begin() {
    const { api, room } = this.#viewer;
    this.#restart();
    const classes = await api.tree(room.name, { parent: 'classes', limit: 1 }).catch(() => []);
    byId('object-order').hidden = classes.length === 0;
  }

  get #query() {
    return this.#search.value.trim();
  }

  #restart() {
    const { api, room } = this.#viewer;
    const q = this.#query;
    /** @type {FetchRows} */
    const fetchRows = (parent, offset, limit) =>
      (q && !parent
        ? api.objects(room.name, { q, offset, limit })
        : api.tree(room.name, { parent, offset, limit })
      ).catch(complain);
    const isByClass = this.#isByClass && !q;
    const guess = q || isByClass ? 0 : room.scene.value.objects;
    this.#root = new Branch(isByClass ? 'classes' : undefined, guess, fetchRows, () => this.#render());
    this.#isUnfolding = !q;
    this.#active = -1;
    this.#scroller.scrollTop = 0;
    this.#root.at(0);
    setPressed(byId('by-place'), !q && !isByClass);
    setPressed(byId('by-class'), isByClass);
  }

  /** A site with one building is opened down to its storeys. @param {Branch} root */
  #unfold(root) {
    for (let row = 0; this.#isUnfolding; ++row) {
      const { branch, object } = root.at(row);
      if (!object) return;
      // Groups come first, so the second row tells whether there is another.
      this.#isUnfolding = Boolean(object.children) && !branch.pages.at(1)?.children;
      if (this.#isUnfolding) branch.setOpen(0, true);
    }
  }

  #render() {
    const root = this.#root;
    if (!root || openPanel.value !== 'objects') return;
    this.#unfold(root);
    const length = Math.min(root.length, MOST_ROWS);
    this.#rows.style.height = `${length * ROW_PIXELS}px`;
    const first = Math.floor(this.#scroller.scrollTop / ROW_PIXELS);
    const count = Math.min(length - first, Math.ceil(this.#scroller.clientHeight / ROW_PIXELS) + 1);
    // Asking for the row after the last finds out whether there are more.
    root.at(first + Math.max(0, count));
    const selected = new Set(this.#viewer.selection.ids.value);
    this.#rows.replaceChildren(...Array.from({ length: count }, (_, row) => this.#row(root, first + row, selected)));
    byId('object-count').textContent = this.#query
      ? `${root.pages.isComplete ? '' : 'At least '}${root.pages.length.toLocaleString('en')} found`
      : formatCount(this.#viewer.room.scene.value.objects, 'object');
  }

  /**
   * @param {Branch} root
   * @param {number} row
   * @param {Set<string>} selected
   */
  #row(root, row, selected) {
    const { branch, index, depth, object } = root.at(row);
    const item = element('div', { id: `object-${row}`, className: 'object', role: 'treeitem' });
    const paddingLeft = `${Math.min(depth, 8) * INDENT_PIXELS}px`;
    Object.assign(item.style, { top: `${row * ROW_PIXELS}px`, height: `${ROW_PIXELS}px`, paddingLeft });
    if (!object) return item;
    const isOpen = branch.isOpen(index);
    const twist = iconButton('down', isOpen ? 'Close' : 'Open', () => this.#setOpen(row, !isOpen));
    twist.classList.add('twist');
    item.append(twist, this.#label(row, object, depth), this.#eye(object));
    item.querySelectorAll('button').forEach((button) => (button.tabIndex = -1));
    item.ariaLevel = String(depth + 1);
    item.ariaSelected = String(selected.has(object.object));
    if (object.children) item.ariaExpanded = String(isOpen);
    item.classList.toggle('is-hidden', object.hidden || !this.#viewer.visibility.shows(object));
    return item;
  }

  /**
   * @param {number} row
   * @param {SceneObject} object
   * @param {number} depth
   */
  #label(row, object, depth) {
    const name = object.name || object.class || object.object;
    const label = element('div', { className: 'label', title: name }, element('span', {}, name));
    const isOutOfPlace = this.#isByClass || (this.#query && depth === 0);
    const about = [
      isGroup(object) && object.count ? formatCount(object.count, 'object') : object.class,
      isOutOfPlace && object.path?.at(-1),
      object.hidden && 'hidden for everyone',
    ].filter(Boolean);
    if (about.length > 0) label.append(element('small', {}, about.join(' · ')));
    label.onclick = (event) => {
      if (event.shiftKey && this.#active >= 0) this.#extendTo(row);
      else this.#choose(row, event.ctrlKey || event.metaKey, event.detail > 1);
    };
    return label;
  }

  /** @param {SceneObject} object */
  #eye(object) {
    const { visibility } = this.#viewer;
    const button = visibility.shows(object)
      ? iconButton('eye', 'Hide, for you only', () => visibility.hide([object]))
      : iconButton('eye-shut', 'Show', () => visibility.show(object).catch(complain));
    button.classList.add('eye');
    return button;
  }

  /**
   * @param {number} row
   * @param {boolean} isOpen
   */
  #setOpen(row, isOpen) {
    const place = this.#root?.at(row);
    place?.branch.setOpen(place.index, isOpen);
    this.#isUnfolding = false;
    this.#render();
  }

  /**
   * @param {number} row
   * @param {boolean} adds
   * @param {boolean} flies
   */
  async #choose(row, adds, flies) {
    const { selection } = this.#viewer;
    const object = this.#root?.at(row).object;
    this.#active = row;
    this.#search.setAttribute('aria-activedescendant', `object-${row}`);
    if (!object) return;
    await selection.choose(object.object, adds);
    // On a phone the panel covers the selection's card.
    if (flies || (!isGroup(object) && !selection.isAdding.value)) uncoverPicture();
    if (flies) await selection.flyTo();
  }

  /** @param {number} row */
  #extendTo(row) {
    const count = Math.min(Math.abs(row - this.#active) + 1, MOST_IN_RANGE);
    const rows = Array.from({ length: count }, (_, step) => this.#active + step * Math.sign(row - this.#active));
    this.#viewer.selection.extend(rows.flatMap((each) => this.#root?.at(each).object ?? []));
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const { key } = event;
    if (key === 'Enter') return void this.#choose(Math.max(0, this.#active), false, true);
    if (/^Arrow(Left|Right)$/.test(key) && !this.#query)
      return this.#setOpen(Math.max(0, this.#active), key === 'ArrowRight');
    const step = KEY_STEPS.get(key);
    if (!step || !this.#root?.length) return;
    event.preventDefault();
    this.#choose(clamp(this.#active + step, 0, this.#root.length - 1), event.shiftKey, false);
    const top = this.#active * ROW_PIXELS;
    this.#scroller.scrollTop = clamp(this.#scroller.scrollTop, top + ROW_PIXELS - this.#scroller.clientHeight, top);
  }
}

/** @param {Viewer} viewer */
export function setUpTree(viewer) {
  new ObjectTree(viewer);
}
