// The tools and panels, as one user works with them.

import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ifcHouse } from './support/exchange_files.js';
import { AT_CRATE, boxModel, facing, HALL } from './support/models.js';
import { newFolder } from './support/programs.js';
import { scenarios } from './support/scenario.js';
import { eventually, PHONE } from './support/visitor.js';

async function dragHandle(user, name, travel) {
  await user.page.waitForSelector(`#handle-${name}`);
  const { x, y, width } = await user.page.locator(`#handle-${name}`).boundingBox();
  await user.drag([x + width / 2, y + width / 2], travel);
}

scenarios('the tools', {
  async 'an object is selected, moved, turned, scaled, hidden and removed, and all is undone'({ serve, visit }) {
    const server = await serve(HALL);
    const user = await visit(server.url, AT_CRATE, { size: [800, 440] });
    const { page } = user;
    const crate = async () => (await server.get('api/scenes/hall/objects?q=crate'))[0];
    const original = await crate();
    await user.clickAt();
    await user.reads('#selected-name', ['crate']);
    await user.reads('#selected-size', ['1 × 1 × 1']);
    await eventually(() => user.view.selected, original.object);

    assert.equal(await page.isVisible('#handle-slide'), false);
    await page.click('#selected-edit');
    await dragHandle(user, 'slide', [120, 0]);
    const { position } = await eventually(crate, ({ position }) => position[0] > 1);
    assert.ok(Math.abs(position[1] - 0.5) < 1e-6 && Math.abs(position[2] + 4.5) < 0.05, String(position));
    await page.click('.notice:has-text("Moved “crate” for everyone.") >> text=Undo');
    await eventually(crate, original);
    await page.click('.notice >> text=Redo');
    await eventually(async () => (await crate()).position, position);
    const edits = [
      ['lift', [0, -50], ({ position }) => position[1] > 1],
      ['turn', [110, 0], ({ rotation }) => String(rotation) === '0,90,0'],
      ['scale', [50, 0], ({ scale }) => scale[0] > 1.4],
    ];
    for (const [name, travel, isDone] of edits) {
      const shown = (object) => [...object.position, ...object.rotation, ...object.scale];
      const wanted = shown(await crate());
      await eventually(
        () => page.$$eval('#selected-numbers input', (inputs) => inputs.map((input) => input.valueAsNumber)),
        (numbers) => numbers.every((number, index) => Math.abs(number - wanted[index]) < 0.01),
      );
      await dragHandle(user, name, travel);
      await eventually(crate, isDone);
    }
    await page.click('#selected-withdraw');
    await user.reads('#selected-size', ['Hidden for everyone']);
    await page.click('#selected-withdraw');
    await eventually(crate, ({ hidden }) => !hidden);
    await page.keyboard.press('Backspace');
    await page.waitForSelector('#inspector', { state: 'hidden' });
    assert.equal(await crate(), undefined);

    for (let step = 0; step < 7; ++step) await page.keyboard.press('Control+z');
    await eventually(crate, original);
    await user.sees('cyan');
  },

  async 'on a phone, the handles of something low in the picture stay clear of its card'({ serve, visit }) {
    const server = await serve(HALL);
    const { page } = await visit(server.url, { ...AT_CRATE, target: [0, 1.5, -4] }, PHONE);
    await page.touchscreen.tap(180, 430);
    await page.tap('#selected-edit');
    for (const name of ['slide', 'lift', 'turn', 'scale']) await page.tap(`#handle-${name}`, { trial: true });
  },

  async 'a scan is picked by a near miss, and its points are sized and coloured'({ serve, visit }) {
    const points = Array.from({ length: 441 }, (_, at) => `${(at % 21) - 10} 0 ${Math.floor(at / 21) - 10} 255 0 0`);
    const { url } = await serve({ 'scan.xyz': points.join('\n') });
    // A unit has 20 pixels, and the middle of the picture lies between four points.
    const front = { eye: [0.5, -30, 0.5], target: [0.5, 0, 0.5], ortho: 22, style: 'unlit', background: '000000' };
    const user = await visit(url, { ...front, point_size: 2 });
    const { page } = user;
    await user.sees('red');
    await page.click('#open-settings');
    await page.selectOption('#set-point_color', 'By height');
    await eventually(
      () => user.pixelAt(),
      ([, green]) => green > 100,
    );
    await page.fill('#set-point_size', '0.25');
    await page.keyboard.press('Escape');
    await user.sees('black');
    await page.mouse.click(334, 224);
    await user.reads('#selected-name', ['scan']);
  },

  async 'a distance is measured, and a section cuts only this view'({ serve, visit }) {
    const { url } = await serve(HALL);
    const front = { scene: 'hall', eye: [0, 5, 30], target: [0, 5, 0], ortho: 11, style: 'unlit' };
    const [user, other] = [
      await visit(url, front, { size: [800, 440] }),
      await visit(url, { ...front, eye: [0, 5, 99] }),
    ];
    // The key that is M in a Latin layout, as a Russian one reports it.
    await user.page.evaluate(() => dispatchEvent(new KeyboardEvent('keydown', { key: 'ь', code: 'KeyM' })));
    await user.page.mouse.click(300, 300);
    await user.page.mouse.click(460, 180);
    await user.reads('.length', ['5']);
    await user.reads('#hint-text', ['5 model units: 4 across, 3 up']);
    await user.page.selectOption('#model-unit', 'cm');
    await user.page.click('[data-measure=angle]');
    for (const [x, y] of [
      [500, 100],
      [300, 100],
      [400, 200],
    ])
      await user.page.mouse.click(x, y);
    await user.reads('.length', ['50 mm', '45°']);
    await user.page.click('#clear-measures');
    await user.reads('.length', []);

    await user.sees('blue', 0.5, 0.3);
    await user.page.click('#open-section');
    await user.page.click('#section-north');
    await user.sees('red', 0.5, 0.3);
    assert.equal(await other.colourAt(0.5, 0.3), 'blue');
    await user.page.click('#section-flip');
    await user.sees('blue', 0.5, 0.3);
    await user.page.click('#section-off');
    await eventually(() => user.view.section, null);
  },

  async 'a list of 16,000 objects scrolls and searches with only the rows in sight'({ serve, visit }) {
    const parts = Array.from(
      { length: 16000 },
      (_, index) => `o part ${index}\nv ${index} 0 0\nv ${index} 1 0\nv ${index} 0 1\nf -3 -2 -1`,
    );
    const user = await visit((await serve({ 'parts.obj': parts.join('\n') })).url);
    const { page } = user;
    await page.keyboard.press('/');
    await user.reads('#object-count', ['16,000 objects']);
    await page.$eval('#object-scroller', (list) => (list.scrollTop = list.scrollHeight));
    const rows = await user.reads('.object', (names) => names.at(-1) === 'part 15999');
    assert.ok(rows.length < 20);

    await page.keyboard.type('t 1234');
    await user.reads('#object-count', ['11 found']);
    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('Enter');
    await user.reads('#selected-name', ['part 12340']);
    await eventually(() => user.view.target, [12340, 0.5, 0.5]);
  },

  async 'scenes are listed with their warnings, and one is uploaded by dropping it'({ serve, visit }) {
    const shed = boxModel('shed', [['shed', 'red', [0, 0, 0], [1, 1, 1]]])['shed.obj'];
    const { url } = await serve({ ...HALL, 'shed.obj': shed });
    const user = await visit(url, facing('north'));
    const { page } = user;
    await page.click('#open-scenes');
    await page.click('#scene-list >> text=shed');
    await page.waitForSelector('#notices >> text=shed.mtl');
    await page.goBack();
    await page.waitForSelector('#scene-name >> text=hall');

    const drop = (name, text) =>
      page.evaluate(
        ([name, text]) => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File([text], name));
          document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
        },
        [name, text],
      );
    await drop('broken.glb', 'not a model');
    await page.waitForSelector('.passing >> text=broken.glb');
    await drop('My tent #1.obj', 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n');
    await page.waitForSelector('#scene-name >> text="My tent #1"');
    await user.ready();

    const other = await visit(url, { scene: 'My tent #1' });
    await page.click('#open-scenes');
    await page.setInputFiles('#upload-file', {
      name: 'My tent #1.obj',
      mimeType: 'text/plain',
      buffer: Buffer.from(shed),
    });
    await page.click('#confirm-yes');
    await other.page.waitForSelector('text=The model has been replaced.');
    await page.waitForSelector('#scenes', { state: 'hidden' });
    await page.click('#open-scenes');
    await page.waitForSelector('#scene-list [aria-current=true] >> text=6 faces');
  },

  async 'a folder is uploaded as one scene, which is then deleted'({ serve, visit }) {
    const server = await serve(HALL);
    const user = await visit(server.url);
    const { page } = user;
    const folder = join(newFolder(), 'Gartenhütte');
    mkdirSync(join(folder, 'model'), { recursive: true });
    const files = boxModel('shed', [['shed', 'magenta', [0, 0, 0], [1, 1, 1]]]);
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, 'model', name), text);
    await page.setInputFiles('#upload-folder', folder);
    await page.waitForSelector('#scene-name >> text=Gartenhütte');
    await page.click('#open-settings');
    await page.selectOption('#set-style', 'unlit');
    await user.sees('magenta', 0.45, 0.5);

    await page.click('#open-scenes');
    await page.click('#scene-list [title="Delete this scene"]');
    await page.click('#confirm-yes');
    await page.waitForSelector('#scene-name >> text=hall');
    assert.equal((await server.get('api/scenes')).length, 1);

    await user.ready();
    await user.drop([folder]);
    await page.waitForSelector('#scene-name >> text=Gartenhütte');
    assert.deepEqual((await server.get('api/scenes/Gartenhütte')).warnings, []);
  },

  async 'models that are dropped together become a scene each'({ serve, visit }) {
    const server = await serve(HALL);
    const user = await visit(server.url);
    const files = ['east wing.ifc', 'west wing.ifc'].map((name) => join(newFolder(), name));
    for (const file of files) writeFileSync(file, ifcHouse()['house.ifc']);
    await user.drop(files);
    await user.page.waitForSelector('#scene-name >> text=east wing');
    await user.page.click('#open-scenes');
    await user.reads('#scene-list span', (names) => String(names.sort()) === 'east wing,hall,west wing');
  },
});
