// The labels on people and notes.

import { element, tinted } from '../chrome/dom.js';
import { openThread } from '../panels/notes/thread.js';

/** @import { Tag } from '../net/messages.js' */
/** @import { Viewer } from '../viewer.js' */

/**
 * Labels the people and open notes that the server finds unhidden.
 * @param {Viewer} viewer
 */
export function showTags(viewer) {
  const { connection, room, overlay } = viewer;
  /** @type {Tag[]} */
  let tags = [];
  /** A label lasts while its tag does, so that a click on it is not lost. @type {Map<string, HTMLElement>} */
  let labels = new Map();

  /** @type {(tag: Tag, old: HTMLElement | undefined) => HTMLElement | undefined} */
  const labelFor = ({ user: id, object }, old) => {
    const user = room.user(id);
    if (user) {
      const label = tinted(old ?? element('div', { className: 'tag name' }), user.color);
      return Object.assign(label, { textContent: user.name });
    }
    const note = room.notes.value.find((candidate) => candidate.object === object);
    if (!note || note.resolved) return undefined;
    if (old?.textContent === note.text) return old;
    const onclick = () => openThread(viewer, note);
    return element('button', { className: 'tag note', tabIndex: -1, onclick }, element('span', {}, note.text));
  };

  const render = () => {
    const before = labels;
    labels = new Map();
    for (const tag of tags) {
      const key = `${tag.user} ${tag.object}`;
      const label = labelFor(tag, before.get(key));
      if (!label) continue;
      labels.set(key, label);
      overlay.pin(label, tag.position);
    }
    for (const [key, label] of before) if (labels.get(key) !== label) overlay.unpin(label);
  };

  connection.on('tags', (message) => {
    ({ tags } = message);
    render();
  });
  connection.on('welcome', () => {
    tags = [];
    render();
  });
  room.users.onChange(render);
  room.notes.onChange(render);
}
