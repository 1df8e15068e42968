// Several people in one scene.

import assert from 'node:assert/strict';
import { AT_CRATE, facing, HALL } from './support/models.js';
import { relayTo } from './support/relay.js';
import { scenarios } from './support/scenario.js';
import { eventually, fragment, Visitor } from './support/visitor.js';

const MARKUP = '<img src=x onerror=alert(1)><b>A</b>';
const BEHIND = { scene: 'hall', eye: [1.5, 2, 4], target: [0, 0.5, -4], mode: 'fly', style: 'unlit' };

async function addBox(user, colour, x, y) {
  await user.page.click('#tool-add');
  await user.page.fill('#shape-color', colour);
  await user.clickAt(x, y);
}

scenarios('people together', {
  async 'two users see each other, edit, follow, and keep it all when the server is killed'({ serve, visit }) {
    const server = await serve(HALL);
    const first = await visit(server.url, AT_CRATE);
    const second = await visit(server.url, BEHIND, { size: [690, 460] });
    await first.rename('First');
    await second.reads('.tag', ['First']);
    await first.reads('.tag', []);

    await addBox(first, '#ff00ff', 0.5, 0.25);
    await first.page.click('#selected-close');
    await first.sees('magenta', 0.5, 0.25);
    await second.page.click('#open-people');
    await second.page.click('#user-list >> text=Follow');
    await second.reads('#following-text', ['Following First']);
    await second.sees('magenta', 0.5, 0.25);
    await first.goTo(facing('east'));
    await second.sees('green');
    await first.goTo(AT_CRATE);
    await second.sees('cyan');
    await second.page.keyboard.press('Escape');
    await second.drag([100, 250], [380, -80]);
    await second.page.waitForSelector('#following', { state: 'hidden' });
    await second.sees('green');
    assert.equal(await first.colourAt(), 'cyan');

    await server.kill();
    await first.page.waitForSelector('[data-connection=lost]');
    // Blank both canvases, so that what shows next must come from the new server.
    for (const { page } of [first, second]) await page.$eval('#picture', (canvas) => canvas.getContext('2d').reset());
    await server.start();
    await first.sees('magenta', 0.5, 0.25);
    await second.sees('green');
    await second.goTo(AT_CRATE);
    await second.sees('magenta', 0.5, 0.25);
    await second.page.click('#open-people');
    await second.reads('#user-list .grow', ['First']);
    await first.page.click('#undo');
    await second.sees('red', 0.5, 0.25);
  },

  async 'followers stay with the tab that leads, even while its dead connection lingers'(tools) {
    const server = await tools.serve(HALL);
    const relay = await relayTo(tools, server);
    const [leader, follower] = [await tools.visit(relay.url, facing('north')), await tools.visit(server.url, AT_CRATE)];
    await follower.page.click('#open-people');
    await follower.page.click('#user-list >> text=Follow');
    await follower.sees('red');

    const otherTab = new Visitor(await leader.page.context().newPage());
    await otherTab.page.goto(relay.url + fragment(facing('south')));
    await follower.reads('#badges .badge', ({ length }) => length === 3);
    await leader.goTo(facing('east'));
    await follower.sees('green');
    assert.equal(follower.sent.filter(({ type }) => type === 'follow').length, 1);

    relay.cutQuietly();
    await follower.reads('#badges .more', ['+2']);
    await leader.goTo(facing('west'));
    await follower.sees('yellow');
  },

  async 'an edit whose answer is lost is sent again and applied once'(tools) {
    const server = await tools.serve(HALL);
    const relay = await relayTo(tools, server);
    const user = await tools.visit(relay.url, AT_CRATE);
    await user.clickAt();
    await user.reads('#selected-name', ['crate']);
    await user.page.click('#selected-edit');
    relay.losesAnswers = true;
    await user.page.fill('#selected-color', '#ff00ff');
    const { revision } = await eventually(
      () => server.get('api/scenes/hall'),
      (scene) => scene.revision > 0,
    );
    relay.cut();

    const edits = await eventually(
      () => user.sent.filter(({ type }) => type === 'edit'),
      (sent) => sent.length === 2,
    );
    assert.deepEqual(edits[0], edits[1]);
    await user.page.waitForSelector('#selected-unpaint');
    await user.page.click('#selected-close');
    await user.sees('magenta');
    assert.equal((await server.get('api/scenes/hall')).revision, revision);
  },

  async 'markup in names and notes shows as text; users point and go to each other'({ serve, visit }) {
    const { url } = await serve(HALL);
    const [author, reader] = [await visit(url, AT_CRATE), await visit(url, BEHIND)];
    await author.rename(MARKUP);
    await reader.reads('.tag.name', [MARKUP]);
    await author.page.click('#tool-note');
    await author.clickAt(0.75, 0.3);
    await author.page.fill('#note-text', `${MARKUP} &amp;`);
    await author.page.keyboard.press('Control+Enter');
    await reader.reads('.tag.note', [`${MARKUP} &amp;`]);

    await author.page.click('#tool-point');
    await Promise.all([reader.page.waitForSelector('.beacon'), author.clickAt()]);
    await reader.page.click('#open-people');
    await reader.reads('#user-list .grow', [MARKUP]);
    assert.equal(await reader.page.locator('img, b').count(), 0);
    await reader.page.click('#user-list >> text=Go to');
    await eventually(
      () => reader.view.eye[2],
      (z) => z > 0 && z < 3,
    );

    await reader.page.click('#open-notes');
    await reader.reads('#note-list small', ([text]) => text.startsWith(MARKUP));
    await reader.page.click('#note-list .row');
    await reader.reads('#comments strong', [MARKUP]);
    assert.equal(await reader.page.locator('img, b').count(), 0);
    await reader.page.click('#thread-remove');
    await author.reads('.tag.note', []);
  },
});
