// The People panel: this user's name and colour, and the others to go to or follow.

import { remember } from '../base/storage.js';
import { formatCount } from '../base/text.js';
import { along, times, unit } from '../base/vectors.js';
import { shifted } from '../camera/moves.js';
import { basis } from '../camera/pose.js';
import { byId, element, inputById, setPressed, tinted } from '../chrome/dom.js';
import { notify } from '../chrome/notices.js';
import { uncoverPicture, onOpen, openPanel } from '../chrome/panels.js';

/** @import { User } from '../net/messages.js' */
/** @import { Viewer } from '../viewer.js' */

const MOST_BADGES = 3;
const MOST_ROWS = 200;

/** @type {(user: User) => HTMLElement} */
const badge = ({ name, color }) =>
  tinted(element('span', { className: 'badge' }, ([...name][0] ?? '?').toUpperCase()), color);

/**
 * Flies to just behind a user's shoulder, to see both them and what they see.
 * @param {Viewer} viewer
 * @param {User} user
 */
async function goToUser({ connection, rig }, { user, name }) {
  const pose = await connection.ask('locate', { user });
  if (!pose) return void notify(`${name} is not standing anywhere just now.`);
  const { forward, right } = basis(pose);
  const direction = unit(along(times(right, 0.4), forward, -1));
  const length = 1.2 * rig.eyeHeight.value;
  const wall = (await connection.ask('probe', { rays: [{ origin: pose.eye, direction, length }] }))?.hits[0];
  uncoverPicture();
  rig.flyTo(shifted(pose, times(direction, 0.8 * (wall?.distance ?? length))));
}

/**
 * @param {Viewer} viewer
 * @param {User} user
 */
function userRow(viewer, user) {
  const { room } = viewer;
  const isLeader = room.leader.value === user.user;
  const toggleFollowing = () => (isLeader ? room.stopFollowing() : room.follow(user.user));
  const follow = element('button', { type: 'button', className: 'plain', onclick: toggleFollowing }, 'Follow');
  setPressed(follow, isLeader);
  const goTo = element(
    'button',
    { type: 'button', className: 'plain', onclick: () => goToUser(viewer, user) },
    'Go to',
  );
  return element('li', {}, badge(user), element('span', { className: 'grow' }, user.name), goTo, follow);
}

/** @param {Viewer} viewer */
function setUpProfile({ connection, room }) {
  const [name, color] = [inputById('my-name'), inputById('my-color')];
  room.users.watch(() => {
    const self = room.user(room.self);
    if (!self) return;
    if (document.activeElement !== name) name.value = self.name;
    if (document.activeElement !== color) color.value = `#${self.color}`;
  });
  name.onchange = color.onchange = () => {
    if (!name.value.trim()) return;
    const profile = { name: name.value.trim(), color: color.value.slice(1) };
    remember('profile', profile);
    connection.send('profile', profile);
  };
}

/**
 * Who is here: the badges in the corner, the list, and the frame around the picture while following.
 * @param {Viewer} viewer
 */
export function setUpPeople(viewer) {
  const { room } = viewer;
  const render = () => {
    const users = room.users.value;
    const more =
      users.length > MOST_BADGES
        ? [element('span', { className: 'badge more' }, `+${users.length - MOST_BADGES}`)]
        : [];
    byId('badges').replaceChildren(...users.slice(0, MOST_BADGES).map(badge), ...more);

    const leader = room.user(room.leader.value);
    byId('following').hidden = !leader;
    byId('following-text').textContent = leader ? `Following ${leader.name}` : '';
    tinted(byId('frame'), leader?.color ?? '000000').classList.toggle('following', Boolean(leader));

    if (openPanel.value !== 'people') return;
    const others = users.filter(({ user }) => user !== room.self);
    byId('user-list').replaceChildren(...others.slice(0, MOST_ROWS).map((user) => userRow(viewer, user)));
    byId('user-rest').hidden = others.length <= MOST_ROWS;
    byId('user-rest').textContent = `And ${formatCount(others.length - MOST_ROWS, 'other')}.`;
  };
  room.users.watch(render);
  room.leader.onChange(render);
  room.leader.onChange((leader) => leader && uncoverPicture());
  onOpen('people', render);
  byId('stop-following').onclick = () => room.stopFollowing();
  setUpProfile(viewer);
}
