// The viewer's arithmetic and links, without a browser.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { lengthFormat } from '../../web/app/base/text.js';
import { along, AXES, corners, DEGREE, distance, dot, rotate, unit } from '../../web/app/base/vectors.js';
import { blended, framed, panned, turned, zoomed } from '../../web/app/camera/moves.js';
import { basis, pointAt, project, reach } from '../../web/app/camera/pose.js';
import { readOutlook, writeFragment } from '../../web/app/link.js';
import { Branch } from '../../web/app/panels/objects/branch.js';
import { DEFAULT_SETTINGS } from '../../web/app/picture/settings.js';
import { HANDLES, turnEuler } from '../../web/app/tools/transforms.js';
import { WarpScale } from '../../web/app/picture/warp/scale.js';

let state = 1;
const random = () => (state = (state * 48271) % 2147483647) / 2147483647 - 0.5;
const direction = () => unit([random(), random(), random()]);
const assertNear = (a, b, tolerance) => assert.ok(distance(a, b) <= tolerance, `${a} is not near ${b}`);
const place = ({ x, y }) => [x, y, 0];

/** Runs a check on views with any up direction, from a micrometre to 100 km across, far from the origin. */
function forViews(name, check) {
  test(name, () => {
    for (let trial = 0; trial < 300; ++trial) {
      const size = 10 ** (11 * random() - 0.5);
      const up = trial % 2 ? direction() : AXES[trial % 3];
      const target = along([0, 0, 0], direction(), 1e6 * size);
      const pose = {
        eye: along(target, direction(), size),
        target,
        up,
        fov: 60 + 60 * random(),
        ortho: trial % 5 ? 0 : size,
      };
      check(pose, up, size, { x: random(), y: random() });
    }
  });
}

forViews('turning keeps its pivot and the horizon, over the poles too', (pose, up, size, spot) => {
  const overhead = turned(pose, up, { x: spot.x, y: 9 }, 'target');
  assertNear(overhead.eye, along(pose.target, up, size), size * 1e-6);
  const level = turned(overhead, up, { x: 0, y: -Math.PI / 2 }, 'target');
  assertNear(basis(level).right, basis(overhead).right, 1e-6);
  assert.ok(Math.abs(dot(basis(level).forward, up)) < 1e-6);
});

forViews('what is under the pointer stays there in a zoom, and follows it in a pan', (pose, _up, _size, spot) => {
  const point = pointAt(pose, spot, reach(pose));
  assertNear(place(project(zoomed(pose, 0.3, spot), point)), place(spot), 1e-6);
  assertNear(place(project(panned(pose, spot), pose.target)), place(spot), 1e-6);
});

forViews('a framed box is all in view, and nearly fills it', (pose, _up, size) => {
  const box = [pose.target, pose.target.map((value) => value + size * (0.6 + random()))];
  const view = framed(pose, box, 0.5);
  const extent = Math.max(
    ...corners(box)
      .map((corner) => project(view, corner))
      .flatMap(({ x, y }) => [2 * Math.abs(x), Math.abs(y)]),
  );
  assert.ok(extent > 0.4 && extent < 0.5, String(extent));
});

forViews('a flight starts and ends at its poses', (pose, up, size, spot) => {
  const goal = panned(turned(pose, up, { x: 6 * spot.x, y: spot.y }, 'eye'), spot);
  assertNear(blended(pose, goal, up, 0).eye, pose.eye, size * 1e-5);
  assertNear(blended(pose, goal, up, 1).eye, goal.eye, size * 1e-5);
});

forViews('a link holds a view to within a small part of a pixel', (pose, _up, size) => {
  const settings = {
    ...DEFAULT_SETTINGS,
    shadows: false,
    samples: 3,
    section: [0, 1, 0, -1e21],
    hide: ['a', 'b c'],
    ghost: true,
    exposure: -1.5,
  };
  const read = readOutlook(writeFragment({ scene: 'a&b' }, { pose, mode: 'fly', settings }), pose);
  assert.deepEqual([read.mode, read.settings], ['fly', settings]);
  assertNear(read.pose.eye, pose.eye, size * 1e-4);
  assertNear(read.pose.target, pose.target, size * 1e-4);
});

forViews('a slid object keeps its level', (pose, up, size, spot) => {
  const object = { position: pose.target, grip: pose.target };
  const { position } = HANDLES.slide(object, spot, pose, up).fields;
  assert.ok(Math.abs(dot(position, up) - dot(pose.target, up)) < size * 1e-6);
  assert.ok(distance(position, pose.target) < 100 * size);
});

test('a turn adds to Euler angles', () => {
  const apply = (euler, vector) =>
    euler.reduce((result, degrees, axis) => rotate(result, AXES[axis], degrees * DEGREE), vector);
  assert.deepEqual(turnEuler([0, 90, 0], AXES[1], 45 * DEGREE), [0, 135, 0]);
  for (let trial = 0; trial < 300; ++trial) {
    const euler = AXES.map(() => 45 * Math.round(8 * random()));
    const [axis, angle, vector] = [AXES[trial % 3], 45 * Math.round(8 * random()) * DEGREE, direction()];
    assertNear(apply(turnEuler(euler, axis, angle), vector), rotate(apply(euler, vector), axis, angle), 1e-5);
  }
});

test('a length is written in a unit that suits it', () => {
  const written = (metres, isImperial = false) => lengthFormat(metres, isImperial)(metres);
  assert.deepEqual(
    [1.54e-10, 0.00835, 0.99999, 12.3456, 25000].map((metres) => written(metres)),
    ['0.154 nm', '8.35 mm', '1 m', '12.346 m', '25 km'],
  );
  assert.deepEqual(
    [written(0.0127, true), written(1.8287999, true), written(2, true)],
    ['0.5 in', '6 ft 0 in', '6 ft 6.74 in'],
  );
});

test('the rows of a tree follow the groups that are open', async () => {
  const members = async (parent = '') => ['a', 'b', 'c'].map((name) => ({ object: parent + name, children: 3 }));
  const root = new Branch(undefined, 3, members, () => {});
  const rows = async () => {
    const read = () => Array.from({ length: root.length }, (_, row) => root.at(row).object?.object).join(' ');
    read();
    await new Promise(setImmediate);
    return read();
  };
  const open = async (row, isOpen) => {
    await rows();
    root.at(row).branch.setOpen(root.at(row).index, isOpen);
    return rows();
  };
  assert.equal(await open(2, true), 'a b c ca cb cc');
  assert.equal(await open(0, true), 'a aa ab ac b c ca cb cc');
  assert.equal(await open(3, true), 'a aa ab ac aca acb acc b c ca cb cc');
  assert.equal(await open(0, false), 'a b c ca cb cc');
});

test('a slow device gets a smaller warp, then a plainer one, and the full size at rest', () => {
  const scale = new WarpScale();
  let now = 0;
  const move = (frames, milliseconds) => Array.from({ length: frames }, () => scale.next((now += milliseconds), true));
  assert.equal(Math.min(...move(20, 16)), 1);
  assert.equal(move(3, 60).at(-1), 0.7);
  assert.equal(scale.isHurried, false);
  assert.equal(move(3, 60).at(-1), 0.5);
  assert.equal(scale.isHurried, true);
  assert.equal(scale.next((now += 100), false), 1);
  assert.equal(move(700, 10).at(-1), 1);
  assert.equal(scale.isHurried, false);
});
