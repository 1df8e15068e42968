// The arithmetic of warping, after Mark, McMillan and Bishop, "Post-rendering 3D warping".

import { add, cross, dot, length, subtract, times } from '../../base/vectors.js';
import { basis, heightAt, reach } from '../../camera/pose.js';

/** @import { Pose } from '../../camera/pose.js' */
/** @import { Frame } from '../frame.js' */

/**
 * @typedef {object} Target The picture to make.
 * @property {Pose} pose
 * @property {number} width In pixels.
 * @property {number} height
 * @property {boolean} [isHurried] The device is slow, so new frames should be cut into fewer cells.
 */

/**
 * @typedef {object} Layer A frame, and how it gets into a target.
 * @property {Frame} frame
 * @property {number} guess Its nearness if it has no depth.
 * @property {number[]} matrix In columns. It takes (x, y, nearness, 1), with x and y from 0 to 1 across the frame, to
 *   clip coordinates.
 * @property {number} parallax The pixels that a unit of nearness moves a point by, roughly.
 */

/**
 * Both cameras must be of the same projection.
 * @param {Frame} frame
 * @param {Target} target
 * @param {number} guess The frame's nearness if it has no depth.
 * @param {number} sceneSize
 * @returns {Layer}
 */
export function layerOf(frame, { pose, width, height }, guess, sceneSize) {
  const source = frame.notice;
  const [from, to] = [basis(source), basis(pose)];
  const across = times(from.right, heightAt(source, 1) * frame.aspect);
  const down = times(from.down, heightAt(source, 1));
  const corner = times(add(across, down), -0.5);
  const offset = subtract(source.eye, pose.eye);

  // Each column is a point from the target's eye, in homogeneous coordinates.
  /** @type {[number[], number][]} */
  const columns = source.ortho
    ? [
        [across, 0],
        [down, 0],
        [times(from.forward, -1), 0],
        [add(corner, offset), 1],
      ]
    : [
        [across, 0],
        [down, 0],
        [offset, 1],
        [add(corner, from.forward), 0],
      ];
  const half = heightAt(pose, 1) / 2;
  const near = 0.005 / (frame.usualNearness || 1 / sceneSize);
  const range = 4 * (sceneSize + reach(pose) + Math.abs(frame.usualNearness || 0));
  const matrix = columns.flatMap(([point, weight]) => {
    const depth = dot(point, to.forward);
    const [z, w] = source.ortho ? [depth / range, weight] : [0.999 * (depth - 2 * near * weight), depth];
    return [(dot(point, to.right) * height) / (half * width), -dot(point, to.down) / half, z, w];
  });
  const shift = length(source.ortho ? subtract(from.forward, to.forward) : offset);
  return { frame, guess, matrix, parallax: (shift * height) / (2 * half) };
}

/**
 * A point of a frame in clip coordinates.
 * @param {number[]} matrix
 * @param {number} x
 * @param {number} y
 * @param {number} nearness
 */
export function clipPoint(matrix, x, y, nearness) {
  const row = (/** @type {number} */ at) =>
    matrix[at] * x + matrix[at + 4] * y + matrix[at + 8] * nearness + matrix[at + 12];
  return { x: row(0), y: row(1), z: row(2), w: row(3) };
}

/** The one nearness that suits a whole layer best. @param {Layer} layer */
export function flatNearness({ frame, guess }) {
  return Number.isNaN(frame.usualNearness) ? guess : frame.usualNearness;
}

/**
 * For each place in the target, the place in the frame if all of it lay at one nearness. The result is in columns, and
 * takes (x, y, 1) in clip coordinates to homogeneous coordinates across the frame.
 * @param {Layer} layer
 */
export function inverseHomography(layer) {
  const { matrix } = layer;
  const origin = clipPoint(matrix, 0, 0, flatNearness(layer));
  const columns = [
    [matrix[0], matrix[1], matrix[3]],
    [matrix[4], matrix[5], matrix[7]],
    [origin.x, origin.y, origin.w],
  ];
  const rows = columns.map((_, index) => cross(columns[(index + 1) % 3], columns[(index + 2) % 3]));
  const determinant = dot(rows[0], columns[0]) || 1;
  return [0, 1, 2].flatMap((column) => rows.map((row) => row[column] / determinant));
}

/**
 * Whether any of a layer may lie in the target. It goes by the layer's corners, near and far.
 * @param {Layer} layer
 */
export function mayShow(layer) {
  const usual = flatNearness(layer);
  const levels = layer.frame.notice.ortho ? [usual] : [0, 4 * usual];
  const points = levels.flatMap((level) => [0, 1, 2, 3].map((at) => clipPoint(layer.matrix, at & 1, at >> 1, level)));
  return [1, -1].every((sign) => points.some(({ x, w }) => sign * x < w) && points.some(({ y, w }) => sign * y < w));
}
