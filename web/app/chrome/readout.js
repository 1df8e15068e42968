// The line in the corner that says how the picture is doing.

import { byId } from './dom.js';

/** @import { Viewer } from '../viewer.js' */

const PERIOD_MS = 1000;
const LIMITS = { link: 'Slow connection or device', server: 'Server is busy' };

/**
 * While the camera moves, shows how many new pictures come, how long each takes and their bandwidth, and what holds
 * them back. At rest it says whether a better picture is on its way.
 * @param {Viewer} viewer
 */
export function showReadout({ connection, canvas, feed }) {
  const newPeriod = () => ({ start: performance.now(), bytes: canvas.bytesReceived, frames: 0, lags: [] });
  /** @type {{start: number, bytes: number, frames: number, lags: number[]}} */
  let period = newPeriod();
  let figures = '';

  const show = () => {
    const isFinal = canvas.shown.value?.isFinal === true;
    const isMoving = canvas.shown.value?.frame.notice.kind === 'predicted';
    const atRest = isFinal ? 'Full quality' : 'Sharpening…';
    const text = connection.isOpen && canvas.shown.value ? (isMoving && figures) || (isMoving ? 'Moving' : atRest) : '';
    if (byId('figures').textContent !== text) byId('figures').textContent = text;
    // Nothing holds back a user who already has the final picture.
    byId('limit').hidden = isFinal;
  };

  feed.onLag = (milliseconds) => period.lags.push(milliseconds);
  canvas.shown.onChange((shown) => {
    if (shown?.frame.notice.kind !== 'predicted') [period, figures] = [newPeriod(), ''];
    // A period runs from one frame of a movement to a later one.
    else if (period.frames++ === 0) period = { ...newPeriod(), frames: 1 };
    const seconds = (performance.now() - period.start) / 1000;
    if (period.frames > 1 && seconds * 1000 >= PERIOD_MS) {
      const lag = period.lags.sort((a, b) => a - b)[period.lags.length >> 1];
      const megabits = ((canvas.bytesReceived - period.bytes) * 8) / 1e6 / seconds;
      const rate = `${Math.round((period.frames - 1) / seconds)} new pictures a second`;
      figures = [rate, ...(lag ? [`${lag.toFixed(0)} ms to arrive`] : []), `${megabits.toFixed(1)} Mbit/s`].join(' · ');
      period = { ...newPeriod(), frames: 1 };
    }
    show();
  });
  connection.on('limit', ({ by }) => (byId('limit').textContent = by ? LIMITS[by] : ''));
  connection.status.onChange(() => {
    byId('limit').textContent = '';
    show();
  });
}
