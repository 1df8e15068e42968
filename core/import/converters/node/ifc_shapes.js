// The shapes of IFC's products, as web-ifc builds them: in metres, and turned back from its y-up to the file's z-up.
import { CREASE_DEGREES, IFC, listOf } from './ifc_file.js';
import { isLackOfMemory, once, sendMaterial, sendMesh } from './records.js';

/** @typedef {{geometryExpressID: number, flatTransformation: number[], hasColor: boolean, color: any}} Piece */

const GLASS = [0.7, 0.82, 0.88, 0.35];
/** For products that the file gives no colour: sRGB and opacity, by a part of the name of their class. */
const PLAIN_COLORS = [
  [/Window|CurtainWall/, GLASS],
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

export class IfcShapes {
  /** @param {import('./ifc_file.js').IfcFile} file */
  constructor(file) {
    this.file = file;
    this.meshOf = once((id) => {
      const arrays = this.arrays(id);
      return arrays.triangles.length > 0 ? sendMesh(arrays, { crease: CREASE_DEGREES }) : null;
    });
  }

  /** The parts of an object's record. @param {number} id @param {string} className */
  parts(id, className) {
    const plainColor = PLAIN_COLORS.find(([pattern]) => pattern.test(className))[1];
    return this.mapPieces(id, (piece) => {
      const { x, y, z, w } = piece.color;
      const [red, green, blue, alpha] = piece.hasColor ? [x, y, z, w] : plainColor;
      // Glass is often given as wholly transparent, but must stay to be seen and picked.
      const fields = { color: [red, green, blue], opacity: Math.max(alpha, 0.15), roughness: alpha < 1 ? 0.15 : 0.8 };
      const mesh = this.meshOf(piece.geometryExpressID);
      return { mesh, material: sendMaterial(fields), transform: zUp(piece.flatTransformation) };
    }).filter((part) => part.mesh !== null && part.transform.every(Number.isFinite));
  }

  /** The corners of the box around a product, or nothing. @param {number} id */
  bounds(id) {
    const low = [Infinity, Infinity, Infinity], high = [-Infinity, -Infinity, -Infinity];
    this.mapPieces(id, (piece) => {
      const { positions } = this.arrays(piece.geometryExpressID), matrix = zUp(piece.flatTransformation);
      for (let place = 0; place < positions.length; ++place) {
        const axis = place % 3, [x, y, z] = positions.subarray(place - axis);
        const value = matrix[axis] * x + matrix[4 + axis] * y + matrix[8 + axis] * z + matrix[12 + axis];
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
    const results = [];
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

  /** @param {number} id */
  arrays(id) {
    const { api, model } = this.file, floatsPerVertex = 6;
    const geometry = api.GetGeometry(model, id);
    const vertices = api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
    const triangles = api.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize());
    geometry.delete();
    const positions = new Float64Array(vertices.length / floatsPerVertex * 3);
    for (let place = 0; place < positions.length; ++place) positions[place] = vertices[2 * place - place % 3];
    return { positions, triangles: positions.every(Number.isFinite) ? triangles : new Uint32Array() };
  }
}
