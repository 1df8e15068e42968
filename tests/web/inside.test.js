// Looking inside a model and finding the way: the tree, private hiding, walking in, and views for everyone.

import assert from 'node:assert/strict';
import { ifcHouse, PANTRY } from './support/exchange_files.js';
import { AT_CRATE, boxModel, facing, HALL } from './support/models.js';
import { scenarios } from './support/scenario.js';
import { eventually, PHONE } from './support/visitor.js';

const WIDE = { size: [1000, 600] };
const FRONT = { eye: [0, 0, 9], target: [0, 0, 0], mode: 'orbit', style: 'unlit', background: '000000' };
const NEST = boxModel('nest', [
  ['shell', 'blue', [-1, -1, -1], [1, 1, 1]],
  ['kernel', 'red', [-0.4, -0.4, -0.4], [0.4, 0.4, 0.4]],
  ['neighbour', 'green', [2, -0.5, -0.5], [3, 0.5, 0.5]],
]);
const NEIGHBOUR = [0.66, 0.5];

scenarios('looking inside', {
  async 'one who may only view hides, isolates and selects several, for themselves and their link'(tools) {
    const { url } = await tools.serve(NEST, ['--view-token', 'look-look-look']);
    const fields = { ...FRONT, token: 'look-look-look' };
    const [user, other] = [
      await tools.visit(url, fields, WIDE),
      await tools.visit(url, { ...fields, eye: [9, 12, 0] }),
    ];
    const { page } = user;
    await user.clickAt();
    await page.click('#selected-hide');
    await user.sees('red');
    assert.equal(await other.colourAt(), 'blue');

    await user.clickAt();
    await user.reads('#selected-name', ['kernel']);
    await page.keyboard.down('Shift');
    await user.clickAt(...NEIGHBOUR);
    await page.keyboard.up('Shift');
    await user.reads('#selected-name', ['2 selected']);
    await page.keyboard.press('v');
    await user.sees('black');
    await user.sees('black', ...NEIGHBOUR);
    await page.keyboard.press('u');
    await user.sees('blue');

    await user.clickAt(...NEIGHBOUR);
    await page.click('#selected-isolate');
    await user.sees('black');
    await other.page.goto(
      await eventually(
        () => page.url(),
        (address) => address.includes('isolate='),
      ),
    );
    await other.sees('black');
    assert.ok(!user.sent.some(({ type }) => type === 'edit'));
  },

  async 'flying to an enclosed object ghosts the rest'({ serve, visit }) {
    const user = await visit((await serve(NEST)).url, FRONT, WIDE);
    await user.page.keyboard.press('/');
    await user.page.dblclick('.object >> text=kernel');
    await eventually(
      () => user.view,
      ({ ghost, isolate, eye }) => ghost && isolate.length === 1 && eye[2] < 4,
    );
  },

  async 'flying to a room that was found by name ends at its edge, looking across it'({ serve, visit }) {
    const user = await visit((await serve(ifcHouse())).url, {}, WIDE);
    await user.page.keyboard.press('/');
    await user.page.fill('#object-search', 'pantry');
    await user.reads('.object span', ['Pantry']);
    await user.page.keyboard.press('Enter');
    const [low, high] = PANTRY;
    const { eye, target } = await eventually(
      () => user.view,
      (view) => view.eye.every((value, axis) => value > low[axis] && value < high[axis]),
    );
    const toMiddle = [0, 1].map((axis) => (low[axis] + high[axis]) / 2 - eye[axis]);
    const turn = Math.atan2(target[1] - eye[1], target[0] - eye[0]) - Math.atan2(toMiddle[1], toMiddle[0]);
    assert.ok(Math.hypot(...toMiddle) > 3 && Math.cos(turn) > 0.95 && Math.abs(eye[2] - 1.65) < 0.1, `${eye}`);
  },

  async 'cut faces are closed in their colour, hatched, or left open'({ serve, visit }) {
    const user = await visit((await serve(NEST)).url, { ...FRONT, section: [0, 0, 1, -0.7] }, WIDE);
    const darkPixels = () =>
      user.page.$eval('#picture', (canvas) => {
        const { data } = canvas.getContext('2d').getImageData(470, 270, 60, 60);
        return data.filter((value, at) => at % 4 === 2 && value < 160).length;
      });
    await user.sees('blue');
    await eventually(darkPixels, 0);
    await user.page.click('#open-section');
    await user.page.selectOption('#set-caps', 'Hatched');
    await eventually(darkPixels, (count) => count > 200 && count < 2400);
    await user.page.selectOption('#set-caps', 'Left open');
    await user.sees('red');
  },

  async 'the tree hides a storey or a class, and shows one member again'({ serve, visit }) {
    const user = await visit((await serve(ifcHouse())).url, {}, WIDE);
    const { page } = user;
    const row = (name) => page.locator('.object', { has: page.getByText(name, { exact: true }) });
    await page.keyboard.press('/');
    await row('Upper floor').locator('.eye').click();
    await row('Upper floor').locator('.twist').click();
    await row('Floor').locator('[title=Show]').click();
    await eventually(() => user.view.hide.length, 9);
    await page.click('#show-all');

    await page.click('#by-class');
    await row('IfcDoor').locator('.label').click();
    await user.reads('#selected-size', ([text]) => text.startsWith('3 objects'));
    await page.click('#selected-isolate');
    await user.reads('.object:not(.is-hidden) span', ['IfcDoor']);
  },

  async 'the tree knows what a note hides, however many objects that is'({ serve, visit }) {
    const posts = Array.from({ length: 90 }, (_, x) => [`post ${x}`, 'red', [x, 0, 0], [x + 0.9, 1, 1]]);
    const server = await serve(boxModel('fence', posts));
    const hide = (await server.get('api/scenes/fence/objects')).slice(1, 81).map(({ object }) => object);
    const author = await visit(server.url, { ...FRONT, eye: [0.5, 0.5, 9], target: [0.5, 0.5, 0], hide });
    await author.page.keyboard.press('n');
    await author.clickAt();
    await author.page.fill('#note-text', 'The first post');
    await author.page.keyboard.press('Control+Enter');

    const reader = await visit(server.url, {}, WIDE);
    await reader.page.click('#open-notes');
    await reader.page.click('#note-list .row');
    await reader.page.click('#open-objects');
    await reader.reads('.object:not(.is-hidden) span', ['post 0']);
    await reader.page.click('.object:has(:text-is("post 2")) [title=Show]');
    await reader.reads('.object:not(.is-hidden) span', ['post 0', 'post 2']);
    await eventually(() => reader.view.hide, hide.toSpliced(1, 1));
  },

  async 'a walker goes through a door, and shows on the plan of their storey'({ serve, visit }) {
    const server = await serve(ifcHouse());
    const { up } = await server.get('api/scenes/house');
    const at = (x, north, height) => (up[2] ? [x, north, height] : [x, height, -north]);
    const walker = await visit(server.url, { eye: at(4, 4, 4.65), target: at(5, 4, 4.65), mode: 'walk' });
    await walker.rename('Walker');
    await walker.holdUntil('w', ({ eye }) => eye[0] > 6);
    const { page } = await visit(server.url, {}, WIDE);
    await page.click('#open-storeys');
    await page.click('#storey-list [data-count="1"]:has-text("Upper floor")');
    const [mark, plan] = [await page.waitForSelector('#plan-people [title=Walker]'), page.locator('#plan')];
    const [{ x }, frame] = [await mark.boundingBox(), await plan.boundingBox()];
    assert.ok(x > frame.x + frame.width / 2);

    await walker.page.click('#open-views');
    await walker.page.click('[data-standard=plan]');
    const { section } = await eventually(
      () => walker.view,
      ({ ortho }) => ortho > 0,
    );
    assert.ok(-section[3] > 4 && -section[3] < 4.5, 'the plan is cut on the storey where the walker stood');
  },

  async 'one finger pans a plan'({ serve, visit }) {
    const plan = { eye: [0, 30, 0], target: [0, 0, 0], up: [0, 0, -1], ortho: 12 };
    const user = await visit((await serve(HALL)).url, plan, PHONE);
    await user.reads('.passing', ['Drag to pan, pinch to zoom.']);
    await user.swipe([180, 300], [80, 300]);
    const { eye, target } = await eventually(
      () => user.view,
      (view) => view.target[0] > 1.5,
    );
    assert.ok(Math.abs(eye[0] - target[0]) < 1e-9 && eye[1] === 30);
  },

  async 'what the released page kept still opens, and a view is published to all'({ serve, arrive, visit }) {
    const { url } = await serve(HALL);
    const user = await arrive({ isNewcomer: true });
    await user.page.addInitScript(() => {
      const fragment = '#eye=0,5,2&target=0,5,3&up=0,1,0&fov=60&mode=fly&style=unlit';
      localStorage.setItem('scancast.1:/:views:hall', JSON.stringify([{ name: 'South', fragment }]));
      localStorage.setItem('scancast.1:/:profile', JSON.stringify({ name: 'Old hand', color: '112233' }));
    });
    await user.page.goto(url);
    const other = await visit(url, AT_CRATE);
    await user.page.click('#open-views');
    await user.page.click('#view-list [title="Publish to everyone"]');
    await other.page.click('#open-views');
    await other.page.click('#view-list >> text=South');
    await other.sees('blue', 0.2, 0.5);
    assert.equal(await user.page.inputValue('#my-name'), 'Old hand');
    assert.equal(await user.page.isVisible('#newcomer'), false);
  },

  async 'a note is reworded by its author, and saved on a picture'({ serve, visit }) {
    const user = await visit((await serve(HALL)).url, facing('north'), WIDE);
    const { page } = user;
    await page.keyboard.press('n');
    await user.clickAt();
    await page.fill('#note-text', 'First try');
    await page.keyboard.press('Control+Enter');
    await page.click('.tag.note');
    await page.click('#comments [title="Change your words"]');
    await page.fill('#comments textarea', 'Second try');
    await page.keyboard.press('Control+Enter');
    await user.reads('.tag.note', ['Second try']);

    await page.click('#open-save');
    const labelPixels = async () =>
      page.evaluate(
        async (bytes) => {
          const context = new OffscreenCanvas(1000, 600).getContext('2d');
          context.drawImage(await createImageBitmap(new Blob([Uint8Array.from(bytes)])), 0, 0);
          return context.getImageData(400, 240, 200, 40).data.filter((value, at) => at % 4 === 2 && value > 180).length;
        },
        [...(await user.saves('#save-picture')).bytes],
      );
    assert.ok((await labelPixels()) < 100);
    await page.check('#save-annotated');
    assert.ok((await labelPixels()) > 1000);
  },
});
