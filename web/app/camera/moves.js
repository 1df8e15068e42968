// Ways to make one pose from another. `up` is always the scene's unit up direction.

import {
  add,
  along,
  between,
  centre,
  clamp,
  corners,
  cross,
  dot,
  flatten,
  length,
  mix,
  rotate,
  subtract,
  times,
  unit,
} from '../base/vectors.js';
import { basis, heightAt, offsetAt, reach } from './pose.js';

/** @import { Box, Vec } from '../base/vectors.js' */
/** @import { Pose, Spot } from './pose.js' */
/** @typedef {{heading: Vec, elevation: number}} Aim A level unit direction, and the angle above it in radians. */

const STEEP = 1.5;
const FRAMING_MARGIN = 1.12;

/**
 * It is defined when looking straight up or down too, where the top of the picture gives the heading.
 * @param {Pose} pose
 * @param {Vec} up
 * @returns {Aim}
 */
export function aimOf(pose, up) {
  const { forward, right } = basis(pose);
  const level = flatten(forward, up);
  return {
    heading: unit(length(level) > 1e-3 ? level : cross(up, right)),
    elevation: Math.atan2(dot(forward, up), length(level)),
  };
}

/**
 * @param {Pose} pose
 * @param {Vec} up
 * @param {Aim} aim
 * @param {'eye' | 'target'} pivot The point that stays.
 * @returns {Pose}
 */
export function aimed(pose, up, { heading, elevation }, pivot) {
  const forward = along(times(heading, Math.cos(elevation)), up, Math.sin(elevation));
  return {
    ...pose,
    eye: pivot === 'eye' ? pose.eye : along(pose.target, forward, -reach(pose)),
    target: pivot === 'target' ? pose.target : along(pose.eye, forward, reach(pose)),
    up: Math.abs(elevation) < STEEP ? up : cross(cross(heading, up), forward),
  };
}

/**
 * @param {Pose} pose
 * @param {Vec} up
 * @param {Spot} angles In radians, to the right and down.
 * @param {'eye' | 'target'} pivot
 */
export function turned(pose, up, angles, pivot) {
  const { heading, elevation } = aimOf(pose, up);
  const aim = {
    heading: rotate(heading, up, -angles.x),
    elevation: clamp(elevation - angles.y, -Math.PI / 2, Math.PI / 2),
  };
  return aimed(pose, up, aim, pivot);
}

/** @type {(pose: Pose, offset: Vec) => Pose} */
export const shifted = (pose, offset) => ({ ...pose, eye: add(pose.eye, offset), target: add(pose.target, offset) });

/** What lies at the target's depth moves by `travel` in the picture. @type {(pose: Pose, travel: Spot) => Pose} */
export const panned = (pose, travel) => shifted(pose, times(offsetAt(pose, travel, reach(pose)), -1));

/** The same view, with its target at another depth. @type {(pose: Pose, depth: number) => Pose} */
export const withReach = (pose, depth) => ({ ...pose, target: along(pose.eye, basis(pose).forward, depth) });

/**
 * Shows `factor` times as much, keeping what lies under a spot at the target's depth.
 * @param {Pose} pose
 * @param {number} factor
 * @param {Spot} spot
 * @returns {Pose}
 */
export function zoomed(pose, factor, spot) {
  const slid = shifted(pose, times(offsetAt(pose, spot, reach(pose)), 1 - factor));
  if (pose.ortho) return { ...slid, ortho: pose.ortho * factor };
  return { ...slid, eye: between(slid.target, slid.eye, factor) };
}

/**
 * Changes the projection, keeping the size of what lies at the target.
 * @param {Pose} pose
 * @param {boolean} orthographic
 * @returns {Pose}
 */
export function withProjection(pose, orthographic) {
  const height = heightAt(pose, reach(pose));
  if (orthographic) return { ...pose, ortho: height };
  const perspective = { ...pose, ortho: 0 };
  return { ...perspective, eye: along(pose.target, basis(pose).forward, -height / heightAt(perspective, 1)) };
}

/**
 * Keeps the direction and the projection, and moves so that a box fills the picture.
 * @param {Pose} pose
 * @param {Box} box
 * @param {number} aspect The picture's width over its height.
 * @returns {Pose}
 */
export function framed(pose, box, aspect) {
  const { forward, right, down } = basis(pose);
  const target = centre(box);
  const offsets = corners(box).map((corner) => subtract(corner, target));
  if (length(offsets[0]) === 0) return shifted(pose, subtract(target, pose.target));
  const heights = offsets.map(
    (offset) => 2 * FRAMING_MARGIN * Math.max(Math.abs(dot(offset, down)), Math.abs(dot(offset, right)) / aspect),
  );
  const back = pose.ortho
    ? 2 * length(offsets[0])
    : Math.max(...offsets.map((offset, index) => heights[index] / heightAt(pose, 1) - dot(offset, forward)));
  return { ...pose, target, eye: along(target, forward, -back), ortho: pose.ortho && Math.max(...heights) };
}

/**
 * A pose on the way between two. It is orthographic only if both are.
 * @param {Pose} from
 * @param {Pose} to
 * @param {Vec} up
 * @param {number} share
 */
export function blended(from, to, up, share) {
  const [start, end] = [from, to].map((pose) => (from.ortho && to.ortho ? pose : withProjection(pose, false)));
  const [first, last] = [aimOf(start, up), aimOf(end, up)];
  const swing = Math.atan2(dot(cross(first.heading, last.heading), up), dot(first.heading, last.heading));
  const target = between(start.target, end.target, share);
  const pose = {
    target,
    eye: along(target, first.heading, -mix(reach(start), reach(end), share)),
    up,
    fov: mix(start.fov, end.fov, share),
    ortho: mix(start.ortho, end.ortho, share),
  };
  const aim = {
    heading: rotate(first.heading, up, swing * share),
    elevation: mix(first.elevation, last.elevation, share),
  };
  return aimed(pose, up, aim, 'target');
}
