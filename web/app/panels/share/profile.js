// This user's name and colour, and the one time that a newcomer is asked for the name.

import { recall, remember } from '../../base/storage.js';
import { byId, inputById, onSubmit } from '../../chrome/dom.js';

/** @import { Viewer } from '../../viewer.js' */

/**
 * A name matters to one who was sent a link or has company. A page that embeds the viewer is left in peace.
 * @param {Viewer} viewer
 * @param {(name: string) => void} rename
 */
function askForName({ token, room }, rename) {
  const form = byId('newcomer');
  let isDue = !recall('profile', null) && !recall('asked-name', false) && window === window.top;
  room.users.watch((users) => {
    if (!isDue || (!token && users.length < 2)) return;
    isDue = form.hidden = false;
  });
  const finish = () => {
    form.hidden = true;
    remember('asked-name', true);
  };
  byId('newcomer-skip').onclick = finish;
  inputById('my-name').addEventListener('change', finish);
  onSubmit('newcomer', () => {
    rename(inputById('newcomer-name').value);
    finish();
  });
}

/** @param {Viewer} viewer */
export function setUpProfile(viewer) {
  const { connection, room } = viewer;
  const [name, color] = [inputById('my-name'), inputById('my-color')];
  room.users.watch(() => {
    const self = room.user(room.self);
    if (!self) return;
    if (document.activeElement !== name) name.value = self.name;
    if (document.activeElement !== color) color.value = `#${self.color}`;
  });
  const rename = (/** @type {string} */ text) => {
    if (!text.trim()) return;
    const profile = { name: text.trim(), color: color.value.slice(1) };
    remember('profile', profile);
    connection.send('profile', profile);
  };
  name.onchange = color.onchange = () => rename(name.value);
  askForName(viewer, rename);
}
