// One note's conversation: its comments, and replying, rewording and resolving.

import { formatTime } from '../../base/text.js';
import { distance } from '../../base/vectors.js';
import { byId, element, iconButton, onSubmit, textAreaById, textButton } from '../../chrome/dom.js';
import { openPanel } from '../../chrome/panels.js';
import { restoreOutlook } from '../../link.js';
import { prepareCommentBox } from '../../tools/note.js';

/** @import { Comment, Note } from '../../net/messages.js' */
/** @import { Viewer } from '../../viewer.js' */

/** How near a flight ends to a note that has no view, in eye heights. */
const READING_DISTANCE = 1.5;

/**
 * @param {Viewer} viewer
 * @param {Note} note
 */
export function openThread({ openNote }, { object }) {
  openPanel.value = 'notes';
  openNote.value = object;
}

/**
 * Opens a note's conversation, and shows what its author saw.
 * @param {Viewer} viewer
 * @param {Note} note
 */
export function visitNote(viewer, note) {
  const { rig, pilot } = viewer;
  openThread(viewer, note);
  if (note.view) return viewer.goTo(restoreOutlook(note.view, viewer.outlook));
  const left = (READING_DISTANCE * rig.eyeHeight.value) / distance(rig.pose.value.eye, note.position);
  pilot.lookAt(note.position, Math.min(1, left));
}

/**
 * A form that stands in for a comment while its author rewrites it.
 * @param {string} text
 * @param {(text: string | null) => void} finish Given null if they cancel.
 */
function rewordingForm(text, finish) {
  const box = prepareCommentBox(element('textarea', { value: text, required: true, rows: 3, ariaLabel: 'Text' }));
  const save = element('button', { className: 'solid main' }, 'Save');
  const cancel = textButton('Cancel', () => finish(null));
  const form = element('form', { className: 'stack' }, box, element('footer', {}, cancel, save));
  form.onsubmit = (event) => {
    event.preventDefault();
    finish(box.value.trim());
  };
  queueMicrotask(() => box.focus());
  return form;
}

/** @param {Viewer} viewer */
export function setUpThread(viewer) {
  const { room, openNote, history } = viewer;
  const box = prepareCommentBox(textAreaById('reply-text'));
  const current = () => room.notes.value.find(({ object }) => object === openNote.value);
  /** The form stays as it is when others write meanwhile. @type {{index: number, form: HTMLElement} | null} */
  let rewording = null;
  /** Unsent replies, by their note. @type {Map<string | null, string>} */
  const drafts = new Map();
  box.addEventListener('input', () => drafts.set(openNote.value, box.value));

  /** @type {(note: Note, comment: Comment, index: number) => void} */
  const reword = ({ object }, comment, index) => {
    const form = rewordingForm(comment.text, async (text) => {
      const edit = { op: 'reword', object, text, ...(index > 0 && { reply: comment.id }) };
      if (text && text !== comment.text && !(await history.apply([edit]))) return;
      rewording = null;
      render();
    });
    rewording = { index, form };
    render();
  };

  /** @type {(note: Note, comment: Comment, index: number) => HTMLElement} */
  const commentRow = (note, comment, index) => {
    const { author, time, text, person } = comment;
    const head = element('div', { className: 'line' }, element('strong', {}, author));
    head.append(element('small', { className: 'grow' }, time ? formatTime(time) : ''));
    if (person === room.person && room.role.value !== 'view') {
      head.append(iconButton('pencil', 'Change your words', () => reword(note, comment, index)));
    }
    const body = rewording?.index === index ? rewording.form : element('div', { className: 'prose' }, text);
    return element('li', {}, head, body);
  };

  const render = () => {
    const note = current();
    byId('note-overview').hidden = Boolean(note);
    byId('thread').hidden = byId('thread-back').hidden = !note;
    byId('notes-title').textContent = note ? note.about_name || 'Note' : 'Notes';
    if (!note) return;
    const focused = document.activeElement;
    byId('comments').replaceChildren(...[note, ...note.replies].map((each, index) => commentRow(note, each, index)));
    if (focused instanceof HTMLElement && rewording?.form.contains(focused)) focused.focus();
    byId('thread-resolve').textContent = note.resolved ? 'Reopen' : 'Resolve';
    byId('thread-resolved').hidden = !note.resolved;
    byId('thread-remove').hidden = room.role.value !== 'edit' && note.person !== room.person;
  };
  room.notes.watch(render);
  openNote.onChange((id) => {
    rewording = null;
    box.value = drafts.get(id) ?? '';
    render();
  });

  /** @type {(id: string, action: (note: Note) => void) => void} */
  const onClick = (id, action) => {
    byId(id).onclick = () => {
      const note = current();
      if (note) action(note);
    };
  };
  byId('thread-back').onclick = () => (openNote.value = null);
  onClick('thread-visit', (note) => visitNote(viewer, note));
  onClick('thread-resolve', ({ object, resolved }) => history.apply([{ op: 'resolve', object, resolved: !resolved }]));
  onClick('thread-remove', ({ object }) => history.apply([{ op: 'remove', object }], 'Removed the note for everyone.'));

  onSubmit('reply', async () => {
    const [object, text] = [openNote.value, box.value.trim()];
    if (!object || !text || box.readOnly) return;
    // The words stay in the box until the server has them.
    box.readOnly = true;
    if (await history.apply([{ op: 'reply', object, text }])) drafts.delete(object);
    box.readOnly = false;
    box.value = drafts.get(openNote.value) ?? '';
  });
}
