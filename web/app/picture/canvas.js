// The incoming half of the picture: puts strips together into frames, and acknowledges them.

import { Signal } from '../base/signal.js';
import { contextOf, fit, Frame } from './frame.js';
import { FrameStore } from './frame_store.js';
import { decodeStrip, parseStrip } from './strip.js';

/** @import { Connection } from '../net/connection.js' */
/** @import { FrameNotice } from './frame.js' */
/** @import { Decoded, Strip } from './strip.js' */
/** @typedef {{notice: FrameNotice, since: number, frame: Frame | null, held: Part[]}} Growing */
/** @typedef {{strip: Strip, content: Decoded}} Part */

/** A still frame that takes longer than this to arrive may be shown as it grows. */
const SLOW_FRAME_MS = 500;

/** Strips that have come, been drawn and been acknowledged, and whole frames that have come but are not drawn. */
const newTally = () => ({ received: 0, drawn: 0, acknowledged: 0, waitingFrames: 0 });

/** @param {Part} part */
const close = ({ content }) => content && 'close' in content && content.close();

/** The canvas holds the newest still frame, exactly as it came. While the camera moves, the warp covers it. */
export class Canvas {
  /** The newest whole frame of the view. It is told again when an update has changed it. */
  shown = new Signal(/** @type {{frame: Frame, seq: number, isFinal: boolean} | null} */ (null));
  frames = new FrameStore();
  bytesReceived = 0;

  #connection;
  #context;
  #queue = Promise.resolve();
  /** Strips count from each `hello`; those of an earlier connection keep the tally that they came with. */
  #tally = newTally();
  /** Of the strips that arrive now. @type {FrameNotice | null} */
  #notice = null;
  /** @type {Growing | null} */
  #growing = null;

  /**
   * @param {Connection} connection
   * @param {HTMLCanvasElement} element
   */
  constructor(connection, element) {
    this.#connection = connection;
    this.element = element;
    this.#context = contextOf(element);
    connection.onBinary = (message) => this.#receive(message);
    connection.on('frame', (notice) => (this.#notice = notice));
    connection.on('edited', ({ revision }) => this.frames.dropOlderThan(revision));
    connection.on('welcome', () => this.frames.startAfresh());
    connection.status.onChange(() => (this.#tally = newTally()));
  }

  /** Nothing here waits for a timer or an animation frame, so a hidden tab acknowledges as promptly as any. */
  #receive(/** @type {ArrayBuffer} */ message) {
    this.bytesReceived += message.byteLength;
    const strip = parseStrip(message);
    const decoding = decodeStrip(strip);
    const [tally, notice] = [this.#tally, this.#notice];
    ++tally.received;
    tally.waitingFrames += Number(strip.isLast);
    this.#acknowledge();
    this.#queue = this.#queue
      .then(async () => {
        const part = { strip, content: await decoding };
        if (tally !== this.#tally || !notice) return void close(part);
        ++tally.drawn;
        tally.waitingFrames -= Number(strip.isLast);
        this.#acknowledge();
        this.#add(notice, part);
      })
      .catch(reportError);
  }

  /** The server measures the link by these, so they wait for the decoder only when that falls behind. */
  #acknowledge() {
    const tally = this.#tally;
    const strips = tally.waitingFrames > 1 ? tally.drawn : tally.received;
    if (strips > tally.acknowledged) this.#connection.send('ack', { strips: (tally.acknowledged = strips) });
  }

  /**
   * @param {FrameNotice} notice
   * @param {Part} part
   */
  #add(notice, part) {
    const { strip } = part;
    const growing = this.#growing?.notice === notice ? this.#growing : this.#begin(notice, strip);
    // An update changes the frame on show, so it waits until it is whole.
    growing.held.push(part);
    const frame = growing.frame ?? (strip.isLast ? this.frames.newest : null);
    if (!frame) return;
    for (const each of growing.held.splice(0)) {
      if (each.content) frame.paste(each.strip, each.content);
      close(each);
    }
    if (strip.isLast) this.#complete(frame, notice, strip);
    else if (!strip.isDepth && this.#mayShowPart(growing)) this.#showRows(frame, strip.y + strip.rows);
  }

  /**
   * @param {FrameNotice} notice
   * @param {Strip} strip
   */
  #begin(notice, strip) {
    this.#growing?.held.forEach(close);
    this.#growing?.frame?.release();
    const frame = notice.kind === 'update' ? null : new Frame(notice, strip);
    return (this.#growing = { notice, since: performance.now(), frame, held: [] });
  }

  /**
   * @param {Frame} frame
   * @param {FrameNotice} notice
   * @param {Strip} last
   */
  #complete(frame, notice, { seq, isFinal }) {
    this.#growing = null;
    frame.notice = { ...notice, kind: frame.notice.kind };
    frame.isFinal = isFinal;
    ++frame.version;
    if (notice.kind !== 'update') this.frames.add(frame);
    if (frame.notice.kind === 'surround') return;
    if (frame.notice.kind === 'still' || !this.shown.value) {
      fit(this.element, frame.image);
      this.#context.drawImage(frame.image, 0, 0);
    }
    Object.assign(this.element.dataset, { seq, final: isFinal });
    this.shown.value = { frame, seq, isFinal };
  }

  /** The first picture, or a better one of the view on show, cannot tear. */
  #mayShowPart(/** @type {Growing} */ { notice, since }) {
    const shown = this.shown.value?.frame;
    if (notice.kind !== 'still') return false;
    return !shown || (performance.now() - since > SLOW_FRAME_MS && shown.wasDrawnFor(notice));
  }

  /**
   * Lays the top of an unfinished frame over the picture on show, at that picture's size.
   * @param {Frame} frame
   * @param {number} rows
   */
  #showRows({ image }, rows) {
    if (!this.shown.value) fit(this.element, image);
    const { width, height } = this.element;
    this.#context.drawImage(image, 0, 0, image.width, rows, 0, 0, width, (rows * height) / image.height);
  }
}
