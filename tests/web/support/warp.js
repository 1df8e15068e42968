// What tests of the warp need: a link that can be held, the screen's pixels, and a page that embeds the viewer.

import { once } from 'node:events';
import { createServer } from 'node:http';
import { colourName } from './models.js';
import { eventually, fragment } from './visitor.js';

export const WITH_WEBGL = ['--use-angle=swiftshader', '--enable-unsafe-swiftshader', '--disable-gpu-compositing'];

export const look = (user, pose) => user.page.evaluate((fields) => postMessage({ scancast: 'look', ...fields }), pose);

/** A user who has the final picture and the surround, and from then on gets nothing until `link.release()`. */
export async function heldVisit(arrive, server, fields, size) {
  const user = await arrive({ size });
  const link = { held: null, faces: 0, strips: 0, depthStrips: 0 };
  let kind;
  await user.page.routeWebSocket(/ws$/, (toPage) => {
    const toServer = toPage.connectToServer();
    link.tell = (message) => toPage.send(JSON.stringify(message));
    link.release = () => {
      link.held.forEach((message) => toPage.send(message));
      link.held = null;
    };
    toPage.onMessage((text) => {
      user.sent.push(JSON.parse(text));
      toServer.send(text);
    });
    toServer.onMessage((message) => {
      if (link.held) return void link.held.push(message);
      toPage.send(message);
      if (typeof message === 'string') return void (kind = JSON.parse(message).kind ?? kind);
      ++link.strips;
      link.depthStrips += message[2];
      if (kind === 'surround' && message[1] & 1) ++link.faces;
    });
  });
  await user.page.goto(server.url + fragment({ ...fields, ui: 'none' }));
  await user.page.waitForSelector('#picture[data-final=true]');
  const acknowledged = () => Math.max(...user.sent.map(({ strips }) => strips ?? 0));
  await eventually(() => link.faces >= (fields.ortho ? 1 : 6) && acknowledged() === link.strips, true);
  await user.page.waitForSelector('#warp', { state: 'hidden' });
  link.held = [];
  return Object.assign(user, { link, server });
}

/** The pixels of a screenshot. */
export async function screenOf({ page }) {
  const png = (await page.screenshot()).toString('base64');
  const decoded = await page.evaluate(async (text) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))]));
    const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
    context.drawImage(image, 0, 0);
    const { data } = context.getImageData(0, 0, image.width, image.height);
    return new TextDecoder('utf-16le').decode(Uint16Array.from(data));
  }, png);
  const { width, height } = page.viewportSize();
  const pixels = Array.from({ length: width * height }, (_, at) =>
    [0, 1, 2].map((channel) => decoded.charCodeAt(4 * at + channel)),
  );
  return {
    pixels,
    colourAt: (x = 0.5, y = 0.5) => colourName(pixels[Math.floor(y * height) * width + Math.floor(x * width)]),
    count: (colour) => pixels.filter((pixel) => colourName(pixel) === colour).length,
    /** The share of the pixels in which a channel differs by more than `tolerance`. */
    shareUnlike: (other, tolerance) =>
      pixels.filter((pixel, at) =>
        pixel.some((value, channel) => Math.abs(value - other.pixels[at][channel]) > tolerance),
      ).length / pixels.length,
  };
}

/** Opens the viewer in a frame of 400 x 300, in a page of another origin that the server allows. */
export async function embedded({ serve, arrive, after }, model, fields) {
  let html = '';
  const host = createServer((_, response) => response.setHeader('Content-Type', 'text/html').end(html));
  await once(host.listen(0, '127.0.0.1'), 'listening');
  after(() => host.close().closeAllConnections());
  const origin = `http://127.0.0.1:${host.address().port}`;
  const server = await serve(model, ['--allow-origin', origin]);
  html = `<script>window.heard = []; onmessage = ({ data }) => heard.push(data);</script>
    <body style="margin: 0"><iframe src="${server.url}${fragment(fields)}" width="400" height="300" style="border: 0">`;
  const user = await arrive();
  await user.page.goto(origin);
  user.frame = user.page.frames()[1];
  await user.ready();
  const find = (kind) => user.page.evaluate((wanted) => window.heard.find(({ scancast }) => scancast === wanted), kind);
  return {
    user,
    server,
    post: (message) => user.page.evaluate((data) => window[0].postMessage(data, '*'), message),
    heard: (kind) => eventually(() => find(kind), Boolean),
  };
}
