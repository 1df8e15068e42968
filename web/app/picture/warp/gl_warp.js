// Warps frames with WebGL: each is a textured mesh of its cells.

import { fit } from '../frame.js';
import { cellsOf } from './cells.js';
import { BACKDROP_SHADERS, MESH_SHADERS, programOf } from './shaders.js';
import { inverseHomography } from './transform.js';

/** @import { Frame } from '../frame.js' */
/** @import { Cell } from './cells.js' */
/** @import { Layer, Target } from './transform.js' */
/** @typedef {{texture: WebGLTexture, buffer: WebGLBuffer, version: number, edges: number, count: number}} Mesh */

const FLOATS_A_VERTEX = 5;
const CORNERS_OF_TRIANGLES = [0, 1, 2, 2, 1, 3];
/** By how many pixels an edge may open before its cell tears off, and before other frames fill the gap. */
const STRETCH = { unseen: 2, slight: 20 };

/**
 * Each vertex has x, y and its nearness, then its cell's greatest nearness and how far its corners differ.
 * @param {Cell[]} cells
 */
function verticesOf(cells) {
  const vertices = new Float32Array(cells.length * CORNERS_OF_TRIANGLES.length * FLOATS_A_VERTEX);
  let next = 0;
  for (const { left, top, right, bottom, corners, isFlat } of cells) {
    const nearest = Math.max(corners[0], corners[1], corners[2], corners[3]);
    const gap = isFlat ? 0 : nearest - Math.min(corners[0], corners[1], corners[2], corners[3]);
    for (const corner of CORNERS_OF_TRIANGLES) {
      vertices[next++] = corner & 1 ? right : left;
      vertices[next++] = corner & 2 ? bottom : top;
      vertices[next++] = corners[corner];
      vertices[next++] = nearest;
      vertices[next++] = gap;
    }
  }
  return vertices;
}

/** Each layer has a slice of the depth buffer's range, so that a later one shows only where the earlier have holes. */
export class GlWarp {
  #gl;
  #meshProgram;
  #backdropProgram;
  /** @type {Map<Frame, Mesh>} */
  #meshes = new Map();

  /** Null if the browser has no WebGL 2. */
  static create() {
    const gl = document.createElement('canvas').getContext('webgl2', { alpha: false, antialias: false });
    const [mesh, backdrop] = [MESH_SHADERS, BACKDROP_SHADERS].map((shaders) => gl && programOf(gl, shaders));
    return gl && mesh && backdrop ? new GlWarp(gl, mesh, backdrop) : null;
  }

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {import('./shaders.js').Program} meshProgram
   * @param {import('./shaders.js').Program} backdropProgram
   */
  constructor(gl, meshProgram, backdropProgram) {
    this.#gl = gl;
    this.#meshProgram = meshProgram;
    this.#backdropProgram = backdropProgram;
    this.element = /** @type {HTMLCanvasElement} */ (gl.canvas);
    gl.enable(gl.DEPTH_TEST);
    gl.blendFunc(gl.CONSTANT_ALPHA, gl.ONE_MINUS_CONSTANT_ALPHA);
  }

  /**
   * Covers the whole target.
   * @param {Target} target
   * @param {Layer[]} layers The best first.
   */
  draw(target, layers) {
    const gl = this.#gl;
    fit(this.element, target);
    gl.viewport(0, 0, target.width, target.height);
    gl.disable(gl.BLEND);
    gl.clear(gl.DEPTH_BUFFER_BIT);
    const [best, ...fillers] = layers;
    const steps = [
      () => this.#drawMesh(best, STRETCH.unseen),
      () => this.#drawMesh(best, STRETCH.slight, true),
      ...fillers.map((layer) => () => this.#drawMesh(layer, STRETCH.slight)),
      () => this.#drawMesh(best, Infinity, true),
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
    const { buffer, edges, count } = this.#use(program, layer);
    gl.uniformMatrix4fv(program.uniform('matrix'), false, layer.matrix);
    gl.uniform1f(program.uniform('tearing'), layer.parallax / longestStretch);
    gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
    [3, 2].forEach((size, attribute) => {
      gl.enableVertexAttribArray(attribute);
      gl.vertexAttribPointer(attribute, size, gl.FLOAT, false, 4 * FLOATS_A_VERTEX, 4 * 3 * attribute);
    });
    gl.drawArrays(gl.TRIANGLES, 0, edgesOnly ? edges : count);
  }

  /**
   * @param {import('./shaders.js').Program} program
   * @param {Layer} layer
   */
  #use(program, layer) {
    const gl = this.#gl;
    const mesh = this.#meshOf(layer);
    const { image, notice } = layer.frame;
    gl.useProgram(program.handle);
    gl.bindTexture(gl.TEXTURE_2D, mesh.texture);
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
    const cells = cellsOf(frame, guess, 1);
    const edges = cells.filter((cell) => !cell.isFlat);
    const [texture, buffer] = [gl.createTexture(), gl.createBuffer()];
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
    for (const wrap of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T]) gl.texParameteri(gl.TEXTURE_2D, wrap, gl.CLAMP_TO_EDGE);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, frame.image);
    gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
    gl.bufferData(gl.ARRAY_BUFFER, verticesOf([...edges, ...cells.filter((cell) => cell.isFlat)]), gl.STATIC_DRAW);
    const corners = CORNERS_OF_TRIANGLES.length;
    const mesh = {
      texture,
      buffer,
      version: frame.version,
      edges: corners * edges.length,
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
