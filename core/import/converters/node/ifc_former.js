// The names that version 0.1, through Assimp, gave to IFC's products. Stored edits refer to them.
import { readSync } from 'node:fs';
import { textOf } from './ifc_file.js';
import { INPUT, once, send } from './records.js';

/** The codes that the file writes as \X\hh. They mean Latin-1, but Assimp read them as Mac OS Roman. */
function escapedCodes() {
  const codes = new Set(), piece = Buffer.allocUnsafe(1 << 20), escapeLength = 5;
  for (let offset = 0, got; (got = readSync(INPUT, piece, 0, piece.length, offset)) > escapeLength;) {
    for (const [, hex] of piece.latin1Slice(0, got).matchAll(/\\X\\([89A-F][0-9A-F])/g)) codes.add(parseInt(hex, 16));
    offset += got - escapeLength;
  }
  return codes;
}

/**
 * Returns a function that gives the number of the former object that a product was, or was a part of.
 * @param {import('./ifc_file.js').IfcFile} file
 * @param {(id: number) => number[]} ancestors What holds a product, innermost first.
 * @returns {(id: number) => number | undefined}
 */
export function formerObjects(file, ancestors) {
  if (!file.schema.startsWith('IFC2X')) return () => undefined;  // It refused the others.
  const codes = escapedCodes();
  const misread = (/** @type {string} */ letter) =>
    (codes.has(letter.charCodeAt(0)) ? new TextDecoder('macintosh').decode(Buffer.from(letter, 'latin1')) : letter);
  const nameOf = (/** @type {number} */ id) => {
    const { type, values } = file.entity(id);
    const name = values[2] === null ? 'Unnamed' : textOf(values[2]).replaceAll(' ', '').replaceAll("'", "''");
    return `${file.className(type)}_${name.replace(/[\x80-\xff]/g, misread)}_${values[0]}`;
  };
  const numberOf = once((id) => send('former', { name: nameOf(id) }));
  // A product with a dollar sign in its name or GlobalId was lumped with what holds it.
  return (id) => {
    const owner = [id, ...ancestors(id)].find((candidate) => !nameOf(candidate).includes('$'));
    return owner === undefined ? undefined : numberOf(owner);
  };
}
