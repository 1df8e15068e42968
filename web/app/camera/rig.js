// The state of this user's camera, and its flights from one pose to another.

import { Signal } from '../base/signal.js';
import { clamp, diagonal, unit } from '../base/vectors.js';
import { guessEyeHeight, measureEyeHeight } from './eye_height.js';
import { blended } from './moves.js';
import { poseOf } from './pose.js';

/** @import { Vec } from '../base/vectors.js' */
/** @import { Connection } from '../net/connection.js' */
/** @import { Room } from '../net/room.js' */
/** @import { Pose } from './pose.js' */
/** @typedef {'orbit' | 'walk' | 'fly'} Mode */

/** @type {Mode[]} */
export const MODES = ['orbit', 'walk', 'fly'];
const FLIGHT_MS = 600;
/** A follower takes as long to reach the leader's pose as that took to come, within these bounds. */
const GLIDE_MS = { shortest: 60, longest: 250 };

/** This user's camera: where it is, how it is steered, and how large the person behind it is. */
export class Rig {
  pose;
  mode;
  /** In model units. Speeds, steps and the body's width all derive from it. */
  eyeHeight;

  /** The pose at each time of the flight that is under way. @type {((time: number) => Pose) | null} */
  course = null;
  /** Whether a walker is known to have a free way for a step, as through a door. @type {(step: Vec) => boolean} */
  mayWalk = () => false;

  #room;
  #flight = 0;

  /**
   * @param {Connection} connection
   * @param {Room} room
   * @param {Pose} pose
   * @param {Mode} mode
   */
  constructor(connection, room, pose, mode) {
    this.#room = room;
    this.pose = new Signal(poseOf(pose));
    this.mode = new Signal(mode);
    this.eyeHeight = new Signal(1);
    room.model.watch(async () => {
      this.eyeHeight.value = guessEyeHeight(room.scene.value);
      const measured = await measureEyeHeight(connection, room.scene.value);
      if (measured) this.eyeHeight.value = measured;
    });
    let leader = { pose: '', heardAt: 0 };
    room.leader.onChange(() => {
      const goal = leader.pose && this.course?.(Infinity);
      leader.pose = '';
      this.#land();
      if (goal) this.pose.value = goal;
    });
    connection.on('camera', (camera) => {
      const heard = { pose: JSON.stringify(poseOf(camera)), heardAt: performance.now() };
      if (room.leader.value === null || heard.pose === leader.pose) return;
      this.#fly(
        poseOf(camera),
        clamp(1.3 * (heard.heardAt - leader.heardAt), GLIDE_MS.shortest, GLIDE_MS.longest),
        (share) => share,
      );
      leader = heard;
    });
  }

  get up() {
    return unit(this.#room.scene.value.up);
  }

  /** The size of the part of the scene that is worth looking at. */
  get sceneSize() {
    return diagonal(this.#room.scene.value.focus) || 1;
  }

  /**
   * Moves the camera by the user's will, which ends any flight and any following.
   * @param {Pose} pose
   */
  set(pose) {
    this.#land();
    this.#room.stopFollowing();
    this.#place(pose);
  }

  /** @param {Pose} goal */
  flyTo(goal) {
    if (matchMedia('(prefers-reduced-motion: reduce)').matches) return this.set(goal);
    this.#room.stopFollowing();
    this.#fly(goal, FLIGHT_MS, (share) => (1 - Math.cos(Math.PI * share)) / 2);
  }

  /**
   * @param {Pose} goal
   * @param {number} duration
   * @param {(share: number) => number} ease
   */
  #fly(goal, duration, ease) {
    this.#land();
    const [from, start] = [this.pose.value, performance.now()];
    const course = (/** @type {number} */ time) =>
      time >= start + duration ? goal : blended(from, goal, this.up, ease((time - start) / duration));
    const advance = () => {
      const pose = course(performance.now());
      if (pose === goal) this.#land();
      else this.#flight = requestAnimationFrame(advance);
      this.#place(pose);
    };
    this.course = course;
    this.#flight = requestAnimationFrame(advance);
  }

  #land() {
    cancelAnimationFrame(this.#flight);
    this.course = null;
  }

  /** @param {Pose} pose */
  #place(pose) {
    if (pose.ortho && this.#room.leader.value === null) this.mode.value = 'orbit';
    this.pose.value = poseOf(pose);
  }
}
