// The tool that shows a spot to everyone.

import { element, tinted } from '../chrome/dom.js';
import { notify } from '../chrome/notices.js';

/** @import { Viewer } from '../viewer.js' */
/** @import { Tool } from './toolbox.js' */

const SHOWN_MS = 5000;

/**
 * Points at a spot for all to see, and shows where anyone points.
 * @param {Viewer} viewer
 * @returns {Tool}
 */
export function pointTool({ connection, room, overlay, pilot }) {
  /** @type {Map<string, HTMLElement>} */
  const beacons = new Map();

  const show = (/** @type {string} */ id, /** @type {number[]} */ position) => {
    const { name, color } = room.user(id) ?? { name: 'Someone', color: 'ffffff' };
    const earlier = beacons.get(id);
    if (earlier) overlay.unpin(earlier);
    const beacon = tinted(element('div', { className: 'beacon' }, element('span', { className: 'name' }, name)), color);
    beacons.set(id, beacon);
    overlay.pin(beacon, position);
    setTimeout(() => {
      overlay.unpin(beacon);
      if (beacons.get(id) === beacon) beacons.delete(id);
    }, SHOWN_MS);
    if (overlay.isInView(position)) return;
    const action = () => {
      pilot.lookAt(position, 1);
      setTimeout(() => show(id, position), 1000);
    };
    notify(`${name} is pointing at something.`, { label: 'Look', action });
  };

  connection.on('pointed', ({ user, position }) => show(user, position));
  return {
    hint: 'Choose a spot to show it to everyone.',
    use: ({ point }) => connection.send('point', { position: point }),
  };
}
