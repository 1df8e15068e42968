// The Scenes panel.

import { formatCount } from '../base/text.js';
import { byId, element, listRow } from '../chrome/dom.js';
import { complain, notify } from '../chrome/notices.js';
import { onOpen, openPanel } from '../chrome/panels.js';
import { writeFragment } from '../link.js';

/** @import { Scene } from '../net/messages.js' */
/** @import { Viewer } from '../viewer.js' */

/**
 * Loads the page anew, at a scene's start view.
 * @param {Viewer} viewer
 * @param {string} scene
 */
export function openScene({ token }, scene) {
  history.pushState(null, '', writeFragment({ token, scene }));
  location.reload();
}

/**
 * The scene's name and warnings, and the list of the server's scenes.
 * @param {Viewer} viewer
 */
export function setUpScenes(viewer) {
  const { room, api, pilot } = viewer;
  room.scene.watch(({ name, warnings }) => {
    document.title = `${name} – Scancast`;
    byId('scene-name').textContent = name;
    byId('warning-mark').hidden = byId('warnings').hidden = warnings.length === 0;
    byId('warning-list').replaceChildren(...warnings.map((warning) => element('li', {}, warning)));
  });
  room.model.onChange(() =>
    notify('The model has been replaced.', { label: 'Start view', action: () => pilot.home() }),
  );
  const { warnings } = room.scene.value;
  if (warnings.length > 0) {
    const text = warnings.length === 1 ? warnings[0] : `The model opened with ${warnings.length} warnings.`;
    notify(text, { label: 'Details', action: () => (openPanel.value = 'scenes') });
  }

  const sceneRow = (/** @type {Scene} */ { name, faces, objects }) => {
    const size = element('small', {}, `${formatCount(faces, 'face')}, ${formatCount(objects, 'object')}`);
    const row = listRow([element('span', {}, name), size], () => name !== room.name && openScene(viewer, name));
    row.ariaCurrent = String(name === room.name);
    return row;
  };
  onOpen('scenes', () =>
    api.scenes().then((scenes) => byId('scene-list').replaceChildren(...scenes.map(sceneRow)), complain),
  );
}
