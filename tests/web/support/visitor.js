// Drives one page of Chromium as a user would.

import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { chromium } from 'playwright-core';
import { colourName } from './models.js';
import { findProgram } from './programs.js';

const PATIENCE_MS = Number(process.env.PATIENCE_MS ?? 60000);

export const PHONE = { size: [360, 640], hasTouch: true, isMobile: true };

/** The name `scancast.test` leads to loopback too, but a page from it is not a secure context. */
export const launch = (flags = ['--disable-gpu', '--disable-3d-apis']) =>
  chromium.launch({
    executablePath: findProgram('chromium'),
    args: [...flags, '--disable-quic', '--no-proxy-server', '--host-resolver-rules=MAP scancast.test 127.0.0.1'],
  });

/** Reads a value until it equals `wanted`, or until `wanted`, a function, accepts it. Returns that value. */
export async function eventually(read, wanted) {
  const accepts = typeof wanted === 'function' ? wanted : (value) => isDeepStrictEqual(value, wanted);
  for (const deadline = Date.now() + PATIENCE_MS; ; await sleep(40)) {
    const value = await read();
    if (accepts(value)) return value;
    if (Date.now() > deadline) assert.fail(`wanted ${wanted}, but it stays ${JSON.stringify(value)}`);
  }
}

export const fragment = (fields) =>
  `#${Object.entries(fields)
    .map(([name, value]) => `${name}=${encodeURIComponent(value)}`)
    .join('&')}`;

/** One user's page, seen and steered as they would. */
export class Visitor {
  #lastClick = null;
  /** The text messages that the page has sent. */
  sent = [];
  /** What the page has thrown, and its breaches of the content security policy. */
  faults = [];

  constructor(page) {
    this.page = page;
    /** Where the viewer is: the page, or a frame in it. */
    this.frame = page.mainFrame();
    page.setDefaultTimeout(PATIENCE_MS);
    page.on('pageerror', (error) => this.faults.push(error.stack));
    page.on('console', (message) => /Content Security Policy/.test(message.text()) && this.faults.push(message.text()));
    page.on('websocket', (socket) => socket.on('framesent', ({ payload }) => this.sent.push(JSON.parse(payload))));
  }

  /** The view as the server has been told it. */
  get view() {
    return Object.assign({}, ...this.sent.filter(({ type }) => type === 'view'));
  }

  async ready() {
    await this.frame.waitForSelector('#picture[data-seq]');
  }

  canvasSize() {
    return this.frame.$eval('#picture', ({ width, height }) => [width, height]);
  }

  /** The colour at a share of the canvas's width and height. */
  pixelAt(x = 0.5, y = 0.5) {
    const read = (canvas, at) => [
      ...canvas.getContext('2d').getImageData(at.x * canvas.width, at.y * canvas.height, 1, 1).data,
    ];
    return this.frame.$eval('#picture', read, { x, y });
  }

  async colourAt(x, y) {
    return colourName(await this.pixelAt(x, y));
  }

  sees(colour, x, y) {
    return eventually(() => this.colourAt(x, y), colour);
  }

  reads(selector, wanted) {
    return eventually(() => this.frame.locator(selector).allTextContents(), wanted);
  }

  /** Changes the address as a user who pastes a link does. */
  async goTo(fields) {
    await this.frame.evaluate((hash) => (location.hash = hash), fragment(fields));
  }

  #place(x, y) {
    const { width, height } = this.page.viewportSize();
    return [x * width, y * height];
  }

  /** A single click: it waits until one at the same place is too long ago to make a double click. */
  async clickAt(x = 0.5, y = 0.5) {
    const last = this.#lastClick;
    if (last && Math.hypot(last.x - x, last.y - y) < 0.1) await sleep(Math.max(0, last.time + 450 - Date.now()));
    await this.page.mouse.click(...this.#place(x, y));
    this.#lastClick = { x, y, time: Date.now() };
  }

  async drag([x, y], [right, down], button = 'left') {
    await this.page.mouse.move(x, y);
    await this.page.mouse.down({ button });
    await this.page.mouse.move(x + right, y + down, { steps: 3 });
    await this.page.mouse.up({ button });
  }

  /** Puts fingers down and moves them. They stay down until the returned function is called. */
  async touch(from, to) {
    const devtools = await this.page.context().newCDPSession(this.page);
    const send = (type, points) =>
      devtools.send('Input.dispatchTouchEvent', { type, touchPoints: points.map(([x, y], id) => ({ x, y, id })) });
    await send('touchStart', from);
    for (const share of [0.3, 0.6, 0.8, 1]) {
      const points = from.map((point, id) => point.map((value, axis) => value + share * (to[id][axis] - value)));
      await send('touchMove', points);
    }
    return () => send('touchEnd', []);
  }

  async swipe(from, to) {
    const lift = await this.touch([from], [to]);
    await lift();
  }

  /** Drops files and folders of this machine on the page, as briskly as a browser allows. */
  async drop(files) {
    const devtools = await this.page.context().newCDPSession(this.page);
    const data = { items: [], files, dragOperationsMask: 1 };
    for (const type of ['dragEnter', 'dragOver', 'drop']) {
      await devtools.send('Input.dispatchDragEvent', { type, x: 200, y: 200, data });
    }
  }

  /** On a phone, the panels' buttons are folded away. */
  async openFromMenu(panel) {
    await this.page.tap('#rail-toggle');
    await this.page.tap(`#open-${panel}`);
  }

  /** How many controls are in sight. */
  controls() {
    return this.page.locator(':is(button, input, select, summary):visible').count();
  }

  async rename(name) {
    await this.page.click('#open-people');
    await this.page.fill('#my-name', name);
    await this.page.keyboard.press('Enter');
    await this.page.keyboard.press('Escape');
  }

  /** The file that a button saves. */
  async saves(button) {
    const [download] = await Promise.all([this.page.waitForEvent('download'), this.page.click(button)]);
    return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
  }

  /** Holds a key down until the view is as wanted. */
  async holdUntil(key, wanted) {
    await this.page.keyboard.down(key);
    await eventually(() => this.view, wanted);
    await this.page.keyboard.up(key);
  }
}
