// The table of a LAZ file's chunks, which laz-perf does not expose. With it, a file is unpacked a chunk at a time.
// The coding is that of Isenburg, "LASzip: lossless compression of LiDAR data", over Said's arithmetic coder.

/** The adaptive frequencies of a set of symbols. */
class SymbolModel {
  /** @param {number} symbols */
  constructor(symbols) {
    this.counts = new Array(symbols).fill(1);
    this.total = 0;
    this.cycle = symbols;
    this.update();
    this.cycle = this.untilUpdate = (symbols + 6) >> 1;
  }

  update() {
    this.total += this.cycle;
    if (this.total > 1 << 15) {
      this.counts = this.counts.map((count) => (count + 1) >> 1);
      this.total = this.counts.reduce((sum, count) => sum + count);
    }
    const scale = Math.floor(2 ** 31 / this.total);
    let sum = 0;
    this.starts = this.counts.map((count) => (scale * ((sum += count) - count)) >>> 16);
    this.cycle = this.untilUpdate = Math.min((5 * this.cycle) >> 2, (this.counts.length + 6) << 3);
  }
}

/** The adaptive probability of a zero bit. */
class BitModel {
  zeros = 1;
  total = 2;
  probability = 1 << 12;
  cycle = 4;
  untilUpdate = 4;

  update() {
    this.total += this.cycle;
    if (this.total > 1 << 13) {
      this.total = (this.total + 1) >> 1;
      this.zeros = (this.zeros + 1) >> 1;
      if (this.zeros === this.total) ++this.total;
    }
    this.probability = (this.zeros * Math.floor(2 ** 31 / this.total)) >>> 18;
    this.cycle = this.untilUpdate = Math.min((5 * this.cycle) >> 2, 64);
  }
}

class ArithmeticDecoder {
  /** @param {Buffer} bytes */
  constructor(bytes) {
    this.bytes = bytes;
    this.value = bytes.readUInt32BE(0);
    this.place = 4;
    this.length = 2 ** 32 - 1;
  }

  /** Keeps the part of the interval from `start` to `end`. @param {number} start @param {number} end */
  narrow(start, end) {
    this.value -= start;
    for (this.length = end - start; this.length > 0 && this.length < 1 << 24; this.length *= 256) {
      this.value = this.value * 256 + (this.bytes[this.place++] ?? 0);
    }
  }

  /** @param {SymbolModel} model */
  symbol(model) {
    const step = this.length >>> 15, { starts } = model;
    let symbol = starts.length - 1;
    while (symbol > 0 && starts[symbol] * step > this.value) --symbol;
    this.narrow(starts[symbol] * step, symbol + 1 < starts.length ? starts[symbol + 1] * step : this.length);
    ++model.counts[symbol];
    if (--model.untilUpdate === 0) model.update();
    return symbol;
  }

  /** @param {BitModel} model */
  bit(model) {
    const split = model.probability * (this.length >>> 13), isOne = this.value >= split;
    this.narrow(isOne ? split : 0, isOne ? this.length : split);
    if (!isOne) ++model.zeros;
    if (--model.untilUpdate === 0) model.update();
    return Number(isOne);
  }

  /** Bits that are all equally likely. @param {number} count @returns {number} */
  raw(count) {
    if (count > 19) return this.raw(16) + this.raw(count - 16) * 2 ** 16;
    const step = this.length >>> count, bits = Math.floor(this.value / step);
    this.narrow(bits * step, (bits + 1) * step);
    return bits;
  }
}

/** Reads signed differences: first how many bits one has, then its high bits by a model, then the rest. */
class DifferenceDecoder {
  /** @param {Buffer} bytes */
  constructor(bytes) {
    this.coder = new ArithmeticDecoder(bytes);
    this.widths = [new SymbolModel(33), new SymbolModel(33)];
    this.small = new BitModel();
    this.highBits = Array.from({ length: 33 }, (_, width) => new SymbolModel(1 << Math.min(width, 8)));
  }

  /** @param {number} context 0 for a count of points, 1 for one of bytes. */
  next(context) {
    const width = this.coder.symbol(this.widths[context]);
    if (width === 0) return this.coder.bit(this.small);
    let code = this.coder.symbol(this.highBits[width]);
    if (width > 8) code = code * 2 ** (width - 8) + this.coder.raw(width - 8);
    return code >= 2 ** (width - 1) ? code + 1 : code - (2 ** width - 1);
  }
}

/**
 * @param {Buffer} table The table's bytes, from its version on.
 * @param {number | null} pointsPerChunk Null if each chunk has a count of its own, as in COPC.
 * @returns {Generator<{points: number, bytes: number}>}
 */
export function* chunksIn(table, pointsPerChunk) {
  const decoder = new DifferenceDecoder(table.subarray(8));
  let points = pointsPerChunk ?? 0, bytes = 0;
  for (let left = table.readUInt32LE(4); left > 0; --left) {
    if (pointsPerChunk === null) points += decoder.next(0);
    bytes += decoder.next(1);
    yield { points, bytes };
  }
}
