// The page's entry point: connects to the server, then sets up every control, tool and panel.

import { recall, remember, tabNumber } from './base/storage.js';
import { randomId } from './base/text.js';
import { keepAddress } from './chrome/address.js';
import { setUpDock } from './chrome/dock.js';
import { showReadout } from './chrome/readout.js';
import { showStatus } from './chrome/status.js';
import { serveEmbedder } from './embed.js';
import { listenToKeys } from './input/keyboard.js';
import { listenToPointers } from './input/pointers.js';
import { setUpStick } from './input/stick.js';
import { readEntry } from './link.js';
import { Connection } from './net/connection.js';
import { setUpNotes } from './panels/notes/list.js';
import { setUpInspector } from './panels/objects/inspector.js';
import { setUpTree } from './panels/objects/tree.js';
import { setUpPicture } from './panels/picture.js';
import { setUpSave } from './panels/save.js';
import { setUpScenes } from './panels/scenes/list.js';
import { setUpUpload } from './panels/scenes/upload.js';
import { setUpSection } from './panels/section.js';
import { setUpLinks } from './panels/share/links.js';
import { setUpPeople } from './panels/share/people.js';
import { setUpPresenting } from './panels/share/presenting.js';
import { setUpProfile } from './panels/share/profile.js';
import { setUpStoreys } from './panels/storeys.js';
import { setUpViews } from './panels/views.js';
import { setUpHandles } from './tools/handles.js';
import { showTags } from './tools/tags.js';
import { Toolbox } from './tools/toolbox.js';
import { Viewer } from './viewer.js';

const FEATURES = [
  keepAddress,
  showReadout,
  showTags,
  setUpStick,
  setUpHandles,
  setUpInspector,
  setUpNotes,
  setUpTree,
  setUpLinks,
  setUpPeople,
  setUpPresenting,
  setUpProfile,
  setUpPicture,
  setUpSave,
  setUpScenes,
  setUpSection,
  setUpStoreys,
  setUpUpload,
  setUpViews,
  serveEmbedder,
];

/** @param {Viewer} viewer */
function start(viewer) {
  const toolbox = new Toolbox(viewer);
  listenToPointers(viewer, toolbox);
  listenToKeys(viewer, toolbox);
  setUpDock(viewer, toolbox);
  for (const setUp of FEATURES) setUp(viewer);
  document.body.classList.add('ready');
}

const entry = readEntry(location.hash);
document.body.classList.toggle('bare', entry.ui === 'none');
// The server knows an edit's author by this secret, so that undo works after a reconnection or a reload.
const key = recall('key', randomId());
remember('key', key);
const tab = tabNumber();

/** @type {Viewer | undefined} */
let viewer;
const connection = new Connection(() => {
  const self = viewer?.room.user(viewer.room.self);
  const profile = self ? { name: self.name, color: self.color } : recall('profile', {});
  return { ...profile, token: entry.token, scene: viewer?.room.name ?? entry.scene, key, tab };
});
connection.on('welcome', (welcome) => {
  if (!viewer) start((viewer = new Viewer(connection, welcome, entry.token)));
});
addEventListener('hashchange', () => {
  const { token, scene, ui } = readEntry(location.hash);
  document.body.classList.toggle('bare', ui === 'none');
  if (!viewer || token !== entry.token || scene !== viewer.room.name) location.reload();
});
showStatus(connection, entry);
connection.open();
