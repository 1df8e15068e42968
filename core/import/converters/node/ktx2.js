// The converter for KTX2 textures, through Basis Universal's transcoder. It sends the largest level as RGBA pixels.
import { readFileSync } from 'node:fs';
import { INPUT, Refusal, convert, library, libraryBytes, send } from './records.js';

const RGBA32 = 13;
const longestSide = Number(process.argv[2]);

convert(async () => {
  const basis = await library('basis_transcoder.js')({ wasmBinary: libraryBytes('basis_transcoder.wasm') });
  basis.initializeBasis();
  const file = new basis.KTX2File(new Uint8Array(readFileSync(INPUT)));
  if (!file.isValid() || !file.startTranscoding()) throw new Refusal('it is damaged, or not ETC1S or UASTC');
  const width = file.getWidth(), height = file.getHeight();
  if (Math.max(width, height) > longestSide) throw new Refusal(`it has more than ${longestSide} pixels a side`);
  const pixels = new Uint8Array(file.getImageTranscodedSizeInBytes(0, 0, 0, RGBA32));
  if (!file.transcodeImage(pixels, 0, 0, 0, RGBA32, 0, -1, -1)) throw new Refusal('it is damaged');
  send('pixels', { width, height, alpha: Boolean(file.getHasAlpha()) }, [pixels]);
});
