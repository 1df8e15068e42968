// Where the viewer asks for its next frame, how often, and when it shows it, without a browser.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Walker } from '../../web/app/camera/walker.js';
import { FrameStore } from '../../web/app/picture/frame_store.js';
import { Predictor } from '../../web/app/picture/predictor.js';

const up = [0, 1, 0];
const poseAt = (x) => ({ eye: [x, 1.6, 0], target: [x + 1, 1.6, 0], up, fov: 60, ortho: 0 });
/** Its depth shows an upright surface across x = 0.3. */
const frames = { newest: { notice: { kind: 'predicted' }, usualNearness: 10 }, block: (eye, point) => point[0] > 0.3 };

/** A walker at x = 0 on a level floor, whose rays meet that surface unless it is a door. */
async function walkerBefore(isDoor, heading = [1, 0, 0]) {
  const cast = ({ origin, direction, length }) => {
    if (direction[1] < 0) return { distance: origin[1], normal: up };
    const distance = (0.3 - origin[0]) / direction[0];
    return !isDoor && distance > 0 && distance < length ? { distance, normal: [-1, 0, 0] } : null;
  };
  const walker = new Walker({ eye: poseAt(0).eye, up, eyeHeight: 1.6, deepest: 10 }, async (rays) => rays.map(cast));
  walker.advance([0, 0, 0], heading, 0.1);
  await new Promise(setImmediate);
  return walker;
}

/** The eye that is asked for on arriving at x = 0 at 6 units a second, with frames 100 ms late. */
function predictedX(mayWalk) {
  const rig = { pose: {}, mode: { value: 'walk' }, eyeHeight: { value: 1.6 }, up, course: null, mayWalk };
  const predictor = new Predictor(rig, frames);
  predictor.noteFrame(100, 0);
  for (const time of [-60, -30, 0]) {
    rig.pose.value = poseAt(time * 0.006);
    predictor.notePose(1000 + time);
  }
  return predictor.predict(1000).eye[0];
}

test('a walker is drawn for beyond a door that is close, but never beyond a wall', async () => {
  const [atDoor, atWall] = await Promise.all([walkerBefore(true), walkerBefore(false)]);
  assert.ok(Math.abs(predictedX((step) => atDoor.mayTake(step)) - 0.6) < 1e-9);
  assert.ok(Math.abs(predictedX((step) => atWall.mayTake(step)) - 0.18) < 1e-9);
});

test('a way into a wall is not free at any slant, and one along it is', async () => {
  for (const angle of [0, 0.4, 0.8, 1.2, Math.PI / 2]) {
    const heading = [Math.cos(angle), 0, Math.sin(angle)];
    const walker = await walkerBefore(false, heading);
    assert.equal(walker.mayTake(heading.map((part) => 2 * part)), angle > 1.5, `at ${angle}`);
  }
});

test('a busy server gets fewer than two views for each frame, and at least four a second', () => {
  for (const interval of [100, 320, 900]) {
    const predictor = new Predictor({}, frames);
    for (let frame = 0; frame < 4; ++frame) predictor.noteFrame(100, frame * interval);
    assert.ok(predictor.viewInterval <= 33);
    predictor.isServerBusy = true;
    assert.ok(predictor.viewInterval <= 250 && predictor.viewInterval >= Math.min(250, interval / 2 + 1));
  }
});

test('a frame of a place ahead waits until the camera is nearer to it, unless the one before is outdated', () => {
  const store = new FrameStore();
  const add = (x, kind = 'predicted') => {
    const frame = { notice: { ...poseAt(x), kind, settings: 1, revision: 0 }, release() {} };
    store.add(frame);
    return frame;
  };
  const [behind, ahead] = [add(0), add(1)];
  assert.equal(store.bestFor(poseAt(0.4), behind), behind);
  assert.equal(store.bestFor(poseAt(0.6), behind), ahead);
  assert.equal(store.bestFor(poseAt(0.4), ahead), ahead, 'it never goes back');
  const still = add(2, 'still');
  assert.equal(store.bestFor(poseAt(1), ahead), still);
  const afterEdit = add(3);
  store.dropOlderThan(1);
  assert.equal(store.bestFor(poseAt(2), still), afterEdit);
});
