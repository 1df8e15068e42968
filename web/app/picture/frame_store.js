// The frames that the viewer keeps to fill from, and when it forgets them.

import { DEGREE, distance, dot } from '../base/vectors.js';
import { basis } from '../camera/pose.js';

/** @import { Vec } from '../base/vectors.js' */
/** @import { Pose } from '../camera/pose.js' */
/** @import { Frame } from './frame.js' */

const MOST_FRAMES = 5;
/** An older frame is worth keeping if it looks this far from all newer ones. */
const NOVEL_ANGLE = 20 * DEGREE;
/** How long a frame with avatars or a selection may be used after it has been replaced. */
const FLEETING_MS = 400;

/** @type {(one: Frame, other: Frame) => boolean} */
const lookSameWay = (one, other) => dot(basis(one.notice).forward, basis(other.notice).forward) > Math.cos(NOVEL_ANGLE);

/** Holds at most five frames of the view, and the six of the surround. */
export class FrameStore {
  /** Told when what there is to fill from has changed. @type {() => void} */
  onChange = () => {};

  /** Newest first. @type {Frame[]} */
  #frames = [];
  /** @type {Frame[]} */
  #surround = [];
  #revision = 0;

  /** @returns {Frame | null} */
  get newest() {
    return this.#frames[0] ?? null;
  }

  /** The frame that the newest replaced, even if it is out of date. @returns {Frame | null} */
  get previous() {
    return this.#frames[1] ?? null;
  }

  get all() {
    return [...this.#frames, ...this.#surround];
  }

  /**
   * The frame to show. One that was drawn for a place ahead waits while the camera is still nearer to the one before.
   * @param {Pose} pose
   * @param {Frame} [shown]
   */
  bestFor(pose, shown) {
    const { newest, previous } = this;
    if (!newest || !previous || shown === newest || newest.notice.kind !== 'predicted') return newest;
    const away = (/** @type {Frame} */ { notice }) => distance(notice.eye, pose.eye);
    const isLike = lookSameWay(newest, previous) && !previous.notice.ortho && this.fillers().includes(previous);
    return isLike && away(previous) < away(newest) ? previous : newest;
  }

  /** The newest frame and those that show the same scene, best first. */
  fillers(now = performance.now()) {
    const hasExpired = (/** @type {Frame} */ frame) => {
      const successor = this.#frames[this.#frames.indexOf(frame) - 1];
      return frame.notice.fleeting && successor && now - successor.arrivedAt > FLEETING_MS;
    };
    return this.all.filter((frame) => this.#isCurrent(frame) && !hasExpired(frame));
  }

  /** @param {Frame} frame A whole one. */
  add(frame) {
    const before = this.all;
    frame.arrivedAt = performance.now();
    if (frame.notice.kind === 'surround') {
      this.#surround = [frame, ...this.#surround.filter((face) => !lookSameWay(face, frame))].slice(0, 6);
    } else {
      const older = this.#frames;
      this.#frames = [frame, ...older.slice(0, 1)];
      for (const each of older.slice(1)) {
        const isNovel = !this.#frames.some((newer) => lookSameWay(newer, each));
        if (isNovel && this.#isCurrent(each) && this.#frames.length < MOST_FRAMES) this.#frames.push(each);
      }
    }
    before.filter((each) => !this.all.includes(each)).forEach((each) => each.release());
    this.onChange();
  }

  /** @param {number} revision The scene's, after an edit. */
  dropOlderThan(revision) {
    this.#revision = revision;
    this.onChange();
  }

  /** A new connection may be to another server, whose numbers mean something else. */
  startAfresh() {
    for (const frame of this.all) frame.notice = { ...frame.notice, settings: NaN };
    this.#revision = 0;
  }

  /**
   * Whether the frames show something between an eye and a point near it.
   * @param {Vec} eye
   * @param {Vec} point
   */
  block(eye, point) {
    const witnesses = this.all.filter(
      ({ notice }) => !notice.ortho && distance(notice.eye, eye) <= 2 * distance(eye, point),
    );
    for (const frame of witnesses) {
      const hides = frame.hides(point);
      if (hides !== undefined) return hides && !frame.hides(eye);
    }
    return false;
  }

  /** @param {Frame} frame */
  #isCurrent({ notice }) {
    return notice.settings === this.newest?.notice.settings && notice.revision >= this.#revision;
  }
}
