// The shapes of IFC's products, as web-ifc builds them: in metres, and turned back from its y-up to the file's z-up.
import { CREASE_DEGREES, IFC, listOf } from './ifc_file.js';
import { isLackOfMemory, sendMaterial, sendMesh } from './records.js';

/** @typedef {{geometryExpressID: number, flatTransformation: number[], hasColor: boolean, color: any}} Piece */

const GLASS = [0.7, 0.82, 0.88, 0.35];
/**
 * For products that the file gives no colour: sRGB and opacity, by a part of the name of their class.
 * @type {[RegExp, number[]][]}
 */
const PLAIN_COLORS = [
  [/Window|CurtainWall|Zone/, GLASS],
  [/Door|Furni/, [0.66, 0.52, 0.38, 1]],
  [/Roof/, [0.62, 0.4, 0.34, 1]],
  [/Wall|Covering/, [0.9, 0.88, 0.84, 1]],
  [/Beam|Column|Member|Plate|Railing|Fastener|Reinforc/, [0.58, 0.62, 0.68, 1]],
  [/Site|Geographic|Earthworks/, [0.55, 0.62, 0.45, 1]],
  [/./, [0.76, 0.76, 0.74, 1]],
];

/** The kinds of representation that are not a product's body. */
const NOT_BODY = /^(Axis|FootPrint|Box|Annotation|Profile|Plan|CoG|Clearance|Lighting|Reference|SurveyPoints)$/i;

/** @param {number[]} matrix Column by column. */
const zUp = (matrix) => matrix.map((value, place) => [value, -matrix[place + 1], matrix[place - 1], value][place % 4]);

/** @typedef {{positions: Float64Array, triangles: Uint32Array}} Shape */

const MOST_COPIED = 200;
const NO_TURN = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0];

/** Whether a transform takes an axis to something other than an axis. @param {number[]} matrix */
const slants = (matrix) => [0, 4, 8].some((first) => {
  const [, middle, largest] = matrix.slice(first, first + 3).map(Math.abs).sort((a, b) => a - b);
  return middle > 1e-6 * largest;
});

/** Applies a transform, but for its translation, in place. @param {Shape} shape @param {number[]} matrix */
function turn(shape, matrix) {
  const { positions, triangles } = shape, [a, b, c, , d, e, f, , g, h, i] = matrix;
  for (let place = 0; place < positions.length; place += 3) {
    const x = positions[place], y = positions[place + 1], z = positions[place + 2];
    positions.set([a * x + d * y + g * z, b * x + e * y + h * z, c * x + f * y + i * z], place);
  }
  const mirrors = a * (e * i - f * h) - d * (b * i - c * h) + g * (b * f - c * e) < 0;
  if (mirrors) triangles.reverse();
  return shape;
}

/** @param {Shape} shape */
function sendShape(shape) {
  const sound = shape.triangles.length > 0 && shape.positions.every(Number.isFinite);
  return sound ? sendMesh(shape, { crease: CREASE_DEGREES }) : null;
}

export class IfcShapes {
  /** @param {import('./ifc_file.js').IfcFile} file */
  constructor(file) {
    this.file = file;
    /** The meshes that have been sent as they are, or null for an empty one. @type {Map<number, number | null>} */
    this.meshes = new Map();
    /** The shapes of which a turned copy has been sent. @type {Set<number>} */
    this.turned = new Set();
  }

  /**
   * A piece's mesh and its transform. The box around a slanting instance is larger than the instance, and an object's
   * size is taken from those boxes. So a slanting shape is sent already turned, unless sharing it saves much.
   * @param {Piece} piece
   */
  place(piece) {
    const id = piece.geometryExpressID, transform = zUp(piece.flatTransformation);
    if (this.meshes.has(id) && !slants(transform)) return { mesh: this.meshes.get(id), transform };
    const arrays = this.arrays(id), worthSharing = this.turned.has(id) && arrays.triangles.length > 3 * MOST_COPIED;
    if (slants(transform) && !worthSharing) {
      this.turned.add(id);
      return { mesh: sendShape(turn(arrays, transform)), transform: [...NO_TURN, ...transform.slice(12)] };
    }
    if (!this.meshes.has(id)) this.meshes.set(id, sendShape(arrays));
    return { mesh: this.meshes.get(id), transform };
  }

  /** The parts of an object's record. @param {number} id @param {string} className */
  parts(id, className) {
    const plainColor = PLAIN_COLORS.find(([pattern]) => pattern.test(className))[1];
    return this.mapPieces(id, (piece) => {
      const { x, y, z, w } = piece.color;
      const [red, green, blue, alpha] = piece.hasColor ? [x, y, z, w] : plainColor;
      // Glass is often given as wholly transparent, but must stay to be seen and picked.
      const fields = { color: [red, green, blue], opacity: Math.max(alpha, 0.15), roughness: alpha < 1 ? 0.15 : 0.8 };
      return { ...this.place(piece), material: sendMaterial(fields) };
    }).filter((part) => part.mesh !== null && part.transform.every(Number.isFinite));
  }

  /** The corners of the box around a product, or nothing. @param {number} id */
  bounds(id) {
    const low = [Infinity, Infinity, Infinity], high = [-Infinity, -Infinity, -Infinity];
    this.mapPieces(id, (piece) => {
      const matrix = zUp(piece.flatTransformation), { positions } = turn(this.arrays(piece.geometryExpressID), matrix);
      for (let place = 0; place < positions.length; ++place) {
        const axis = place % 3, value = positions[place] + matrix[12 + axis];
        low[axis] = Math.min(low[axis], value);
        high[axis] = Math.max(high[axis], value);
      }
    });
    return [...low, ...high].every(Number.isFinite) ? { low, high } : {};
  }

  /** Whether the file gives a product a solid or a surface, which should then be drawn. @param {any} shape */
  hasBody(shape) {
    const { type, values } = this.file.entity(shape);
    return type === 0 || listOf(values[2]).some((id) => {
      const representation = this.file.entity(id);
      const [, name, kind] = representation.values;
      return representation.type !== IFC.IFCTOPOLOGYREPRESENTATION && !NOT_BODY.test(name) && !/Curve|Annot/.test(kind);
    });
  }

  /**
   * Builds a product. Its pieces can be read only while `action` runs. One that web-ifc fails on has none.
   * @template Result @param {number} id @param {(piece: Piece) => Result} action @returns {Result[]}
   */
  mapPieces(id, action) {
    const results = /** @type {Result[]} */ ([]);
    try {
      this.file.api.StreamMeshes(this.file.model, [id], (/** @type {any} */ { geometries }) => {
        for (let index = 0; index < geometries.size(); ++index) results.push(action(geometries.get(index)));
        geometries.delete();
      });
    } catch (error) {
      if (isLackOfMemory(error)) throw error;
    }
    return results;
  }

  /** @param {number} id @returns {Shape} */
  arrays(id) {
    const { api, model } = this.file, floatsPerVertex = 6;
    const geometry = api.GetGeometry(model, id);
    const vertices = api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
    const triangles = api.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize());
    geometry.delete();
    const positions = new Float64Array(vertices.length / floatsPerVertex * 3);
    for (let place = 0; place < positions.length; ++place) positions[place] = vertices[2 * place - place % 3];
    return { positions, triangles };
  }
}
