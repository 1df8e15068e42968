// Getting in: tokens, refusals, proxies and embedding.

import assert from 'node:assert/strict';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { AT_CRATE, HALL } from './support/models.js';
import { findProgram, freePort, newFolder, start } from './support/programs.js';
import { scenarios } from './support/scenario.js';
import { eventually, fragment } from './support/visitor.js';

const TOKENS = ['--view-token', 'look+see/1', '--edit-token', 'change-it'];
const STAFF = { username: 'staff', password: 'sesame' };

async function nginxBefore(test, server, port) {
  const folder = newFolder();
  writeFileSync(join(folder, 'passwords'), `${STAFF.username}:{PLAIN}${STAFF.password}\n`);
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((use) => `${use}_temp_path ${folder};`);
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; master_process off; pid ${folder}/pid; events {}
    http {
      access_log off; ${temporary.join(' ')}
      map $http_upgrade $connection_upgrade { default upgrade; '' close; }
      server {
        listen 127.0.0.1:${port};
        location /models/viewer/ {
          proxy_pass ${server.url};
          proxy_http_version 1.1;
          proxy_set_header Host $http_host;
          proxy_set_header Upgrade $http_upgrade;
          proxy_set_header Connection $connection_upgrade;
          proxy_buffering off;
          auth_basic staff;
          auth_basic_user_file ${folder}/passwords;
        }
      }
    }`,
  );
  const nginx = start(findProgram('nginx'), ['-e', 'stderr', '-c', join(folder, 'nginx.conf')]);
  test.after(nginx.stop);
  await eventually(
    () => fetch(`http://127.0.0.1:${port}/models/viewer/healthz`).then(({ status }) => status, nginx.log),
    401,
  );
}

/** Another site, whose page is an iframe of the address in its query. */
async function embeddingSite(test) {
  const site = createServer((request, response) => {
    const address = new URL(request.url, 'http://site').searchParams.get('address');
    response.setHeader('Content-Type', 'text/html').end(`<iframe width="480" height="320" src="${address}"></iframe>`);
  }).listen(0, '127.0.0.1');
  await once(site, 'listening');
  test.after(() => site.close());
  return `http://127.0.0.1:${site.address().port}`;
}

scenarios('access', {
  async 'tokens come from the fragment, and a view token hides what edits'({ serve, arrive, visit }) {
    const { url } = await serve(HALL, TOKENS);
    const guest = await arrive();
    const requested = [];
    guest.page.on('request', (request) => requested.push(request.url()));
    await guest.page.goto(url + fragment(AT_CRATE));
    await guest.page.fill('#token', 'wrong');
    await guest.page.keyboard.press('Enter');
    await guest.page.waitForSelector('#gate >> text=not accepted');
    await guest.page.fill('#token', 'look+see/1');
    await guest.page.keyboard.press('Enter');
    await guest.ready();
    await guest.sees('cyan');
    await guest.clickAt();
    await guest.reads('#selected-name', ['crate']);
    assert.equal(await guest.page.locator('.edits:visible').count(), 0);
    await guest.page.keyboard.press('Delete');
    assert.ok(!guest.sent.some(({ type }) => type === 'edit'));
    assert.ok(!requested.some((address) => address.split('#')[0].includes('look')));

    const owner = await visit(url, { ...AT_CRATE, token: 'change-it' });
    await owner.page.click('#open-people');
    assert.ok(!(await owner.page.inputValue('#link')).includes('change-it'));
    await owner.page.keyboard.press('Escape');
    await owner.clickAt();
    await owner.page.click('#selected-edit');
    await owner.page.click('#selected-remove');
    await guest.sees('white', 0.5, 0.55);
    await guest.page.waitForSelector('#inspector', { state: 'hidden' });
  },

  async 'an unknown scene and a full server are explained'({ serve, arrive }) {
    const { url } = await serve(HALL, ['--max-users', '1']);
    const first = await arrive();
    await first.page.goto(`${url}#scene=nowhere`);
    await first.page.click('#gate-other');
    await first.ready();
    const late = await arrive();
    await late.page.goto(url);
    await late.reads('#status-text', ([text]) => /full/.test(text));
    await first.page.close();
    await late.ready();
  },

  async 'it works under a sub-path of nginx that asks for a password, on plain http from another host'(tools) {
    const port = await freePort();
    const origin = `http://scancast.test:${port}`;
    await nginxBefore(tools, await tools.serve(HALL, [...TOKENS, '--allow-origin', origin]), port);
    const user = await tools.arrive({ httpCredentials: STAFF });
    const failed = [];
    user.page.on('response', (response) => response.status() >= 400 && failed.push(response.url()));
    await user.page.goto(`${origin}/models/viewer/${fragment({ ...AT_CRATE, token: 'change-it' })}`);
    await user.ready();
    assert.equal(await user.page.evaluate(() => isSecureContext), false);
    await user.sees('cyan');
    await user.clickAt();
    await user.page.click('#selected-edit');
    await user.page.fill('#selected-color', '#ff00ff');
    await user.page.click('#selected-close');
    await user.sees('magenta');
    await user.page.click('#open-people');
    await user.page.click('#copy-link');
    await user.page.waitForSelector('text=Link copied.');
    assert.ok((await user.page.inputValue('#link')).startsWith(`${origin}/models/viewer/#`));
    assert.deepEqual(failed, []);
  },

  async 'an allowed origin embeds it, and no other does'(tools) {
    const [allowed, foreign] = [await embeddingSite(tools), await embeddingSite(tools)];
    const { url } = await tools.serve(HALL, ['--allow-origin', allowed]);
    const query = `/?address=${encodeURIComponent(url + fragment(AT_CRATE))}`;
    const user = await tools.arrive();
    await user.page.goto(allowed + query);
    [user.frame] = user.page.mainFrame().childFrames();
    await user.ready();
    await user.sees('cyan');

    await user.page.goto(foreign + query);
    await eventually(
      () => user.faults,
      (faults) => faults.some((fault) => fault.includes('frame-ancestors')),
    );
    user.faults = [];
  },
});
