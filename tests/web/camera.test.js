// Moving the camera by mouse, keyboard and touch.

import assert from 'node:assert/strict';
import { AT_CRATE, boxModel, facing, HALL } from './support/models.js';
import { relayTo } from './support/relay.js';
import { scenarios } from './support/scenario.js';
import { eventually } from './support/visitor.js';

const gap = (a, b) => Math.hypot(...a.map((value, axis) => value - b[axis]));
const reach = ({ eye, target }) => gap(eye, target);

/** A floor, eight steps that rise 1.44 m to the north, a landing, and a wall at z = -6. */
const STAIRS = [
  ['floor', 'white', [-4, -0.1, -6], [4, 0, 3]],
  ...Array.from({ length: 8 }, (_, step) => [
    `step ${step}`,
    'green',
    [-4, 0.18 * step, -6],
    [4, 0.18 * (step + 1), -1 - 0.28 * step],
  ]),
  ['wall', 'red', [-4, 0, -6.02], [4, 5, -6]],
];

/** Walks up the stairs and into the wall, then flies through it. `place` and `unplace` convert from and to metres. */
async function climb(user, { unit, unplace }) {
  const { page } = user;
  await page.click('#open-settings');
  await page.fill('#eye-height', String(1.6 * unit));
  await page.keyboard.press('Enter');
  await page.keyboard.press('Escape');
  const metres = ({ eye }) => unplace(eye);

  await page.keyboard.down('w');
  await eventually(
    () => metres(user.view),
    ([, , z]) => z < -5.7,
  );
  const probes = () => user.sent.filter(({ type }) => type === 'probe').length;
  const atWall = probes();
  await eventually(probes, (count) => count > atWall + 4);
  await page.keyboard.up('w');
  await eventually(
    () => metres(user.view),
    ([, y]) => Math.abs(y - 1.44 - 1.6) < 0.02,
  );
  const farthest = Math.min(...user.sent.filter(({ eye }) => eye).map((view) => metres(view)[2]));
  assert.ok(farthest > -5.9, `the eye came to ${farthest}`);

  await user.holdUntil('s', (view) => metres(view)[2] > 0);
  await eventually(
    () => metres(user.view),
    ([, y]) => Math.abs(y - 1.6) < 0.02,
  );
  await page.keyboard.press('f');
  await user.holdUntil('w', (view) => metres(view)[2] < -6.5);
}

scenarios('the camera', {
  async 'orbits, pans and zooms by mouse and keyboard'({ serve, visit }) {
    const user = await visit((await serve(HALL)).url, AT_CRATE);
    await user.drag([330, 220], [-60, 0]);
    await eventually(
      () => user.view.eye[0],
      (x) => x > 2,
    );
    assert.ok(gap(user.view.target, AT_CRATE.target) < 1e-9);
    assert.ok(Math.abs(reach(user.view) - reach(AT_CRATE)) < 1e-9);

    await user.page.mouse.move(330, 220);
    await user.page.mouse.wheel(0, -240);
    await eventually(
      () => reach(user.view),
      (length) => length < 0.9 * reach(AT_CRATE),
    );
    await user.sees('cyan');
    await user.drag([330, 220], [200, 0], 'right');
    await user.sees('cyan', 530 / 660, 0.5);
    await user.holdUntil('ArrowUp', ({ eye }) => eye[1] > 2.5);
  },

  async 'walks up stairs and stops at walls'({ serve, visit }) {
    const { url } = await serve(boxModel('stairs', STAIRS));
    const user = await visit(url, { eye: [0, 2.5, 1], target: [0, 2.5, 0], mode: 'walk' });
    await climb(user, { unit: 1, unplace: (point) => point });
  },

  async 'walks over a far link, in millimetres and map coordinates with z up'(tools) {
    const place = ([x, y, z]) => [1000 * x + 5e8, -1000 * z + 4e9, 1000 * y + 3e5];
    const unplace = ([x, y, z]) => [(x - 5e8) / 1000, (z - 3e5) / 1000, (4e9 - y) / 1000];
    const server = await tools.serve(boxModel('stairs', STAIRS, place), ['--up', 'z']);
    const { url } = await relayTo(tools, server, 100);
    const user = await tools.visit(url, { eye: place([0, 1.6, 1]), target: place([0, 1.6, 0]), mode: 'walk' });
    await climb(user, { unit: 1000, unplace });
  },

  async 'turns, pinches, taps and walks by touch'({ serve, visit }) {
    const user = await visit((await serve(HALL)).url, AT_CRATE, { size: [360, 600], hasTouch: true, isMobile: true });
    const liftBoth = await user.touch(
      [
        [150, 300],
        [210, 300],
      ],
      [
        [120, 300],
        [240, 300],
      ],
    );
    await liftBoth();
    await eventually(
      () => reach(user.view) / reach(AT_CRATE),
      (share) => Math.abs(share - 0.5) < 0.05,
    );
    await user.swipe([180, 300], [130, 300]);
    await eventually(
      () => user.view.eye[0],
      (x) => x > 0.4,
    );
    await user.page.touchscreen.tap(180, 300);
    await user.reads('#selected-name', ['crate']);
    await user.page.tap('#selected-close');

    await user.goTo({ scene: 'hall', eye: [0, 1.65, 4], target: [0, 1.65, 3], mode: 'walk' });
    await user.page.waitForSelector('#stick');
    const { x, y, width } = await user.page.locator('#stick').boundingBox();
    await eventually(() => user.view.eye[2], 4);
    const lift = await user.touch([[x + width / 2, y + width / 2]], [[x + width / 2, y]]);
    await eventually(
      () => user.view.eye[2],
      (z) => z < 3,
    );
    await lift();
  },

  async 'flies to a double-clicked floor, a saved view and the top'({ serve, visit }) {
    const user = await visit((await serve(HALL)).url, facing('south'), { reducedMotion: 'no-preference' });
    const { page } = user;
    await page.click('#open-views');
    await page.fill('#view-name', 'Blue');
    await page.keyboard.press('Enter');
    await page.click('[data-standard=top]');
    await eventually(
      () => user.view,
      ({ ortho, section }) => ortho > 10 && section === null,
    );
    await user.sees('white');
    await user.sees('cyan', 0.5, 0.11);

    await page.reload();
    await page.click('#open-views');
    await page.click('#view-list >> text=Blue');
    await eventually(() => user.view.eye, facing('south').eye);
    await user.sees('blue');

    await page.keyboard.press('Escape');
    await user.goTo({ ...AT_CRATE, mode: 'walk' });
    await eventually(() => user.view.eye, AT_CRATE.eye);
    await page.mouse.dblclick(330, 330);
    await eventually(
      () => user.view,
      ({ eye, target }) => eye[2] < -2 && Math.abs(target[1] - eye[1]) < 1e-9,
    );
    assert.equal(user.view.selected, null);
  },
});
