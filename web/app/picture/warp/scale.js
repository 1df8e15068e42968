// Keeps the warp smooth on a slow device, by drawing it smaller while the camera moves.

const SCALES = [1, 0.7, 0.5, 0.35];
/** Display frames that take longer than this make it smaller, and those under half of it make it larger again. */
const SLOW_MS = 40;
const FRAMES_TO_SHRINK = 3;
const FRAMES_TO_GROW = 300;
/** A camera that has stood for this long gets the full size. */
const PAUSE_MS = 70;

export class WarpScale {
  isMoving = false;

  #step = 0;
  #slowFrames = 0;
  #quickFrames = 0;
  #frameAt = 0;
  #movedAt = -Infinity;

  /** Whether a smaller size has not been enough, so that the device is probably slow with the cells too. */
  get isHurried() {
    return this.#step >= 2;
  }

  /**
   * Returns the share of the full size at which to draw a display frame.
   * @param {number} now
   * @param {boolean} hasMoved Since the display frame before.
   */
  next(now, hasMoved) {
    if (this.isMoving && hasMoved) this.#judge(now - this.#frameAt);
    // One move alone may be a jump, which needs no haste.
    const isSeries = now - this.#movedAt < 4 * PAUSE_MS && this.isMoving;
    this.#frameAt = now;
    if (hasMoved) this.#movedAt = now;
    this.isMoving = now - this.#movedAt < PAUSE_MS;
    return this.isMoving && isSeries ? SCALES[this.#step] : 1;
  }

  /** @param {number} milliseconds */
  #judge(milliseconds) {
    this.#slowFrames = milliseconds > SLOW_MS ? this.#slowFrames + 1 : 0;
    this.#quickFrames = milliseconds < SLOW_MS / 2 ? this.#quickFrames + 1 : 0;
    const change = Number(this.#slowFrames >= FRAMES_TO_SHRINK) - Number(this.#quickFrames >= FRAMES_TO_GROW);
    if (change === 0) return;
    this.#step = Math.max(0, Math.min(SCALES.length - 1, this.#step + change));
    this.#slowFrames = this.#quickFrames = 0;
  }
}
