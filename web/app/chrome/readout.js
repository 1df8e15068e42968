// The figures in the corner that say how well the stream is doing.

import { byId } from './dom.js';

/** @import { Viewer } from '../viewer.js' */

const PERIOD_MS = 1000;
const LIMITS = { link: 'Slow connection or device', server: 'Server is busy' };

/**
 * Shows frames a second, lag and bandwidth over the last second, and what holds the user back.
 * @param {Viewer} viewer
 */
export function showReadout({ connection, canvas, feed }) {
  let period = { start: performance.now(), bytes: 0, frames: 0, lags: /** @type {number[]} */ ([]) };
  let lag = '–';
  feed.onLag = (milliseconds) => period.lags.push(milliseconds);
  canvas.shown.onChange((strip) => {
    ++period.frames;
    byId('picture').dataset.seq = String(strip?.seq);
    byId('picture').dataset.final = String(strip?.isFinal);
  });

  const report = () => {
    const seconds = (performance.now() - period.start) / 1000 || 1;
    const lags = period.lags.sort((a, b) => a - b);
    if (lags.length > 0) lag = lags[lags.length >> 1].toFixed(0);
    const megabits = ((canvas.bytesReceived - period.bytes) * 8) / 1e6 / seconds;
    const text = `${Math.round(period.frames / seconds)} fps · ${lag} ms · ${megabits.toFixed(1)} Mbit/s`;
    if (byId('figures').textContent !== text) byId('figures').textContent = text;
    // Nothing holds back a user who already has the final picture.
    byId('limit').hidden = megabits === 0 && canvas.shown.value?.isFinal === true;
    period = { start: performance.now(), bytes: canvas.bytesReceived, frames: 0, lags: [] };
  };
  report();
  setInterval(report, PERIOD_MS);

  connection.on('limit', ({ by }) => (byId('limit').textContent = by ? LIMITS[by] : ''));
  connection.status.onChange(() => (byId('limit').textContent = ''));
}
