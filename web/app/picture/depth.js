// Decodes a strip of coarse depth. docs/reprojection.md gives the format.

/** @import { Strip } from './strip.js' */
/** @typedef {{nearness: Float32Array, quantum: number}} DepthRows */

const SCALE_BYTES = 8;

/** @param {Uint8Array<ArrayBuffer>} bytes */
async function inflate(bytes) {
  const { readable, writable } = new DecompressionStream('deflate');
  const writer = writable.getWriter();
  // A failure shows on the reading side too.
  Promise.all([writer.write(bytes), writer.close()]).catch(() => {});
  const reader = readable.getReader();
  const pieces = [];
  for (let read = await reader.read(); !read.done; read = await reader.read()) pieces.push(read.value);
  return pieces.length === 1 ? pieces[0] : pieces.flatMap((piece) => [...piece]);
}

/**
 * @param {Pick<Strip, 'payload' | 'columns' | 'rows'>} strip
 * @returns {Promise<DepthRows>}
 */
export async function decodeDepth({ payload, columns, rows }) {
  const scale = new DataView(payload.buffer, payload.byteOffset, SCALE_BYTES);
  const [base, quantum] = [scale.getFloat32(0, true), scale.getFloat32(4, true)];
  const bytes = await inflate(payload.subarray(SCALE_BYTES));
  const nearness = new Float32Array(columns * rows);
  const codesAbove = new Int32Array(columns);
  let isEmpty = true;
  for (let row = 0, next = 0; row < rows; ++row) {
    for (let column = 0, rise = 0; column < columns; ++column) {
      let folded = bytes[next++];
      if (folded >= 128) folded += 128 * (bytes[next++] - 1);
      rise += (folded >> 1) ^ -(folded & 1);
      const code = (codesAbove[column] += rise);
      nearness[row * columns + column] = code === 0 ? NaN : base + code * quantum;
      isEmpty &&= code === 0;
    }
  }
  return { nearness, quantum: isEmpty ? 0 : quantum };
}
