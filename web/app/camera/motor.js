// Movement that goes on over time, from held keys, the stick and gravity.

import { add, along, between, clamp, cross, diagonal, distance, length, subtract, times } from '../base/vectors.js';
import { aimOf, panned, shifted, turned } from './moves.js';
import { basis, MIDDLE } from './pose.js';
import { Walker } from './walker.js';

/** @import { Vec } from '../base/vectors.js' */
/** @import { Pilot } from './pilot.js' */
/** @import { Viewer } from '../viewer.js' */

/**
 * @typedef {object} Controls What a held key or the stick asks for. Each is 0 when idle, and at most 1 in size.
 * @property {number} forward
 * @property {number} right
 * @property {number} rise
 * @property {number} turn To the right.
 * @property {number} tilt Downwards.
 * @property {number} hurry
 */

const WALK_SPEED = 1.4; // eye heights a second
const HURRY = 3;
const TURN_SPEED = 1.6; // radians a second
const RESPONSE = 14; // how quickly speed follows the controls, in 1/s
const LONGEST_TICK = 0.1;

/** Moves the camera over time, while a control is held or the walker has not come to rest. */
export class Motor {
  #viewer;
  #pilot;
  /** @type {Map<string, Partial<Controls>>} */
  #held = new Map();
  /** The smoothed controls: right, rise and forward. */
  #drive = [0, 0, 0];
  /** Seconds of forward travel still owed to the wheel or a pinch. */
  #glide = 0;
  /** @type {Walker | null} */
  #walker = null;
  /** @type {number | null} */
  #lastTick = null;
  #isMoving = false;

  /**
   * @param {Pick<Viewer, 'connection' | 'room' | 'rig'>} viewer
   * @param {Pilot} pilot
   */
  constructor(viewer, pilot) {
    this.#viewer = viewer;
    this.#pilot = pilot;
    const { rig, connection } = viewer;
    const forgetWalker = () => (this.#walker = null);
    [rig.mode, rig.eyeHeight, connection.status].forEach((signal) => signal.onChange(forgetWalker));
    rig.mayWalk = (step) => this.#walker?.mayTake(step) ?? false;
    let { eye } = rig.pose.value;
    rig.pose.onChange((pose) => {
      if (!this.#isMoving && pose.eye !== eye) forgetWalker();
      eye = pose.eye;
    });
  }

  /**
   * @param {string} source A key's code, or the name of another control.
   * @param {Partial<Controls>} controls
   */
  hold(source, controls) {
    this.#held.set(source, controls);
    this.#wake();
  }

  /** @param {string} [source] All, if left out. */
  release(source) {
    if (source) this.#held.delete(source);
    else this.#held.clear();
    // What is still held may have been cancelled out until now.
    if (this.#held.size > 0) this.#wake();
  }

  /** @param {number} seconds How long to go forward at the usual speed; negative goes back. */
  glide(seconds) {
    this.#glide += seconds;
    this.#wake();
  }

  /** Lets gravity act, though no control is held. */
  drop() {
    this.#walker = this.#newWalker();
    this.#wake();
  }

  #wake() {
    if (this.#lastTick !== null) return;
    this.#lastTick = performance.now();
    requestAnimationFrame(() => this.#tick());
  }

  /** @param {keyof Controls} name */
  #control(name) {
    return clamp(
      [...this.#held.values()].reduce((sum, held) => sum + (held[name] ?? 0), 0),
      -1,
      1,
    );
  }

  #tick() {
    const seconds = Math.min(LONGEST_TICK, (performance.now() - (this.#lastTick ?? 0)) / 1000) || 1e-3;
    const response = 1 - Math.exp(-RESPONSE * seconds);
    const pace = this.#control('hurry') ? HURRY : 1;
    const wanted = [this.#control('right'), this.#control('rise'), this.#control('forward')];
    this.#drive = between(this.#drive, times(wanted, pace / Math.max(1, length(wanted))), response);
    if (length(wanted) === 0 && length(this.#drive) < 0.02) this.#drive = [0, 0, 0];
    const glide = Math.abs(this.#glide) < 2e-3 ? this.#glide : this.#glide * response;
    this.#glide -= glide;

    const angles = { x: this.#control('turn') * TURN_SPEED * seconds, y: this.#control('tilt') * TURN_SPEED * seconds };
    const travel = add(times(this.#drive, seconds), [0, 0, glide]);
    const isDriven = length(travel) > 0 || angles.x !== 0 || angles.y !== 0;
    this.#isMoving = true;
    this.#move(travel, angles, seconds);
    this.#isMoving = false;
    this.#lastTick = null;
    if (isDriven || (this.#walker && !this.#walker.isSettled && this.#viewer.connection.isOpen)) this.#wake();
  }

  /**
   * @param {Vec} travel Seconds at the usual speed: to the right, upwards and forward.
   * @param {{x: number, y: number}} angles
   * @param {number} seconds
   */
  #move(travel, angles, seconds) {
    const { rig } = this.#viewer;
    const mode = rig.mode.value;
    if (angles.x || angles.y) rig.set(turned(rig.pose.value, rig.up, angles, mode === 'orbit' ? 'target' : 'eye'));
    if (mode === 'walk') return this.#walk(travel, seconds);
    if (length(travel) === 0) return;
    const [sideways, rise, ahead] = travel;
    if (mode === 'orbit') {
      rig.set(panned(rig.pose.value, { x: -sideways * 0.7, y: rise * 0.7 }));
      return this.#pilot.magnify(Math.exp(-ahead * 1.2), MIDDLE);
    }
    const { forward, right } = basis(rig.pose.value);
    const speed = Math.max(1.5 * WALK_SPEED * rig.eyeHeight.value, rig.sceneSize / 25);
    rig.set(shifted(rig.pose.value, times(along(along(times(right, sideways), rig.up, rise), forward, ahead), speed)));
  }

  /**
   * @param {Vec} travel
   * @param {number} seconds
   */
  #walk([sideways, , ahead], seconds) {
    const { rig } = this.#viewer;
    if (sideways || ahead) this.#walker ??= this.#newWalker();
    if (!this.#walker) return;
    const pose = rig.pose.value;
    const { heading } = aimOf(pose, rig.up);
    const step = along(times(cross(heading, rig.up), sideways), heading, ahead);
    this.#walker.advance(times(step, WALK_SPEED * rig.eyeHeight.value), heading, seconds);
    if (distance(this.#walker.eye, pose.eye) > 0) rig.set(shifted(pose, subtract(this.#walker.eye, pose.eye)));
  }

  #newWalker() {
    const { rig, room, connection } = this.#viewer;
    const { eye } = rig.pose.value;
    const { bounds } = room.scene.value;
    const deepest = 2 * diagonal(bounds) + distance(eye, bounds[0]);
    return new Walker({ eye, up: rig.up, eyeHeight: rig.eyeHeight.value, deepest }, async (rays) => {
      return (await connection.ask('probe', { rays, walking: true }))?.hits;
    });
  }
}
