// Measures the viewer in Chromium at 1920x1080: from a mouse move to its paint, and the cost of strips by height.
// usage: node tests/bench/browser/input_to_paint.js [MODEL]
import { setTimeout as sleep } from 'node:timers/promises';
import { serve } from '../../web/support/programs.js';
import { fragment, launch } from '../../web/support/visitor.js';

const MOVES = 60;
const STRIP_HEIGHTS = [16, 32, 64, 128, 272, 1080];

const percentile = (values, share) => [...values].sort((a, b) => a - b)[Math.floor(share * (values.length - 1))];
const printRow = (...cells) => console.log(`| ${cells.map((cell) => cell.toFixed?.(1) ?? cell).join(' | ')} |`);

/** Runs in the page before the viewer. `nextPaint` then times the next mouse move's way to the screen. */
function installClock(withDecoder) {
  if (!withDecoder) delete window.ImageDecoder;
  let move;
  addEventListener('pointermove', (event) => move && (move.input ??= event.timeStamp), true);
  window.WebSocket = class extends WebSocket {
    constructor(url) {
      super(url);
      this.addEventListener('message', ({ data }) => {
        if (typeof data !== 'string' && new DataView(data).getUint32(8, true) === move?.seq) {
          if (new DataView(data).getUint8(1) & 1) move.arrived ??= performance.now();
        }
      });
    }
    send(text) {
      if (move?.input) move.seq ??= JSON.parse(text).seq;
      super.send(text);
    }
  };
  window.armClock = () => {
    const canvas = document.getElementById('picture');
    move = {};
    window.nextPaint = new Promise((resolve) => {
      const observer = new MutationObserver(() => {
        if (Number(canvas.dataset.seq) !== move.seq) return;
        observer.disconnect();
        // A task queued from an animation frame runs once that frame has been painted.
        const report = () => resolve({ ...move, painted: performance.now(), width: canvas.width });
        requestAnimationFrame(() => setTimeout(report));
      });
      observer.observe(canvas, { attributeFilter: ['data-seq'] });
    });
  };
}

async function timeMoves(page) {
  await page.mouse.move(900, 540);
  await page.mouse.down();
  const moves = [];
  for (let step = 1; step <= MOVES; ++step) {
    await page.evaluate(() => window.armClock());
    await page.mouse.move(900 + 6 * step, 540);
    moves.push(await page.evaluate(() => window.nextPaint));
    await sleep(10);
  }
  await page.mouse.up();
  const whole = moves.map(({ input, painted }) => painted - input);
  return [
    String(
      percentile(
        moves.map(({ width }) => width),
        0.5,
      ),
    ),
    percentile(
      moves.map(({ input, arrived }) => arrived - input),
      0.5,
    ),
    percentile(whole, 0.5),
    percentile(whole, 0.95),
  ];
}

/** Runs in the page: cuts the picture on show into strips, and times the viewer's own screen on them. */
async function timeStrips(height) {
  const { Canvas } = await import('./picture/canvas.js');
  const messages = [];
  for (let y = 0; y < 1080; y += height) {
    const strip = new OffscreenCanvas(1920, Math.min(height, 1080 - y));
    strip.getContext('2d').drawImage(document.getElementById('picture'), 0, -y, 1920, 1080);
    const header = Uint16Array.of(
      y + height < 1080 ? 24 : 24 + 256,
      0,
      0,
      0,
      0,
      0,
      1920,
      1080,
      0,
      y,
      1920,
      strip.height,
    );
    const jpeg = await strip.convertToBlob({ type: 'image/jpeg', quality: 0.8 });
    messages.push(await new Blob([header, jpeg]).arrayBuffer());
  }
  const source = { on() {}, send() {}, status: { onChange() {} } };
  const canvas = document.createElement('canvas');
  const screen = new Canvas(source, canvas);
  const times = [];
  while (times.length < 15) {
    const start = performance.now();
    messages.forEach(source.onBinary);
    await new Promise((resolve) => screen.shown.onChange(resolve));
    // Drawing is deferred until someone needs the pixels.
    (await createImageBitmap(canvas, 0, 0, 1, 1)).close();
    times.push(performance.now() - start);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
  return times;
}

const server = await serve({ after() {} }, {}, process.argv.slice(2));
const browser = await launch();
const stripRows = [];
printRow('decoder', 'quality', 'frame width', 'to last strip, ms', 'to paint, median', '95%');
for (const decoder of ['ImageDecoder', 'createImageBitmap']) {
  for (const quality of ['auto', 80]) {
    const page = await browser.newPage({ viewport: { width: 1920, height: 1080 } });
    await page.addInitScript(installClock, decoder === 'ImageDecoder');
    await page.goto(server.url + fragment(quality === 'auto' ? {} : { quality, samples: 1, shadows: false }));
    await page.waitForSelector('#picture[data-final=true]', { timeout: 120000 });
    if (quality !== 'auto') {
      stripRows.push([decoder]);
      for (const height of STRIP_HEIGHTS)
        stripRows.at(-1).push(percentile(await page.evaluate(timeStrips, height), 0.5));
    }
    printRow(decoder, String(quality), ...(await timeMoves(page)));
    await page.close();
  }
}
console.log();
printRow('ms a frame, for strips of', ...STRIP_HEIGHTS.map((height) => `${height} rows`));
stripRows.forEach((row) => printRow(...row));
await browser.close();
await server.kill();
