// Packs files into a zip archive as they are, so that a model and its side files make one upload.

/** @typedef {{path: string, file: Blob}} Entry */

const LARGEST_ARCHIVE = 2 ** 32 - 1;
const MOST_ENTRIES = 65534;
const VERSION = 20;
const NAMES_IN_UTF8 = 0x800;
const FIRST_OF_JANUARY_1980 = 0x21;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let value = byte;
  for (let bit = 0; bit < 8; ++bit) value = value & 1 ? (value >>> 1) ^ 0xedb88320 : value >>> 1;
  return value;
});

/**
 * @param {Blob} file
 * @param {(bytes: number) => void} onRead
 */
async function checksumOf(file, onRead) {
  const reader = file.stream().getReader();
  let crc = -1;
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const bytes = chunk.value;
    for (let index = 0; index < bytes.length; ++index) crc = CRC_TABLE[(crc ^ bytes[index]) & 255] ^ (crc >>> 8);
    onRead(bytes.length);
  }
  return ~crc;
}

/** @type {(...values: number[]) => number[]} */
const shorts = (...values) => values.flatMap((value) => [value & 255, (value >>> 8) & 255]);
/** @type {(...values: number[]) => number[]} */
const longs = (...values) => values.flatMap((value) => shorts(value, value >>> 16));

/**
 * @param {Entry[]} entries
 * @param {(bytes: number) => void} onRead Told of each piece that has been read. It may throw to give up.
 */
export async function zip(entries, onRead) {
  if (entries.length > MOST_ENTRIES)
    throw new Error('There are too many files. Leave out those that the model does not use.');
  /** @type {BlobPart[][]} */
  const [parts, directory] = [[], []];
  let offset = 0;
  for (const { path, file } of entries) {
    const name = new TextEncoder().encode(path);
    const facts = [
      ...shorts(VERSION, NAMES_IN_UTF8, 0, 0, FIRST_OF_JANUARY_1980),
      ...longs(await checksumOf(file, onRead), file.size, file.size),
      ...shorts(name.length, 0),
    ];
    const header = Uint8Array.of(...longs(0x04034b50), ...facts, ...name);
    parts.push(header, file);
    directory.push(
      Uint8Array.of(
        ...longs(0x02014b50),
        ...shorts(VERSION),
        ...facts,
        ...shorts(0, 0, 0),
        ...longs(0, offset),
        ...name,
      ),
    );
    offset += header.length + file.size;
    if (offset > LARGEST_ARCHIVE) throw new Error('Together the files have over 4 GB. Upload them as one .zip.');
  }
  const list = new Blob(directory);
  const { length } = entries;
  const end = [...longs(0x06054b50), ...shorts(0, 0, length, length), ...longs(list.size, offset), ...shorts(0)];
  return new Blob([...parts, list, Uint8Array.from(end)]);
}
