// Turns a thumb's place on the stick into the motor's controls.

import { byId } from '../chrome/dom.js';
import { onDrag } from './drag.js';

/** @import { Viewer } from '../viewer.js' */

/**
 * The thumb stick that walks and flies on a touch screen.
 * @param {Viewer} viewer
 */
export function setUpStick({ pilot }) {
  const [stick, knob] = [byId('stick'), byId('knob')];
  onDrag(stick, (press) => {
    const { x, y, width } = stick.getBoundingClientRect();
    const radius = width / 2;
    const move = (/** @type {PointerEvent} */ event) => {
      const [right, down] = [(event.clientX - x) / radius - 1, (event.clientY - y) / radius - 1];
      const excess = Math.max(1, Math.hypot(right, down));
      knob.style.translate = `${(right / excess) * radius * 0.6}px ${(down / excess) * radius * 0.6}px`;
      pilot.motor.hold('stick', { right: right / excess, forward: -down / excess, hurry: Number(excess > 2) });
    };
    move(press);
    return {
      move,
      end() {
        knob.style.translate = '';
        pilot.motor.release('stick');
      },
    };
  });
}
