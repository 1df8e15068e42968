// A camera's pose, and the projection between the scene and the picture.

import {
  add,
  along,
  between,
  cross,
  DEGREE,
  distance,
  dot,
  isVec,
  length,
  subtract,
  times,
  unit,
} from '../base/vectors.js';

/** @import { Vec } from '../base/vectors.js' */
/** @typedef {{eye: Vec, target: Vec, up: Vec, fov: number, ortho: number}} Pose */
/** @typedef {{x: number, y: number}} Spot A place in the picture, from its centre, in picture heights; y runs down. */

/** @type {Spot} */
export const MIDDLE = { x: 0, y: 0 };

/** Just the fields of a pose. @type {(pose: Pose) => Pose} */
export const poseOf = ({ eye, target, up, fov, ortho }) => ({ eye, target, up, fov, ortho });

/** @type {(value: Vec) => boolean} */
const isPoint = (value) => isVec(value) && value.every((part) => Math.abs(part) < 1e15);

/**
 * Why a pose from outside cannot be used, or null if it can.
 * @param {Pose} pose
 */
export function faultOf({ eye, target, up, fov, ortho }) {
  if (![eye, target, up].every(isPoint)) return 'eye, target and up must be three numbers each';
  if (!(length(cross(subtract(target, eye), up)) > 0)) return 'eye, target and up make no camera';
  if (!(Number.isFinite(fov) && fov >= 1 && fov <= 170)) return 'fov must be from 1 to 170';
  if (!(Number.isFinite(ortho) && ortho >= 0)) return 'ortho must be 0 or more';
  return null;
}

/** @param {Pose} pose */
export function basis(pose) {
  const forward = unit(subtract(pose.target, pose.eye));
  const right = unit(cross(forward, pose.up));
  return { forward, right, down: cross(forward, right) };
}

/** @type {(pose: Pose) => number} */
export const reach = (pose) => distance(pose.eye, pose.target);

/** @type {(pose: Pose, point: Vec) => number} */
export const depthOf = (pose, point) => dot(subtract(point, pose.eye), basis(pose).forward);

/** The picture's height in model units at a depth. @type {(pose: Pose, depth: number) => number} */
export const heightAt = (pose, depth) => pose.ortho || 2 * Math.tan((pose.fov * DEGREE) / 2) * depth;

/**
 * The way from the view's axis to a spot, in model units at a depth.
 * @param {Pose} pose
 * @param {Spot} spot
 * @param {number} depth
 */
export function offsetAt(pose, spot, depth) {
  const { right, down } = basis(pose);
  return times(along(times(right, spot.x), down, spot.y), heightAt(pose, depth));
}

/** @type {(pose: Pose, spot: Spot, depth: number) => Vec} */
export const pointAt = (pose, spot, depth) =>
  add(along(pose.eye, basis(pose).forward, depth), offsetAt(pose, spot, depth));

/**
 * @param {Pose} pose
 * @param {Vec} point
 * @returns {Spot | null} Null for a point behind the eye.
 */
export function project(pose, point) {
  const { forward, right, down } = basis(pose);
  const offset = subtract(point, pose.eye);
  const depth = dot(offset, forward);
  if (depth <= 0) return null;
  const height = heightAt(pose, depth);
  return { x: dot(offset, right) / height, y: dot(offset, down) / height };
}

/**
 * The ends of the part of a segment that lies in front of the eye; none if it is all behind.
 * @param {Pose} pose
 * @param {Vec[]} ends
 * @returns {Spot[]}
 */
export function projectSegment(pose, ends) {
  const [first, second] = ends.map((end) => depthOf(pose, end));
  const near = Math.max(first, second) / 100;
  if (near <= 0) return [];
  const crossing = between(ends[0], ends[1], (near - first) / (second - first));
  return [first < near ? crossing : ends[0], second < near ? crossing : ends[1]].flatMap(
    (end) => project(pose, end) ?? [],
  );
}
