// The standard orthographic views: plans and elevations of a building, and the six sides of anything else.

import { compass, dot, length, span, times, unit } from '../base/vectors.js';
import { aimed, framed } from './moves.js';
import { basis } from './pose.js';

/** @import { Box, Vec } from '../base/vectors.js' */
/** @import { Storey } from '../net/messages.js' */
/** @import { Viewer } from '../viewer.js' */
/** @import { Pose } from './pose.js' */

/** A plan cuts through windows and doors at this height, in eye heights. */
const PLAN_CUT = 0.75;
/** @type {Record<string, number>} */
const ELEVATIONS = { plan: -Math.PI / 2, top: -Math.PI / 2, bottom: Math.PI / 2 };

/**
 * The height of a section that takes off all above it. Null for any other.
 * @param {number[] | null} section
 * @param {Vec} up
 */
export function levelOf(section, up) {
  if (!section || dot(unit(section.slice(0, 3)), up) < 0.999) return null;
  return -section[3] / length(section.slice(0, 3));
}

/**
 * The index of the storey that holds a height. All under the lowest counts as that one.
 * @type {(storeys: Storey[], height: number) => number}
 */
export const storeyAt = (storeys, height) =>
  Math.max(
    0,
    storeys.findLastIndex(({ elevation }) => elevation <= height),
  );

/**
 * @param {Pick<Viewer, 'rig'>} viewer
 * @param {Storey} storey
 */
export function storeySection({ rig }, { elevation, top }) {
  const cut = elevation + PLAN_CUT * rig.eyeHeight.value;
  return [...rig.up, -(top > elevation ? Math.min(cut, (elevation + top) / 2) : cut)];
}

/**
 * Whether a pose is a plan or an elevation, which one finger pans as it would a map.
 * @param {Pose} pose
 * @param {Vec} up
 */
export function isSquareOn(pose, up) {
  const { east, north } = compass(up);
  return pose.ortho > 0 && [up, east, north].some((axis) => Math.abs(dot(basis(pose).forward, axis)) > 0.9999);
}

/**
 * A level section that is already set is kept. Otherwise it cuts the storey that the user is in, or the ground floor.
 * @param {Viewer} viewer
 */
function planSection(viewer) {
  const { rig, room, settings, storeys } = viewer;
  const { section } = settings.value;
  if (levelOf(section, rig.up) !== null) return section;
  const [low, high] = span(room.scene.value.focus, rig.up);
  const height = dot(rig.pose.value.eye, rig.up);
  // Architects put the ground floor at zero.
  const storey = storeys.value[storeyAt(storeys.value, rig.mode.value === 'orbit' ? rig.eyeHeight.value : height)];
  if (storey) return storeySection(viewer, storey);
  return [...rig.up, -Math.min(low + PLAN_CUT * rig.eyeHeight.value, (low + high) / 2)];
}

/**
 * @param {Pick<Viewer, 'rig'>} viewer
 * @param {string} name `plan`, `top`, `bottom`, `front`, `right`, `back` or `left`.
 * @param {Box} box What it must show.
 * @param {number} aspect
 */
export function standardPose({ rig }, name, box, aspect) {
  const { east, north } = compass(rig.up);
  const heading = { right: times(east, -1), back: times(north, -1), left: east }[name] ?? north;
  const aim = { heading, elevation: ELEVATIONS[name] ?? 0 };
  return framed(aimed({ ...rig.pose.value, ortho: 1 }, rig.up, aim, 'eye'), box, aspect);
}

/**
 * @param {Viewer} viewer
 * @param {string} name As for `standardPose`.
 * @param {number} aspect
 */
export function standardView(viewer, name, aspect) {
  const { rig, visibility, settings, storeys } = viewer;
  const pose = standardPose(viewer, name, visibility.bounds, aspect);
  if (name === 'plan') return { pose, section: planSection(viewer) };
  // An upright section makes a sectional elevation of a building; a level one would only take its roof off.
  const { section } = settings.value;
  return { pose, section: storeys.value.length > 0 && levelOf(section, rig.up) !== null ? null : section };
}
