// The Scenes panel.

import { asSentence, formatCount } from '../../base/text.js';
import { agreed, byId, element, iconButton, listRow } from '../../chrome/dom.js';
import { complain, notify } from '../../chrome/notices.js';
import { onOpen, openPanel } from '../../chrome/panels.js';
import { writeFragment } from '../../link.js';

/** @import { Scene } from '../../net/messages.js' */
/** @import { Viewer } from '../../viewer.js' */

/**
 * Loads the page anew, at a scene's start view.
 * @param {Viewer} viewer
 * @param {string | undefined} scene The server's first, if left out.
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
    byId('warning-list').replaceChildren(...warnings.map((warning) => element('li', {}, asSentence(warning))));
  });
  room.model.onChange(() =>
    notify('The model has been replaced.', { label: 'Start view', action: () => pilot.home() }),
  );
  const { warnings } = room.scene.value;
  if (warnings.length > 0) {
    const text = warnings.length === 1 ? asSentence(warnings[0]) : `The model opened with ${warnings.length} warnings.`;
    notify(text, { label: 'Details', action: () => (openPanel.value = 'scenes') });
  }

  const remove = async (/** @type {string} */ name) => {
    const consequence = 'Its model, edits, notes and links are deleted for everyone. This cannot be undone.';
    if (!(await agreed(`Delete “${name}”?`, consequence, 'Delete'))) return;
    const isOpen = name === room.name;
    await api.deleteScene(name);
    if (isOpen) openScene(viewer, undefined);
    else await list();
  };
  const sceneRow = (/** @type {Scene} */ { name, faces, points, objects, uploaded }) => {
    const counts = Object.entries({ face: faces, point: points, object: objects }).filter(([, count]) => count > 0);
    const size = element('small', {}, counts.map(([noun, count]) => formatCount(count, noun)).join(', '));
    const row = listRow([element('span', {}, name), size], () => name !== room.name && openScene(viewer, name));
    row.ariaCurrent = String(name === room.name);
    if (uploaded && room.canManage.value) {
      row.append(iconButton('bin', 'Delete this scene', () => remove(name).catch(complain)));
    }
    return row;
  };
  const list = async () => byId('scene-list').replaceChildren(...(await api.scenes()).map(sceneRow));
  onOpen('scenes', () => list().catch(complain));
}
