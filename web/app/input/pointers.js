// Mouse, pen and touch gestures on the picture.

import { MIDDLE } from '../camera/pose.js';
import { isSquareOn } from '../camera/projections.js';
import { byId } from '../chrome/dom.js';
import { addsToSelection } from '../tools/selection.js';

/** @import { Spot } from '../camera/pose.js' */
/** @import { Toolbox } from '../tools/toolbox.js' */
/** @import { Viewer } from '../viewer.js' */

// In CSS pixels and milliseconds.
const SLOP = { mouse: 4, finger: 10 };
/** A follower has to go this far before the camera is theirs again. */
const FOLLOWER_SLOP = 110;
const DOUBLE_CLICK = { gap: 25, time: 400 };
const WHEEL_UNITS = [1, 30, 400];
const WHEEL_PAUSE_MS = 300;

/** @type {(a: MouseEvent, b: MouseEvent) => number} */
const pixelsBetween = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
/** @type {(from: Spot, to: Spot) => Spot} */
const travel = (from, to) => ({ x: to.x - from.x, y: to.y - from.y });
/** @type {(event: MouseEvent) => boolean} */
const pans = (event) => (event.buttons & 6) !== 0 || event.shiftKey;

/** Tells clicks, double clicks, drags and pinches apart, for mouse, pen and fingers alike. */
class Gestures {
  #viewer;
  #toolbox;
  /** The newest event that has been acted on, for each pointer that is down. @type {Map<number, PointerEvent>} */
  #pointers = new Map();
  #isDragging = false;
  /** How far the pointers have gone in this gesture while following. */
  #tug = 0;
  /** @type {PointerEvent | null} */
  #lastClick = null;

  /**
   * @param {Viewer} viewer
   * @param {Toolbox} toolbox
   */
  constructor(viewer, toolbox) {
    this.#viewer = viewer;
    this.#toolbox = toolbox;
  }

  /** @param {PointerEvent} event */
  down(event) {
    const { viewport, pilot } = this.#viewer;
    if (!document.pointerLockElement) viewport.element.setPointerCapture(event.pointerId);
    this.#pointers.set(event.pointerId, event);
    this.#isDragging = this.#pointers.size > 1;
    this.#tug = 0;
    if (this.#pointers.size === 2) pilot.anchor(this.#grip().middle);
  }

  /** @param {PointerEvent} event */
  move(event) {
    const { viewport, pilot } = this.#viewer;
    if (document.pointerLockElement) {
      const { height } = viewport.box.value;
      return pilot.turn({ x: event.movementX / height, y: event.movementY / height }, false);
    }
    const before = this.#pointers.get(event.pointerId);
    if (!before) return void this.#toolbox.hover(viewport.spotOf(event));
    if (this.#isHeldBack(before, event)) return;
    if (this.#pointers.size > 1) this.#pinch(event);
    else this.#drag(before, event);
  }

  /**
   * A small swipe does not end following.
   * @param {PointerEvent} before
   * @param {PointerEvent} event
   */
  #isHeldBack(before, event) {
    if (!this.#viewer.room.following.wanted.value) return false;
    this.#tug += pixelsBetween(before, event);
    if (this.#tug > FOLLOWER_SLOP) return false;
    this.#isDragging ||= this.#tug > SLOP.finger;
    this.#pointers.set(event.pointerId, event);
    return true;
  }

  /**
   * @param {PointerEvent} before
   * @param {PointerEvent} event
   */
  #drag(before, event) {
    const { viewport, pilot, rig } = this.#viewer;
    const isFinger = event.pointerType !== 'mouse';
    const isPanning = (pans(event) || (isFinger && isSquareOn(rig.pose.value, rig.up))) && rig.mode.value !== 'walk';
    if (!this.#isDragging) {
      if (pixelsBetween(before, event) < (isFinger ? SLOP.finger : SLOP.mouse)) return;
      this.#isDragging = true;
      if (isPanning) pilot.anchor(viewport.spotOf(before));
    }
    this.#pointers.set(event.pointerId, event);
    const moved = travel(viewport.spotOf(before), viewport.spotOf(event));
    if (isPanning) pilot.pan(moved);
    else pilot.turn(moved, isFinger);
  }

  /** @param {PointerEvent} event */
  up(event) {
    if (!this.#pointers.delete(event.pointerId)) return;
    if (this.#isDragging || event.type !== 'pointerup' || event.button !== 0) return;
    // Clicks that add to a selection come quickly, and two of them must not throw it away.
    const adds = addsToSelection(event);
    const last = adds ? null : this.#lastClick;
    const isSecond =
      last && event.timeStamp - last.timeStamp < DOUBLE_CLICK.time && pixelsBetween(last, event) < DOUBLE_CLICK.gap;
    this.#lastClick = isSecond || adds ? null : event;
    const spot = document.pointerLockElement ? MIDDLE : this.#viewer.viewport.spotOf(event);
    const isFinger = event.pointerType === 'touch';
    if (isSecond) this.#toolbox.doubleClick(spot, { isFinger });
    else this.#toolbox.click(spot, { adds, isFinger });
  }

  #grip() {
    const [a, b] = [...this.#pointers.values()].map((event) => this.#viewer.viewport.spotOf(event));
    return { middle: { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 }, spread: Math.hypot(a.x - b.x, a.y - b.y) };
  }

  /** @param {PointerEvent} event */
  #pinch(event) {
    const before = this.#grip();
    this.#pointers.set(event.pointerId, event);
    const after = this.#grip();
    this.#viewer.pilot.pan(travel(before.middle, after.middle));
    if (before.spread > 0 && after.spread > 0) this.#viewer.pilot.zoom(before.spread / after.spread, after.middle);
  }
}

/**
 * @param {Viewer} viewer
 * @param {Toolbox} toolbox
 */
export function listenToPointers(viewer, toolbox) {
  const { viewport, pilot, rig, room } = viewer;
  const surface = viewport.element;
  const gestures = new Gestures(viewer, toolbox);
  surface.onpointerdown = (event) => {
    if (!(event.target instanceof Element && event.target.closest('button'))) gestures.down(event);
  };
  surface.onpointermove = (event) => gestures.move(event);
  surface.onpointerup = surface.onpointercancel = (event) => gestures.up(event);
  surface.oncontextmenu = (event) => event.preventDefault();
  document.onpointerlockchange = () => (byId('crosshair').hidden = !document.pointerLockElement);

  let lastWheel = -Infinity;
  let wheeled = 0;
  const onWheel = (/** @type {WheelEvent} */ event) => {
    event.preventDefault();
    const spot = viewport.spotOf(event);
    const isFirst = event.timeStamp - lastWheel > WHEEL_PAUSE_MS;
    if (isFirst && rig.mode.value === 'orbit') pilot.anchor(spot);
    lastWheel = event.timeStamp;
    // A touchpad's pinch arrives as small wheel steps with the control key.
    const pixels = event.deltaY * WHEEL_UNITS[event.deltaMode] * (event.ctrlKey ? 6 : 1);
    wheeled = (isFirst ? 0 : wheeled) + Math.abs(pixels);
    if (room.following.wanted.value && wheeled < 2 * FOLLOWER_SLOP) return;
    pilot.zoom(Math.exp(0.3 * Math.tanh(pixels / 200)), spot);
  };
  surface.addEventListener('wheel', onWheel, { passive: false });
}
