// Draws the notes and measures onto a saved picture, as they lie over the picture on show.

import { length, subtract, unit } from '../base/vectors.js';
import { pointAt, project, projectSegment } from '../camera/pose.js';
import { element } from '../chrome/dom.js';

/** @import { Vec } from '../base/vectors.js' */
/** @import { Pose, Spot } from '../camera/pose.js' */
/** @import { Viewer } from '../viewer.js' */
/** @typedef {CanvasRenderingContext2D} Context */

const RAYS_IN_PROBE = 32;
// In CSS pixels.
const LABEL = { width: 220, line: 16, padding: 7, mostLines: 8 };
const INK = '#15171a';

/**
 * The open notes that no wall hides.
 * @param {Viewer} viewer
 * @param {Pose} pose
 */
async function notesInSight({ connection, room, viewport }, pose) {
  const inView = room.notes.value.flatMap((note) => {
    const spot = project(pose, note.position);
    if (note.resolved || !spot || Math.abs(spot.y) > 0.5 || Math.abs(spot.x) > viewport.aspect / 2) return [];
    const origin = pointAt(pose, spot, 0);
    const way = subtract(note.position, origin);
    return [{ note, spot, ray: { origin, direction: unit(way), length: 0.995 * length(way) } }];
  });
  const seen = [];
  for (let first = 0; first < inView.length; first += RAYS_IN_PROBE) {
    const some = inView.slice(first, first + RAYS_IN_PROBE);
    const hits = (await connection.ask('probe', { rays: some.map(({ ray }) => ray) }))?.hits ?? [];
    seen.push(...some.filter(({ note }, index) => !hits[index] || hits[index].object === note.object));
  }
  return seen;
}

/**
 * Breaks text at spaces, and within a word that is too long for a line.
 * @param {Context} context
 * @param {string} text
 */
function wrap(context, text) {
  const fits = (/** @type {string} */ line) => context.measureText(line.trimEnd()).width <= LABEL.width;
  const lines = text.split('\n').flatMap((paragraph) => {
    const pieces = paragraph.split(/(?<= )/).flatMap((word) => (fits(word) ? [word] : [...word]));
    const filled = [''];
    for (const piece of pieces) {
      if (fits(filled[filled.length - 1] + piece)) filled[filled.length - 1] += piece;
      else filled.push(piece);
    }
    return filled.map((line) => line.trimEnd());
  });
  return lines.length > LABEL.mostLines ? [...lines.slice(0, LABEL.mostLines - 1), '…'] : lines;
}

/**
 * @param {Context} context
 * @param {string} text
 * @param {Spot} at In pixels.
 * @param {{fill: string, isAbove: boolean, size: DOMRect}} look
 */
function drawLabel(context, text, at, { fill, isAbove, size }) {
  const lines = wrap(context, text);
  const width = Math.max(...lines.map((line) => context.measureText(line).width)) + 2 * LABEL.padding;
  const height = lines.length * LABEL.line + LABEL.padding;
  const x = Math.max(0, Math.min(at.x - width / 2, size.width - width));
  const y = Math.max(0, isAbove ? at.y - height - 24 : at.y - height / 2);
  if (isAbove) strokeLine(context, [at, { x: at.x, y: y + height }]);
  context.beginPath();
  context.roundRect(x, y, width, height, 6);
  Object.assign(context, { fillStyle: fill, strokeStyle: INK, lineWidth: 0.5 });
  context.fill();
  context.stroke();
  context.fillStyle = INK;
  lines.forEach((line, index) => context.fillText(line, x + LABEL.padding, y + (index + 1) * LABEL.line - 1));
}

/**
 * White with a dark rim, to show on any ground.
 * @param {Context} context
 * @param {Spot[]} ends In pixels, two for each segment.
 */
function strokeLine(context, ends, lineWidth = 2) {
  context.beginPath();
  ends.forEach(({ x, y }, index) => (index % 2 ? context.lineTo(x, y) : context.moveTo(x, y)));
  Object.assign(context, { strokeStyle: INK, lineWidth: lineWidth + 2 }).stroke();
  Object.assign(context, { strokeStyle: 'white', lineWidth }).stroke();
}

/**
 * @param {Viewer} viewer
 * @param {Blob} file A JPEG or PNG of the viewport's shape.
 * @param {Pose} pose What it shows.
 * @returns {Promise<Blob>}
 */
export async function annotated(viewer, file, pose) {
  const picture = await createImageBitmap(file);
  const canvas = element('canvas', { width: picture.width, height: picture.height });
  const context = canvas.getContext('2d');
  if (!context) throw new Error('The browser cannot draw on a picture this large.');
  context.drawImage(picture, 0, 0);
  const { height } = viewer.viewport.box.value;
  const size = new DOMRect(0, 0, (height * picture.width) / picture.height, height);
  context.scale(picture.height / height, picture.height / height);
  Object.assign(context, { font: '12px system-ui, sans-serif', lineCap: 'round' });
  const pixelOf = (/** @type {Spot} */ { x, y }) => ({ x: size.width / 2 + x * height, y: (0.5 + y) * height });
  const pixelsOf = (/** @type {Vec[][]} */ segments) =>
    segments.flatMap((ends) => projectSegment(pose, ends)).map(pixelOf);

  for (const { text, anchor, dots, segments } of viewer.measures.figures) {
    strokeLine(context, pixelsOf(segments));
    const ends = dots.flatMap((point) => project(pose, point) ?? []).map(pixelOf);
    strokeLine(
      context,
      ends.flatMap((end) => [end, { ...end, x: end.x + 0.01 }]),
      7,
    );
    const spot = project(pose, anchor);
    const isInView = spot && Math.abs(spot.y) < 0.5 && Math.abs(spot.x) * height < size.width / 2;
    if (isInView) drawLabel(context, text, pixelOf(spot), { fill: 'white', isAbove: false, size });
  }
  for (const { note, spot } of await notesInSight(viewer, pose)) {
    drawLabel(context, `${note.author}: ${note.text}`, pixelOf(spot), { fill: '#fff4c9', isAbove: true, size });
  }
  const result = await new Promise((resolve) => canvas.toBlob(resolve, file.type, 0.95));
  if (!result) throw new Error('The browser cannot save a picture this large.');
  return result;
}
