// The Notes panel: the list of conversations, which of them are new, and their export.

import { recall, remember } from '../../base/storage.js';
import { formatTime } from '../../base/text.js';
import { all, byId, element, inputById, listRow } from '../../chrome/dom.js';
import { notify, saveFrom } from '../../chrome/notices.js';
import { onOpen, openPanel } from '../../chrome/panels.js';
import { setUpThread, visitNote } from './thread.js';

/** @import { Note } from '../../net/messages.js' */
/** @import { Viewer } from '../../viewer.js' */

const QUOTED_LETTERS = 80;

/** Knows how many comments of each note this browser has been shown. */
class Unread {
  #room;
  #storageName;
  /** @type {Map<string, number>} */
  #seen;

  /** @param {Viewer} viewer */
  constructor({ room }) {
    this.#room = room;
    this.#storageName = `seen:${room.name}`;
    this.#seen = new Map(recall(this.#storageName, /** @type {[string, number][]} */ ([])));
  }

  /** The notes in which others have written since. */
  get notes() {
    return this.#room.notes.value.filter((note) => {
      const fresh = [note, ...note.replies].slice(this.#seen.get(note.object) ?? 0);
      return !note.resolved && fresh.some(({ person }) => person !== this.#room.person);
    });
  }

  markAllSeen() {
    this.#seen = new Map(this.#room.notes.value.map(({ object, replies }) => [object, 1 + replies.length]));
    remember(this.#storageName, [...this.#seen]);
  }
}

/**
 * @param {Viewer} viewer
 * @param {Note} note
 * @param {boolean} isNew
 */
function noteRow(viewer, note, isNew) {
  const { length } = note.replies;
  const about = [
    note.author,
    note.time && formatTime(note.time),
    length > 0 && `${length} ${length === 1 ? 'reply' : 'replies'}`,
    note.resolved && 'resolved',
  ];
  const content = [
    element('span', { className: 'prose excerpt' }, note.text),
    element('small', {}, about.filter(Boolean).join(' · ')),
  ];
  const row = listRow(content, () => visitNote(viewer, note));
  row.classList.toggle('marked', isNew);
  row.classList.toggle('resolved', note.resolved);
  return row;
}

/** Tells of a note or a reply that someone else writes while the panel is closed. @param {Viewer} viewer */
function announceComments(viewer) {
  const { room } = viewer;
  let before = room.notes.value;
  /** @type {HTMLElement | undefined} */
  let notice;
  onOpen('notes', () => notice?.remove());
  room.notes.onChange((notes) => {
    const counts = new Map(before.map(({ object, replies }) => [object, replies.length]));
    const note = notes.findLast(({ object, replies }) => replies.length > (counts.get(object) ?? -1));
    before = notes;
    const comment = note?.replies.at(-1) ?? note;
    if (!note || !comment || comment.person === room.person || openPanel.value === 'notes') return;
    const letters = [...comment.text];
    const quote = letters.slice(0, QUOTED_LETTERS).join('') + (letters.length > QUOTED_LETTERS ? '…' : '');
    notice = notify(`${comment.author}: ${quote}`, { label: 'Open', action: () => visitNote(viewer, note) });
  });
}

/** @param {Viewer} viewer */
function setUpExport({ api, room }) {
  for (const button of all('[data-export]')) {
    const extension = button.dataset.export ?? '';
    button.onclick = () =>
      saveFrom(`${room.name}-notes.${extension}`, (watcher) => api.exportNotes(room.name, extension, watcher));
  }
}

/** @param {Viewer} viewer */
export function setUpNotes(viewer) {
  const { room, openNote } = viewer;
  const unread = new Unread(viewer);
  const withResolved = inputById('show-resolved');
  /** Those that keep a dot while the panel stays open. @type {Set<string>} */
  const dotted = new Set();

  const render = () => {
    const notes = room.notes.value;
    if (openPanel.value === 'notes') {
      unread.notes.forEach(({ object }) => dotted.add(object));
      dotted.delete(openNote.value ?? '');
      unread.markAllSeen();
      const listed = notes.filter(({ resolved }) => withResolved.checked || !resolved).reverse();
      byId('note-list').replaceChildren(...listed.map((note) => noteRow(viewer, note, dotted.has(note.object))));
      byId('note-list').dataset.empty = notes.length > 0 ? 'All notes are resolved.' : 'Nobody has pinned a note yet.';
    } else {
      dotted.clear();
    }
    const count = unread.notes.length;
    for (const id of ['open-notes', 'rail-toggle'])
      byId(id).dataset.count = count > 0 ? String(Math.min(count, 99)) : '';
    byId('show-resolved-row').hidden = !notes.some(({ resolved }) => resolved);
    byId('note-export').hidden = notes.length === 0;
  };
  room.notes.watch(render);
  openNote.onChange(render);
  openPanel.onChange((panel) => {
    if (panel !== 'notes') openNote.value = null;
    render();
  });
  withResolved.onchange = render;
  announceComments(viewer);
  setUpExport(viewer);
  setUpThread(viewer);
}
