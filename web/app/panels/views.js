// The Views panel.

import { recall, remember } from '../base/storage.js';
import { standardView } from '../camera/projections.js';
import { all, byId, element, iconButton, inputById, listRow, onSubmit } from '../chrome/dom.js';
import { notify } from '../chrome/notices.js';
import { uncoverPicture } from '../chrome/panels.js';
import { readOutlook, writeFragment } from '../link.js';

/** @import { Outlook } from '../link.js' */
/** @import { Viewer } from '../viewer.js' */
/** @typedef {{name: string, fragment: string}} SavedView */

/**
 * The standard views, the model's own viewpoints, and those that the user saves in this browser.
 * @param {Viewer} viewer
 */
export function setUpViews(viewer) {
  const { room, viewport } = viewer;
  const storageName = `views:${room.name}`;
  let saved = recall(storageName, /** @type {SavedView[]} */ ([]));

  const visit = (/** @type {Partial<Outlook>} */ outlook) => {
    uncoverPicture();
    viewer.goTo(outlook);
  };
  const update = (/** @type {(views: SavedView[]) => SavedView[]} */ change) => {
    // Another tab may have saved views since this one read them.
    saved = change(recall(storageName, saved));
    if (!remember(storageName, saved)) notify('This browser keeps nothing, so saved views last until the page closes.');
    render();
  };
  const savedRow = (/** @type {SavedView} */ { name, fragment }) =>
    listRow(
      [element('span', {}, name)],
      () => visit(readOutlook(fragment, room.scene.value.start)),
      iconButton('bin', 'Forget this view', () => update((views) => views.filter((view) => view.name !== name))),
    );
  const render = () => {
    const own = room.scene.value.viewpoints.map((pose) =>
      listRow([element('span', {}, pose.name)], () => visit({ pose })),
    );
    byId('view-list').replaceChildren(...own, ...saved.map(savedRow));
  };
  room.scene.watch(render);

  onSubmit('save-view', () => {
    const input = inputById('view-name');
    const taken = (/** @type {string} */ name) => saved.some((view) => view.name === name);
    let number = 1;
    while (taken(`View ${number}`)) ++number;
    const name = input.value.trim() || `View ${number}`;
    update((views) => [
      ...views.filter((view) => view.name !== name),
      { name, fragment: writeFragment({}, viewer.outlook) },
    ]);
    input.value = '';
  });

  for (const button of all('[data-standard]')) {
    button.onclick = async () => {
      const { pose, section } = await standardView(viewer, button.dataset.standard ?? '', viewport.aspect);
      visit({ pose, mode: 'orbit', settings: { ...viewer.settings.value, section } });
    };
  }
}
