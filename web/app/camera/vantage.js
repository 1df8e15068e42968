// Finds a place from which an object or a room can be seen, by casting rays around it.

import { along, between, centre, compass, DEGREE, diagonal, dot, rotate, subtract, times } from '../base/vectors.js';
import { aimed, aimOf, framed, shifted, withProjection, zoomed } from './moves.js';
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
/** How far a walker stays from a room's wall, in eye heights. */
const ELBOW_ROOM = 0.3;

/** @type {(box: Box) => Vec} */
const sizeOf = ([low, high]) => subtract(high, low);

/** How large a box looks from a direction. @type {(box: Box, direction: Vec) => number} */
function areaFrom(box, direction) {
  const [x, y, z] = sizeOf(box);
  return dot(direction.map(Math.abs), [y * z, z * x, x * y]);
}

/** The distance from a point in a box to its side. @type {(box: Box, direction: Vec, from?: Vec) => number} */
const exitOf = (box, direction, from = centre(box)) =>
  Math.min(...direction.map((part, axis) => (part ? (box[Number(part > 0)][axis] - from[axis]) / part : Infinity)));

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
 * Steps back from the middle of a room to its edge, to look across it. The way must be clear, and end on its floor.
 * @param {Viewer} viewer
 * @param {Box} box The room's.
 * @param {Pose} standing A walker near its middle.
 * @returns {Promise<Pose>}
 */
export async function overlookOf({ connection, rig }, box, standing) {
  const [{ eye }, { up }, height] = [standing, rig, rig.eyeHeight.value];
  const probe = async (/** @type {object[]} */ rays) => (await connection.ask('probe', { rays }))?.hits ?? [];
  const ways = Array.from({ length: 24 }, (_, index) => rotate(compass(up).north, up, 15 * index * DEGREE));
  const walls = await probe(ways.map((direction) => ({ origin: eye, direction, length: diagonal(box) })));
  const steps = ways.map((way, index) => {
    const free = Math.min(exitOf(box, way, eye), walls[index]?.distance ?? Infinity);
    return Math.max(0, free - ELBOW_ROOM * height);
  });
  const places = ways.map((way, index) => along(eye, way, steps[index]));
  const floors = await probe(places.map((origin) => ({ origin, direction: times(up, -1), length: 2 * height })));
  const scores = ways.map((way, index) => {
    const isOnFloor = Math.abs((floors[index]?.distance ?? 0) / height - 1) < 0.1;
    const ahead = walls[(index + ways.length / 2) % ways.length]?.distance ?? Infinity;
    return isOnFloor ? steps[index] + Math.min(exitOf(box, times(way, -1), eye), ahead) : 0;
  });
  const best = scores.indexOf(Math.max(...scores));
  if (scores[best] <= 0) return standing;
  const moved = shifted(standing, subtract(places[best], eye));
  return aimed(moved, up, { heading: times(ways[best], -1), elevation: -10 * DEGREE }, 'eye');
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
