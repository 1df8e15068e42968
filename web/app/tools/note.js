// Writing a new note: from a click on the model, or about the selected object.

import { randomId } from '../base/text.js';
import { along, length, subtract, times, unit } from '../base/vectors.js';
import { byId, confirmed, textAreaById } from '../chrome/dom.js';
import { storeOutlook } from '../link.js';
import { sizeAt } from './transforms.js';

/** @import { Pick as Hit } from '../net/messages.js' */
/** @import { Viewer } from '../viewer.js' */
/** @import { Selected } from './selection.js' */
/** @import { Tool } from './toolbox.js' */

/** A pin takes up this share of the picture's height. */
const PIN_SHARE = 0.05;
const LONGEST_TEXT = 2000; // bytes

/** @param {HTMLTextAreaElement} box */
const submitterOf = ({ form }) =>
  [...(form?.elements ?? [])]
    .filter((control) => control instanceof HTMLButtonElement)
    .find(({ type }) => type === 'submit');

/**
 * Lets a box for a note or a reply refuse what the server would, and send with Ctrl+Enter.
 * @param {HTMLTextAreaElement} box
 */
export function prepareCommentBox(box) {
  box.oninput = () => {
    const isTooLong = new Blob([box.value.trim()]).size > LONGEST_TEXT;
    box.setCustomValidity(isTooLong ? 'This is too long. Put the rest in a reply.' : '');
  };
  box.onkeydown = ({ key, ctrlKey, metaKey }) => {
    if (key === 'Enter' && (ctrlKey || metaKey)) submitterOf(box)?.click();
  };
  return box;
}

/**
 * @param {Viewer} viewer
 * @param {Hit} hit
 */
async function writeNote(viewer, { object: about, name, point, normal }) {
  const size = sizeAt(viewer.rig.pose.value, point, PIN_SHARE);
  const view = { ...storeOutlook(viewer.outlook), ...viewer.viewport.size.value };
  const box = prepareCommentBox(textAreaById('note-text'));
  byId('note-subject').textContent = name;
  if (!(await confirmed('note-dialog'))) return;
  const text = box.value.trim();
  const edit = { op: 'note', object: `note-${randomId()}`, text, position: point, normal, size, about, view };
  // The words stay in the box until the server has them.
  if (text && (await viewer.history.apply([edit], 'Pinned a note for everyone.'))) {
    if (box.value.trim() === text) box.value = '';
  }
}

/**
 * Pins a note where the user took hold of an object, or on the side of it that they see.
 * @param {Viewer} viewer
 * @param {Selected} selected
 */
export async function writeNoteAbout(viewer, { object, name, grip }) {
  const { eye } = viewer.rig.pose.value;
  const way = subtract(grip, eye);
  const ray = { origin: eye, direction: unit(way), length: 1.01 * length(way) };
  const hit = (await viewer.connection.ask('probe', { rays: [ray] }))?.hits[0];
  const isSeen = hit && hit.object === object;
  const point = isSeen ? along(eye, ray.direction, hit.distance) : grip;
  await writeNote(viewer, { object, name, point, normal: isSeen ? hit.normal : times(ray.direction, -1) });
}

/** @type {(viewer: Viewer) => Tool} */
export const noteTool = (viewer) => ({
  hint: 'Choose where to pin the note.',
  once: true,
  use: (hit) => writeNote(viewer, hit),
});
