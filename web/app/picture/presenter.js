// Decides what each display frame shows: the still frame as it came, or frames warped to where the camera is now.

import { Signal } from '../base/signal.js';
import { DEGREE, distance, dot } from '../base/vectors.js';
import { basis, heightAt, poseOf, reach } from '../camera/pose.js';
import { WarpScale } from './warp/scale.js';
import { CanvasWarp } from './warp/canvas_warp.js';
import { GlWarp } from './warp/gl_warp.js';
import { layerOf, mayShow } from './warp/transform.js';

/** @import { Pose } from '../camera/pose.js' */
/** @import { Viewer } from '../viewer.js' */
/** @import { Frame } from './frame.js' */
/** @import { Layer, Target } from './warp/transform.js' */

const FADE_MS = { frame: 120, jump: 250 };
/** Frames that come this close together need no fade. */
const SHORTEST_FADE_MS = 40;
/** How far the eye may be from a frame's, as a share of the depth of what that shows. */
const FARTHEST_WARP = { best: 1.5, filler: 2.5 };
const MOST_FILLERS_IN_A_HURRY = 2;
/** The warp is scaled up to a window with more pixels than this. Small pixels are not missed while they move. */
const MOST_WARPED_PIXELS = 1920 * 1200;

/**
 * The pose that fills a picture as another does with bars above and below.
 * @param {Pose} pose
 * @param {number} factor The picture's height over the height between the bars.
 * @returns {Pose}
 */
function widened(pose, factor) {
  if (factor <= 1) return pose;
  return {
    ...pose,
    fov: (2 * Math.atan((heightAt({ ...pose, ortho: 0 }, 1) * factor) / 2)) / DEGREE,
    ortho: pose.ortho * factor,
  };
}

/** It draws only while something changes, so a picture at rest costs nothing. */
export class Presenter {
  /** The pose of the picture on show. Whatever is drawn over the picture must go by this one. */
  shownPose;

  #viewer;
  /** @type {GlWarp | CanvasWarp} */
  #warp = GlWarp.create() ?? new CanvasWarp();
  #scale = new WarpScale();
  #leaderAspect = 0;
  #isDue = false;
  /** Whether anything has changed since the warp was drawn. */
  #isStale = true;
  /** What the last display frame showed. @type {{frame: Frame, pose: Pose} | null} */
  #last = null;
  /** The frame that fades out, and the pose that it stays at if it is of another place. */
  #fade = /** @type {{frame: Frame, pose: Pose | null, start: number, duration: number} | null} */ (null);

  /** @param {Pick<Viewer, 'connection' | 'room' | 'rig' | 'viewport' | 'canvas'>} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
    const { connection, room, rig, viewport, canvas } = viewer;
    this.shownPose = new Signal(rig.pose.value);
    this.#mount();
    connection.on('camera', ({ aspect }) => (this.#leaderAspect = aspect));
    for (const signal of [rig.pose, viewport.size, room.leader, canvas.shown]) signal.onChange(() => this.#redraw());
    canvas.frames.onChange = () => this.#redraw();
  }

  #mount() {
    const { element } = this.#warp;
    Object.assign(element, { id: 'warp', hidden: true });
    element.dataset.by = this.#warp instanceof GlWarp ? 'webgl' : 'canvas';
    const place = { position: 'absolute', inset: '0', width: '100%', height: '100%', pointerEvents: 'none' };
    Object.assign(element.style, place, { objectFit: 'contain', background: 'black' });
    this.#viewer.canvas.element.after(element);
    element.addEventListener('webglcontextlost', () => {
      element.remove();
      this.#warp = new CanvasWarp();
      this.#mount();
      this.#redraw();
    });
  }

  #redraw() {
    this.#isStale = true;
    this.#request();
  }

  /** The callback is asked for after that of whatever moves the camera, so that it runs after it too. */
  #request() {
    if (this.#isDue) return;
    this.#isDue = true;
    queueMicrotask(() => requestAnimationFrame(() => this.#present()));
  }

  #present() {
    this.#isDue = false;
    const { rig, canvas } = this.#viewer;
    const wanted = rig.pose.value;
    const frame = canvas.frames.bestFor(wanted, this.#last?.frame);
    if (!frame) return;
    const pose = this.#poseToShow(frame, wanted);
    const scale = this.#scale.next(performance.now(), pose !== this.#last?.pose);
    const target = this.#targetAt(pose, scale);
    this.#isStale ||= this.#fade !== null;
    const opacity = this.#advanceFade(frame, pose);
    const isExact = frame.notice.kind === 'still' && frame.wasDrawnFor(pose) && this.#fits(frame, target);
    this.#warp.element.hidden = isExact && opacity === 1;
    if (!this.#warp.element.hidden && (this.#isStale || target.height !== this.#warp.element.height))
      this.#draw(frame, target, opacity);
    this.#warp.keepOnly(canvas.frames.all);
    this.shownPose.value = widened(pose, this.#aspect / this.#viewer.viewport.aspect);
    if (this.#scale.isMoving || opacity < 1) this.#request();
  }

  /**
   * @param {Frame} frame
   * @param {Target} target
   * @param {number} opacity The frame's, over the one that fades out.
   */
  #draw(frame, target, opacity) {
    this.#isStale = false;
    const { canvas, rig } = this.#viewer;
    // A frame from afar may have been drawn outside the room, and would put the lawn into it.
    const room =
      rig.mode.value === 'orbit' ? Infinity : Math.max(1 / (frame.usualNearness || 0), 2 * rig.eyeHeight.value);
    const usable = canvas.frames
      .fillers()
      .filter((each) => each !== frame && this.#reaches(each, target.pose, FARTHEST_WARP.filler))
      .filter(({ notice }) => distance(notice.eye, frame.notice.eye) <= FARTHEST_WARP.filler * room);
    const fillers = usable.map((each) => this.#layerOf(each, target)).filter(mayShow);
    fillers.sort((one, other) => one.parallax - other.parallax);
    const isWorthDrawing = (/** @type {Layer} */ layer, /** @type {number} */ index) =>
      !target.isHurried || index < MOST_FILLERS_IN_A_HURRY || layer.frame.notice.kind === 'surround';
    this.#warp.draw(target, [this.#layerOf(frame, target), ...fillers.filter(isWorthDrawing)]);
    if (!this.#fade) return;
    const { frame: before, pose } = this.#fade;
    this.#warp.blend(this.#layerOf(before, pose ? { ...target, pose } : target), 1 - opacity);
  }

  /**
   * Starts a fade if the frame is new. Returns the frame's opacity.
   * @param {Frame} frame
   * @param {Pose} pose
   */
  #advanceFade(frame, pose) {
    const [last, now] = [this.#last, performance.now()];
    const { previous } = this.#viewer.canvas.frames;
    this.#last = { frame, pose };
    if (last && last.frame !== frame) {
      const isJump = !this.#reaches(last.frame, pose, FARTHEST_WARP.best);
      const duration = Math.min((frame.arrivedAt - last.frame.arrivedAt) / 2, isJump ? FADE_MS.jump : FADE_MS.frame);
      const fades = last.frame === previous && duration > SHORTEST_FADE_MS && (isJump || !this.#scale.isHurried);
      this.#fade = fades ? { frame: last.frame, pose: isJump ? last.pose : null, start: now, duration } : null;
    }
    const fade = this.#fade;
    const opacity = fade ? (now - fade.start) / fade.duration : 1;
    if (fade && opacity < 1 && (fade.pose || this.#reaches(fade.frame, pose, FARTHEST_WARP.filler))) return opacity;
    this.#fade = null;
    return 1;
  }

  /**
   * Whether a frame can be warped to a pose.
   * @param {Frame} frame
   * @param {Pose} pose
   * @param {number} farthest
   */
  #reaches({ notice, usualNearness }, pose, farthest) {
    if (!notice.ortho !== !pose.ortho) return false;
    if (pose.ortho) return dot(basis(notice).forward, basis(pose).forward) > 0.4;
    const unknown = this.#viewer.rig.mode.value === 'orbit' ? 1 / reach(notice) : 4 / this.#viewer.rig.sceneSize;
    return distance(notice.eye, pose.eye) * (usualNearness || unknown) <= farthest;
  }

  /**
   * After a jump, the old place stays on show until there is a frame of the new one. A frame that cannot reach the
   * wanted pose is shown at its own, without its margin.
   * @param {Frame} frame
   * @param {Pose} wanted
   */
  #poseToShow(frame, wanted) {
    if (this.#reaches(frame, wanted, FARTHEST_WARP.best)) return wanted;
    if (this.#last?.frame === frame) return this.#last.pose;
    const { notice } = frame;
    return { ...poseOf(notice), fov: notice.kind === 'still' ? notice.fov : Math.min(notice.fov, wanted.fov) };
  }

  /**
   * Without depth, an orbit is warped as a plane through its centre, and a walk only for its turns.
   * @param {Frame} frame
   * @param {Target} target
   */
  #layerOf(frame, target) {
    const { rig } = this.#viewer;
    const depth = reach(frame.notice);
    const perspective = rig.mode.value === 'orbit' ? 1 / depth : 0;
    return layerOf(frame, target, frame.notice.ortho ? -depth : perspective, rig.sceneSize);
  }

  /** A follower sees the leader's picture, between bars if need be. */
  get #aspect() {
    const { room, viewport } = this.#viewer;
    return (room.leader.value && this.#leaderAspect) || viewport.aspect;
  }

  /**
   * @param {Pose} pose
   * @param {number} scale
   * @returns {Target}
   */
  #targetAt(pose, scale) {
    const size = this.#viewer.viewport.size.value;
    const height =
      scale * Math.min(size.height, size.width / this.#aspect, Math.sqrt(MOST_WARPED_PIXELS / this.#aspect));
    const [width, rows] = [height * this.#aspect, height].map((side) => Math.max(1, Math.round(side)));
    return { pose, width, height: rows, isHurried: scale < 1 && this.#scale.isHurried };
  }

  /**
   * A reduced frame's shape differs a little from the view's by rounding.
   * @param {Frame} frame
   * @param {Target} target
   */
  #fits({ image, aspect }, { width, height }) {
    const shapes = [aspect / (width / height), image.width / image.height / this.#viewer.viewport.aspect];
    return shapes.every((ratio) => Math.abs(ratio - 1) < 0.02);
  }
}
