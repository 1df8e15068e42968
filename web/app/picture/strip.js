// Reads a strip's header and decodes its JPEG. docs/protocol.md gives the layout.

/**
 * @typedef {object} Strip
 * @property {boolean} isLast Whether it ends its frame.
 * @property {boolean} isFinal Whether nothing better follows for this view.
 * @property {number} frame
 * @property {number} seq
 * @property {number} width The frame's.
 * @property {number} height
 * @property {number} x
 * @property {number} y
 * @property {number} rows
 * @property {Uint8Array<ArrayBuffer>} jpeg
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
    frame: header.getUint32(4, true),
    seq: header.getUint32(8, true),
    width: header.getUint16(12, true),
    height: header.getUint16(14, true),
    x: header.getUint16(16, true),
    y: header.getUint16(18, true),
    rows: header.getUint16(22, true),
    jpeg: new Uint8Array(message, header.getUint8(0)),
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
 * @returns {Promise<ImageBitmap | VideoFrame | null>} Null if the browser cannot.
 */
export function decodeStrip({ jpeg }) {
  const decoding = 'ImageDecoder' in globalThis ? decodeDirectly(jpeg) : Promise.reject();
  return decoding.catch(() => decodeThroughBlob(jpeg)).catch(() => null);
}
