// Reads a small zip archive.

import { inflateRawSync } from 'node:zlib';

/** The contents of its files, by name. */
export function unzip(archive) {
  const end = archive.lastIndexOf('PK\x05\x06');
  const files = {};
  for (let at = archive.readUInt32LE(end + 16); archive.readUInt32LE(at) === 0x02014b50;) {
    const lengths = [28, 30, 32].map((offset) => archive.readUInt16LE(at + offset));
    const header = archive.readUInt32LE(at + 42);
    const start = header + 30 + archive.readUInt16LE(header + 26) + archive.readUInt16LE(header + 28);
    const bytes = archive.subarray(start, start + archive.readUInt32LE(at + 20));
    const isDeflated = archive.readUInt16LE(at + 10) === 8;
    files[archive.toString('utf8', at + 46, at + 46 + lengths[0])] = isDeflated ? inflateRawSync(bytes) : bytes;
    at += 46 + lengths[0] + lengths[1] + lengths[2];
  }
  return files;
}
