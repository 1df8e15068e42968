// Measures the viewer in Chromium: from a mouse move to the end of the display frame that shows it, with both warps.
// usage: node tests/bench/browser/input_to_paint.js [MODEL]
import { setTimeout as sleep } from 'node:timers/promises';
import { serve } from '../../web/support/programs.js';
import { launch } from '../../web/support/visitor.js';
import { WITH_WEBGL } from '../../web/support/warp.js';

const MOVES = 400;

const percentile = (values, share) => [...values].sort((a, b) => a - b)[Math.floor(share * (values.length - 1))];
const printRow = (...cells) => console.log(`| ${cells.map((cell) => cell.toFixed?.(0) ?? cell).join(' | ')} |`);

/** Runs in the page before the viewer. Each time that a warp draws after a mouse move, it notes how long that took. */
function installClock() {
  let moved = null;
  window.delays = [];
  addEventListener('pointermove', (event) => event.buttons && (moved ??= event.timeStamp), true);
  for (const [type, method] of [
    [WebGL2RenderingContext, 'drawArrays'],
    [CanvasRenderingContext2D, 'setTransform'],
  ]) {
    const draw = type.prototype[method];
    type.prototype[method] = function (...values) {
      const since = moved;
      moved = null;
      // A task queued from an animation frame runs once that frame has been painted.
      if (since !== null) setTimeout(() => window.delays.push(performance.now() - since));
      return draw.apply(this, values);
    };
  }
}

const server = await serve({ after() {} }, {}, process.argv.slice(2));
printRow('warp', 'median, ms', '95%');
for (const [name, flags] of [
  ['WebGL', WITH_WEBGL],
  ['2D canvas', undefined],
]) {
  const browser = await launch(flags);
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  await page.addInitScript(installClock);
  await page.goto(server.url);
  await page.waitForSelector('#picture[data-final=true]', { timeout: 120000 });
  await page.mouse.move(500, 360);
  await page.mouse.down();
  // A real mouse does not wait for the page.
  const moves = [];
  for (let step = 1; step <= MOVES; ++step) {
    moves.push(page.mouse.move(500 + step, 360));
    await sleep(10);
  }
  await Promise.all(moves);
  const delays = await page.evaluate(() => window.delays);
  printRow(name, percentile(delays, 0.5), percentile(delays, 0.95));
  await browser.close();
}
await server.kill();
