// Following another user's camera, through breaks in either connection.

import { Signal } from '../base/signal.js';

/** @import { Connection } from './connection.js' */
/** @import { User } from './messages.js' */
/** @import { Room } from './room.js' */

/** The id of a `follow` that the user did not ask for. If it is refused, the waiting just goes on. */
export const REJOIN = 'rejoin';
const LONGEST_WAIT_MS = 60000;

/**
 * The server follows connections, and forgets when one ends. This remembers the person, and follows them again
 * when they, or this page, come back.
 */
export class Following {
  /** Whom the user has chosen to follow, even while they are away. */
  wanted = new Signal(/** @type {User | null} */ (null));
  /** The connection whose camera the server shares with this one just now. */
  leader = new Signal(/** @type {string | null} */ (null));
  /** @type {(leader: User, reason: 'stopped' | 'left') => void} */
  onEnd = () => {};

  #connection;
  #room;
  /** The wanted person's connections that have been tried or passed over. @type {Set<string>} */
  #known = new Set();
  #giveUp = 0;

  /**
   * @param {Connection} connection
   * @param {Room} room
   */
  constructor(connection, room) {
    this.#connection = connection;
    this.#room = room;
    connection.on('following', ({ user }) => this.#confirm(user));
    connection.on('welcome', () => {
      this.#known.clear();
      this.#confirm(null);
    });
    connection.on('users', () => this.#rejoin());
    connection.on('error', ({ code, id }) => {
      if (code === 'bad_follow' && id !== REJOIN && !this.leader.value) this.wanted.value = null;
    });
  }

  /** @param {User} user */
  start(user) {
    this.#choose(user);
    this.#connection.send('follow', { user: user.user });
    this.#wait();
  }

  /** @param {'stopped' | 'left'} reason */
  stop(reason = 'stopped') {
    const wanted = this.wanted.value;
    if (!wanted) return;
    clearTimeout(this.#giveUp);
    this.#connection.send('follow', { user: null });
    this.wanted.value = this.leader.value = null;
    this.onEnd(wanted, reason);
  }

  /** @param {User} user */
  #choose(user) {
    this.wanted.value = user;
    this.#known = new Set(this.#connectionsOf(user).map((each) => each.user));
  }

  /** @param {User} wanted */
  #connectionsOf({ person }) {
    const { users, self } = this.#room;
    return users.value.filter((user) => user.person === person && user.user !== self);
  }

  /** @param {string | null} id What the server says. Following a follower leads to their leader. */
  #confirm(id) {
    if (!this.wanted.value) return;
    const user = this.#room.user(id);
    if (user) this.#choose(user);
    this.leader.value = id;
    if (id) clearTimeout(this.#giveUp);
    else this.#wait();
  }

  #wait() {
    clearTimeout(this.#giveUp);
    // While this page itself has no connection, the leader has not left. The next welcome starts the wait anew.
    this.#giveUp = setTimeout(() => {
      if (this.#connection.isOpen && !this.leader.value) this.stop('left');
    }, LONGEST_WAIT_MS);
  }

  /**
   * A new connection from the leader's tab wins even over one that seems alive, as a dead one lingers for a minute. One
   * from another tab counts only if it comes while the leader is away.
   */
  #rejoin() {
    const wanted = this.wanted.value;
    if (!wanted) return;
    const fresh = this.#connectionsOf(wanted).filter(({ user }) => !this.#known.has(user));
    fresh.forEach(({ user }) => this.#known.add(user));
    const next = fresh.findLast(({ tab }) => tab === wanted.tab) ?? (this.leader.value ? undefined : fresh.at(-1));
    if (next) this.#connection.send('follow', { id: REJOIN, user: next.user });
  }
}
