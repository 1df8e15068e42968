// The Objects panel.

import { formatCount } from '../base/text.js';
import { throttled } from '../base/timing.js';
import { clamp } from '../base/vectors.js';
import { byId, element, iconButton, inputById } from '../chrome/dom.js';
import { complain } from '../chrome/notices.js';
import { onOpen, openPanel } from '../chrome/panels.js';
import { ObjectPages } from './object_pages.js';

/** @import { Viewer } from '../viewer.js' */

const ROW_PIXELS = 34;
/** Browsers cannot scroll much further. Beyond it, a search finds the rest. */
const MOST_ROWS = 400000;
const KEY_STEPS = new Map([
  ['ArrowDown', 1],
  ['ArrowUp', -1],
  ['PageDown', 10],
  ['PageUp', -10],
]);

/** The searchable list of objects. Only the rows in sight exist, so its cost does not grow with the scene. */
class ObjectList {
  #viewer;
  #search = inputById('object-search');
  #scroller = byId('object-scroller');
  #rows = byId('object-rows');
  /** @type {ObjectPages | null} */
  #pages = null;
  #active = -1;

  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
    this.#search.oninput = throttled(120, () => this.#restart());
    this.#search.onkeydown = (event) => this.#onKey(event);
    this.#scroller.onscroll = throttled(30, () => this.#render());
    new ResizeObserver(() => this.#render()).observe(this.#scroller);
    viewer.feed.selected.onChange(() => this.#render());
    const refresh = throttled(300, () => {
      this.#pages?.expire();
      this.#render();
    });
    viewer.connection.on('edited', refresh);
    viewer.connection.on('welcome', refresh);
    onOpen('objects', () => {
      if (this.#pages) refresh();
      else this.#restart();
      if (!matchMedia('(pointer: coarse)').matches) queueMicrotask(() => this.#search.focus());
    });
  }

  #restart() {
    const { api, room } = this.#viewer;
    const q = this.#search.value.trim();
    this.#pages = new ObjectPages(
      q ? 0 : room.scene.value.objects,
      (offset, limit) => api.objects(room.name, { q, offset, limit }).catch(complain),
      () => this.#render(),
    );
    this.#active = -1;
    this.#scroller.scrollTop = 0;
    this.#pages.at(0);
  }

  #render() {
    const pages = this.#pages;
    if (!pages || openPanel.value !== 'objects') return;
    const length = Math.min(pages.length, MOST_ROWS);
    this.#rows.style.height = `${length * ROW_PIXELS}px`;
    const first = Math.floor(this.#scroller.scrollTop / ROW_PIXELS);
    const count = Math.min(length - first, Math.ceil(this.#scroller.clientHeight / ROW_PIXELS) + 1);
    // Asking for the row after the last finds out whether there are more.
    pages.at(first + Math.max(0, count));
    this.#rows.replaceChildren(...Array.from({ length: count }, (_, index) => this.#row(first + index)));
    const isExact = pages.isComplete || !this.#search.value.trim();
    byId('object-count').textContent = `${isExact ? '' : 'At least '}${formatCount(pages.length, 'object')}`;
  }

  /** @param {number} index */
  #row(index) {
    const { feed, editor } = this.#viewer;
    const object = this.#pages?.at(index);
    const row = element('div', { id: `object-${index}`, className: 'object', role: 'option' });
    Object.assign(row.style, { top: `${index * ROW_PIXELS}px`, height: `${ROW_PIXELS}px` });
    if (!object) return row;
    const name = object.name || object.object;
    const toggle = iconButton(object.hidden ? 'eye-shut' : 'eye', object.hidden ? 'Show' : 'Hide', () =>
      editor.apply({ op: object.hidden ? 'show' : 'hide', object: object.object }),
    );
    toggle.classList.add('edits');
    toggle.tabIndex = -1;
    row.append(
      element('span', { title: name, onclick: ({ detail }) => this.#choose(index, detail > 1) }, name),
      toggle,
    );
    row.ariaSelected = String(object.object === feed.selected.value);
    row.classList.toggle('is-hidden', object.hidden);
    return row;
  }

  /**
   * @param {number} index
   * @param {boolean} flies
   */
  #choose(index, flies) {
    const object = this.#pages?.at(index);
    this.#active = index;
    this.#search.setAttribute('aria-activedescendant', `object-${index}`);
    if (!object) return;
    this.#viewer.selection.select(object.object);
    if (flies && object.bounds) this.#viewer.pilot.frame(object.bounds);
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    if (event.key === 'Enter') return this.#choose(Math.max(0, this.#active), true);
    const step = KEY_STEPS.get(event.key);
    if (!step || !this.#pages?.length) return;
    event.preventDefault();
    this.#choose(clamp(this.#active + step, 0, this.#pages.length - 1), false);
    const top = this.#active * ROW_PIXELS;
    this.#scroller.scrollTop = clamp(this.#scroller.scrollTop, top + ROW_PIXELS - this.#scroller.clientHeight, top);
  }
}

/** @param {Viewer} viewer */
export function setUpObjects(viewer) {
  new ObjectList(viewer);
}
