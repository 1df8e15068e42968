// How strips become the picture, and the settings that change it.

import assert from 'node:assert/strict';
import { AT_CRATE, facing, HALL } from './support/models.js';
import { scenarios } from './support/scenario.js';
import { eventually } from './support/visitor.js';

scenarios('the picture', {
  async 'two viewers of different sizes move independently and show the right pixels'({ serve, visit }) {
    const { url } = await serve(HALL);
    const wide = await visit(url, AT_CRATE, { size: [640, 360] });
    const tall = await visit(url, facing('east'), { size: [301, 433] });
    await eventually(() => wide.canvasSize(), [640, 360]);
    await eventually(() => tall.canvasSize(), [301, 433]);
    await wide.sees('cyan');
    await wide.sees('red', 0.5, 0.3);
    await wide.sees('white', 0.5, 0.9);
    await tall.sees('green');

    // A mouse turns the view by 108 degrees for each picture height.
    await tall.drag([20, 200], [360, 0]);
    await tall.sees('blue');
    assert.equal(await wide.colourAt(), 'cyan');
    await wide.goTo(facing('west'));
    await wide.sees('yellow');
    assert.equal(await tall.colourAt(), 'blue');
  },

  async 'the resolution follows the window and its pixel ratio, or is set'({ serve, visit }) {
    const user = await visit((await serve(HALL)).url, AT_CRATE, { size: [700, 500] });
    const { page } = user;
    await page.setViewportSize({ width: 680, height: 480 });
    await eventually(() => user.canvasSize(), [680, 480]);
    const devtools = await page.context().newCDPSession(page);
    await devtools.send('Emulation.setDeviceMetricsOverride', {
      width: 680,
      height: 480,
      deviceScaleFactor: 1.5,
      mobile: false,
    });
    // An emulated change of ratio reaches media queries only with the next change of media.
    await page.emulateMedia({ media: 'screen' });
    await eventually(() => user.canvasSize(), [1020, 720]);

    await page.click('#open-settings');
    await page.selectOption('#resolution', '640x360');
    await eventually(() => user.canvasSize(), [640, 360]);
    await page.fill('#width', '333');
    await page.keyboard.press('Enter');
    await eventually(() => user.canvasSize(), [333, 360]);
    const box = await page.locator('#picture').boundingBox();
    assert.deepEqual([box.x, box.width, box.height].map(Math.round), [118, 444, 480]);

    // A size that the server refuses is taken back.
    await page.fill('#width', '65500');
    await page.keyboard.press('Enter');
    await user.reads('#notices', ([text]) => /width/i.test(text));
    await eventually(() => user.view.width, 333);
    await user.sees('cyan');
  },

  async 'partial frames are drawn and acknowledged without timers, as in a hidden tab'({ serve, visit }) {
    const { url } = await serve(HALL);
    const [watcher, editor] = [await visit(url, AT_CRATE), await visit(url, AT_CRATE)];
    await watcher.page.waitForSelector('#picture[data-final=true]');
    await watcher.page.evaluate(() => void (window.setTimeout = window.requestAnimationFrame = () => 0));
    const acknowledged = () => watcher.sent.findLast(({ type }) => type === 'ack').strips;
    await editor.clickAt();
    await editor.page.click('#selected-edit');
    for (const [value, colour] of [
      ['#ff00ff', 'magenta'],
      ['#0000ff', 'blue'],
    ]) {
      const before = acknowledged();
      await editor.page.fill('#selected-color', value);
      await watcher.sees(colour);
      await eventually(acknowledged, (count) => count > before);
    }
    assert.deepEqual([await watcher.colourAt(0.5, 0.1), await watcher.colourAt(0.5, 0.9)], ['red', 'white']);
  },

  async 'settings reach the server, and a link reopens the same view'({ serve, visit }) {
    const { url } = await serve(HALL);
    const first = await visit(url, AT_CRATE);
    await first.page.click('#open-settings');
    await first.page.selectOption('#set-style', 'hidden-line');
    await first.sees('white');
    await first.page.check('#sun-set');
    await first.page.check('#ortho');
    await first.page.fill('#set-exposure', '1.5');
    await eventually(() => first.view.exposure, 1.5);
    assert.equal(await first.page.isVisible('#point-settings'), false);
    await first.page.click('#settings summary');
    await first.page.selectOption('#set-engine', 'zbuffer');
    await first.page.selectOption('#set-samples', '2');
    await first.page.click('#open-people');
    const link = await eventually(
      () => first.page.inputValue('#link'),
      (text) => text.includes('samples=2'),
    );

    const second = await visit(url, Object.fromEntries(new URLSearchParams(new URL(link).hash.slice(1))));
    for (const field of ['eye', 'target', 'style', 'engine', 'samples', 'sun', 'exposure']) {
      assert.deepEqual(second.view[field], first.view[field], field);
    }
    assert.ok(Math.abs(second.view.ortho / first.view.ortho - 1) < 1e-4);

    await second.goTo({ scene: 'hall', eye: 'a,b', target: [0, 0, 0], style: 'nonsense', section: [0, 0, 0, 1] });
    await eventually(() => [second.view.style, second.view.section], ['shaded', null]);
  },

  async 'pictures, posters and drawings are saved'({ serve, visit }) {
    const user = await visit((await serve(HALL)).url, AT_CRATE, { size: [720, 480] });
    const { page } = user;
    await page.click('#open-save');
    const picture = await user.saves('#save-picture');
    assert.deepEqual([picture.name, picture.bytes.readUInt16BE(0)], ['hall.jpg', 0xffd8]);

    await page.selectOption('#save-format', 'png');
    await page.fill('#poster-width', '900');
    const poster = await user.saves('#save-poster button');
    assert.deepEqual([poster.bytes.readUInt32BE(16), poster.bytes.readUInt32BE(20)], [900, 600]);

    await page.selectOption('#drawing-subject', 'top');
    const drawing = await user.saves('#save-drawing');
    assert.equal(drawing.name, 'hall-top.svg');
    assert.match(String(drawing.bytes), /<svg[^]*<(path|polyline)[^]*<\/svg>/);
  },

  async 'the museum opens with a picture and a read-out, and has help'({ serve, visit }) {
    const user = await visit((await serve()).url, { shadows: false });
    await user.reads('#scene-name', ['museum']);
    await user.reads('#figures', ['Full quality']);
    assert.notEqual(await user.colourAt(0.3, 0.2), await user.colourAt(0.6, 0.8));
    await user.page.keyboard.press('?');
    await user.page.waitForSelector('#help[open]');
  },
});
