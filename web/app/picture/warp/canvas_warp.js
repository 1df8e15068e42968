// Warps frames without WebGL: coarse cells, each drawn as a parallelogram, from far to near.

import { between, mix } from '../../base/vectors.js';
import { contextOf, fit } from '../frame.js';
import { cellsOf } from './cells.js';
import { clipPoint, flatNearness, inverseHomography } from './transform.js';

/** @import { Frame } from '../frame.js' */
/** @import { Cell } from './cells.js' */
/** @import { Layer, Target } from './transform.js' */
/** @typedef {Pick<Cell, 'left' | 'top' | 'right' | 'bottom' | 'corners'>} Quad */
/** @typedef {{quad: Quad, points: {x: number, y: number}[], error: number, depth: number}} Piece */

const SMALLEST_CELL = 3;
/** A piece is split while it is further than this from a parallelogram, in pixels. What only fills may be coarser. */
const LARGEST_ERROR = { best: 1, filler: 5 };
const MOST_SPLITS = 9;
/** The share of the best frame's border in which it may leave gaps. */
const UNSURE_BORDER = 0.04;

/** @type {(quad: Quad, sideways: boolean) => Quad[]} */
function halves({ left, top, right, bottom, corners: [a, b, c, d] }, sideways) {
  const [x, y] = [mix(left, right, 0.5), mix(top, bottom, 0.5)];
  const [first, second] = sideways ? between([a, c], [b, d], 0.5) : between([a, b], [c, d], 0.5);
  return sideways
    ? [
        { left, top, right: x, bottom, corners: [a, first, c, second] },
        { left: x, top, right, bottom, corners: [first, b, second, d] },
      ]
    : [
        { left, top, right, bottom: y, corners: [a, b, first, second] },
        { left, top: y, right, bottom, corners: [first, second, c, d] },
      ];
}

/** @type {(points: {x: number, y: number, w: number}[]) => boolean} */
const isOutside = (points) =>
  points.every(({ x, w }) => x > w) ||
  points.every(({ x, w }) => -x > w) ||
  points.every(({ y, w }) => y > w) ||
  points.every(({ y, w }) => -y > w);

/** A frame knows only the side of a surface that faced it. @type {(corners: {x: number, y: number}[]) => boolean} */
const facesEye = ([a, b, c, d]) => (d.x - a.x) * (c.y - b.y) > (d.y - a.y) * (c.x - b.x);

/**
 * Whether a layer surely covers points, given in clip coordinates.
 * @param {Layer} layer
 * @returns {(points: {x: number, y: number, w: number}[]) => boolean}
 */
function coverOf(layer) {
  const matrix = inverseHomography(layer);
  return (points) =>
    points.every(({ x, y, w }) => {
      const [across, down] = [x, y].map((value) => Math.max(-w, Math.min(w, value)));
      const row = (/** @type {number} */ at) => matrix[at] * across + matrix[at + 3] * down + matrix[at + 6] * w;
      const bound = (0.5 - UNSURE_BORDER) * row(2);
      return w > 0 && Math.abs(row(0) - row(2) / 2) < bound && Math.abs(row(1) - row(2) / 2) < bound;
    });
}

/** It has the methods of `GlWarp`. */
export class CanvasWarp {
  element = document.createElement('canvas');
  #context = contextOf(this.element);
  /** @type {Map<Frame, {version: number, quads: Quad[]}>} */
  #cells = new Map();

  /**
   * @param {Target} target
   * @param {Layer[]} layers The best first.
   */
  draw(target, layers) {
    fit(this.element, target);
    this.#context.globalAlpha = 1;
    const [best, ...fillers] = layers;
    // The best frame as if it were flat shows through its own gaps. Beyond all frames, it stays where it is.
    this.#context.resetTransform();
    this.#context.imageSmoothingEnabled = false;
    const [x, y, width, height] = best.frame.notice.area;
    this.#context.drawImage(best.frame.image, x, y, width, height, 0, 0, target.width, target.height);
    this.#context.imageSmoothingEnabled = true;
    const isCovered = coverOf(best);
    for (const layer of fillers.reverse())
      this.#drawQuads(layer, this.#quadsOf(layer), LARGEST_ERROR.filler, isCovered);
    const whole = { left: 0, top: 0, right: 1, bottom: 1, corners: Array(4).fill(flatNearness(best)) };
    this.#context.imageSmoothingEnabled = false;
    this.#drawQuads(best, [whole], LARGEST_ERROR.filler);
    this.#context.imageSmoothingEnabled = true;
    this.blend(best, 1);
  }

  /**
   * @param {Layer} layer
   * @param {number} opacity
   */
  blend(layer, opacity) {
    this.#context.globalAlpha = opacity;
    this.#drawQuads(layer, this.#quadsOf(layer), LARGEST_ERROR.best);
  }

  /** @param {Frame[]} frames All others are forgotten. */
  keepOnly(frames) {
    for (const frame of this.#cells.keys()) if (!frames.includes(frame)) this.#cells.delete(frame);
  }

  /** @param {Layer} layer */
  #quadsOf({ frame, guess }) {
    const known = this.#cells.get(frame);
    if (known?.version === frame.version) return known.quads;
    const smallest = Math.max(SMALLEST_CELL, Math.round(Math.sqrt(frame.nearness.length) / 32));
    const quads = cellsOf(frame, guess, smallest).map((cell) =>
      cell.isFlat ? cell : { ...cell, corners: Array(4).fill(cell.middle) },
    );
    this.#cells.set(frame, { version: frame.version, quads });
    return quads;
  }

  /**
   * @param {Layer} layer
   * @param {Quad[]} quads
   * @param {number} largestError
   * @param {ReturnType<typeof coverOf>} [isCovered]
   */
  #drawQuads({ frame, matrix }, quads, largestError, isCovered) {
    const { width, height } = this.element;
    /** @type {Piece[]} */
    const pieces = [];
    /** @type {(quad: Quad, splits: number) => void} */
    const add = (quad, splits) => {
      const { left, top, right, bottom, corners } = quad;
      const clipped = corners.map((nearness, at) =>
        clipPoint(matrix, at & 1 ? right : left, at & 2 ? bottom : top, nearness),
      );
      if (isOutside(clipped) || isCovered?.(clipped)) return;
      const points = clipped.map(({ x, y, w }) => ({ x: ((1 + x / w) * width) / 2, y: ((1 - y / w) * height) / 2 }));
      const [a, b, c, d] = points;
      const weights = clipped.map(({ w }) => w);
      // Perspective bends a quad away from a parallelogram, and also crowds its texture towards the far side.
      const crowding = (1 - Math.min(...weights) / Math.max(...weights)) * Math.hypot(a.x - d.x, a.y - d.y);
      const error =
        Math.min(...weights) > 0
          ? Math.max(Math.hypot(a.x + d.x - b.x - c.x, a.y + d.y - b.y - c.y), crowding) / 4
          : Infinity;
      if (error > largestError && splits < MOST_SPLITS) {
        for (const half of halves(quad, (right - left) * frame.aspect > bottom - top)) add(half, splits + 1);
      } else if (error < height / 8 && facesEye(points)) {
        pieces.push({ quad, points, error, depth: (clipped[0].z + clipped[3].z) / (weights[0] + weights[3]) });
      }
    };
    for (const quad of quads) add(quad, 0);
    for (const piece of pieces.sort((one, other) => other.depth - one.depth)) this.#drawPiece(frame, piece);
  }

  /**
   * @param {Frame} frame
   * @param {Piece} piece
   */
  #drawPiece({ image, notice: { area } }, { quad, points: [a, b, c, d], error }) {
    const [width, height] = [(quad.right - quad.left) * area[2], (quad.bottom - quad.top) * area[3]];
    const [x, y] = [area[0] + quad.left * area[2], area[1] + quad.top * area[3]];
    const across = { x: (b.x - a.x + d.x - c.x) / 2 / width, y: (b.y - a.y + d.y - c.y) / 2 / width };
    const down = { x: (c.x - a.x + d.x - b.x) / 2 / height, y: (c.y - a.y + d.y - b.y) / 2 / height };
    this.#context.setTransform(
      across.x,
      across.y,
      down.x,
      down.y,
      (a.x + b.x + c.x + d.x) / 4,
      (a.y + b.y + c.y + d.y) / 4,
    );
    // Pieces overlap a little, so that no seam opens between them.
    const rim = 1 + Math.min(error, 4);
    const [left, top] = [Math.max(area[0], x - rim), Math.max(area[1], y - rim)];
    const [right, bottom] = [
      Math.min(area[0] + area[2], x + width + rim),
      Math.min(area[1] + area[3], y + height + rim),
    ];
    const size = /** @type {const} */ ([right - left, bottom - top]);
    this.#context.drawImage(image, left, top, ...size, left - x - width / 2, top - y - height / 2, ...size);
  }
}
