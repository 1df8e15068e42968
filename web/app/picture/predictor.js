// Guesses where the camera will be while the next frame is on show, and how much wider that frame should be.

import { along, clamp, cross, DEGREE, distance, dot, length, mix, subtract, times } from '../base/vectors.js';
import { aimOf, shifted, turned, zoomed } from '../camera/moves.js';
import { MIDDLE, poseOf, reach } from '../camera/pose.js';

/** @import { Vec } from '../base/vectors.js' */
/** @import { Pose } from '../camera/pose.js' */
/** @import { Rig } from '../camera/rig.js' */
/** @import { FrameStore } from './frame_store.js' */
/** @typedef {{pose: Pose, time: number}} Sample */

/** Speeds are measured over about this long. */
const MEMORY_MS = 90;
/** Poses that are further apart than this are not one movement. */
const LONGEST_STEP_MS = 300;
const LONGEST_HORIZON_MS = 900;
/** A turn tends to end, and a quick one soon, so only a part of it is counted on, up to a share of the view. */
const TURN = { trust: 0.8, most: 0.6 };
/** The margin covers this share of the predicted turn on each side. It shrinks again in about a second. */
const MARGIN = { share: 0.25, least: 0.04, most: 0.5, step: 0.02, memory: 1200 };

export class Predictor {
  /** A server that is short of time is better off drawing than reading views that it will not draw. */
  isServerBusy = false;

  #rig;
  #frames;
  /** Oldest first. @type {Sample[]} */
  #samples = [];
  /** Smoothed milliseconds: from sending a view to having its frame, and from one such frame to the next. */
  #lag = 0;
  #frameInterval = 0;
  #lastFrameAt = -Infinity;
  #margin = { sides: [0, 0], time: 0 };

  /**
   * @param {Rig} rig
   * @param {FrameStore} frames
   */
  constructor(rig, frames) {
    this.#rig = rig;
    this.#frames = frames;
  }

  /** How often it is worth sending a view, in milliseconds. */
  get viewInterval() {
    return this.isServerBusy ? clamp(0.7 * this.#frameInterval, 12, 250) : clamp(this.#frameInterval / 6, 12, 33);
  }

  /**
   * The camera has moved. Returns how long its view may wait: on a slow link, the first frame of a movement should not
   * be spent before its direction is known.
   * @param {number} now
   */
  notePose(now) {
    const sample = { pose: this.#rig.pose.value, time: now };
    const last = this.#samples.at(-1);
    const goesOn = last && now - last.time < LONGEST_STEP_MS && !this.#isJump(last.pose, sample.pose);
    this.#samples = goesOn ? [...this.#samples, sample] : [sample];
    while (this.#samples.length > 2 && now - this.#samples[1].time > MEMORY_MS) this.#samples.shift();
    return this.#span < 25 && !this.#rig.course && this.#lag > 120 ? 50 : 0;
  }

  /**
   * The first frame of a view has come.
   * @param {number} lag
   * @param {number} now
   */
  noteFrame(lag, now) {
    const interval = now - this.#lastFrameAt;
    const isPredicted = this.#frames.newest?.notice.kind === 'predicted';
    // One frame that waited for a texture says little about the next.
    this.#lag = mix(this.#lag || lag, Math.min(lag, 2 * this.#lag + 100), 0.4);
    if (isPredicted && interval < 1000) this.#frameInterval = mix(this.#frameInterval || interval, interval, 0.4);
    this.#lastFrameAt = isPredicted ? now : -Infinity;
  }

  /** The milliseconds until the camera counts as resting, unless it moves again. @param {number} now */
  timeToRest(now) {
    const step = this.#span / Math.max(1, this.#samples.length - 1);
    return (this.#samples.at(-1)?.time ?? -Infinity) + clamp(2.5 * step, 60, LONGEST_STEP_MS) - now;
  }

  /**
   * @param {number} now
   * @returns {(Pose & {margin: number[]}) | null} Null if the camera rests.
   */
  predict(now) {
    if (this.timeToRest(now) <= 0 || (this.#span < 5 && !this.#rig.course)) return null;
    const horizon = Math.min(LONGEST_HORIZON_MS, this.#lag + this.#frameInterval / 2);
    const [first, last] = [this.#samples[0], this.#samples[this.#samples.length - 1]];
    const factor = (horizon + now - last.time) / Math.max(this.#span, 16);
    const turn = this.#turnBetween(first.pose, last.pose).map((angle) => angle * factor);
    const pose = this.#rig.course?.(now + horizon) ?? this.#extrapolated(first.pose, last.pose, factor, turn);
    return { ...poseOf(pose), margin: this.#marginFor(turn, now) };
  }

  get #span() {
    return (this.#samples.at(-1)?.time ?? 0) - (this.#samples[0]?.time ?? 0);
  }

  /** @type {(from: Pose, to: Pose) => boolean} */
  #isJump(from, to) {
    if (!from.ortho !== !to.ortho || length([...this.#turnBetween(from, to), 0]) > 1) return true;
    const step = distance(from.eye, to.eye);
    // A stride is no jump, however close a door is.
    if (this.#rig.mode.value === 'walk' && step < this.#rig.eyeHeight.value) return false;
    return !to.ortho && step * (this.#frames.newest?.usualNearness || 0) > 1;
  }

  /** In radians, to the right and down. @type {(from: Pose, to: Pose) => number[]} */
  #turnBetween(from, to) {
    const { up } = this.#rig;
    const [before, after] = [aimOf(from, up), aimOf(to, up)];
    const sideways = Math.atan2(dot(cross(after.heading, before.heading), up), dot(before.heading, after.heading));
    return [sideways, before.elevation - after.elevation];
  }

  /**
   * @param {Pose} from
   * @param {Pose} to
   * @param {number} factor How many times the step between them lies ahead.
   * @param {number[]} turn
   */
  #extrapolated(from, to, factor, turn) {
    const { up, mode } = this.#rig;
    const pivot = mode.value === 'orbit' ? 'target' : 'eye';
    const most = TURN.most * (pivot === 'eye' ? to.fov : 60) * DEGREE;
    const [x, y] = turn.map((angle) => most * Math.tanh((TURN.trust * angle) / most));
    const pose = x || y ? turned(to, up, { x, y }, pivot) : to;
    const travel = times(subtract(to[pivot], from[pivot]), factor);
    if (pivot === 'eye') return shifted(pose, this.#clearPart(to.eye, travel));
    const size = (/** @type {Pose} */ each) => each.ortho || reach(each);
    const zoom = clamp((size(to) / size(from)) ** (TURN.trust * factor), 0.7, 2);
    return zoomed(
      shifted(pose, times(travel, Math.min(TURN.trust, size(to) / 3 / (length(travel) || 1)))),
      zoom,
      MIDDLE,
    );
  }

  /**
   * A frame from beyond a wall would show the next room. In depth a door looks like a wall, but a walker knows better.
   * @param {Vec} eye
   * @param {Vec} travel
   */
  #clearPart(eye, travel) {
    const isClear = (/** @type {number} */ share) =>
      this.#rig.mayWalk(times(travel, share)) || !this.#frames.block(eye, along(eye, travel, 1.5 * share));
    return times(travel, [1, 0.6, 0.3].find(isClear) ?? 0);
  }

  /**
   * @param {number[]} turn
   * @param {number} now
   */
  #marginFor(turn, now) {
    const { pose, mode } = this.#rig;
    const fade = Math.exp((this.#margin.time - now) / MARGIN.memory);
    // What is orbited stays in the middle of the picture.
    const gain = (2 * MARGIN.share) / (pose.value.fov * DEGREE) / (mode.value === 'orbit' ? 3 : 1);
    const sides = turn.map((angle, axis) =>
      Math.max(Math.min(MARGIN.most, gain * Math.abs(angle)), fade * this.#margin.sides[axis]),
    );
    this.#margin = { sides, time: now };
    return sides.map((side) => Math.round((MARGIN.least + side) / MARGIN.step) / (1 / MARGIN.step));
  }
}
