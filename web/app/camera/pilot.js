// The camera's commands: turn, pan, zoom, change mode, and fly to something.

import { along, clamp, DEGREE, distance, dot, subtract, unit } from '../base/vectors.js';
import { Motor } from './motor.js';
import { aimed, aimOf, framed, panned, shifted, turned, withProjection, withReach, zoomed } from './moves.js';
import { basis, depthOf, heightAt, MIDDLE, reach } from './pose.js';

/** @import { Box, Vec } from '../base/vectors.js' */
/** @import { Pick as Hit, Scene } from '../net/messages.js' */
/** @import { Viewer } from '../viewer.js' */
/** @import { Pose, Spot } from './pose.js' */
/** @import { Mode } from './rig.js' */

const ORBIT_RADIANS = 4; // for a drag of one picture height
const LOOK_GAIN = 1.8;
const NEAREST = 1e-4; // in scene sizes
const FARTHEST = 1e3;

/**
 * The scene's start view. In an upright window it is widened, as it was made for a lying one.
 * @param {Scene} scene
 * @param {number} aspect
 * @returns {Pose}
 */
export function startPose({ start, inside, focus }, aspect) {
  if (aspect >= 1) return start;
  return inside ? { ...start, fov: Math.max(start.fov, 80) } : framed(start, focus, aspect);
}

/** Turns what the user asks for into camera moves that suit the mode. */
export class Pilot {
  motor;
  #viewer;
  #rig;

  /** @param {Pick<Viewer, 'connection' | 'room' | 'rig' | 'viewport' | 'feed' | 'change'>} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
    this.#rig = viewer.rig;
    this.motor = new Motor(viewer, this);
  }

  get #pose() {
    return this.#rig.pose.value;
  }

  get #isOrbiting() {
    return this.#rig.mode.value === 'orbit';
  }

  /**
   * @param {Spot} travel How far the pointer went.
   * @param {boolean} grabs Whether the scene sticks to it, as one expects of a finger.
   */
  turn(travel, grabs) {
    const look = grabs ? -heightAt(this.#pose, 1) : LOOK_GAIN * this.#pose.fov * DEGREE;
    const gain = this.#isOrbiting ? ORBIT_RADIANS : look;
    const angles = { x: travel.x * gain, y: travel.y * gain };
    this.#rig.set(turned(this.#pose, this.#rig.up, angles, this.#isOrbiting ? 'target' : 'eye'));
  }

  /** @param {Spot} travel */
  pan(travel) {
    if (this.#rig.mode.value !== 'walk') this.#rig.set(panned(this.#pose, travel));
  }

  /**
   * Comes nearer for a factor under 1: by zooming in orbit mode, and by going forward otherwise.
   * @param {number} factor
   * @param {Spot} spot
   */
  zoom(factor, spot) {
    if (this.#isOrbiting) this.magnify(factor, spot);
    else this.motor.glide(-1.5 * Math.log(factor));
  }

  /**
   * @param {number} factor
   * @param {Spot} spot
   */
  magnify(factor, spot) {
    const size = (this.#pose.ortho || reach(this.#pose)) / this.#rig.sceneSize;
    this.#rig.set(zoomed(this.#pose, clamp(factor, Math.min(1, NEAREST / size), Math.max(1, FARTHEST / size)), spot));
  }

  /**
   * Puts the target at the depth of what lies under a spot, so that it sticks to the pointer in a pan or zoom.
   * @param {Spot} spot
   */
  async anchor(spot) {
    if (this.#pose.ortho || this.#rig.mode.value === 'walk') return;
    const hit = await this.#viewer.feed.pick(spot);
    const depth = hit ? depthOf(this.#pose, hit.point) : 0;
    if (depth > NEAREST * this.#rig.sceneSize) this.#rig.pose.value = withReach(this.#pose, depth);
  }

  /** @param {Mode} mode */
  async setMode(mode) {
    if (mode === this.#rig.mode.value) return;
    const wasFlying = this.#rig.mode.value === 'fly';
    const hit = this.#viewer.feed.pick(MIDDLE);
    // One who steps into a plan expects whole walls.
    if (mode === 'walk' && this.#pose.ortho) this.#viewer.change({ section: null });
    this.#rig.set(this.#pose.ortho ? withProjection(this.#pose, false) : this.#pose);
    this.#rig.mode.value = mode;
    if (mode === 'orbit') await this.anchor(MIDDLE);
    if (mode !== 'walk') return;
    // From far outside, dropping straight down would miss the model.
    const ground = await hit;
    const isFar = ground && distance(ground.point, this.#pose.eye) > 8 * this.#rig.eyeHeight.value;
    if (this.#rig.mode.value !== 'walk') return;
    if (isFar && !wasFlying) this.approach(ground);
    else this.motor.drop();
  }

  home() {
    const scene = this.#viewer.room.scene.value;
    this.#viewer.change({ section: null });
    this.#rig.mode.value = scene.inside ? 'walk' : 'orbit';
    this.#rig.flyTo(startPose(scene, this.#viewer.viewport.aspect));
  }

  /**
   * Flies to a surface. A walker comes to stand on it if it is a floor, and before it otherwise.
   * @param {Hit} hit
   */
  approach({ point, normal }) {
    const { up, eyeHeight, mode } = this.#rig;
    if (mode.value !== 'walk') return this.lookAt(point);
    const isFloor = dot(normal, up) > 0.7;
    const { heading } = aimOf({ ...this.#pose, target: point }, up);
    const gap = Math.min(1.2 * eyeHeight.value, distance(point, this.#pose.eye) / 2);
    const eye = isFloor ? along(point, up, eyeHeight.value) : along(point, unit(subtract(this.#pose.eye, point)), gap);
    this.#rig.flyTo(aimed(shifted(this.#pose, subtract(eye, this.#pose.eye)), up, { heading, elevation: 0 }, 'eye'));
  }

  /**
   * Turns towards a point and covers part of the way to it.
   * @param {Vec} point
   * @param {number} [left] The share of the distance that remains.
   */
  lookAt(point, left = 0.4) {
    const pose = this.#pose;
    if (pose.ortho)
      return this.#rig.flyTo({ ...shifted(pose, subtract(point, pose.target)), ortho: pose.ortho * left });
    const gap = distance(pose.eye, point) * left;
    const direction = gap > 0 ? unit(subtract(point, pose.eye)) : basis(pose).forward;
    const facing = { ...pose, target: point, eye: along(point, direction, -(gap || reach(pose))) };
    this.#rig.flyTo(aimed(facing, this.#rig.up, aimOf(facing, this.#rig.up), 'target'));
  }

  /** @param {Box} box */
  frame(box) {
    this.#rig.mode.value = 'orbit';
    const goal = framed(this.#pose, box, this.#viewer.viewport.aspect);
    this.#rig.flyTo(zoomed(goal, 1.4, MIDDLE));
  }
}
