// Starts the server and other programs for a test, and ends them after it.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const SCANCAST = process.env.SCANCAST ?? fileURLToPath(new URL('../../../build/scancast', import.meta.url));
const root = mkdtempSync(join(tmpdir(), 'scancast-browser-'));
const running = new Set();
process.on('exit', () => {
  running.forEach((child) => child.kill('SIGKILL'));
  rmSync(root, { recursive: true, force: true, maxRetries: 5 });
});

export const newFolder = () => mkdtempSync(join(root, 'test-'));

export function findProgram(name) {
  const folders = [...process.env.PATH.split(delimiter), '/usr/sbin'];
  const found = folders.map((folder) => join(folder, name)).find(existsSync);
  if (!found) throw new Error(`${name} is not on PATH`);
  return found;
}

/** Starts a program that will not outlive this one. Its `stop` kills it and waits for its end. */
export function start(program, args) {
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'] });
  const ended = once(child, 'exit').finally(() => running.delete(child));
  running.add(child);
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  const stop = () => {
    child.kill('SIGKILL');
    return ended;
  };
  return { child, ended, stop, log: () => log };
}

export async function freePort() {
  const listener = createServer().listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const { port } = listener.address();
  await once(listener.close(), 'close');
  return port;
}

/**
 * Runs `scancast serve` until the test ends.
 * @param files Names and contents of files to write; the models among them are served. With none, the museum is.
 */
export async function serve(test, files = {}, flags = []) {
  const folder = newFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const models = Object.keys(files)
    .filter((name) => /\.(obj|ifc|step|xyz)$/.test(name))
    .map((name) => join(folder, name));
  let program;
  const server = {
    port: 0,
    kill: () => program.stop(),
    async start() {
      program = start(SCANCAST, ['serve', ...models, '--port', server.port, '--data', join(folder, 'data'), ...flags]);
      const failed = program.ended.then(() => [`the server ended: ${program.log()}`]);
      const line = String(await Promise.race([once(program.child.stdout, 'data'), failed]));
      server.port = /listening on http:.*:(\d+)\//.exec(line)?.[1];
      if (!server.port) throw new Error(line);
      server.url = `http://127.0.0.1:${server.port}/`;
    },
    get: async (route, token) =>
      (await fetch(server.url + route, { headers: token && { 'Scancast-Token': token } })).json(),
  };
  await server.start();
  test.after(server.kill);
  return server;
}
