// Finds a place from which an object can be seen, by casting rays around it.

import { along, between, centre, compass, DEGREE, diagonal, dot, rotate, subtract, times } from '../base/vectors.js';
import { aimed, aimOf, framed, withProjection, zoomed } from './moves.js';
import { basis, MIDDLE, reach } from './pose.js';

/** @import { Box, Vec } from '../base/vectors.js' */
/** @import { ProbeHit } from '../net/messages.js' */
/** @import { Viewer } from '../viewer.js' */
/** @import { Pose } from './pose.js' */

const MARGIN = 1.4;
/** The least share of the distance that frames it. One may stand close in a room, but not inside a housing. */
const NEAREST = { building: 0.2, machine: 0.8 };
/** How far towards the box's corners the points lie that a vantage should see. The first is the centre. */
const SAMPLES = [0, 0.6, -0.6];

/** @type {(box: Box) => Vec} */
const sizeOf = ([low, high]) => subtract(high, low);

/** How large a box looks from a direction. @type {(box: Box, direction: Vec) => number} */
function areaFrom(box, direction) {
  const [x, y, z] = sizeOf(box);
  return dot(direction.map(Math.abs), [y * z, z * x, x * y]);
}

/** The distance from a box's centre to its side. @type {(box: Box, direction: Vec) => number} */
const exitOf = (box, direction) =>
  Math.min(...sizeOf(box).map((side, axis) => (direction[axis] ? side / 2 / Math.abs(direction[axis]) : Infinity)));

/**
 * Poses that frame a box: from the present direction first, then from 24 others.
 * @param {Viewer} viewer
 * @param {Box} box
 */
function candidates({ rig, viewport }, box) {
  const pose = withProjection(rig.pose.value, false);
  const aims = [12, 50, -25].flatMap((above) =>
    Array.from({ length: 8 }, (_, index) => ({
      heading: rotate(compass(rig.up).north, rig.up, (45 * index + 10) * DEGREE),
      elevation: -above * DEGREE,
    })),
  );
  return [aimOf(pose, rig.up), ...aims].map((aim) =>
    zoomed(framed(aimed(pose, rig.up, aim, 'target'), box, viewport.aspect), MARGIN, MIDDLE),
  );
}

/**
 * @param {Viewer} viewer
 * @param {Box} box
 * @param {string[] | null} ids The objects in it. Null if they are not known, and anything in the box counts.
 * @returns {Promise<{pose: Pose, isClear: boolean}>} If no place is clear, the pose keeps the user's direction.
 */
export async function vantageOf(viewer, box, ids) {
  const { connection, rig } = viewer;
  const nearest = viewer.isBuilding ? NEAREST.building : NEAREST.machine;
  const wide = candidates(viewer, box);
  const fallback = withProjection(wide[0], rig.pose.value.ortho > 0);
  const [middle, slack] = [centre(box), diagonal(box) / 1000];
  const outwards = wide.map((pose) => times(basis(pose).forward, -1));
  const exits = outwards.map((direction) => exitOf(box, direction) + slack);

  // First, how far each way is free, so that the camera stays in the object's room.
  const rays = wide.map((pose, index) => ({
    origin: along(middle, outwards[index], exits[index]),
    direction: outwards[index],
    length: reach(pose),
  }));
  const walls = (await connection.ask('probe', { rays }))?.hits;
  if (!walls || slack === 0) return { pose: fallback, isClear: true };
  const poses = wide.map((pose, index) => {
    const back = Math.min(reach(pose), exits[index] + 0.9 * (walls[index]?.distance ?? Infinity));
    return { ...pose, eye: along(middle, outwards[index], back) };
  });

  // Then, how much of the object shows from there.
  const seen = poses.map(() => 0);
  for (const share of SAMPLES) {
    const point = between(middle, box[1], share);
    const sights = poses.map(({ eye }) => sightLine(eye, point));
    const hits = (await connection.ask('probe', { rays: sights }))?.hits ?? [];
    hits.forEach((hit, index) => (seen[index] += showing(hit, sights[index], box, ids)));
  }
  const scores = poses.map((pose, index) => {
    const share = reach(pose) / reach(wide[index]);
    const habit = index === 0 ? 2 : 1 + 0.3 * dot(outwards[index], along(outwards[0], rig.up, 0.5));
    return share < nearest ? 0 : seen[index] * share ** 2 * habit * Math.sqrt(areaFrom(box, outwards[index]));
  });
  const best = scores.indexOf(Math.max(...scores));
  if (scores[best] === 0) return { pose: fallback, isClear: false };
  return { pose: best === 0 && !walls[0] ? fallback : poses[best], isClear: true };
}

/**
 * @param {Vec} eye
 * @param {Vec} point
 */
function sightLine(eye, point) {
  const way = subtract(point, eye);
  const length = Math.hypot(...way);
  return { origin: eye, direction: times(way, 1 / length), length };
}

/**
 * 1 for a ray that meets the object, 0 for one that something else stops, and a little for one that goes through a gap.
 * @param {ProbeHit} hit
 * @param {{origin: Vec, direction: Vec}} ray
 * @param {Box} box
 * @param {string[] | null} ids
 */
function showing(hit, { origin, direction }, box, ids) {
  if (!hit) return 0.4;
  if (ids) return Number(ids.includes(hit.object ?? ''));
  const slack = diagonal(box) / 1000;
  const point = along(origin, direction, hit.distance);
  return Number(point.every((value, axis) => value > box[0][axis] - slack && value < box[1][axis] + slack));
}
