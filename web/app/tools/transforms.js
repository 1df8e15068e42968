// How a drag on each handle moves, turns or scales an object.

import { rounded } from '../base/text.js';
import { add, along, AXES, between, clamp, cross, DEGREE, dot, rotate, subtract, times } from '../base/vectors.js';
import { aimOf } from '../camera/moves.js';
import { basis, depthOf, heightAt, pointAt, project } from '../camera/pose.js';

/** @import { Vec } from '../base/vectors.js' */
/** @import { Pose, Spot } from '../camera/pose.js' */
/** @import { Selected } from './selection.js' */

/**
 * @typedef {object} Change
 * @property {Partial<Record<'position' | 'rotation' | 'scale', Vec>>} fields For a `move` edit.
 * @property {(point: Vec) => Vec} apply Where it takes a point of the object.
 */
/** @typedef {(object: Selected, travel: Spot, pose: Pose, up: Vec) => Change} Handle */

/** Below this slope, a ray meets the ground too far away to steer by. */
const GRAZING = 0.12;
const TURN_STEP = 5;

/**
 * A round size for something new at a point, such that it takes up a share of the picture's height.
 * @type {(pose: Pose, point: Vec, share: number) => number}
 */
export const sizeAt = (pose, point, share) => Number((share * heightAt(pose, depthOf(pose, point))).toPrecision(1));

/**
 * Adds a turn about a unit axis to Euler angles in degrees, which turn about x first and z last.
 * @param {Vec} euler
 * @param {Vec} axis
 * @param {number} radians
 */
export function turnEuler(euler, axis, radians) {
  const [x, y, z] = AXES.map((start) =>
    rotate(
      euler.reduce((vector, degrees, index) => rotate(vector, AXES[index], degrees * DEGREE), start),
      axis,
      radians,
    ),
  );
  const pitch = Math.asin(clamp(-x[2], -1, 1));
  const isLocked = Math.abs(x[2]) > 1 - 1e-12;
  const angles = isLocked
    ? [Math.atan2(-z[1], y[1]), pitch, 0]
    : [Math.atan2(y[2], z[2]), pitch, Math.atan2(x[1], x[0])];
  // Every rotation has two such triples. The one with smaller angles is the one that people would write.
  const other = [angles[0] + Math.PI, Math.PI - angles[1], angles[2] + Math.PI];
  const [first, second] = [angles, other].map((triple) =>
    triple.map((angle) => rounded(Math.atan2(Math.sin(angle), Math.cos(angle)) / DEGREE, 1) + 0),
  );
  const size = (/** @type {Vec} */ triple) => triple.reduce((sum, angle) => sum + Math.abs(angle), 0);
  return size(second) < size(first) ? second : first;
}

/** @type {(object: Selected, offset: Vec) => Change} */
const moved = (object, offset) => ({
  fields: { position: add(object.position, offset) },
  apply: (point) => add(point, offset),
});

/** @type {Record<string, Handle>} */
export const HANDLES = {
  /** Keeps the grip under the pointer, on its own level. */
  slide(object, travel, pose, up) {
    const { grip } = object;
    const depth = depthOf(pose, grip);
    const from = project(pose, grip) ?? { x: 0, y: 0 };
    const rayTo = (/** @type {Spot} */ spot) => subtract(pointAt(pose, spot, depth), pointAt(pose, spot, 0));
    const to = { x: from.x + travel.x, y: from.y + travel.y };
    const startSlope = dot(rayTo(from), up) / depth;
    if (Math.abs(startSlope) > GRAZING) {
      const slope = Math.sign(startSlope) * Math.max(Math.sign(startSlope) * (dot(rayTo(to), up) / depth), GRAZING / 2);
      const free = subtract(pointAt(pose, to, depth), grip);
      const offset = along(free, rayTo(to), -dot(free, up) / (slope * depth));
      return moved(object, along(offset, up, -dot(offset, up)));
    }
    const { heading } = aimOf(pose, up);
    return moved(object, times(along(times(cross(heading, up), travel.x), heading, -travel.y), heightAt(pose, depth)));
  },

  lift(object, travel, pose, up) {
    const foreshortening = Math.max(0.3, Math.abs(dot(basis(pose).down, up)));
    return moved(object, times(up, (-travel.y * heightAt(pose, depthOf(pose, object.grip))) / foreshortening));
  },

  turn({ position, rotation }, travel, _pose, up) {
    const radians = Math.round((travel.x * 360) / TURN_STEP) * TURN_STEP * DEGREE;
    return {
      fields: { rotation: turnEuler(rotation, up, radians) },
      apply: (point) => add(position, rotate(subtract(point, position), up, radians)),
    };
  },

  scale({ position, scale }, travel) {
    const factor = Math.exp(4 * (travel.x - travel.y));
    return { fields: { scale: times(scale, factor) }, apply: (point) => between(position, point, factor) };
  },
};
