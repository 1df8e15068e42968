// A link that a test can delay and break.

import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** A TCP relay to a server, standing in for a far or failing link. It lasts until the test ends. */
export async function relayTo(test, server, delay = 0) {
  const sockets = new Set();
  const listener = createServer((client) => {
    const upstream = connect(server.port, '127.0.0.1');
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ]) {
      sockets.add(from.setNoDelay());
      from.on('data', (bytes) => {
        if (from === client || !relay.losesAnswers) setTimeout(() => to.write(bytes), delay);
      });
      from.on('error', () => {});
      from.on('close', () => sockets.has(to) && setTimeout(() => to.end(), delay));
    }
  }).listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const relay = {
    url: `http://127.0.0.1:${listener.address().port}/`,
    losesAnswers: false,
    cut() {
      sockets.forEach((socket) => socket.destroy());
      relay.losesAnswers = false;
    },
    /** Only the clients notice, as when a phone changes its network. */
    cutQuietly() {
      for (const socket of sockets) {
        if (socket.localPort === listener.address().port) socket.destroy();
        else if (sockets.delete(socket)) test.after(() => socket.destroy());
      }
    },
  };
  test.after(() => {
    listener.close();
    relay.cut();
  });
  return relay;
}
