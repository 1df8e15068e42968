// Draws marks and lines over the picture.

import { project, projectSegment } from '../camera/pose.js';
import { byId, svgElement } from '../chrome/dom.js';

/** @import { Vec } from '../base/vectors.js' */
/** @import { Viewer } from '../viewer.js' */
/** @typedef {{x: number, y: number}} Pixel */
/** @typedef {{point: Vec, nudge: (pixel: Pixel) => Pixel}} Pin */

/** Lines and page elements that stick to points of the scene. Walls do not hide them. */
export class Overlay {
  #viewer;
  /** @type {Map<HTMLElement, Pin>} */
  #pins = new Map();
  /** @type {Map<string, {path: SVGElement, segments: Vec[][]}>} */
  #figures = new Map();

  /** @param {Pick<Viewer, 'feed' | 'viewport'>} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
    viewer.feed.shownPose.onChange(() => this.#update());
    viewer.viewport.box.onChange(() => this.#update());
  }

  /**
   * @param {HTMLElement} element
   * @param {Vec} point
   * @param {Pin['nudge']} [nudge] Moves it on the screen.
   */
  pin(element, point, nudge = (pixel) => pixel) {
    element.classList.add('pinned');
    if (!element.isConnected) byId('pins').append(element);
    this.#pins.set(element, { point, nudge });
    this.#place(element, { point, nudge });
  }

  /** @param {HTMLElement} element */
  unpin(element) {
    this.#pins.delete(element);
    element.remove();
  }

  /**
   * @param {string} name Replaces what was drawn under this name.
   * @param {Vec[][]} segments Pairs of points.
   */
  draw(name, segments) {
    const path = this.#figures.get(name)?.path ?? svgElement('path');
    document.getElementById('lines')?.append(path);
    this.#figures.set(name, { path, segments });
    this.#update();
  }

  /** @param {Vec} point */
  isInView(point) {
    const spot = project(this.#viewer.feed.shownPose.value, point);
    return spot !== null && Math.abs(spot.y) < 0.5 && Math.abs(spot.x) < this.#viewer.viewport.aspect / 2;
  }

  /**
   * @param {HTMLElement} element
   * @param {Pin} pin
   */
  #place(element, { point, nudge }) {
    const { feed, viewport } = this.#viewer;
    const spot = project(feed.shownPose.value, point);
    const { x, y } = spot ? nudge(viewport.pixelOf(spot)) : { x: 0, y: 0 };
    element.style.visibility = spot ? '' : 'hidden';
    element.style.translate = `${x}px ${y}px`;
  }

  #update() {
    const { feed, viewport } = this.#viewer;
    const pose = feed.shownPose.value;
    for (const [element, pin] of this.#pins) this.#place(element, pin);
    for (const { path, segments } of this.#figures.values()) {
      const ends = segments.flatMap((segment) => projectSegment(pose, segment)).map((spot) => viewport.pixelOf(spot));
      path.setAttribute('d', ends.map(({ x, y }, index) => `${index % 2 ? 'L' : 'M'}${x} ${y}`).join(''));
    }
  }
}
