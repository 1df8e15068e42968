// The address bar, and the link to the present view.

import { throttled } from '../base/timing.js';
import { readEntry, readOutlook, writeFragment } from '../link.js';
import { byId, inputById } from './dom.js';
import { notify } from './notices.js';

/** @import { Viewer } from '../viewer.js' */

/** Browsers limit how often a page may rewrite its address. */
const REWRITE_INTERVAL_MS = 500;

/** @param {HTMLInputElement} input */
async function copyFrom(input) {
  input.select();
  try {
    await navigator.clipboard.writeText(input.value);
    return true;
  } catch {
    // A page on plain http has no clipboard API.
    return document.execCommand('copy');
  }
}

/**
 * Keeps the address bar and the link to share equal to the view, and follows an address that the user changes.
 * @param {Viewer} viewer
 */
export function keepAddress(viewer) {
  const { token, room, rig, settings } = viewer;
  const [link, withToken] = [inputById('link'), inputById('link-token')];
  const showLink = () => {
    const entry = { token: withToken.checked ? token : undefined, scene: room.name };
    link.value = new URL(writeFragment(entry, viewer.outlook), location.href).href;
  };

  let written = location.hash;
  const rewrite = throttled(REWRITE_INTERVAL_MS, () => {
    // An address that the user has just entered must stand until its event has been handled.
    if (location.hash !== written) return;
    const { ui } = readEntry(written);
    history.replaceState(null, '', writeFragment({ token, scene: room.name, ui }, viewer.outlook));
    written = location.hash;
    showLink();
  });
  for (const signal of [rig.pose, rig.mode, settings]) signal.watch(rewrite);
  addEventListener('hashchange', () => {
    const entry = readEntry(location.hash);
    if (entry.token !== token || entry.scene !== room.name) return;
    written = location.hash;
    viewer.goTo(readOutlook(location.hash, room.scene.value.start));
  });

  byId('link-token-row').hidden = !token;
  byId('link-token-text').textContent = `Include my token, which lets them ${room.canEdit.value ? 'edit' : 'view'}`;
  withToken.checked = !room.canEdit.value;
  withToken.onchange = showLink;
  byId('copy-link').onclick = async () => {
    showLink();
    notify((await copyFrom(link)) ? 'Link copied.' : 'The browser does not allow copying. The link is selected.');
  };
}
