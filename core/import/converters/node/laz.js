// The converter for LAZ and COPC, through laz-perf. It sends LAS's own point records, which the importer interprets.
import { fstatSync, readSync } from 'node:fs';
import { chunksIn } from './laz_chunks.js';
import { INPUT, Refusal, convert, library, libraryBytes, send } from './records.js';

const BYTES_PER_RECORD = 1 << 20;
const LARGEST_PIECE = 1 << 30;
const DAMAGED = 'its compressed points are damaged or cut off';

/** What the importer has read in the header. @type {Record<string, number>} */
const header = JSON.parse(process.argv[2]);
const fileSize = fstatSync(INPUT).size;

/** @param {number} offset @param {number} size */
function bytesAt(offset, size) {
  if (offset < 0 || size <= 0 || size > LARGEST_PIECE || offset + size > fileSize) throw new Refusal(DAMAGED);
  const bytes = Buffer.allocUnsafe(size);
  readSync(INPUT, bytes, 0, size, offset);
  return bytes;
}

function chunkTable() {
  let offset = Number(bytesAt(header.start, 8).readBigInt64LE());
  // A program that could not seek gives the table's place at the end.
  if (offset === -1) offset = Number(bytesAt(fileSize - 8, 8).readBigInt64LE());
  if (offset <= header.start || offset + 12 > fileSize) {
    throw new Refusal('it is cut off: its table of chunks is missing');
  }
  return bytesAt(offset, Math.min(fileSize - offset, 16 << 20));
}

/** @param {any} laz @param {Buffer} chunk @param {number} count */
function sendChunk(laz, chunk, count) {
  const { format, length } = header, perRecord = Math.ceil(BYTES_PER_RECORD / length);
  const packed = laz._malloc(chunk.length), points = laz._malloc(perRecord * length);
  laz.HEAPU8.set(chunk, packed);
  const decoder = new laz.ChunkDecoder();
  decoder.open(format, length, packed);
  for (let done = 0; done < count; done += perRecord) {
    const end = points + Math.min(perRecord, count - done) * length;
    for (let point = points; point < end; point += length) decoder.getPoint(point);
    send('points', {}, [laz.HEAPU8.subarray(points, end)]);
  }
  decoder.delete();
  laz._free(packed);
  laz._free(points);
}

convert(async () => {
  const laz = await library('laz-perf.js')({ wasmBinary: libraryBytes('laz-perf.wasm') });
  let offset = header.start + 8, left = header.count;
  for (const { points, bytes } of chunksIn(chunkTable(), header.chunk === 2 ** 32 - 1 ? null : header.chunk)) {
    const count = Math.min(points, left);
    if (count > 0) sendChunk(laz, bytesAt(offset, bytes), count);
    offset += bytes;
    left -= count;
    if (left === 0) return;
  }
  throw new Refusal(DAMAGED);
});
