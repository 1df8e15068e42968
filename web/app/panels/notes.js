// The Notes panel, which lists the scene's notes.

import { distance } from '../base/vectors.js';
import { byId, element, iconButton, listRow } from '../chrome/dom.js';
import { uncoverPicture } from '../chrome/panels.js';

/** @import { Note } from '../net/messages.js' */
/** @import { Viewer } from '../viewer.js' */

/** How near a flight to a note ends, in eye heights. */
const READING_DISTANCE = 1.5;

/** @param {Viewer} viewer */
export function setUpNotes({ room, rig, pilot, editor }) {
  const noteRow = (/** @type {Note} */ { object, text, position, author }) => {
    const visit = () => {
      uncoverPicture();
      pilot.lookAt(
        position,
        Math.min(1, (READING_DISTANCE * rig.eyeHeight.value) / distance(rig.pose.value.eye, position)),
      );
    };
    const remove = iconButton('bin', 'Remove this note', () => editor.apply({ op: 'remove', object }));
    remove.classList.add('edits');
    return listRow([element('span', { className: 'prose' }, text), element('small', {}, author)], visit, remove);
  };
  room.notes.watch((notes) => byId('note-list').replaceChildren(...notes.map(noteRow)));
}
