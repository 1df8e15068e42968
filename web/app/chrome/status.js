// What the page shows while it has no connection, including the form that asks for a token.

import { asSentence } from '../base/text.js';
import { writeFragment } from '../link.js';
import { REJOIN } from '../net/following.js';
import { byId, inputById, onSubmit } from './dom.js';
import { notify } from './notices.js';

/** @import { Connection } from '../net/connection.js' */

/**
 * @param {boolean} hasToken
 * @param {boolean} wasAdmitted
 * @returns {string[]} A title and an explanation.
 */
function whyLocked(hasToken, wasAdmitted) {
  if (!hasToken) return ['This server needs a token', 'Ask for a link, or enter a token.'];
  if (wasAdmitted) return ['This link no longer works', 'It was revoked or has expired. Ask for a new one.'];
  return ['This link does not work', 'Its token was not accepted. It may have been revoked, or have expired.'];
}

/**
 * Tells the user when there is no connection and why, and passes on the server's complaints.
 * @param {Connection} connection
 * @param {{token?: string, scene?: string}} entry
 */
export function showStatus(connection, entry) {
  let wasAdmitted = false;
  connection.on('welcome', () => (wasAdmitted = true));
  // A link that is revoked gets the gate, which says so.
  connection.on('error', ({ id, code, message }) => {
    if (id !== REJOIN && code !== 'unauthorized') notify(asSentence(message));
  });
  connection.status.watch(({ state, refusal }) => {
    const isLocked = refusal?.code === 'unauthorized';
    const waiting = state === 'lost' ? 'No connection to the server. Trying again…' : 'Connecting…';
    document.body.dataset.connection = state;
    byId('status').hidden = state === 'open' || state === 'refused';
    byId('status-text').textContent = refusal ? `${asSentence(refusal.message)} Trying again…` : waiting;
    byId('gate').hidden = state !== 'refused';
    byId('gate-token').hidden = !isLocked;
    byId('gate-other').hidden = isLocked;
    [byId('gate-title').textContent, byId('gate-text').textContent] = isLocked
      ? whyLocked(Boolean(entry.token), wasAdmitted)
      : ['This scene cannot be opened', asSentence(refusal?.message ?? '')];
    if (isLocked && !wasAdmitted) inputById('token').focus();
  });

  onSubmit('gate-token', () => {
    const others = location.hash
      .slice(1)
      .split('&')
      .filter((field) => field && !field.startsWith('token='));
    location.hash = [writeFragment({ token: inputById('token').value.trim() }), ...others].join('&');
  });
  byId('gate-other').onclick = () => (location.hash = writeFragment({ token: entry.token }));
}
