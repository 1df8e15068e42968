// The state of this user's camera, and its flights from one pose to another.

import { Signal } from '../base/signal.js';
import { diagonal, unit } from '../base/vectors.js';
import { guessEyeHeight, measureEyeHeight } from './eye_height.js';
import { blended } from './moves.js';
import { poseOf } from './pose.js';

/** @import { Connection } from '../net/connection.js' */
/** @import { Room } from '../net/room.js' */
/** @import { Pose } from './pose.js' */
/** @typedef {'orbit' | 'walk' | 'fly'} Mode */

/** @type {Mode[]} */
export const MODES = ['orbit', 'walk', 'fly'];
const FLIGHT_MS = 600;

/** This user's camera: where it is, how it is steered, and how large the person behind it is. */
export class Rig {
  pose;
  mode;
  /** In model units. Speeds, steps and the body's width all derive from it. */
  eyeHeight;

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
    connection.on('camera', (camera) => {
      if (room.leader.value === null) return;
      cancelAnimationFrame(this.#flight);
      this.pose.value = poseOf(camera);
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
    cancelAnimationFrame(this.#flight);
    this.#room.stopFollowing();
    if (pose.ortho) this.mode.value = 'orbit';
    this.pose.value = poseOf(pose);
  }

  /** @param {Pose} goal */
  flyTo(goal) {
    const from = this.pose.value;
    const start = performance.now();
    const duration = matchMedia('(prefers-reduced-motion: reduce)').matches ? 0 : FLIGHT_MS;
    const advance = () => {
      const time = performance.now() - start;
      if (time >= duration) return this.set(goal);
      this.set(blended(from, goal, this.up, (1 - Math.cos((Math.PI * time) / duration)) / 2));
      this.#flight = requestAnimationFrame(advance);
    };
    advance();
  }
}
