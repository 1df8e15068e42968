// The other people in the scene, to go to or follow.

import { formatCount } from '../../base/text.js';
import { along, times, unit } from '../../base/vectors.js';
import { shifted } from '../../camera/moves.js';
import { basis } from '../../camera/pose.js';
import { badge, byId, element, setPressed, textButton } from '../../chrome/dom.js';
import { notify } from '../../chrome/notices.js';
import { uncoverPicture, onOpen, openPanel } from '../../chrome/panels.js';

/** @import { User } from '../../net/messages.js' */
/** @import { Viewer } from '../../viewer.js' */

const MOST_BADGES = 3;
const MOST_ROWS = 200;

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
  const name = element('span', { className: 'grow' }, user.name);
  if (user.follows === room.self) return element('li', {}, badge(user), name, element('small', {}, 'follows you'));
  const isLeader = room.leader.value === user.user;
  const follow = textButton('Follow', () => (isLeader ? room.following.stop() : room.following.start(user)));
  setPressed(follow, isLeader);
  const goTo = textButton('Go to', () => goToUser(viewer, user));
  return element('li', {}, badge(user), name, goTo, follow);
}

/**
 * Who is here: the badges in the corner, and the list under Share.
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

    const followers = users.filter(({ follows }) => follows === room.self).length;
    byId('followers').textContent = followers > 0 ? `${followers} following` : '';

    if (openPanel.value !== 'people') return;
    const others = users.filter(({ user }) => user !== room.self);
    byId('user-list').replaceChildren(...others.slice(0, MOST_ROWS).map((user) => userRow(viewer, user)));
    byId('invite').hidden = others.length === followers;
    byId('user-rest').hidden = others.length <= MOST_ROWS;
    byId('user-rest').textContent = `And ${formatCount(others.length - MOST_ROWS, 'other')}.`;
  };
  room.users.watch(render);
  room.leader.onChange(render);
  onOpen('people', render);
}
