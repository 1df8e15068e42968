// Warps frames with WebGL: each is a textured mesh of its cells.

import { fit } from '../frame.js';
import { cellsOf } from './cells.js';
import { BACKDROP_SHADERS, GAP_SHADERS, MESH_SHADERS, programOf } from './shaders.js';
import { inverseHomography } from './transform.js';

/** @import { Frame } from '../frame.js' */
/** @import { Cell } from './cells.js' */
/** @import { Program } from './shaders.js' */
/** @import { Layer, Target } from './transform.js' */

/**
 * @typedef {object} Mesh
 * @property {WebGLTexture} texture
 * @property {WebGLBuffer} buffer
 * @property {number} version The frame's.
 * @property {number} smallestCell
 * @property {number[]} gaps Those of its edge cells, the widest first.
 * @property {number} count Of vertices.
 */

/** The floats in each attribute of a vertex. */
const ATTRIBUTES = [3, 2, 2];
const FLOATS_A_VERTEX = 7;
const CORNERS_OF_TRIANGLES = [0, 1, 2, 2, 1, 3];
/** By how many pixels an edge may open before its cell tears off, and before other frames fill the gap. */
const STRETCH = { unseen: 2, slight: 20 };

/** How far the nearness of an edge cell's corners differs. @type {(cell: Cell) => number} */
const gapOf = ({ corners: [a, b, c, d], isFlat }) => (isFlat ? 0 : Math.max(a, b, c, d) - Math.min(a, b, c, d));

/**
 * The number of vertices of the cells that a layer stretches by more than some pixels. They come first in its mesh.
 * @param {number[]} gaps Those of its edge cells, the widest first.
 * @param {Layer} layer
 * @param {number} pixels
 */
const tornCount = (gaps, { parallax }, pixels) =>
  CORNERS_OF_TRIANGLES.length * (gaps.findLastIndex((gap) => gap * parallax > pixels) + 1);

/**
 * Each vertex has x, y and its nearness, then its cell's greatest nearness and how far its corners differ, and then x
 * and y of a place a little beyond the closest corner on the far side of the cell's edge.
 * @param {Cell[]} cells
 */
function verticesOf(cells) {
  const vertices = new Float32Array(cells.length * CORNERS_OF_TRIANGLES.length * FLOATS_A_VERTEX);
  let next = 0;
  for (const cell of cells) {
    const { left, top, right, bottom, corners } = cell;
    const nearest = Math.max(corners[0], corners[1], corners[2], corners[3]);
    const gap = gapOf(cell);
    for (const corner of CORNERS_OF_TRIANGLES) {
      vertices[next++] = corner & 1 ? right : left;
      vertices[next++] = corner & 2 ? bottom : top;
      vertices[next++] = corners[corner];
      vertices[next++] = nearest;
      vertices[next++] = gap;
      let far = corner;
      for (let flip = 1; flip < 4 && nearest - corners[far] < 0.75 * gap; ++flip) far = corner ^ flip;
      const awayX = corners[far ^ 1] - corners[far] > gap / 2 ? right - left : 0;
      const awayY = corners[far ^ 2] - corners[far] > gap / 2 ? bottom - top : 0;
      vertices[next++] = far & 1 ? right + awayX : left - awayX;
      vertices[next++] = far & 2 ? bottom + awayY : top - awayY;
    }
  }
  return vertices;
}

/** Each layer has a slice of the depth buffer's range, so that a later one shows only where the earlier have holes. */
export class GlWarp {
  #gl;
  #meshProgram;
  #gapProgram;
  #backdropProgram;
  /** @type {Map<Frame, Mesh>} */
  #meshes = new Map();
  #smallestCell = 1;

  /** Null if the browser has no WebGL 2. */
  static create() {
    const gl = document.createElement('canvas').getContext('webgl2', { alpha: false, antialias: false });
    const [mesh, gap, backdrop] = [MESH_SHADERS, GAP_SHADERS, BACKDROP_SHADERS].map(
      (shaders) => gl && programOf(gl, shaders),
    );
    return gl && mesh && gap && backdrop ? new GlWarp(gl, mesh, gap, backdrop) : null;
  }

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {Program} meshProgram
   * @param {Program} gapProgram
   * @param {Program} backdropProgram
   */
  constructor(gl, meshProgram, gapProgram, backdropProgram) {
    this.#gl = gl;
    this.#meshProgram = meshProgram;
    this.#gapProgram = gapProgram;
    this.#backdropProgram = backdropProgram;
    this.element = /** @type {HTMLCanvasElement} */ (gl.canvas);
    gl.enable(gl.DEPTH_TEST);
    // A frame knows only the side of a surface that faced it. One from outdoors must not put the roof on a ceiling.
    gl.enable(gl.CULL_FACE);
    gl.frontFace(gl.CW);
    gl.blendFunc(gl.CONSTANT_ALPHA, gl.ONE_MINUS_CONSTANT_ALPHA);
  }

  /**
   * Covers the whole target.
   * @param {Target} target
   * @param {Layer[]} layers The best first.
   */
  draw(target, layers) {
    const gl = this.#gl;
    this.#smallestCell = target.isHurried ? 2 : 1;
    fit(this.element, target);
    gl.viewport(0, 0, target.width, target.height);
    gl.disable(gl.BLEND);
    gl.clear(gl.DEPTH_BUFFER_BIT);
    const [best, ...fillers] = layers;
    // A camera that rests has time for what was cut in a hurry.
    if ((this.#meshes.get(best.frame)?.smallestCell ?? 0) > this.#smallestCell) this.#forget(best.frame);
    const fill = (/** @type {Layer} */ layer) => () => this.#drawMesh(layer, STRETCH.slight);
    // In a gap, the surround's coarse cells would show mostly the foreground again.
    const isCoarse = (/** @type {Layer} */ layer) => layer.frame.notice.kind === 'surround';
    const steps = [
      () => this.#drawMesh(best, STRETCH.unseen),
      () => this.#drawMesh(best, STRETCH.slight, true),
      ...fillers.filter((layer) => !isCoarse(layer)).map(fill),
      () => this.#fillGaps(best),
      ...fillers.filter(isCoarse).map(fill),
    ];
    const slices = steps.length + 1;
    steps.forEach((step, index) => {
      gl.depthRange(index / slices, (index + 1) / slices);
      step();
    });
    gl.depthRange((slices - 1) / slices, 1);
    this.#use(this.#backdropProgram, best);
    gl.uniformMatrix3fv(this.#backdropProgram.uniform('homography'), false, inverseHomography(best));
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }

  /**
   * Lays one layer over what is drawn.
   * @param {Layer} layer
   * @param {number} opacity
   */
  blend(layer, opacity) {
    const gl = this.#gl;
    gl.clear(gl.DEPTH_BUFFER_BIT);
    gl.depthRange(0, 1);
    gl.enable(gl.BLEND);
    gl.blendColor(0, 0, 0, opacity);
    this.#drawMesh(layer, STRETCH.unseen);
  }

  /** @param {Frame[]} frames All others are forgotten. */
  keepOnly(frames) {
    for (const frame of this.#meshes.keys()) if (!frames.includes(frame)) this.#forget(frame);
  }

  /**
   * @param {Layer} layer
   * @param {number} longestStretch In pixels.
   * @param {boolean} [edgesOnly]
   */
  #drawMesh(layer, longestStretch, edgesOnly) {
    const [gl, program] = [this.#gl, this.#meshProgram];
    const { gaps, count } = this.#use(program, layer);
    gl.uniformMatrix4fv(program.uniform('matrix'), false, layer.matrix);
    gl.uniform1f(program.uniform('tearing'), layer.parallax / longestStretch);
    gl.drawArrays(gl.TRIANGLES, 0, edgesOnly ? tornCount(gaps, layer, STRETCH.unseen) : count);
  }

  /** @param {Layer} layer */
  #fillGaps(layer) {
    const [gl, program] = [this.#gl, this.#gapProgram];
    const { gaps } = this.#use(program, layer);
    gl.uniformMatrix4fv(program.uniform('matrix'), false, layer.matrix);
    gl.uniform2f(program.uniform('cell'), 1 / layer.frame.columns, 1 / layer.frame.rows);
    gl.drawArrays(gl.TRIANGLES, 0, tornCount(gaps, layer, STRETCH.slight));
  }

  /**
   * @param {Program} program
   * @param {Layer} layer
   */
  #use(program, layer) {
    const gl = this.#gl;
    const mesh = this.#meshOf(layer);
    const { image, notice } = layer.frame;
    gl.useProgram(program.handle);
    gl.bindTexture(gl.TEXTURE_2D, mesh.texture);
    gl.bindBuffer(gl.ARRAY_BUFFER, mesh.buffer);
    let offset = 0;
    ATTRIBUTES.forEach((size, attribute) => {
      gl.enableVertexAttribArray(attribute);
      gl.vertexAttribPointer(attribute, size, gl.FLOAT, false, 4 * FLOATS_A_VERTEX, 4 * offset);
      offset += size;
    });
    gl.uniform4fv(
      program.uniform('area'),
      notice.area.map((value, index) => value / (index % 2 ? image.height : image.width)),
    );
    return mesh;
  }

  /** @param {Layer} layer */
  #meshOf({ frame, guess }) {
    const known = this.#meshes.get(frame);
    if (known?.version === frame.version) return known;
    this.#forget(frame);
    const gl = this.#gl;
    const cells = cellsOf(frame, guess, this.#smallestCell);
    const edges = cells
      .filter((cell) => !cell.isFlat)
      .map((cell) => ({ cell, gap: gapOf(cell) }))
      .sort((one, other) => other.gap - one.gap);
    const [texture, buffer] = [gl.createTexture(), gl.createBuffer()];
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
    for (const wrap of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T]) gl.texParameteri(gl.TEXTURE_2D, wrap, gl.CLAMP_TO_EDGE);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, frame.image);
    gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
    gl.bufferData(
      gl.ARRAY_BUFFER,
      verticesOf([...edges.map(({ cell }) => cell), ...cells.filter((cell) => cell.isFlat)]),
      gl.STATIC_DRAW,
    );
    const corners = CORNERS_OF_TRIANGLES.length;
    const mesh = {
      texture,
      buffer,
      version: frame.version,
      smallestCell: this.#smallestCell,
      gaps: edges.map(({ gap }) => gap),
      count: corners * cells.length,
    };
    this.#meshes.set(frame, mesh);
    return mesh;
  }

  /** @param {Frame} frame */
  #forget(frame) {
    const mesh = this.#meshes.get(frame);
    if (!mesh) return;
    this.#gl.deleteTexture(mesh.texture);
    this.#gl.deleteBuffer(mesh.buffer);
    this.#meshes.delete(frame);
  }
}
