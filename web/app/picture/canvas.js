// The incoming half of the picture: draws strips and acknowledges them.

import { Signal } from '../base/signal.js';
import { decodeStrip, parseStrip } from './strip.js';

/** @import { Connection } from '../net/connection.js' */
/** @import { Strip } from './strip.js' */

/** A frame that takes longer than this to arrive may be shown as it grows. */
const SLOW_FRAME_MS = 500;

/** @param {HTMLCanvasElement} element */
function contextOf(element) {
  const context = element.getContext('2d', { alpha: false });
  if (!context) throw new Error('This browser has no 2D canvas.');
  return context;
}

/**
 * Gives a canvas the size of a strip's frame. That clears it, so it is done only on a change.
 * @param {HTMLCanvasElement} element
 * @param {Strip} strip
 */
function fit(element, { width, height }) {
  if (element.width !== width || element.height !== height) Object.assign(element, { width, height });
}

/**
 * Puts strips together on a back canvas, in the order they came, and shows each frame once it is whole.
 * The back canvas is never cleared between frames of one size, as a frame may leave out what has not changed.
 */
export class Canvas {
  /** The last strip of the newest whole frame. */
  shown = new Signal(/** @type {Strip | null} */ (null));
  bytesReceived = 0;

  #connection;
  #front;
  #back = contextOf(document.createElement('canvas'));
  #queue = Promise.resolve();
  /** Strips count from each `hello`; those of an earlier connection keep the tally that they came with. */
  #tally = { drawn: 0 };
  #growing = { frame: -1, since: 0 };
  #isLinkSlow = false;

  /**
   * @param {Connection} connection
   * @param {HTMLCanvasElement} element
   */
  constructor(connection, element) {
    this.#connection = connection;
    this.#front = contextOf(element);
    connection.onBinary = (message) => this.#receive(message);
    connection.on('limit', ({ by }) => (this.#isLinkSlow = by === 'link'));
    connection.status.onChange(() => (this.#tally = { drawn: 0 }));
  }

  /** Nothing here waits for a timer or an animation frame, so a hidden tab acknowledges as promptly as any. */
  #receive(/** @type {ArrayBuffer} */ message) {
    this.bytesReceived += message.byteLength;
    const strip = parseStrip(message);
    const decoding = decodeStrip(strip);
    const tally = this.#tally;
    this.#queue = this.#queue
      .then(async () => {
        const image = await decoding;
        if (tally === this.#tally) {
          this.#connection.send('ack', { strips: ++tally.drawn });
          this.#draw(strip, image);
        }
        image?.close();
      })
      .catch(reportError);
  }

  /**
   * @param {Strip} strip
   * @param {CanvasImageSource | null} image
   */
  #draw(strip, image) {
    if (strip.frame !== this.#growing.frame) this.#growing = { frame: strip.frame, since: performance.now() };
    fit(this.#back.canvas, strip);
    if (image) this.#back.drawImage(image, strip.x, strip.y);
    if (strip.isLast) {
      fit(this.#front.canvas, strip);
      this.#front.drawImage(this.#back.canvas, 0, 0);
      this.shown.value = strip;
    } else if (this.#mayShowPart(strip)) {
      this.#showRows(strip, strip.y + strip.rows);
    }
  }

  /** A better picture of the view on show cannot tear. On a slow link, a tear beats a frozen picture. */
  #mayShowPart(/** @type {Strip} */ strip) {
    const shown = this.shown.value;
    if (!shown) return true;
    return performance.now() - this.#growing.since > SLOW_FRAME_MS && (strip.seq === shown.seq || this.#isLinkSlow);
  }

  /**
   * Lays the top of an unfinished frame over the picture on show, at that picture's size.
   * @param {Strip} strip
   * @param {number} rows
   */
  #showRows(strip, rows) {
    const element = this.#front.canvas;
    if (!this.shown.value) fit(element, strip);
    const height = (rows * element.height) / strip.height;
    this.#front.drawImage(this.#back.canvas, 0, 0, strip.width, rows, 0, 0, element.width, height);
  }
}
