// Short messages and progress bars at the top of the page.

import { formatBytes } from '../base/text.js';
import { byId, element, textButton } from './dom.js';

/** @import { Watcher } from '../net/api.js' */

const SHOWN_MS = 6000;
const MOST_SHOWN = 3;

/**
 * Says something for a few seconds, or until the returned element is removed.
 * @param {string} text
 * @param {{label: string, action: () => void}} [offer]
 */
export function notify(text, offer, milliseconds = SHOWN_MS + 30 * text.length) {
  const list = byId('notices');
  const earlier = [...list.querySelectorAll('.passing')];
  earlier.find((notice) => notice.firstChild?.textContent === text)?.remove();
  earlier.slice(0, 1 - MOST_SHOWN).forEach((notice) => notice.remove());
  const notice = element('div', { className: 'notice passing surface' }, element('span', {}, text));
  if (offer) notice.append(textButton(offer.label, offer.action));
  notice.onclick = () => notice.remove();
  list.append(notice);
  setTimeout(() => notice.remove(), milliseconds);
  return notice;
}

/** Shows a failure's message. @param {unknown} failure */
export const complain = (failure) => void notify(failure instanceof Error ? failure.message : String(failure));

/**
 * Shows a transfer's progress, with a button to cancel it, and its failure.
 * @param {(bytes: number) => {text: string, share?: number}} describe Without a share, the bar shows only activity.
 * @param {(watcher: Watcher) => Promise<Blob>} transfer
 * @returns {Promise<Blob | null>} Null if it failed or was cancelled.
 */
export async function withProgress(describe, transfer) {
  const controller = new AbortController();
  const label = element('span', {});
  const bar = element('progress', {});
  const notice = element(
    'div',
    { className: 'notice surface' },
    label,
    bar,
    textButton('Cancel', () => controller.abort()),
  );
  const onProgress = (/** @type {number} */ bytes) => {
    const { text, share } = describe(bytes);
    label.textContent = text;
    if (share === undefined) bar.removeAttribute('value');
    else bar.value = share;
  };
  onProgress(0);
  byId('notices').append(notice);
  try {
    return await transfer({ signal: controller.signal, onProgress });
  } catch (failure) {
    if (!controller.signal.aborted) complain(failure);
    return null;
  } finally {
    notice.remove();
  }
}

/**
 * Fetches a file that the server makes, with its progress on show, and hands it to the browser to save.
 * @param {string} name
 * @param {(watcher: Watcher) => Promise<Blob>} transfer
 */
export async function saveFrom(name, transfer) {
  const file = await withProgress(
    (bytes) => ({ text: bytes ? `${name}: ${formatBytes(bytes)}` : `Making ${name}…` }),
    transfer,
  );
  if (!file) return;
  const href = URL.createObjectURL(file);
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
