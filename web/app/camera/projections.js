// The standard orthographic views of a building.

import { compass, dot, span, times, unit } from '../base/vectors.js';
import { aimed, framed } from './moves.js';

/** @import { Viewer } from '../viewer.js' */

/**
 * A level plane that cuts through windows and doors: of the storey that the user is in, or else of the lowest.
 * A level section that is already set is kept.
 * @param {Viewer} viewer
 */
async function planSection({ connection, rig, room, settings }) {
  const { section } = settings.value;
  if (section && dot(unit(section.slice(0, 3)), rig.up) > 0.999) return section;
  const [low, high] = span(room.scene.value.focus, rig.up);
  const cutHeight = 0.75 * rig.eyeHeight.value;
  const { eye } = rig.pose.value;
  const rays = [{ origin: eye, direction: times(rig.up, -1), length: 2 * rig.eyeHeight.value }];
  const floor = (await connection.ask('probe', { rays }))?.hits[0];
  // The bottom of a model is often its foundations, well under the ground floor.
  const lowest = Math.min(low + Math.max(cutHeight, (high - low) / 5), (low + high) / 2);
  return [...rig.up, -(floor ? dot(eye, rig.up) - floor.distance + cutHeight : lowest)];
}

/**
 * @param {Viewer} viewer
 * @param {string} name `plan`, `front`, `right`, `back` or `left`.
 * @param {number} aspect
 */
export async function standardView(viewer, name, aspect) {
  const { rig, room, settings } = viewer;
  const { east, north } = compass(rig.up);
  const heading = { right: times(east, -1), back: times(north, -1), left: east }[name] ?? north;
  const aim = { heading, elevation: name === 'plan' ? -Math.PI / 2 : 0 };
  const pose = framed(aimed({ ...rig.pose.value, ortho: 1 }, rig.up, aim, 'eye'), room.scene.value.focus, aspect);
  if (name === 'plan') return { pose, section: await planSection(viewer) };
  // An upright section makes this a sectional elevation; a level one would only take the roof off.
  const { section } = settings.value;
  return { pose, section: section && Math.abs(dot(unit(section.slice(0, 3)), rig.up)) < 0.5 ? section : null };
}
