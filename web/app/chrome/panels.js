// Opens and closes the panels, of which one shows at a time.

import { Signal } from '../base/signal.js';
import { all, byId } from './dom.js';

/** The id of the one panel that is open. */
export const openPanel = new Signal(/** @type {string | null} */ (null));

/**
 * @param {string} id
 * @param {() => void} listener
 */
export const onOpen = (id, listener) => openPanel.onChange((open) => open === id && listener());

/** Lets each button with `data-panel` open and close its panel, and takes the focus there and back. */
export function setUpPanels() {
  const openers = all('[data-panel]');
  for (const opener of openers) {
    const id = opener.dataset.panel ?? '';
    opener.setAttribute('aria-controls', id);
    opener.onclick = () => (openPanel.value = openPanel.value === id ? null : id);
  }
  for (const closer of all('.panel .close')) closer.onclick = () => (openPanel.value = null);

  // In a small window the rail folds away.
  const toggle = byId('rail-toggle');
  toggle.onclick = () => (toggle.ariaExpanded = String(toggle.ariaExpanded !== 'true'));

  openPanel.watch((open) => {
    toggle.ariaExpanded = 'false';
    const left = document.activeElement?.closest('.panel')?.id;
    for (const panel of all('.panel')) panel.hidden = panel.id !== open;
    for (const opener of openers) opener.setAttribute('aria-expanded', String(opener.dataset.panel === open));
    if (open) byId(open).focus();
    else if (left) openers.find((opener) => opener.dataset.panel === left)?.focus();
  });
}

/** On a phone a panel covers half of the picture, so it steps aside when the user asks to see something. */
export function uncoverPicture() {
  if (matchMedia('(max-width: 640px)').matches) openPanel.value = null;
}
