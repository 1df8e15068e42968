// Fits the picture into the window, and converts between the page's pixels and spots in the picture.

import { Signal } from '../base/signal.js';
import { recall, remember } from '../base/storage.js';
import { byId } from '../chrome/dom.js';

/** @import { Spot } from '../camera/pose.js' */
/** @typedef {{width: number, height: number}} Size */
/** @typedef {Size | number} Resolution A fixed size, or a share of the window's own pixels. */

/** A window with more pixels than this gets a smaller picture, scaled up. */
const MOST_FITTED_PIXELS = 3840 * 2160;

/** The picture's size in pixels, and its place on the page. */
export class Viewport {
  element = byId('viewport');
  resolution = new Signal(recall('resolution', /** @type {Resolution} */ (1)));
  /** What to ask the server for. */
  size = new Signal({ width: 1, height: 1 });
  /** Where the picture lies on the page, in CSS pixels. */
  box = new Signal(new DOMRect(0, 0, 1, 1));

  #window = this.element.getBoundingClientRect();
  /** The exact size in device pixels, from browsers that tell it. @type {Size | null} */
  #devicePixels = null;

  constructor() {
    const observer = new ResizeObserver(([entry]) => {
      const exact = entry.devicePixelContentBoxSize?.[0];
      this.#devicePixels = exact ? { width: exact.inlineSize, height: exact.blockSize } : null;
      this.#window = this.element.getBoundingClientRect();
      this.#update();
    });
    observer.observe(this.element);
    this.#followPixelRatio();
    this.resolution.onChange((resolution) => {
      remember('resolution', resolution);
      this.#update();
    });
  }

  get aspect() {
    return this.size.value.width / this.size.value.height;
  }

  /**
   * @param {{clientX: number, clientY: number}} event
   * @returns {Spot}
   */
  spotOf({ clientX, clientY }) {
    const { x, y, width, height } = this.box.value;
    return { x: (clientX - x - width / 2) / height, y: (clientY - y - height / 2) / height };
  }

  /** In CSS pixels from the picture's top left corner. @param {Spot} spot */
  pixelOf(spot) {
    const { width, height } = this.box.value;
    return { x: width / 2 + spot.x * height, y: height / 2 + spot.y * height };
  }

  #followPixelRatio() {
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener('change', () => this.#followPixelRatio(), {
      once: true,
    });
    this.#update();
  }

  #update() {
    const resolution = this.resolution.value;
    const size = typeof resolution === 'number' ? this.#fitted(resolution) : resolution;
    if (size.width !== this.size.value.width || size.height !== this.size.value.height) this.size.value = size;
    this.#place();
  }

  /** @param {number} share */
  #fitted(share) {
    const estimate = { width: this.#window.width * devicePixelRatio, height: this.#window.height * devicePixelRatio };
    const exact = this.#devicePixels;
    const { width, height } = exact && Math.abs(exact.width - estimate.width) < 2 ? exact : estimate;
    const scale = Math.min(share, Math.sqrt(MOST_FITTED_PIXELS / (width * height)));
    return { width: Math.max(1, Math.round(width * scale)), height: Math.max(1, Math.round(height * scale)) };
  }

  /** A share of the window's pixels differs a little in shape by rounding, and must still fill the window. */
  #place() {
    const area = this.#window;
    const shape = Math.abs(area.width / area.height / this.aspect - 1) < 0.02 ? area.width / area.height : this.aspect;
    const width = Math.min(area.width, area.height * shape);
    const height = width / shape;
    const box = new DOMRect(area.x + (area.width - width) / 2, area.y + (area.height - height) / 2, width, height);
    if (JSON.stringify(box) === JSON.stringify(this.box.value)) return;
    Object.assign(byId('frame').style, { width: `${width}px`, height: `${height}px` });
    this.box.value = box;
  }
}
