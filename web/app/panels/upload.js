// Uploading a model as a new scene.

import { formatBytes } from '../base/text.js';
import { byId, confirmed, inputById } from '../chrome/dom.js';
import { complain, notify, withProgress } from '../chrome/notices.js';
import { openScene } from './scenes.js';

/** @import { Viewer } from '../viewer.js' */

/** A scene is named after its file, without the extension. @param {string} fileName */
const sceneNameOf = (fileName) => fileName.replace(/\.[^.]*$/i, '').replace(/^\.+/, '') || 'model';

/**
 * @param {Viewer} viewer
 * @param {File[]} files
 */
async function upload(viewer, files) {
  const { api, room } = viewer;
  if (!room.canEdit.value) return void notify('Uploading needs a link that allows editing.');
  if (files.length > 1) return void notify('Put a model and its side files into one .zip, and upload that.');
  if (files.length === 0) return;
  const [file] = files;
  const scene = sceneNameOf(file.name);
  if ((await api.scenes()).some(({ name }) => name === scene)) {
    byId('replace-name').textContent = scene;
    if (!(await confirmed('replace-dialog'))) return;
  }
  const describe = (/** @type {number} */ bytes) =>
    bytes < file.size
      ? { text: `Uploading ${file.name}: ${formatBytes(bytes)} of ${formatBytes(file.size)}`, share: bytes / file.size }
      : { text: `Opening ${file.name}…` };
  if (await withProgress(describe, (watcher) => api.upload(scene, file, watcher))) openScene(viewer, scene);
}

/**
 * Uploads a model that is dropped on the page or chosen with the button.
 * @param {Viewer} viewer
 */
export function setUpUpload(viewer) {
  const chooser = inputById('upload-file');
  byId('upload').onclick = () => chooser.click();
  chooser.onchange = () => {
    upload(viewer, [...(chooser.files ?? [])]).catch(complain);
    chooser.value = '';
  };

  const target = byId('drop-target');
  const carriesFiles = (/** @type {DragEvent} */ event) => event.dataTransfer?.types.includes('Files');
  addEventListener('dragover', (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    target.hidden = false;
  });
  target.ondragleave = () => (target.hidden = true);
  addEventListener('drop', (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    target.hidden = true;
    upload(viewer, [...(event.dataTransfer?.files ?? [])]).catch(complain);
  });
}
