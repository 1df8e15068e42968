// Uploading models as new scenes: one file, several, or a folder.

import { formatBytes } from '../../base/text.js';
import { agreed, byId, inputById } from '../../chrome/dom.js';
import { complain, notify, withProgress } from '../../chrome/notices.js';
import { openScene } from './list.js';
import { zip } from './zip.js';

/** @import { Watcher } from '../../net/api.js' */
/** @import { Viewer } from '../../viewer.js' */
/** @import { Entry } from './zip.js' */

/** Models that need no other file. Several of these become a scene each. */
const SELF_CONTAINED = /\.(ifc|ifczip|stp|step|igs|iges|glb|stl|3mf|3dm|las|laz|e57|xyz|pts|pdb|zip)(\.gz)?$/i;
const SIDE_FILE = /\.(mtl|bin|png|jpe?g|webp|tga|bmp|gif|tiff?|ktx2|dds|txt|md|pdf)$/i;
/** What file managers leave in a folder. */
const LITTER = /(^|\/)(\.[^/]*|Thumbs\.db|desktop\.ini|__MACOSX)(\/|$)/;
const PROGRESS_INTERVAL_MS = 500;

/** A scene is named after its folder, or else after its model's file. @param {Entry[]} entries */
function sceneNameOf(entries) {
  const [folder] = entries[0].path.split('/');
  if (entries.every(({ path }) => path.startsWith(`${folder}/`))) return folder;
  const models = entries.filter(({ path }) => !SIDE_FILE.test(path)).sort((a, b) => b.file.size - a.file.size);
  const name = (models[0] ?? entries[0]).path.replace(/.*\//, '');
  return name.replace(/\.[^.]*(\.gz)?$/i, '').replace(/^\.+/, '') || 'model';
}

/**
 * Packs the files if there are several, sends them, and shows how far the server has come in reading them.
 * @param {Viewer} viewer
 * @param {string} scene
 * @param {Entry[]} entries
 */
function send({ api }, scene, entries) {
  const total = entries.reduce((sum, { file }) => sum + file.size, 0);
  const isSingle = entries.length === 1 && !entries[0].path.includes('/');
  const label = isSingle ? entries[0].path : scene;
  let step = isSingle ? 'Uploading' : 'Packing';
  /** @type {{step: string, share: number | null} | null} */
  let reading = null;

  const describe = (/** @type {number} */ bytes) => {
    if (reading) return { text: `${label}: ${reading.step}…`, share: reading.share ?? undefined };
    if (bytes >= total && step === 'Uploading') return { text: `Opening ${label}…` };
    return { text: `${step} ${label}: ${formatBytes(bytes)} of ${formatBytes(total)}`, share: bytes / (total || 1) };
  };
  const pack = async (/** @type {Watcher} */ { signal, onProgress }) => {
    let read = 0;
    const archive = await zip(entries, (bytes) => {
      signal.throwIfAborted();
      onProgress((read += bytes));
    });
    return new File([archive], `${scene}.zip`);
  };
  return withProgress(describe, async (watcher) => {
    const file = isSingle ? new File([entries[0].file], label) : await pack(watcher);
    let sent = 0;
    step = 'Uploading';
    const poll = setInterval(async () => {
      if (sent < file.size) return;
      reading = await api.progress(scene).catch(() => reading);
      watcher.onProgress(sent);
    }, PROGRESS_INTERVAL_MS);
    const onProgress = (/** @type {number} */ bytes) => watcher.onProgress((sent = bytes));
    return api.upload(scene, file, { ...watcher, onProgress }).finally(() => clearInterval(poll));
  });
}

/**
 * @param {Viewer} viewer
 * @param {Entry[]} chosen
 */
async function upload(viewer, chosen) {
  if (!viewer.room.canManage.value) return void notify("Uploading needs the server's edit token.");
  const entries = chosen.length > 1 ? chosen.filter(({ path }) => !LITTER.test(path)) : chosen;
  if (entries.length === 0) return void notify('There are no files in that.');
  const areApart = entries.every(({ path }) => SELF_CONTAINED.test(path));
  const models = areApart ? entries.map(({ path, file }) => [{ path: path.replace(/.*\//, ''), file }]) : [entries];
  const opened = [];
  for (const model of models) {
    const scene = sceneNameOf(model);
    const isTaken = (await viewer.api.scenes()).some(({ name }) => name === scene);
    const consequence = 'A scene of this name exists. Everyone in it will get the new model.';
    if (isTaken && !(await agreed(`Replace “${scene}”?`, consequence, 'Replace'))) continue;
    if (await send(viewer, scene, model)) opened.push(scene);
  }
  const [first] = opened;
  // Leaving the page would take the news of a failure with it.
  if (opened.length === models.length) openScene(viewer, first);
  else if (first) notify(`“${first}” is ready.`, { label: 'Open', action: () => openScene(viewer, first) });
}

/**
 * @param {FileSystemEntry} entry
 * @returns {Promise<Entry[]>} The file, or all files under the folder.
 */
async function filesUnder(entry) {
  if (entry.isFile) {
    const file = await new Promise((...settle) => /** @type {FileSystemFileEntry} */ (entry).file(...settle));
    return [{ path: entry.fullPath.slice(1), file }];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  /** @type {() => Promise<FileSystemEntry[]>} */
  const readSome = () => new Promise((...settle) => reader.readEntries(...settle));
  const files = [];
  for (let some = await readSome(); some.length > 0; some = await readSome()) {
    files.push(await Promise.all(some.map(filesUnder)));
  }
  return files.flat(2);
}

/** @type {(file: File) => Entry} */
const entryOf = (file) => ({ path: file.webkitRelativePath || file.name, file });

/** The items can only be opened during the event, so nothing is awaited before that. @param {DataTransfer} dropped */
async function filesIn({ items }) {
  const found = [...items].map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory) return filesUnder(entry);
    return file ? [entryOf(file)] : [];
  });
  return (await Promise.all(found)).flat();
}

/**
 * Uploads what is dropped on the page or chosen with the buttons.
 * @param {Viewer} viewer
 */
export function setUpUpload(viewer) {
  for (const kind of ['file', 'folder']) {
    const chooser = inputById(`upload-${kind}`);
    byId(`choose-${kind}`).onclick = () => chooser.click();
    chooser.onchange = () => {
      if (chooser.files?.length) upload(viewer, [...chooser.files].map(entryOf)).catch(complain);
      chooser.value = '';
    };
  }

  const target = byId('drop-target');
  const carriesFiles = (/** @type {DragEvent} */ event) => event.dataTransfer?.types.includes('Files');
  const accept = (/** @type {DragEvent} */ event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    target.hidden = false;
  };
  // The target appears under the pointer, and a drop may come before it has had a `dragover` of its own.
  addEventListener('dragenter', accept);
  addEventListener('dragover', accept);
  target.ondragleave = () => (target.hidden = true);
  addEventListener('drop', (event) => {
    if (!event.dataTransfer || !carriesFiles(event)) return;
    event.preventDefault();
    target.hidden = true;
    filesIn(event.dataTransfer)
      .then((entries) => upload(viewer, entries))
      .catch(complain);
  });
}
