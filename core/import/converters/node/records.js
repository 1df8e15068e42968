// The converters' side of the records, for those that run on Node.js. ../programs/records.hpp is its twin.
import { readFileSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';

const RECORD_DESCRIPTOR = 3;
export const INPUT = 0;

/** A fault of the file, in words for its user. */
export class Refusal extends Error {}

/** Loads one of the files that the build has taken from npm packages. @param {string} name @returns {any} */
export const library = (name) => createRequire(import.meta.url)(`./lib/${name}`);

/** @param {string} name @returns {Buffer} */
export const libraryBytes = (name) => readFileSync(new URL(`./lib/${name}`, import.meta.url));

/** @type {Map<string, number>} */
const counts = new Map();

/**
 * Sends a record, and returns how many of its type went before it. Later records refer to it by that number.
 * @param {string} type @param {object} fields @param {ArrayBufferView[]} arrays
 */
export function send(type, fields = {}, arrays = []) {
  // The round trip replaces half of a surrogate pair, which the importer's JSON parser would refuse.
  const whole = (/** @type {string} */ _key, /** @type {unknown} */ value) =>
    (typeof value === 'string' && /[\ud800-\udfff]/.test(value) ? Buffer.from(value).toString() : value);
  const text = Buffer.from(JSON.stringify({ ...fields, type }, whole));
  const sizes = new Uint32Array([text.length, arrays.reduce((sum, array) => sum + array.byteLength, 0)]);
  const record = Buffer.concat(
    [sizes, text, ...arrays].map((array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength)));
  for (let done = 0; done < record.length;) done += writeSync(RECORD_DESCRIPTOR, record, done);
  const number = counts.get(type) ?? 0;
  counts.set(type, number + 1);
  return number;
}

const MESH_ARRAYS = ['positions', 'normals', 'uvs', 'colors', 'triangles', 'lines', 'points'];

/**
 * @param {Record<string, ArrayBufferView | undefined>} arrays By the names in `MESH_ARRAYS`.
 * @param {object} fields
 */
export function sendMesh(arrays, fields = {}) {
  const present = MESH_ARRAYS.filter((name) => arrays[name]);
  const sizes = Object.fromEntries(present.map((name) => [name, arrays[name].byteLength]));
  return send('mesh', { ...fields, ...sizes }, present.map((name) => arrays[name]));
}

/**
 * Wraps `make` so that it runs once for each key.
 * @template Key, Value
 * @param {(key: Key, ...more: any[]) => Value} make
 * @returns {(key: Key, ...more: any[]) => Value}
 */
export function once(make) {
  const known = new Map();
  return (key, ...more) => {
    if (!known.has(key)) known.set(key, make(key, ...more));
    return known.get(key);
  };
}

const materialOfText = once((text) => send('material', JSON.parse(text)));

/** Equal materials are sent once. @param {object} fields */
export const sendMaterial = (fields) => materialOfText(JSON.stringify(fields));

/** @param {unknown} error */
export const isLackOfMemory = (error) => /out of memory|allocat|enlarge memory|\bOOM\b/i.test(String(error));

/** Runs a converter, and ends the records with success or with the cause of its failure. @param {() => any} work */
export async function convert(work) {
  try {
    await work();
    send('end');
  } catch (error) {
    if (error instanceof Refusal) send('failure', { text: error.message });
    else if (isLackOfMemory(error)) send('no_memory');
    else throw error;
  }
}
