// Cuts a frame's coarse depth into rectangles that are flat, so that a wall takes a few and only edges take many.

/** @import { Frame } from '../frame.js' */

/**
 * @typedef {object} Cell
 * @property {number} left From 0 to 1 across the picture.
 * @property {number} top
 * @property {number} right
 * @property {number} bottom
 * @property {number[]} corners Their nearness: top left, top right, bottom left and bottom right.
 * @property {boolean} isFlat Otherwise an edge may cross it.
 * @property {number} middle The nearness in its middle.
 */

/**
 * The samples of a frame, with a value for its background too.
 * @param {Frame} frame
 * @param {number} guess The nearness of everything, if the frame has no depth.
 */
function gridOf({ nearness, columns, rows, notice }, guess) {
  if (columns < 2 || rows < 2) return { values: Float32Array.of(guess, guess, guess, guess), columns: 2, rows: 2 };
  const farthest = notice.ortho ? nearness.reduce((least, value) => (value < least ? value : least), guess) : 0;
  return { values: nearness.map((value) => (Number.isNaN(value) ? farthest : value)), columns, rows };
}

/**
 * The outermost samples count as lying on the picture's border, which moves none by more than half a step.
 * @param {Frame} frame
 * @param {number} guess The nearness of everything, if the frame has no depth.
 * @param {number} smallest The side, in samples, up to which a cell is not split.
 * @returns {Cell[]}
 */
export function cellsOf(frame, guess, smallest) {
  const { values, columns, rows } = gridOf(frame, guess);
  const tolerance = 2.5 * frame.quantum;
  /** @type {Cell[]} */
  const cells = [];
  const at = (/** @type {number} */ x, /** @type {number} */ y) => values[y * columns + x];

  /** @type {(left: number, top: number, right: number, bottom: number) => boolean} */
  const fitsPlane = (left, top, right, bottom) => {
    const first = at(left, top);
    const [across, down] = [(at(right, top) - first) / (right - left), (at(left, bottom) - first) / (bottom - top)];
    for (let y = bottom; y >= top; --y) {
      for (let x = right; x >= left; --x) {
        if (Math.abs(first + (x - left) * across + (y - top) * down - at(x, y)) > tolerance) return false;
      }
    }
    return true;
  };

  /**
   * Two rows of samples fit a plane even if a straight edge runs between them, so a third on either side must agree.
   * @type {typeof fitsPlane}
   */
  const isFlat = (left, top, right, bottom) =>
    fitsPlane(left, top, right, bottom) &&
    (right - left > 1 ||
      columns === 2 ||
      (left > 0 && fitsPlane(left - 1, top, right, bottom)) ||
      (right + 1 < columns && fitsPlane(left, top, right + 1, bottom))) &&
    (bottom - top > 1 ||
      rows === 2 ||
      (top > 0 && fitsPlane(left, top - 1, right, bottom)) ||
      (bottom + 1 < rows && fitsPlane(left, top, right, bottom + 1)));

  /** @type {(left: number, top: number, right: number, bottom: number) => void} */
  const visit = (left, top, right, bottom) => {
    const flat = isFlat(left, top, right, bottom);
    const [x, y] = [(left + right) >> 1, (top + bottom) >> 1];
    if (flat || Math.max(right - left, bottom - top) <= smallest) {
      cells.push({
        left: left / (columns - 1),
        top: top / (rows - 1),
        right: right / (columns - 1),
        bottom: bottom / (rows - 1),
        corners: [at(left, top), at(right, top), at(left, bottom), at(right, bottom)],
        isFlat: flat,
        middle: at(x, y),
      });
    } else if (right - left > bottom - top) {
      visit(left, top, x, bottom);
      visit(x, top, right, bottom);
    } else {
      visit(left, top, right, y);
      visit(left, y, right, bottom);
    }
  };
  visit(0, 0, columns - 1, rows - 1);
  return cells;
}
