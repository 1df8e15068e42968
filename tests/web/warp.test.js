// What the screen shows while the server cannot answer: both warps, their fill, and the embedding page's messages.

import assert from 'node:assert/strict';
import { AT_CRATE, boxModel, facing, HALL } from './support/models.js';
import { scenarios } from './support/scenario.js';
import { eventually } from './support/visitor.js';
import { embedded, heldVisit, look, screenOf, WITH_WEBGL } from './support/warp.js';

const SIZE = [480, 320];
const AHEAD = { eye: [0, 0.5, -1], target: [0, 0.5, -4], up: [0, 1, 0] };
const IN_HALL = { ...AT_CRATE, ...AHEAD, mode: 'fly' };
const stepped = (x, z = 0) => ({ eye: [x, 0.5, z - 1], target: [x, 0.5, z - 4] });

const warpTests = (by) => ({
  async 'a step moves near things more than far ones, and the picture at rest is the exact one'({ serve, arrive }) {
    const user = await heldVisit(arrive, await serve(HALL), IN_HALL, SIZE);
    await look(user, stepped(0.9, -0.5));
    await user.page.waitForSelector(`#warp[data-by=${by}]:visible`);
    // The crate's front, 2.5 away, now lies from x = 0.177 to 0.408.
    const warped = await screenOf(user);
    assert.deepEqual(
      [0.13, 0.22, 0.37, 0.55].map((x) => warped.colourAt(x, 0.45)),
      ['red', 'cyan', 'cyan', 'red'],
    );
    assert.equal(warped.count('black'), 0);

    user.link.release();
    await user.page.waitForSelector('#warp', { state: 'hidden' });
    await user.page.waitForSelector('#picture[data-final=true]');
    const exact = await screenOf(await heldVisit(arrive, user.server, { ...IN_HALL, ...stepped(0.9, -0.5) }, SIZE));
    await eventually(async () => (await screenOf(user)).shareUnlike(exact, 0), 0);
    assert.ok(warped.shareUnlike(exact, 70) < 0.03, `${warped.shareUnlike(exact, 70)} of the warp is wrong`);
  },

  async 'a turn shows the surround, until an edit outdates it'({ serve, arrive }) {
    const user = await heldVisit(arrive, await serve(HALL), { ...facing('north'), eye: [0, 5, 0] }, SIZE);
    for (const [target, colour] of [
      [[1, 5, 0], 'green'],
      [[0, 5, 1], 'blue'],
      [[-1, 5, 0], 'yellow'],
    ]) {
      await look(user, { target });
      await eventually(async () => (await screenOf(user)).colourAt(), colour);
      assert.equal((await screenOf(user)).count('black'), 0);
    }
    user.link.tell({ type: 'edited', id: 'other', op: 'hide', object: 'wall', revision: 1 });
    await eventually(async () => (await screenOf(user)).count('yellow'), 0);
  },

  async 'what a frame saw of a surface does not show from behind it'({ serve, arrive }) {
    const model = boxModel('porch', [
      ['north wall', 'red', [-9, -9, -9.1], [9, 9, -9]],
      ['facade', 'magenta', [-2.1, -1, -1], [-2, 1, 1]],
    ]);
    const view = { eye: [0, 0, 0], target: [0, 0, -1], up: [0, 1, 0], mode: 'fly', style: 'unlit' };
    const user = await heldVisit(arrive, await serve(model), { ...view, background: '000000' }, SIZE);
    await look(user, { target: [-1, 0, 0] });
    await eventually(async () => (await screenOf(user)).colourAt(), 'magenta');
    await look(user, { eye: [-3, 0, 0], target: [-2, 0, 0] });
    await eventually(async () => (await screenOf(user)).count('magenta'), 0);
  },

  async 'an orthographic view pans and zooms'({ serve, arrive }) {
    const user = await heldVisit(arrive, await serve(HALL), { ...IN_HALL, ortho: 2 }, SIZE);
    await look(user, { ...stepped(1), ortho: 4 });
    await user.page.waitForSelector('#warp:visible');
    const screen = await screenOf(user);
    assert.deepEqual(
      [0.2, 0.28, 0.39, 0.45, 0.95].map((x) => screen.colourAt(x, 0.45)),
      ['red', 'cyan', 'cyan', 'red', 'red'],
    );
  },
});

scenarios(
  'the warp with WebGL',
  {
    ...warpTests('webgl'),

    async 'fills what a step uncovers with what lies behind, and draws no sheet to it'({ serve, arrive }) {
      const model = boxModel('yard', [
        ['wall', 'red', [-20, -20, -9], [20, 20, -8]],
        ['post', 'cyan', [-0.3, -20, -2.01], [0.3, 20, -2]],
      ]);
      const view = { eye: [0, 0, 0], target: [0, 0, -1], up: [0, 1, 0], mode: 'fly', style: 'unlit' };
      const user = await heldVisit(arrive, await serve(model), view, SIZE);
      await look(user, { eye: [0.8, 0, 0], target: [0.8, 0, -1] });
      await user.page.waitForSelector('#warp:visible');
      // The post now ends at x = 0.356, and the wall was hidden up to 0.529.
      const screen = await screenOf(user);
      assert.deepEqual(
        [0.3, 0.39, 0.42, 0.45, 0.5].map((x) => screen.colourAt(x)),
        ['cyan', 'red', 'red', 'red', 'red'],
      );
    },

    async 'goes on without it when its context is lost'({ serve, arrive }) {
      const user = await heldVisit(arrive, await serve(HALL), facing('north'), SIZE);
      await user.page.$eval('#warp', (warp) =>
        warp.getContext('webgl2').getExtension('WEBGL_lose_context').loseContext(),
      );
      await look(user, { target: [1, 5, -2] });
      await user.page.waitForSelector('#warp[data-by=canvas]:visible');
      assert.equal((await screenOf(user)).colourAt(), 'green');
    },
  },
  WITH_WEBGL,
);

scenarios('the warp without WebGL', {
  ...warpTests('canvas'),

  async 'turns are warped when depth is withheld'({ serve, arrive }) {
    const user = await heldVisit(arrive, await serve(HALL, ['--no-depth']), IN_HALL, SIZE);
    await look(user, { target: [1.5, 0.5, -4] });
    await user.page.waitForSelector('#warp:visible');
    const screen = await screenOf(user);
    assert.deepEqual(
      [0.21, 0.5].map((x) => screen.colourAt(x, 0.45)),
      ['cyan', 'red'],
    );
    assert.equal(user.link.depthStrips, 0);
  },

  async 'after a jump the old place stays until the new one has come'({ serve, arrive }) {
    const user = await heldVisit(arrive, await serve(HALL), facing('north'), SIZE);
    await look(user, { eye: [30, 5, 0], target: [0, 5, 0] });
    await eventually(() => user.view.eye, [30, 5, 0]);
    assert.equal((await screenOf(user)).count('red'), SIZE[0] * SIZE[1]);
    user.link.release();
    await eventually(async () => (await screenOf(user)).colourAt(), 'green');
  },

  async 'a moving user asks for a wider frame ahead of them, and says when they stop'({ serve, visit }) {
    const user = await visit((await serve(HALL)).url, facing('north'));
    await user.page.keyboard.down('ArrowRight');
    const isAhead = ({ predicted, target }) =>
      predicted && target && predicted.target[0] > target[0] && predicted.margin[0] > 0;
    await eventually(() => user.sent.some(isAhead), true);
    await user.reads('#figures', ([text]) =>
      /^\d+ new pictures a second · \d+ ms to arrive · [\d.]+ Mbit\/s$/.test(text),
    );
    await user.page.keyboard.up('ArrowRight');
    await eventually(() => user.sent.findLast(({ type }) => type === 'view').predicted, undefined);
    await user.reads('#figures', ['Full quality']);
  },

  async 'an embedding page sets and gets the view, selects, and hears of selections'(tools) {
    const { user, server, post, heard } = await embedded(tools, HALL, { ...facing('east'), ui: 'none' });
    await heard('ready');
    await post({ scancast: 'look', ...AHEAD, fov: 40 });
    await user.sees('cyan');
    await post({ scancast: 'look', eye: [0, 0.5, -4], id: 'bad' });
    assert.match((await heard('error')).message, /no camera/);
    await post({ scancast: 'get-view', id: 7 });
    assert.deepEqual(await heard('view'), { scancast: 'view', id: 7, ...AHEAD, fov: 40, ortho: 0 });

    const idOf = async (name) => (await server.get(`api/scenes/hall/objects?q=${name}`))[0].object;
    await user.page.mouse.click(200, 150);
    assert.deepEqual((await heard('selected')).objects, [await idOf('crate')]);
    await post({ scancast: 'select', objects: [await idOf('floor')] });
    await eventually(() => user.view.selected, await idOf('floor'));
  },
});
