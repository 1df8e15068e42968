// Arithmetic on points, directions and boxes in three dimensions.

/** @typedef {number[]} Vec Three coordinates, never changed in place. */
/** @typedef {[Vec, Vec]} Box The low and the high corner. */

/** @type {Vec[]} */
export const AXES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
export const DEGREE = Math.PI / 180;

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
/** @type {(a: number, b: number, share: number) => number} */
export const mix = (a, b, share) => a + (b - a) * share;

/** @type {(a: Vec, b: Vec) => Vec} */
export const add = (a, b) => a.map((value, axis) => value + b[axis]);
/** @type {(a: Vec, b: Vec) => Vec} */
export const subtract = (a, b) => a.map((value, axis) => value - b[axis]);
/** @type {(a: Vec, factor: number) => Vec} */
export const times = (a, factor) => a.map((value) => value * factor);
/** @type {(point: Vec, direction: Vec, amount: number) => Vec} */
export const along = (point, direction, amount) => add(point, times(direction, amount));
/** @type {(a: Vec, b: Vec, share: number) => Vec} */
export const between = (a, b, share) => along(a, subtract(b, a), share);
/** @type {(a: Vec, b: Vec) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
/** @type {(a: Vec, b: Vec) => Vec} */
export const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
/** @type {(a: Vec) => number} */
export const length = (a) => Math.hypot(...a);
/** @type {(a: Vec, b: Vec) => number} */
export const distance = (a, b) => length(subtract(a, b));
/** The zero vector stays zero. @type {(a: Vec) => Vec} */
export const unit = (a) => times(a, 1 / (length(a) || 1));
/** The part of `a` at right angles to a unit axis. @type {(a: Vec, axis: Vec) => Vec} */
export const flatten = (a, axis) => along(a, axis, -dot(a, axis));

/** Turns `a` counterclockwise about a unit axis. @type {(a: Vec, axis: Vec, radians: number) => Vec} */
export const rotate = (a, axis, radians) =>
  along(along(a, flatten(a, axis), Math.cos(radians) - 1), cross(axis, a), Math.sin(radians));

/** @type {(box: Box) => Vec} */
export const centre = ([low, high]) => between(low, high, 0.5);
/** @type {(box: Box) => number} */
export const diagonal = ([low, high]) => distance(low, high);
/** Bit n of a corner's index says whether it is high on axis n. @type {(box: Box) => Vec[]} */
export const corners = (box) =>
  Array.from({ length: 8 }, (_, index) => AXES.map((_, axis) => box[(index >> axis) & 1][axis]));

/** The box around some boxes. @type {(boxes: Box[]) => Box | null} */
export function enclosing(boxes) {
  if (boxes.length === 0) return null;
  return boxes.reduce(([low, high], box) => [
    low.map((value, axis) => Math.min(value, box[0][axis])),
    high.map((value, axis) => Math.max(value, box[1][axis])),
  ]);
}

/** Whether untrusted data is a point. @type {(value: unknown) => boolean} */
export const isVec = (value) => Array.isArray(value) && value.length === 3 && value.every(Number.isFinite);

/** The lowest and highest value that a box takes along a direction. @type {(box: Box, direction: Vec) => number[]} */
export function span(box, direction) {
  const values = corners(box).map((corner) => dot(corner, direction));
  return [Math.min(...values), Math.max(...values)];
}

/**
 * The directions on the ground of a scene with this unit up direction: east is x wherever x is level.
 * @param {Vec} up
 */
export function compass(up) {
  const east = unit(flatten(AXES[Math.abs(up[0]) < 0.9 ? 0 : 1], up));
  return { east, north: cross(up, east) };
}
