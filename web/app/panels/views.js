// The Views panel.

import { recall, remember } from '../base/storage.js';
import { randomId } from '../base/text.js';
import { standardView } from '../camera/projections.js';
import { all, byId, element, iconButton, inputById, listRow, onSubmit } from '../chrome/dom.js';
import { notify } from '../chrome/notices.js';
import { uncoverPicture } from '../chrome/panels.js';
import { readOutlook, restoreOutlook, storeOutlook, writeFragment } from '../link.js';

/** @import { Outlook } from '../link.js' */
/** @import { PublishedView } from '../net/messages.js' */
/** @import { Viewer } from '../viewer.js' */
/** @typedef {{name: string, fragment: string}} SavedView */

/**
 * The standard views, the model's own viewpoints, those published to all, and those saved in this browser.
 * @param {Viewer} viewer
 */
export function setUpViews(viewer) {
  const { room, viewport, history, storeys } = viewer;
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
  const forget = (/** @type {string} */ name) => update((views) => views.filter((view) => view.name !== name));
  const savedRow = (/** @type {SavedView} */ { name, fragment }) => {
    const outlook = readOutlook(fragment, room.scene.value.start);
    const publish = async () => {
      const view = storeOutlook({ ...viewer.outlook, ...outlook, pose: outlook.pose ?? viewer.outlook.pose });
      const edit = { op: 'publish', object: `view-${randomId()}`, name, view };
      await history.apply([edit], `Published “${name}” for everyone.`);
    };
    const isPublished = room.views.value.some((view) => view.name === name);
    return listRow(
      [element('span', {}, name)],
      () => visit(outlook),
      ...(room.role.value === 'edit' && !isPublished ? [iconButton('publish', 'Publish to everyone', publish)] : []),
      iconButton('bin', 'Forget this view', () => forget(name)),
    );
  };
  const publishedRow = (/** @type {PublishedView} */ { object, name, view }) => {
    const remove = () => history.apply([{ op: 'remove', object }], `Removed “${name}” for everyone.`);
    return listRow(
      [element('span', {}, name), element('small', {}, 'Published to everyone')],
      () => visit(restoreOutlook(view, viewer.outlook)),
      ...(room.role.value === 'edit' ? [iconButton('bin', 'Remove for everyone', remove)] : []),
    );
  };
  const render = () => {
    const own = room.scene.value.viewpoints.map((pose) =>
      listRow([element('span', {}, pose.name)], () => visit({ pose })),
    );
    byId('view-list').replaceChildren(...own, ...room.views.value.map(publishedRow), ...saved.map(savedRow));
  };
  room.scene.watch(render);
  room.views.onChange(render);
  storeys.watch(() => {
    const { isBuilding } = viewer;
    for (const choice of all('[data-for]')) choice.hidden = (choice.dataset.for === 'building') !== isBuilding;
  });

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
    button.onclick = () => {
      const { pose, section } = standardView(viewer, button.dataset.standard ?? '', viewport.aspect);
      visit({ pose, mode: 'orbit', settings: { ...viewer.settings.value, section } });
    };
  }
}
