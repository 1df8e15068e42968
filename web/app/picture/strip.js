// Reads a strip's header and decodes what follows it. docs/protocol.md gives the layout.

import { decodeDepth } from './depth.js';

/** @typedef {ImageBitmap | VideoFrame | import('./depth.js').DepthRows | null} Decoded Null if the browser cannot. */

/**
 * @typedef {object} Strip
 * @property {boolean} isLast Whether it ends its frame.
 * @property {boolean} isFinal Whether nothing better follows for this view.
 * @property {boolean} isDepth Its place and size then count samples of depth, not pixels.
 * @property {number} seq
 * @property {number} width The frame's.
 * @property {number} height
 * @property {number} x
 * @property {number} y
 * @property {number} columns
 * @property {number} rows
 * @property {Uint8Array<ArrayBuffer>} payload
 */

/**
 * @param {ArrayBuffer} message
 * @returns {Strip}
 */
export function parseStrip(message) {
  const header = new DataView(message);
  const flags = header.getUint8(1);
  return {
    isLast: (flags & 1) !== 0,
    isFinal: (flags & 2) !== 0,
    isDepth: header.getUint16(2, true) === 1,
    seq: header.getUint32(8, true),
    width: header.getUint16(12, true),
    height: header.getUint16(14, true),
    x: header.getUint16(16, true),
    y: header.getUint16(18, true),
    columns: header.getUint16(20, true),
    rows: header.getUint16(22, true),
    payload: new Uint8Array(message, header.getUint8(0)),
  };
}

/** @param {Uint8Array<ArrayBuffer>} jpeg */
async function decodeDirectly(jpeg) {
  const decoder = new ImageDecoder({ data: jpeg, type: 'image/jpeg', colorSpaceConversion: 'none' });
  try {
    return (await decoder.decode()).image;
  } finally {
    decoder.close();
  }
}

/** @param {Uint8Array<ArrayBuffer>} jpeg */
function decodeThroughBlob(jpeg) {
  return createImageBitmap(new Blob([jpeg], { type: 'image/jpeg' }), { colorSpaceConversion: 'none' });
}

/**
 * Decodes off the main thread. A blob makes a round trip to the browser's main process, which `ImageDecoder` saves;
 * but only some browsers have that, and only on https and loopback.
 * @param {Strip} strip
 * @returns {Promise<Decoded>}
 */
export function decodeStrip(strip) {
  if (strip.isDepth) return decodeDepth(strip).catch(() => null);
  const decoding = 'ImageDecoder' in globalThis ? decodeDirectly(strip.payload) : Promise.reject();
  return decoding.catch(() => decodeThroughBlob(strip.payload)).catch(() => null);
}
