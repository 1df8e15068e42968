// Leading and following as the user meets them: the bar, invitations, and what a leader shows besides the camera.

import { throttled } from '../../base/timing.js';
import { byId, tinted } from '../../chrome/dom.js';
import { notify } from '../../chrome/notices.js';
import { uncoverPicture } from '../../chrome/panels.js';
import { restoreOutlook } from '../../link.js';
import { CUTAWAY } from '../../picture/settings.js';
import { isMeasure } from '../../tools/measures.js';

/** @import { Settings } from '../../picture/settings.js' */
/** @import { Viewer } from '../../viewer.js' */

const PRESENT_INTERVAL_MS = 200;
/** The server keeps 48 KiB. Followers see longer lists at work in their picture, but do not get them to keep. */
const LONGEST_CUTAWAY = 30000;

/** @param {Settings} settings */
const cutawayOf = (settings) => Object.fromEntries(CUTAWAY.map((name) => [name, settings[name]]));

/** Tells followers of this user's measures, and of what they hide and cut. @param {Viewer} viewer */
function present({ connection, settings, measures }) {
  let sent = '';
  const send = throttled(PRESENT_INTERVAL_MS, () => {
    const whole = cutawayOf(settings.value);
    const cutaway = JSON.stringify(whole).length < LONGEST_CUTAWAY ? whole : { section: whole.section };
    const state = { measures: measures.own.value, cutaway };
    if (sent === JSON.stringify(state)) return;
    sent = JSON.stringify(state);
    connection.send('present', { state });
  });
  settings.watch(send);
  measures.own.onChange(send);
  connection.on('welcome', () => {
    sent = '';
    send();
  });
}

/**
 * A follower takes over the leader's cutaway, so that the model stays open when following ends.
 * @param {Viewer} viewer
 */
function attend(viewer) {
  const { connection, room, settings, measures } = viewer;
  connection.on('presented', ({ state }) => {
    if (!room.following.wanted.value) return;
    measures.presented.value = Array.isArray(state.measures) ? state.measures.filter(isMeasure) : [];
    const cutaway = cutawayOf(restoreOutlook(Object(state.cutaway), viewer.outlook).settings);
    const isSame = JSON.stringify(cutaway) === JSON.stringify(cutawayOf(settings.value));
    if (!isSame) settings.value = { ...settings.value, ...cutaway };
  });
  let person = '';
  room.following.wanted.onChange((wanted) => {
    if (wanted?.person !== person) measures.presented.value = [];
    person = wanted?.person ?? '';
  });
}

/** @param {Viewer} viewer */
export function setUpPresenting(viewer) {
  const { connection, room } = viewer;
  const { following } = room;
  const render = () => {
    const wanted = following.wanted.value;
    const name = (room.user(room.leader.value) ?? wanted)?.name;
    byId('following').hidden = !wanted;
    byId('following-text').textContent = room.leader.value ? `Following ${name}` : `Waiting for ${name}…`;
    tinted(byId('frame'), wanted?.color ?? '000000').classList.toggle('following', Boolean(wanted));
  };
  for (const signal of [room.users, room.leader, following.wanted]) signal.watch(render);
  room.leader.onChange((leader) => leader && uncoverPicture());
  byId('stop-following').onclick = () => following.stop();

  /** @type {HTMLElement | undefined} */
  let farewell;
  following.wanted.onChange((wanted) => wanted && farewell?.remove());
  following.onEnd = (leader, reason) => {
    const isHere = room.user(leader.user) !== undefined;
    const offer = isHere ? { label: 'Follow again', action: () => following.start(leader) } : undefined;
    const text =
      reason === 'left' ? `${leader.name} has left, so following has ended.` : `You no longer follow ${leader.name}.`;
    farewell = notify(text, offer);
  };

  byId('invite').onclick = () => {
    following.stop();
    connection.send('invite', {});
    notify('Everyone has been invited to follow you.');
  };
  connection.on('invited', ({ user, name }) => {
    if (room.leader.value === user) return;
    const action = () => following.start(room.user(user) ?? { user, name, person: '', color: 'ffffff' });
    notify(`${name} invites you to follow.`, { label: 'Follow', action }, 30000);
  });
  present(viewer);
  attend(viewer);
}
