// An IFC file's entities, through web-ifc. Attributes are read by position, which all versions of IFC agree on for
// those that are used here, and which is several times quicker than by name.
import { fstatSync, readSync } from 'node:fs';
import { INPUT, Refusal, library, once } from './records.js';

export const IFC = library('web-ifc-api-node.js');

const CIRCLE_SEGMENTS = 24;
/** Edges that bend by less are taken for those of a curved surface. */
export const CREASE_DEGREES = 360 / CIRCLE_SEGMENTS + 2;

const ENUMERATION = 3, REAL = 4;

/** Whether values of a type, such as IfcLengthMeasure, are real numbers. web-ifc gives those as text. */
const isMeasure = once((/** @type {number | undefined} */ type) =>
  Object.values(IFC.TypeInitialisers).some((schema) => schema[type]?.('0').type === REAL));

/** An attribute as a plain value, a reference as a number, or a list of those. @param {any} token @returns {any} */
function plain(token) {
  if (token === null || typeof token !== 'object') return token ?? null;
  if (Array.isArray(token)) return token.map(plain);
  if (token.type === REAL || (typeof token.value === 'string' && isMeasure(token.typecode))) {
    return Number.isFinite(Number(token.value)) ? Number(token.value) : token.value;
  }
  if (token.type === ENUMERATION && (token.value === 'T' || token.value === 'F')) return token.value === 'T';
  return plain(token.value);
}

/** @param {any} value An attribute that should be a list. @returns {any[]} */
export const listOf = (value) => [value ?? []].flat();

/** @param {any} value An attribute that should be text. */
export const textOf = (value) => (typeof value === 'string' ? value : '');

export class IfcFile {
  /** Opens the converter's input. It is read in pieces, so that it is never whole in this process. */
  static async open() {
    const api = new IFC.IfcAPI();
    await api.Init(undefined, true);
    api.SetLogLevel(IFC.LogLevel.LOG_LEVEL_OFF);
    const size = fstatSync(INPUT).size;
    const model = api.OpenModelFromCallback((/** @type {number} */ offset, /** @type {number} */ wanted) => {
      const piece = Buffer.allocUnsafe(Math.max(0, Math.min(wanted, size - offset)));
      return piece.subarray(0, readSync(INPUT, piece, 0, piece.length, offset));
    }, { CIRCLE_SEGMENTS, TAPE_SIZE: 8 << 20 });
    if (model < 0) throw new Refusal('its header is damaged, or its schema is not IFC 2x3, 4 or 4x3');
    return new IfcFile(api, model);
  }

  /** @param {any} api @param {number} model */
  constructor(api, model) {
    this.api = api;
    this.model = model;
    this.schema = api.GetModelSchema(model).toUpperCase();
  }

  /** The numbers of all entities of a type and its subtypes. @param {number} type @returns {number[]} */
  all(type) {
    const found = this.api.GetLineIDsWithType(this.model, type, true);
    const ids = [...found];
    found.delete();
    return ids;
  }

  /** The type is 0 for an entity that is missing or broken. @param {any} id @returns {{type: number, values: any[]}} */
  entity(id) {
    try {
      const line = Number.isInteger(id) ? this.api.GetRawLineData(this.model, id) : null;
      return { type: line?.type ?? 0, values: plain(line?.arguments ?? []) };
    } catch {
      return { type: 0, values: [] };
    }
  }

  /** @param {any} id */
  values(id) {
    return this.entity(id).values;
  }

  /** @param {number} type @returns {string} */
  className(type) {
    return this.api.GetNameFromTypeCode(type);
  }

  /**
   * For the relationships of one type, what each of the related entities is related to.
   * @param {number} type @param {number} many The position of the list. @param {number} one That of the other side.
   * @returns {Map<number, number[]>}
   */
  relations(type, many, one) {
    const related = new Map();
    for (const id of this.all(type)) {
      const values = this.values(id);
      for (const member of listOf(values[many])) {
        if (!related.has(member)) related.set(member, []);
        related.get(member).push(...listOf(values[one]));
      }
    }
    return related;
  }

  /** Metres in the file's unit of length. */
  lengthUnit() {
    /** @type {Record<string, number>} */
    const prefixes = { MICRO: 1e-6, MILLI: 1e-3, CENTI: 1e-2, DECI: 0.1, KILO: 1e3 };
    const sizeOf = (/** @type {number} */ id) => prefixes[this.values(id).at(-2)] ?? 1;
    const units = listOf(this.values(this.values(this.all(IFC.IFCPROJECT)[0])[8])[0]);
    const length = units.find((id) => this.values(id).includes('LENGTHUNIT'));
    const { type, values } = this.entity(length);
    if (type !== IFC.IFCCONVERSIONBASEDUNIT) return sizeOf(length);
    const [factor, base] = this.values(values[3]);
    return Number(factor) * sizeOf(base);
  }
}
