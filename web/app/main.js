// The page's entry point: connects to the server, then sets up every control, tool and panel.

import { recall, remember } from './base/storage.js';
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
import { setUpInspector } from './panels/inspector.js';
import { setUpNotes } from './panels/notes.js';
import { setUpObjects } from './panels/objects.js';
import { setUpPeople } from './panels/people.js';
import { setUpPicture } from './panels/picture.js';
import { setUpSave } from './panels/save.js';
import { setUpScenes } from './panels/scenes.js';
import { setUpSection } from './panels/section.js';
import { setUpUpload } from './panels/upload.js';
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
  setUpObjects,
  setUpPeople,
  setUpPicture,
  setUpSave,
  setUpScenes,
  setUpSection,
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

/** @type {Viewer | undefined} */
let viewer;
const connection = new Connection(() => ({
  ...recall('profile', {}),
  ...(viewer && viewer.room.user(viewer.room.self)),
  token: entry.token,
  scene: viewer?.room.name ?? entry.scene,
  key,
}));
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
