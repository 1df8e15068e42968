// Three reviews played from start to end: an architect with a client, an engineer, and a teacher with a pupil.

import assert from 'node:assert/strict';
import { BEDROOM_DOOR_ID, BUSH, ifcHouse, stepMachine } from './support/exchange_files.js';
import { AT_CRATE, facing, HALL } from './support/models.js';
import { relayTo } from './support/relay.js';
import { scenarios } from './support/scenario.js';
import { eventually, PHONE } from './support/visitor.js';
import { unzip } from './support/zip.js';

const OWNER = 'owner-owner-owner';
const TOKENS = ['--view-token', 'look-look-look', '--edit-token', OWNER];

const heightOf = ({ eye }, { up }) => eye.reduce((sum, value, axis) => sum + value * up[axis], 0);

scenarios('reviews', {
  async 'a client on a phone asks about a door upstairs; the architect answers, exports and revokes'(tools) {
    const server = await tools.serve({ ...ifcHouse(), ...HALL }, TOKENS);
    const house = await server.get('api/scenes/house', OWNER);
    const architect = await tools.visit(server.url, { token: OWNER, scene: 'house' }, { size: [900, 600] });
    await architect.rename('Architect');
    await architect.page.click('#open-people');
    await architect.page.fill('#link-name', 'The client');
    await architect.page.selectOption('#link-expiry', 'For a week');
    await architect.page.click('#make-link button');
    await architect.reads('#link-list small', ([text]) => /^can comment · until /.test(text));
    const link = await architect.page.inputValue('#link');
    assert.ok(link.includes('token=') && !link.includes(OWNER));
    await architect.page.keyboard.press('Escape');

    const client = await tools.arrive({ ...PHONE, isNewcomer: true });
    const { page } = client;
    await page.goto(link);
    await client.ready();
    await page.fill('#newcomer-name', 'Client');
    assert.ok((await client.controls()) <= 9);
    await page.tap('#newcomer .main');
    assert.equal(await client.controls(), 10);
    await page.tap('#open-scenes');
    await client.reads('#scene-list span', ['house']);
    assert.ok(await page.$eval('#scene-name', (name) => name.scrollWidth <= name.clientWidth));
    assert.equal(await page.locator('.manages:visible, .edits:visible').count(), 0);
    await page.tap('#scenes .close');

    await page.tap('#mode-walk');
    await eventually(
      () => heightOf(client.view, house),
      (height) => Math.abs(height - 1.65) < 0.1,
    );
    await client.openFromMenu('storeys');
    await page.tap('#storey-list >> text=Upper floor');
    await page.waitForSelector('#plan[aria-busy=false]');
    const plan = await page.locator('#plan-picture').boundingBox();
    await page.touchscreen.tap(plan.x + 0.3 * plan.width, plan.y + 0.5 * plan.height);
    await eventually(
      () => client.view,
      (view) => Math.abs(heightOf(view, house) - 4.65) < 0.1 && view.eye[0] > 1 && view.eye[0] < 4,
    );

    await client.openFromMenu('objects');
    await page.fill('#object-search', 'bedroom');
    await client.reads('.object small', ['IfcDoor · Upper floor']);
    await page.tap('.object .label');
    await page.tap('#selected-frame');
    // The door is red, and tinted for being selected.
    await eventually(
      () => client.pixelAt(),
      ([red, green, blue]) => red > 1.5 * Math.max(green, blue),
    );
    await page.tap('#selected-about summary');
    await page.waitForSelector('#selected-properties >> text=EI 30');
    await page.tap('#selected-note');
    const question = '=Can this door\nopen outwards?';
    await page.fill('#note-text', question);
    await page.tap('#note-dialog [value=yes]');
    await page.tap('#selected-close');

    await architect.page.waitForSelector('#open-notes[data-count="1"]');
    await architect.page.click('#open-notes');
    await architect.page.click('#note-list .row');
    await architect.reads('#notes-title', ['Bedroom door']);
    await architect.reads('#comments .prose', [question]);
    await architect.reads('#comments strong', ['Client']);
    await eventually(
      () => heightOf(architect.view, house),
      (height) => Math.abs(height - heightOf(client.view, house)) < 1e-3,
    );
    await architect.page.fill('#reply-text', 'Yes, it can.');
    await architect.page.click('#send-reply');

    await page.waitForSelector('#rail-toggle[data-count="1"]');
    await client.openFromMenu('notes');
    await page.tap('#note-list .row');
    await client.reads('#comments .prose', [question, 'Yes, it can.']);
    await page.tap('#thread-resolve');
    await architect.reads('#thread-resolve', ['Reopen']);

    await architect.page.click('#thread-back');
    const table = String((await architect.saves('[data-export=csv]')).bytes);
    assert.ok(table.includes('open outwards?') && table.includes('Yes, it can.') && !/[,\n]"?=Can/.test(table));
    const bcf = Object.entries(unzip((await architect.saves('[data-export=bcf]')).bytes));
    const part = (ending) => bcf.find(([name]) => name.endsWith(ending))[1];
    assert.ok(part('markup.bcf').includes('Yes, it can.') && part('.bcfv').includes(BEDROOM_DOOR_ID));

    await architect.page.click('#open-people');
    await architect.page.click('#link-list >> text=Revoke');
    await architect.page.click('#confirm-yes');
    await client.reads('#gate-title', ['This link no longer works']);
    assert.equal(await client.controls(), 2);
    await architect.page.waitForSelector('#given-links', { state: 'hidden' });
  },

  async 'an engineer isolates a part, cuts it and measures its bore'({ serve, visit }) {
    const server = await serve(stepMachine());
    const engineer = await visit(server.url, {}, { size: [1000, 600] });
    const { page } = engineer;
    await page.keyboard.press('/');
    await page.click('.object >> text=Bush');
    await engineer.reads('#selected-size', ([size]) => /× 12 .*mm$/.test(size));
    await page.click('#selected-isolate');
    await page.click('#open-section');
    await page.click('#section-level');
    await page.click('#open-views');
    assert.equal(await page.isVisible('[data-standard=plan]'), false);
    await page.click('[data-standard=top]');
    await page.keyboard.press('Escape');
    const { ortho } = await eventually(
      () => engineer.view,
      (view) => view.ortho > 0 && view.section && view.isolate.length === 1,
    );

    const { unit } = await server.get('api/scenes/machine');
    const pixels = (millimetres) => (600 * millimetres) / 1000 / unit / ortho;
    const measured = async (count) => (await engineer.reads('.length', ({ length }) => length === count)).at(-1);
    await page.keyboard.press('m');
    await page.click('[data-measure=diameter]');
    await page.mouse.click(500 + pixels(BUSH.bore / 2) + 3, 303);
    const [, bore] = /^Ø ([\d.]+) mm$/.exec(await measured(1));
    assert.ok(Math.abs(bore / BUSH.bore - 1) < 0.001, bore);
    await page.mouse.click(500 - pixels(BUSH.outside / 2) + 4, 296);
    assert.equal(await measured(2), 'Ø 20 mm');
    assert.equal((await server.get('api/scenes/machine')).revision, 0);
  },

  async 'a pupil keeps following through a dropped connection, a reload of the teacher and a small swipe'(tools) {
    const server = await tools.serve(HALL);
    const relay = await relayTo(tools, server);
    const teacher = await tools.visit(server.url, facing('north'));
    const pupil = await tools.visit(relay.url, AT_CRATE, PHONE);
    await teacher.rename('Teacher');
    await pupil.rename('Pupil');
    await teacher.page.click('#open-people');
    await teacher.page.click('#invite');
    await pupil.page.tap('.notice:has-text("Teacher invites you") >> text="Follow"');
    await pupil.sees('red');
    await teacher.reads('#user-list li', ['PPupilfollows you']);
    await teacher.page.keyboard.press('Escape');

    relay.cut();
    await eventually(() => pupil.sent.filter(({ type }) => type === 'hello').length, 2);
    await teacher.goTo(facing('east'));
    await pupil.sees('green');
    await pupil.reads('#following-text', ['Following Teacher']);

    await teacher.page.reload();
    await teacher.ready();
    await teacher.goTo(facing('south'));
    await pupil.sees('blue');
    await teacher.reads('#followers', ['1 following']);

    await pupil.swipe([180, 300], [220, 320]);
    await teacher.goTo(facing('west'));
    await pupil.sees('yellow');
    await teacher.page.keyboard.press('m');
    await teacher.clickAt(0.4, 0.4);
    await teacher.clickAt(0.6, 0.4);
    await pupil.reads('.length', ({ length }) => length === 1);
    const isWhole = (each) => each.scrollWidth <= each.clientWidth && each.scrollHeight <= each.clientHeight;
    assert.ok(await teacher.page.$eval('[data-measure=distance]', isWhole));

    await pupil.swipe([40, 300], [320, 300]);
    await pupil.page.waitForSelector('text=You no longer follow Teacher.');
    await pupil.reads('.length', []);
    await teacher.reads('#followers', ['']);
  },
});
