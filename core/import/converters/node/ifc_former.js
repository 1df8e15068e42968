// The names that version 0.1, through Assimp, gave to IFC's products. Stored edits refer to them.
import { readSync } from 'node:fs';
import { textOf } from './ifc_file.js';
import { INPUT, once, send } from './records.js';

/** The names that have escapes, as the file spells them, by GlobalId. web-ifc gives them only decoded. */
function escapedNames() {
  const names = new Map(), piece = Buffer.allocUnsafe(1 << 20), overlap = 4096;
  const pattern = /\(\s*'([^']{1,22})'\s*,\s*(?:#\d+|\$)\s*,\s*'((?:[^']|''){1,1000})'/g;
  for (let offset = 0, got = piece.length; got === piece.length; offset += got - overlap) {
    got = readSync(INPUT, piece, 0, piece.length, offset);
    for (const [, id, name] of piece.toString('utf8', 0, got).matchAll(pattern)) {
      // The copy keeps the rest of the piece from staying in memory.
      if (name.includes('\\')) names.set(Buffer.from(id).toString(), Buffer.from(name).toString());
    }
  }
  return names;
}

/** Assimp dropped spaces and most escapes, and kept apostrophes doubled. @param {string} spelled */
const asAssimpRead = (spelled) => spelled
  .replace(/[ \r\n]/g, '')
  .replace(/\\X[24]\\[0-9A-F]*\\X0\\|\\X\\[89A-F][0-9A-F]/gi, '')
  .replace(/\\S\\(.)/g, (_, letter) => String.fromCharCode(letter.charCodeAt(0) + 128));

/**
 * Returns a function that gives the number of the former object that a product was, or was a part of.
 * @param {import('./ifc_file.js').IfcFile} file
 * @param {(id: number) => number[]} ancestors What holds a product, innermost first.
 * @returns {(id: number) => number | undefined}
 */
export function formerObjects(file, ancestors) {
  if (!file.schema.startsWith('IFC2X')) return () => undefined;  // It refused the others.
  const escaped = escapedNames();
  const nameOf = (/** @type {number} */ id) => {
    const { type, values } = file.entity(id);
    const name = values[2] === null ? 'Unnamed' : escaped.get(values[0]) ?? textOf(values[2]).replaceAll("'", "''");
    return `${file.className(type)}_${asAssimpRead(name)}_${values[0]}`;
  };
  const numberOf = once((id) => send('former', { name: nameOf(id) }));
  // A product with a dollar sign in its name or GlobalId was lumped with what holds it.
  return (id) => {
    const owner = [id, ...ancestors(id)].find((candidate) => !nameOf(candidate).includes('$'));
    return owner === undefined ? undefined : numberOf(owner);
  };
}
