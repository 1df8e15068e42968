// The camera's commands: turn, pan, zoom, change mode, and fly to something.

import { along, clamp, DEGREE, distance, dot, subtract, times, unit } from '../base/vectors.js';
import { Motor } from './motor.js';
import { aimed, aimOf, framed, panned, shifted, turned, withProjection, withReach, zoomed } from './moves.js';
import { basis, depthOf, heightAt, MIDDLE, reach } from './pose.js';
import { levelOf, storeyAt } from './projections.js';

/** @import { Vec } from '../base/vectors.js' */
/** @import { Pick as Hit, Scene } from '../net/messages.js' */
/** @import { Viewer } from '../viewer.js' */
/** @import { Pose, Spot } from './pose.js' */
/** @import { Mode } from './rig.js' */

const ORBIT_RADIANS = 4; // for a drag of one picture height
const LOOK_GAIN = 1.8;
const NEAREST = 1e-4; // in scene sizes
const FARTHEST = 1e3;
// The least fields of view in a room, in degrees.
const WALKING_FOV = 60;
const UPRIGHT_FOV = 80;

/**
 * The scene's start view. It was made for a 4:3 window, so a narrower one has it widened.
 * @param {Scene} scene
 * @param {number} aspect
 * @returns {Pose}
 */
export function startPose({ start, inside, focus }, aspect) {
  if (inside) return aspect < 1 ? { ...start, fov: Math.max(start.fov, UPRIGHT_FOV) } : start;
  if (aspect >= 4 / 3) return start;
  const [stepped, fitted] = [zoomed(start, 4 / 3 / aspect, MIDDLE), framed(start, focus, aspect)];
  // Stepping back keeps all of the start view in sight, but may go further than the model needs.
  return reach(stepped) < reach(fitted) ? stepped : reach(fitted) > reach(start) ? fitted : start;
}

/** Turns what the user asks for into camera moves that suit the mode. */
export class Pilot {
  motor;
  #viewer;
  #rig;

  /** @param {Viewer} viewer */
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
    const { section } = this.#viewer.settings.value;
    const hit = this.#viewer.feed.pick(MIDDLE);
    // One who steps into a plan expects whole walls.
    if (mode === 'walk' && this.#pose.ortho) this.#viewer.change({ section: null });
    this.#rig.set(this.#pose.ortho ? withProjection(this.#pose, false) : this.#pose);
    this.#rig.mode.value = mode;
    if (mode === 'orbit') await this.anchor(MIDDLE);
    if (mode === 'walk') await this.#land(await hit, wasFlying, levelOf(section, this.#rig.up));
  }

  /**
   * Finds a floor for one who starts to walk. From outside, dropping straight down would end on the roof.
   * @param {Hit | null} sight What is in the middle of the picture.
   * @param {boolean} wasFlying
   * @param {number | null} cut The height of a level section, which tells what storey the user was looking into.
   */
  async #land(sight, wasFlying, cut) {
    const { connection, storeys } = this.#viewer;
    const { eye } = this.#pose;
    const { up, mode, eyeHeight, sceneSize } = this.#rig;
    const rays = [up, times(up, -1)].map((direction) => ({ origin: eye, direction, length: sceneSize }));
    const [ceiling, floor] = (await connection.ask('probe', { rays }))?.hits ?? [];
    if (mode.value !== 'walk') return;
    if (floor && (ceiling || wasFlying)) return this.motor.drop();
    const place = cut === null ? {} : { storey: storeyAt(storeys.value, cut), near: sight?.point };
    if (await this.stand(place)) return;
    if (sight && !wasFlying && distance(sight.point, eye) > 8 * eyeHeight.value) this.approach(sight);
    else this.motor.drop();
  }

  /**
   * Goes to walk on a floor of a building, where the view is open.
   * @param {{storey?: number, near?: Vec}} place With neither, near an entrance.
   * @param {(pose: Pose) => Promise<Pose>} [refine] Finds a better pose from that one.
   * @returns {Promise<boolean>} Whether there is such a floor.
   */
  async stand(place, refine = async (pose) => pose) {
    const { connection, settings, viewport } = this.#viewer;
    const found = await connection.ask('stand', { ...place, eye_height: this.#rig.eyeHeight.value });
    if (!found) return false;
    if (levelOf(settings.value.section, this.#rig.up) !== null) this.#viewer.change({ section: null });
    const fov = Math.max(this.#pose.fov, viewport.aspect < 1 ? UPRIGHT_FOV : WALKING_FOV);
    const pose = await refine({ eye: found.eye, target: found.target, up: this.#rig.up, fov, ortho: 0 });
    this.#rig.mode.value = 'walk';
    this.#rig.flyTo(pose);
    return true;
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
}
