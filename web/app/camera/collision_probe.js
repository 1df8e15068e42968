// The rays with which a walker finds walls and floors, and the steps that their hits allow.

import { along, DEGREE, distance, dot, flatten, length, rotate, subtract, times, unit } from '../base/vectors.js';

/** @import { Vec } from '../base/vectors.js' */
/** @import { ProbeHit, ProbeRay } from '../net/messages.js' */

// Lengths are in eye heights.
export const HIGHEST_STEP = 0.28;
const BODY_RADIUS = 0.14;
/** Walls are looked for this much further than a walker may go, for the places that frames are asked for. */
const FORESIGHT = 1.2;
const WALL_BEARINGS = [0, 12, -12, 35, -35, 65, -65, 100, -100, 180].map((degrees) => degrees * DEGREE);
const FLOOR_SAMPLES = 11;
/** Surfaces whose normal is nearer to vertical than this are floors or ceilings. */
const LEVEL = 0.7;

/**
 * What one `probe` tells of a walker's surroundings: a fan of rays for walls at knee and at eye level, and a row of
 * rays for the floor ahead. The walker goes by it until the next one returns, so a step never waits for the server.
 */
export class CollisionProbe {
  /** @type {{point: Vec, normal: Vec}[]} */
  #walls = [];
  /** @type {{origin: Vec, height: number | null}[]} */
  #floors = [];
  #up;
  #size;
  #wallRays;
  #floorRays;

  /**
   * @param {{eye: Vec, feet: number, up: Vec, eyeHeight: number}} body `feet` is a height along `up`.
   * @param {Vec} heading A level unit direction.
   * @param {number} range How far to look, and so how far from `eye` the probe holds.
   * @param {number} deepest How far down to look for a floor.
   */
  constructor({ eye, feet, up, eyeHeight }, heading, range, deepest) {
    this.eye = eye;
    this.range = range;
    this.#up = up;
    this.#size = eyeHeight;
    const knee = along(eye, up, feet + HIGHEST_STEP * eyeHeight - dot(eye, up));
    this.#wallRays = [knee, eye].flatMap((origin) =>
      WALL_BEARINGS.map((bearing) => ({
        origin,
        direction: rotate(heading, up, bearing),
        length: range + (BODY_RADIUS + FORESIGHT) * eyeHeight,
      })),
    );
    // Samples crowd near the walker. Those ahead start at the eye, to find stairs that rise above the knee.
    this.#floorRays = Array.from({ length: FLOOR_SAMPLES }, (_, index) => ({
      origin: index === 0 ? knee : along(eye, heading, range * (index / (FLOOR_SAMPLES - 1)) ** 1.5),
      direction: times(up, -1),
      length: deepest,
    }));
  }

  /** @returns {ProbeRay[]} 31 rays. */
  get rays() {
    return [...this.#wallRays, ...this.#floorRays];
  }

  /** @param {ProbeHit[]} hits One for each of `rays`. */
  record(hits) {
    this.#walls = this.#wallRays.flatMap(({ origin, direction }, index) => {
      const hit = hits[index];
      if (!hit || Math.abs(dot(hit.normal, this.#up)) > LEVEL) return [];
      return { point: along(origin, direction, hit.distance), normal: unit(flatten(hit.normal, this.#up)) };
    });
    this.#floors = this.#floorRays.map(({ origin }, index) => {
      const hit = hits[this.#wallRays.length + index];
      return { origin, height: hit && dot(origin, this.#up) - hit.distance };
    });
  }

  /**
   * The height of the floor under a place. Null where there is none, or only something too high to step onto.
   * @param {Vec} eye
   * @param {number} feet
   */
  floorAt(eye, feet) {
    const gaps = this.#floors.map(({ origin }) => length(flatten(subtract(origin, eye), this.#up)));
    const { height } = this.#floors[gaps.indexOf(Math.min(...gaps))];
    return height !== null && height <= feet + HIGHEST_STEP * this.#size ? height : null;
  }

  /**
   * Whether a level way of any length lies within the rays' reach, and meets no wall close to where they did.
   * @param {Vec} eye
   * @param {Vec} way
   */
  isFree(eye, way) {
    const radius = BODY_RADIUS * this.#size;
    const from = (/** @type {Vec} */ point) => flatten(subtract(point, eye), this.#up);
    const meets = (/** @type {{point: Vec, normal: Vec}} */ { point, normal }) => {
      const [gap, approach] = [-dot(from(point), normal), -dot(way, normal)];
      if (gap < 0 || approach <= Math.max(0, gap - radius)) return false;
      return distance(times(way, gap / approach), from(point)) < radius + length(way) / 8;
    };
    return distance(from(this.eye), way) <= this.range + FORESIGHT * this.#size && !this.#walls.some(meets);
  }

  /**
   * As much of a level step as the walls allow, sliding along them.
   * @param {Vec} eye
   * @param {number} feet
   * @param {Vec} step No longer than the body's radius.
   */
  allow(eye, feet, step) {
    const radius = BODY_RADIUS * this.#size;
    // A riser that was at knee level is no obstacle once the feet have climbed towards it.
    const walls = this.#walls.filter(({ point }) => dot(point, this.#up) > feet + 0.9 * HIGHEST_STEP * this.#size);
    const intrusion = (/** @type {{point: Vec, normal: Vec}} */ { point, normal }, /** @type {Vec} */ move) => {
      const offset = flatten(subtract(eye, point), this.#up);
      if (length(flatten(offset, normal)) > radius || dot(offset, normal) < 0) return 0;
      return Math.max(0, -dot(move, normal) - Math.max(0, dot(offset, normal) - radius));
    };
    const slid = walls.reduce((move, wall) => along(move, wall.normal, intrusion(wall, move)), step);
    const isCornered = walls.some((wall) => intrusion(wall, slid) > radius / 1000);
    const isUnknown = distance(flatten(subtract(this.eye, eye), this.#up), slid) > this.range;
    return isCornered || isUnknown ? [0, 0, 0] : slid;
  }
}
