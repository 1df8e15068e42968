// A frame as the viewer keeps it: its pixels, its coarse depth, and the camera that it was drawn for.

import { distance } from '../base/vectors.js';
import { basis, depthOf, project, reach } from '../camera/pose.js';

/** @import { Vec } from '../base/vectors.js' */
/** @import { Pose } from '../camera/pose.js' */
/** @import { DepthRows } from './depth.js' */
/** @import { Strip } from './strip.js' */

/**
 * @typedef {object} FrameFields What the server says of a frame, beside its pose.
 * @property {'still' | 'predicted' | 'update' | 'surround'} kind
 * @property {number} width The size at which it was drawn.
 * @property {number} height
 * @property {number[]} area Where that picture lies among the frame's pixels: x, y, width and height.
 * @property {number | null} depth_step
 * @property {number} settings
 * @property {number} revision
 * @property {boolean} fleeting Whether it shows avatars or a selection.
 */
/** @typedef {Pose & FrameFields} FrameNotice */

/** @param {HTMLCanvasElement} element */
export function contextOf(element) {
  const context = element.getContext('2d', { alpha: false });
  if (!context) throw new Error('This browser has no 2D canvas.');
  return context;
}

/**
 * Gives a canvas a size. That clears it, so it is done only on a change.
 * @param {HTMLCanvasElement} element
 * @param {{width: number, height: number}} size
 */
export function fit(element, { width, height }) {
  if (element.width !== width || element.height !== height) Object.assign(element, { width, height });
}

/** The canvases of frames that are gone. A new one for each frame would keep the collector busy. */
const spareCanvases = /** @type {HTMLCanvasElement[]} */ ([]);

/** Nearness is the inverse of depth, or its negative in an orthographic view. It is linear across a flat face. */
export class Frame {
  image = spareCanvases.pop() ?? document.createElement('canvas');
  /** Rises when an update changes it. */
  version = 0;
  isFinal = false;
  arrivedAt = 0;
  /** The largest step between two values that nearness could be sent as. */
  quantum = 0;
  /** @type {number | undefined} */
  #usualNearness;

  /**
   * @param {FrameNotice} notice
   * @param {Strip} first
   */
  constructor(notice, first) {
    this.notice = notice;
    this.seq = first.seq;
    fit(this.image, first);
    this.columns = Math.ceil(notice.width / (notice.depth_step ?? Infinity));
    this.rows = Math.ceil(notice.height / (notice.depth_step ?? Infinity));
    /** NaN where there is only background. It is empty if the server withholds depth. */
    this.nearness = new Float32Array(this.columns * this.rows).fill(NaN);
  }

  get aspect() {
    return this.notice.width / this.notice.height;
  }

  /** The median of what it shows. NaN if that is nothing, or is not known. */
  get usualNearness() {
    const stride = 7;
    if (this.#usualNearness === undefined) {
      const some = this.nearness.filter((value, index) => index % stride === 0 && !Number.isNaN(value)).sort();
      this.#usualNearness = some[some.length >> 1] ?? NaN;
    }
    return this.#usualNearness;
  }

  /**
   * @param {Strip} strip
   * @param {CanvasImageSource | DepthRows} content
   */
  paste(strip, content) {
    if (!('quantum' in content)) return contextOf(this.image).drawImage(content, strip.x, strip.y);
    for (let row = 0; row < strip.rows; ++row) {
      const values = content.nearness.subarray(row * strip.columns, (row + 1) * strip.columns);
      this.nearness.set(values, (strip.y + row) * this.columns + strip.x);
    }
    this.quantum = Math.max(this.quantum, content.quantum);
    this.#usualNearness = undefined;
  }

  /** @param {Pose} pose */
  wasDrawnFor(pose) {
    const [own, other] = [basis(this.notice), basis(pose)];
    const moved = distance(this.notice.eye, pose.eye) / reach(pose);
    const turned = distance(own.forward, other.forward) + distance(own.right, other.right);
    return moved + turned < 1e-7 && this.notice.fov === pose.fov && this.notice.ortho === pose.ortho;
  }

  /**
   * Whether a surface in this perspective frame lies between its eye and a point. Undefined if it cannot tell.
   * @param {Vec} point
   */
  hides(point) {
    const spot = project(this.notice, point);
    if (!spot || Math.abs(spot.y) >= 0.5 || Math.abs(spot.x) >= this.aspect / 2) return undefined;
    const [column, row] = [(spot.x / this.aspect + 0.5) * this.columns, (spot.y + 0.5) * this.rows].map(Math.floor);
    return this.nearness[row * this.columns + column] * depthOf(this.notice, point) > 1;
  }

  /** It must not be used afterwards. */
  release() {
    if (spareCanvases.length < 3) spareCanvases.push(this.image);
  }
}
