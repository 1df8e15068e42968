// The tool that takes measures: distances, diameters and angles between points that snap to the model.

import { dot, flatten, length, subtract } from '../base/vectors.js';
import { all, byId, element, setPressed } from '../chrome/dom.js';
import { diameterOf, POINTS } from './measures.js';

/** @import { Vec } from '../base/vectors.js' */
/** @import { Viewer } from '../viewer.js' */
/** @import { Measure } from './measures.js' */
/** @import { Tool } from './toolbox.js' */

/** What to ask for, by the number of points that have been chosen. */
const PROMPTS = {
  distance: ['Choose two points.', 'Now the second point.'],
  diameter: ['Choose the rim of a round hole or shaft.'],
  angle: ['Choose a point on one arm.', 'Now the corner.', 'Now a point on the other arm.'],
};

/**
 * @param {Viewer} viewer
 * @returns {Tool}
 */
export function rulerTool({ overlay, rig, measures, units }) {
  const dots = [0, 1].map(() => element('div', { className: 'dot' }));
  const preview = element('div', { className: 'snap' });
  /** @type {Measure['kind']} */
  let kind = 'distance';
  /** @type {Vec[]} */
  let points = [];

  const say = (/** @type {string} */ text) => void (byId('hint-text').textContent = text);
  const restart = () => {
    points = [];
    [...dots, preview].forEach((mark) => overlay.unpin(mark));
    overlay.draw('ruler', []);
  };
  const describe = (/** @type {Vec[]} */ [from, to]) => {
    const way = subtract(to, from);
    const parts = [way, flatten(way, rig.up)].map(length).concat(Math.abs(dot(way, rig.up)));
    const [whole, level, rise] = units.format(...parts.map((part) => (part < parts[0] / 1e4 ? 0 : part)));
    return `${whole}${units.metres.value ? '' : ' model units'}: ${level} across, ${rise} up`;
  };

  const buttons = all('[data-measure]');
  for (const button of buttons) {
    button.onclick = () => {
      kind = /** @type {Measure['kind']} */ (button.dataset.measure);
      buttons.forEach((other) => setPressed(other, other === button));
      restart();
      say(PROMPTS[kind][0]);
    };
  }

  return {
    get hint() {
      return PROMPTS[kind][0];
    },
    snaps: true,
    leave: restart,
    hover(hit) {
      const circle = kind === 'diameter' ? hit?.circle : undefined;
      const point = kind === 'diameter' ? circle?.centre : hit?.point;
      preview.dataset.snapped = circle ? 'centre' : (hit?.snapped ?? '');
      if (point) overlay.pin(preview, point);
      else overlay.unpin(preview);
      const way = point ? [...points, point] : points;
      overlay.draw(
        'ruler',
        way.slice(1).map((end, index) => [way[index], end]),
      );
    },
    use({ point, circle }) {
      if (kind === 'diameter') {
        if (circle) measures.add(diameterOf(circle));
        return say(circle ? PROMPTS.diameter[0] : 'There is no round edge there. Choose a spot on the rim.');
      }
      points.push(point);
      if (points.length < POINTS[kind]) {
        overlay.pin(dots[points.length - 1], point);
        return say(PROMPTS[kind][points.length]);
      }
      measures.add({ kind, points });
      say(kind === 'distance' ? describe(points) : PROMPTS[kind][0]);
      restart();
    },
  };
}
