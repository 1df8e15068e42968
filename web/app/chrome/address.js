// The address bar, which always holds the present view.

import { throttled } from '../base/timing.js';
import { readEntry, readOutlook, writeFragment } from '../link.js';

/** @import { Viewer } from '../viewer.js' */

/** Browsers limit how often a page may rewrite its address. */
const REWRITE_INTERVAL_MS = 500;

/**
 * Keeps the address bar equal to the view, and follows an address that the user changes.
 * @param {Viewer} viewer
 */
export function keepAddress(viewer) {
  const { token, room, rig, settings } = viewer;
  let written = location.hash;
  const rewrite = throttled(REWRITE_INTERVAL_MS, () => {
    // An address that the user has just entered must stand until its event has been handled.
    if (location.hash !== written) return;
    const { ui } = readEntry(written);
    history.replaceState(null, '', writeFragment({ token, scene: room.name, ui }, viewer.outlook));
    written = location.hash;
  });
  for (const signal of [rig.pose, rig.mode, settings]) signal.watch(rewrite);
  addEventListener('hashchange', () => {
    const entry = readEntry(location.hash);
    if (entry.token !== token || entry.scene !== room.name) return;
    written = location.hash;
    viewer.goTo(readOutlook(location.hash, room.scene.value.start));
  });
}
