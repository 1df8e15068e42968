// The labels on people and notes.

import { byId, element, tinted } from '../chrome/dom.js';

/** @import { Incoming, Tag } from '../net/messages.js' */
/** @import { Viewer } from '../viewer.js' */

/**
 * Shows the name tags and notes that the server finds unhidden, in step with the picture that they belong to.
 * @param {Viewer} viewer
 */
export function showTags({ connection, room, canvas }) {
  /** Lists for views that are not on show yet. @type {Incoming['tags'][]} */
  let early = [];
  /** @type {Tag[]} */
  let tags = [];

  const labelFor = (/** @type {Tag} */ { user: id, object }) => {
    const user = room.user(id);
    if (user) return tinted(element('div', { className: 'tag name' }, user.name), user.color);
    const note = room.notes.value.find((candidate) => candidate.object === object);
    return note && element('div', { className: 'tag note' }, element('span', {}, note.text));
  };

  const render = () => {
    const labels = tags.flatMap((tag) => {
      const label = labelFor(tag);
      if (label) Object.assign(label.style, { left: `${tag.x * 100}%`, top: `${tag.y * 100}%` });
      return label ?? [];
    });
    byId('tags').replaceChildren(...labels);
  };

  const catchUp = () => {
    const shown = canvas.shown.value?.seq ?? 0;
    const due = early.findLast(({ seq }) => seq <= shown);
    if (!due) return;
    early = early.filter(({ seq }) => seq > shown);
    tags = due.tags;
    render();
  };

  connection.on('tags', (message) => {
    early = [...early.slice(-100), message];
    catchUp();
  });
  connection.on('welcome', () => {
    [early, tags] = [[], []];
    render();
  });
  canvas.shown.onChange(catchUp);
  room.users.onChange(render);
  room.notes.onChange(render);
}
