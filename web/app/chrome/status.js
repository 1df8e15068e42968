// What the page shows while it has no connection, including the form that asks for a token.

import { asSentence } from '../base/text.js';
import { writeFragment } from '../link.js';
import { byId, inputById, onSubmit } from './dom.js';
import { notify } from './notices.js';

/** @import { Connection } from '../net/connection.js' */

/**
 * Tells the user when there is no connection and why, and passes on the server's complaints.
 * @param {Connection} connection
 * @param {{token?: string, scene?: string}} entry
 */
export function showStatus(connection, entry) {
  connection.on('error', ({ message }) => notify(asSentence(message)));
  connection.status.watch(({ state, refusal }) => {
    const isLocked = refusal?.code === 'unauthorized';
    const waiting = state === 'lost' ? 'No connection to the server. Trying again…' : 'Connecting…';
    document.body.dataset.connection = state;
    byId('status').hidden = state === 'open' || state === 'refused';
    byId('status-text').textContent = refusal ? `${asSentence(refusal.message)} Trying again…` : waiting;
    byId('gate').hidden = state !== 'refused';
    byId('gate-token').hidden = !isLocked;
    byId('gate-other').hidden = isLocked;
    byId('gate-title').textContent = isLocked ? 'This server needs a token' : 'This scene cannot be opened';
    const explanation = entry.token ? 'The token in this link was not accepted.' : 'Ask for a link, or enter a token.';
    byId('gate-text').textContent = isLocked ? explanation : asSentence(refusal?.message ?? '');
    if (isLocked) inputById('token').focus();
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
