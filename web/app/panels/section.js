// The Section panel, which sets the plane that cuts the model open.

import { rounded } from '../base/text.js';
import { compass, dot, mix, span, times, unit } from '../base/vectors.js';
import { basis } from '../camera/pose.js';
import { byId, inputById, setPressed } from '../chrome/dom.js';

/** @import { Vec } from '../base/vectors.js' */
/** @import { Viewer } from '../viewer.js' */

/**
 * A direction or its opposite, such that distances along an axis read as the model's coordinates.
 * @param {Vec} direction
 */
const positive = (direction) => times(direction, Math.sign(Math.max(...direction) + Math.min(...direction)) || 1);

/**
 * The section is part of this user's view.
 * @param {Viewer} viewer
 */
export function setUpSection(viewer) {
  const { rig, settings } = viewer;
  const [slider, number] = [inputById('section-slider'), inputById('section-number')];
  const axes = () => ({ level: rig.up, ...compass(rig.up) });

  /** The plane as a direction, a distance along it, and the side that is cut. Flipping changes only the side. */
  const current = () => {
    const plane = settings.value.section;
    if (!plane) return null;
    const normal = plane.slice(0, 3);
    const axis = unit(positive(normal));
    const known = Object.entries(axes()).find(([, candidate]) => Math.abs(dot(candidate, axis)) > 0.999999);
    return {
      name: known?.[0] ?? 'facing',
      axis,
      at: -plane[3] / dot(normal, axis),
      side: Math.sign(dot(normal, axis)),
    };
  };
  const cut = (/** @type {{axis: Vec, at: number, side: number}} */ { axis, at, side }) =>
    viewer.change({ section: [...times(axis, side), -rounded(at, rig.sceneSize / 100) * side] });
  const range = (/** @type {Vec} */ axis) => span(viewer.visibility.bounds, axis);

  for (const name of /** @type {const} */ (['level', 'east', 'north', 'facing'])) {
    byId(`section-${name}`).onclick = () => {
      const axis = positive(name === 'facing' ? basis(rig.pose.value).forward : axes()[name]);
      const [low, high] = range(axis);
      const at = (low + high) / 2;
      const inTheWay = name === 'level' ? dot(rig.up, axis) : dot(rig.pose.value.eye, axis) - at;
      cut({ axis, at, side: Math.sign(inTheWay) || 1 });
    };
  }
  /** @param {(plane: {axis: Vec, side: number}) => {at?: number, side?: number}} change */
  const adjust = (change) => () => {
    const plane = current();
    if (plane) cut({ ...plane, ...change(plane) });
  };
  byId('section-off').onclick = () => viewer.change({ section: null });
  byId('section-flip').onclick = adjust(({ side }) => ({ side: -side }));
  slider.oninput = adjust(({ axis }) => ({ at: mix(range(axis)[0], range(axis)[1], slider.valueAsNumber) }));
  number.onchange = adjust(() => (number.reportValidity() ? { at: number.valueAsNumber } : {}));

  settings.watch(() => {
    const plane = current();
    for (const name of ['off', 'level', 'east', 'north', 'facing']) {
      setPressed(byId(`section-${name}`), name === (plane?.name ?? 'off'));
    }
    byId('open-section').classList.toggle('marked', plane !== null);
    byId('section-place').hidden = !plane;
    if (!plane) return;
    const [low, high] = range(plane.axis);
    slider.valueAsNumber = (plane.at - low) / (high - low || 1);
    number.valueAsNumber = rounded(plane.at, rig.sceneSize);
  });
}
