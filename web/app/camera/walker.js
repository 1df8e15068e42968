// Walking: gravity, steps and walls, judged from the newest collision probe.

import { add, along, clamp, distance, dot, flatten, length, mix, subtract, times, unit } from '../base/vectors.js';
import { CollisionProbe, HIGHEST_STEP } from './collision_probe.js';

/** @import { Vec } from '../base/vectors.js' */
/** @import { ProbeHit, ProbeRay } from '../net/messages.js' */

// Lengths are in eye heights, times in seconds.
const GRAVITY = 6;
const LONGEST_STRIDE = 0.05;
const STEP_EASING = 12;
const PROBE_INTERVAL = 0.04;
const AT_REST = 1e-3;

/** A body that stands on floors, climbs stairs and stops at walls. It lasts until something else moves the camera. */
export class Walker {
  /** Whether it has no more to fall or climb. */
  isSettled = false;

  #up;
  #eyeHeight;
  #deepest;
  #castRays;
  #feet;
  #fallSpeed = 0;
  /** @type {CollisionProbe | null} */
  #probe = null;
  #isProbing = false;
  #sinceProbe = Infinity;
  #roundTrip = 0.1;

  /**
   * @param {{eye: Vec, up: Vec, eyeHeight: number, deepest: number}} start `deepest` is the longest possible fall.
   * @param {(rays: ProbeRay[]) => Promise<ProbeHit[] | undefined>} castRays
   */
  constructor({ eye, up, eyeHeight, deepest }, castRays) {
    this.eye = eye;
    this.#up = up;
    this.#eyeHeight = eyeHeight;
    this.#deepest = deepest;
    this.#castRays = castRays;
    // Feet start high, so that an eye that is too near the floor still finds it from above.
    this.#feet = dot(eye, up) - HIGHEST_STEP * eyeHeight;
  }

  /**
   * Moves `eye` on by one tick.
   * @param {Vec} step The level step that the user asks for.
   * @param {Vec} heading Where to look for walls if the step is zero.
   * @param {number} seconds
   */
  advance(step, heading, seconds) {
    this.#sinceProbe += seconds;
    if (!this.#isProbing && this.#sinceProbe >= PROBE_INTERVAL) {
      this.#lookAround(length(step) > 0 ? unit(step) : heading, length(step) / seconds);
    }
    const probe = this.#probe;
    if (!probe) return;
    const strides = Math.max(1, Math.ceil(length(step) / (LONGEST_STRIDE * this.#eyeHeight)));
    for (let stride = 0; stride < strides; ++stride) {
      this.eye = add(this.eye, probe.allow(this.eye, this.#feet, times(step, 1 / strides)));
      this.#settle(probe.floorAt(this.eye, this.#feet), seconds / strides);
    }
    // Samples ahead of an older place only estimate the floor; rest needs a probe from this very place.
    this.isSettled &&= distance(probe.eye, this.eye) < AT_REST * this.#eyeHeight;
  }

  /** Whether the newest probe reaches as far as a step, and shows no wall in its way. @param {Vec} step */
  mayTake(step) {
    return this.#probe?.isFree(this.eye, flatten(step, this.#up)) ?? false;
  }

  /**
   * Eases over steps and falls from higher up. With no floor at all the walker keeps its height.
   * @param {number | null} floor
   * @param {number} seconds
   */
  #settle(floor, seconds) {
    const rise = floor === null ? 0 : floor + this.#eyeHeight - dot(this.eye, this.#up);
    this.isSettled = Math.abs(rise) < AT_REST * this.#eyeHeight;
    let change = this.isSettled ? 0 : rise * (1 - Math.exp(-STEP_EASING * seconds));
    if (-rise > HIGHEST_STEP * this.#eyeHeight) {
      this.#fallSpeed += Math.max(GRAVITY * this.#eyeHeight, -rise * 4) * seconds;
      change = Math.max(rise, -this.#fallSpeed * seconds);
    } else {
      this.#fallSpeed = 0;
    }
    this.eye = along(this.eye, this.#up, change);
    this.#feet = Math.max(floor ?? -Infinity, dot(this.eye, this.#up) - this.#eyeHeight);
  }

  /**
   * Asks for the next probe, far enough ahead to last until the one after it.
   * @param {Vec} heading
   * @param {number} speed
   */
  async #lookAround(heading, speed) {
    const body = { eye: this.eye, feet: this.#feet, up: this.#up, eyeHeight: this.#eyeHeight };
    const range = clamp(speed * (2.5 * this.#roundTrip + 0.1), 0.6 * this.#eyeHeight, 6 * this.#eyeHeight);
    const probe = new CollisionProbe(body, heading, range, this.#deepest);
    // A wall can hide between the fan's rays, so the last ray checks the way that was really taken.
    const from = this.#probe?.eye ?? this.eye;
    const way = subtract(this.eye, from);
    const trail = length(way) > 0 ? [{ origin: from, direction: unit(way), length: length(way) }] : [];

    this.#isProbing = true;
    this.#sinceProbe = 0;
    const hits = await this.#castRays([...probe.rays, ...trail]);
    this.#isProbing = false;
    this.#roundTrip = mix(this.#roundTrip, this.#sinceProbe, 0.5);
    if (hits && !hits[probe.rays.length]) {
      probe.record(hits);
      this.#probe = probe;
      return;
    }
    this.eye = from;
    this.#feet = dot(from, this.#up) - HIGHEST_STEP * this.#eyeHeight;
    this.#probe = null;
    this.isSettled = true;
  }
}
