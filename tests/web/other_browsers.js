// Opens the viewer in Firefox and WebKit, moves it behind a link that answers nothing, and checks the screen.
// It is not a part of the suites. It needs the packages firefox-esr, webkit2gtk-driver and xvfb.
// usage: xvfb-run -a node --experimental-websocket tests/web/other_browsers.js

import assert from 'node:assert/strict';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { colourName, facing, HALL } from './support/models.js';
import { findProgram, freePort, newFolder, serve, start } from './support/programs.js';
import { relayTo } from './support/relay.js';
import { eventually, fragment } from './support/visitor.js';

const cleaners = [];
const test = { after: (action) => cleaners.push(action) };

/** Through WebDriver BiDi. */
async function firefox() {
  const [port, profile] = [await freePort(), newFolder()];
  // It gets a proxy that is not there, so that it reaches nothing but loopback.
  const settings = { type: 1, http: '127.0.0.1', http_port: await freePort(), share_proxy_settings: true };
  Object.assign(settings, { ssl: settings.http, ssl_port: settings.http_port });
  const lines = Object.entries(settings).map(
    ([name, value]) => `user_pref("network.proxy.${name}", ${JSON.stringify(value)});`,
  );
  writeFileSync(join(profile, 'user.js'), lines.join('\n'));
  const program = start(findProgram('firefox-esr'), ['--profile', profile, '--remote-debugging-port', port]);
  test.after(program.stop);
  await eventually(program.log, (log) => log.includes('BiDi listening'));
  const socket = new WebSocket(`ws://127.0.0.1:${port}/session`);
  await once(socket, 'open');
  const call = async (method, params) => {
    socket.send(JSON.stringify({ id: 1, method, params }));
    return JSON.parse((await once(socket, 'message'))[0].data).result;
  };
  await call('session.new', { capabilities: {} });
  const [{ context }] = (await call('browsingContext.getTree', {})).contexts;
  return {
    open: (url) => call('browsingContext.navigate', { context, url, wait: 'complete' }),
    run: async (expression) =>
      (await call('script.evaluate', { expression, target: { context }, awaitPromise: true })).result?.value,
    screenshot: async () => (await call('browsingContext.captureScreenshot', { context })).data,
  };
}

/** Through classic WebDriver. */
async function webKit() {
  const port = await freePort();
  const driver = start(findProgram('WebKitWebDriver'), [`--port=${port}`]);
  const call = async (route, body, method = body ? 'POST' : 'GET') =>
    (await (await fetch(`http://127.0.0.1:${port}/${route}`, { method, body: JSON.stringify(body) })).json()).value;
  await eventually(() => call('status').catch(() => null), Boolean);
  const session = `session/${(await call('session', { capabilities: {} })).sessionId}`;
  test.after(() => call(session, undefined, 'DELETE').finally(driver.stop));
  return {
    open: (url) => call(`${session}/url`, { url }),
    run: (expression) => call(`${session}/execute/sync`, { script: `return ${expression}`, args: [] }),
    screenshot: () => call(`${session}/screenshot`),
  };
}

/** Runs in the page. */
async function middleOf(png) {
  const image = await createImageBitmap(new Blob([Uint8Array.from(atob(png), (letter) => letter.charCodeAt(0))]));
  const context = document.createElement('canvas').getContext('2d');
  context.drawImage(image, -image.width / 2, -image.height / 2);
  return String(context.getImageData(0, 0, 1, 1).data);
}

try {
  const server = await serve(test, HALL);
  for (const launch of [firefox, webKit]) {
    const [browser, relay] = [await launch(), await relayTo(test, server)];
    const middle = async () =>
      colourName((await browser.run(`(${middleOf})('${await browser.screenshot()}')`)).split(','));
    await browser.open(relay.url + fragment({ ...facing('north'), ui: 'none' }));
    await eventually(() => browser.run('document.getElementById("picture").dataset.final'), 'true');
    await eventually(middle, 'red');
    await sleep(3000);
    relay.losesAnswers = true;
    // A turn alone, from where the surround was drawn, would still face the green wall. The step shows the blue one.
    await browser.run('postMessage({ scancast: "look", eye: [0, 5, 2], target: [4, 5, 5] })');
    await eventually(middle, 'blue');
    assert.equal(await browser.run('document.getElementById("warp").hidden'), false);
    console.log(`${launch.name} warps by ${await browser.run('document.getElementById("warp").dataset.by')}`);
  }
} finally {
  await Promise.all(cleaners.map((clean) => clean()));
}
process.exit();
