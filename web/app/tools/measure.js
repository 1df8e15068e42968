// The tool that measures the distance between two points.

import { formatLength } from '../base/text.js';
import { between, distance, dot, flatten, length, subtract } from '../base/vectors.js';
import { byId, element } from '../chrome/dom.js';

/** @import { Vec } from '../base/vectors.js' */
/** @import { Viewer } from '../viewer.js' */
/** @import { Tool } from './toolbox.js' */

const HINT = 'Choose two points to measure between.';

/**
 * @param {Viewer} viewer
 * @returns {Tool}
 */
export function measureTool({ overlay, rig }) {
  const dots = [0, 1].map(() => element('div', { className: 'dot' }));
  const label = element('div', { className: 'length' });
  /** @type {Vec[]} */
  let points = [];

  const clear = () => {
    points = [];
    [...dots, label].forEach((mark) => overlay.unpin(mark));
    overlay.draw('measure', []);
  };

  const showResult = (/** @type {Vec[]} */ [from, to]) => {
    const whole = distance(from, to);
    const way = subtract(to, from);
    const [level, rise] = [length(flatten(way, rig.up)), Math.abs(dot(way, rig.up))].map((part) =>
      formatLength(part < whole / 1e4 ? 0 : part),
    );
    label.textContent = formatLength(whole);
    overlay.pin(label, between(from, to, 0.5));
    overlay.draw('measure', [points]);
    byId('hint-text').textContent = `${formatLength(whole)} model units: ${level} across, ${rise} up`;
  };

  return {
    hint: HINT,
    leave: clear,
    use({ point }) {
      if (points.length === 2) clear();
      overlay.pin(dots[points.length], point);
      points.push(point);
      if (points.length === 2) showResult(points);
      else byId('hint-text').textContent = 'Now the second point.';
    },
  };
}
