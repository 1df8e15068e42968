// The buttons that move, turn and scale the selected object.

import { corners } from '../base/vectors.js';
import { byId } from '../chrome/dom.js';
import { onDrag } from '../input/drag.js';
import { HANDLES } from './transforms.js';

/** @import { Box, Vec } from '../base/vectors.js' */
/** @import { Spot } from '../camera/pose.js' */
/** @import { Viewer } from '../viewer.js' */
/** @import { Pixel } from './overlay.js' */
/** @import { Change } from './transforms.js' */

/** @type {Record<string, string>} */
const VERBS = { slide: 'Moved', lift: 'Moved', turn: 'Turned', scale: 'Scaled' };
/** How far the handles reach from their middle, in CSS pixels. */
const RADIUS = 60;
/** A shorter drag, in picture heights, is taken for a click. */
const SHORTEST_DRAG = 0.004;
/** @type {Record<string, Spot>} */
const ARROWS = {
  ArrowLeft: { x: -0.02, y: 0 },
  ArrowRight: { x: 0.02, y: 0 },
  ArrowUp: { x: 0, y: -0.02 },
  ArrowDown: { x: 0, y: 0.02 },
};

/** @type {(box: Box, place: (point: Vec) => Vec) => Vec[][]} */
function edgesOf(box, place) {
  const points = corners(box).map(place);
  return points.flatMap((point, index) =>
    [1, 2, 4].filter((bit) => index & bit).map((bit) => [point, points[index ^ bit]]),
  );
}

/**
 * Keeps the handles from under the selection's card, which on a phone covers much of the picture.
 * @param {Pixel} pixel
 */
function offCard({ x, y }) {
  const [card, frame] = ['inspector', 'frame'].map((id) => byId(id).getBoundingClientRect());
  const [top, bottom] = [card.top - frame.top - RADIUS, card.bottom - frame.top + RADIUS];
  const isBeside = x + frame.left < card.left - RADIUS || x + frame.left > card.right + RADIUS;
  if (isBeside || y < top || y > bottom) return { x, y };
  return { x, y: top > frame.height - bottom ? top : bottom };
}

/**
 * The handles appear once the user has chosen to edit. A drag shows an outline, and makes one edit when it ends.
 * @param {Viewer} viewer
 */
export function setUpHandles({ selection, overlay, viewport, rig }) {
  const handles = byId('handles');

  for (const [name, handle] of Object.entries(HANDLES)) {
    const button = byId(`handle-${name}`);
    onDrag(button, (press) => {
      const object = selection.current.value;
      if (!object?.bounds) return null;
      const { bounds, grip } = object;
      const start = viewport.spotOf(press);
      /** @type {Change | null} */
      let change = null;
      return {
        move(event) {
          const spot = viewport.spotOf(event);
          const travel = { x: spot.x - start.x, y: spot.y - start.y };
          if (!change && Math.hypot(travel.x, travel.y) < SHORTEST_DRAG) return;
          change = handle(object, travel, rig.pose.value, rig.up);
          overlay.draw('outline', edgesOf(bounds, change.apply));
          if (change.fields.position) overlay.pin(handles, change.apply(grip), offCard);
        },
        async end(isDone) {
          const isMoved = isDone && change && (await selection.edit({ op: 'move', ...change.fields }, VERBS[name]));
          overlay.draw('outline', []);
          if (!isMoved) place();
        },
      };
    });
    button.onkeydown = ({ key }) => {
      const object = selection.current.value;
      if (object && key in ARROWS)
        selection.edit({ op: 'move', ...handle(object, ARROWS[key], rig.pose.value, rig.up).fields }, VERBS[name]);
    };
  }

  const place = () => {
    const object = selection.current.value;
    if (object && !object.hidden && selection.isEditing.value) overlay.pin(handles, object.grip, offCard);
    else overlay.unpin(handles);
  };
  selection.current.watch(place);
  selection.isEditing.onChange(place);
  new ResizeObserver(place).observe(byId('inspector'));
}
