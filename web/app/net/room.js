// The page's copy of what everyone in a scene shares: its description, its people and its notes.

import { Signal } from '../base/signal.js';

/** @import { Connection } from './connection.js' */
/** @import { Incoming, Note, Scene, User } from './messages.js' */

/** What the server has said about the scene and the people in it. */
export class Room {
  scene;
  /** Changes when a reconnection finds another model under the scene's name. */
  model = new Signal('');
  /** This user's id. It changes with each connection. */
  self = '';
  canEdit = new Signal(false);
  users = new Signal(/** @type {User[]} */ ([]));
  notes = new Signal(/** @type {Note[]} */ ([]));
  /** Whose camera this user shares. */
  leader = new Signal(/** @type {string | null} */ (null));

  #connection;

  /**
   * @param {Connection} connection
   * @param {Incoming['welcome']} welcome
   */
  constructor(connection, welcome) {
    this.#connection = connection;
    this.scene = new Signal(/** @type {Scene} */ (welcome.scene));
    this.#enter(welcome);
    connection.on('welcome', (message) => this.#enter(message));
    connection.on('users', ({ users }) => (this.users.value = users));
    connection.on('notes', ({ notes }) => (this.notes.value = notes));
    connection.on('following', ({ user }) => (this.leader.value = user));
  }

  get name() {
    return this.scene.value.name;
  }

  /** @param {string | null | undefined} id */
  user(id) {
    return this.users.value.find(({ user }) => user === id);
  }

  /** @param {string} user */
  follow(user) {
    this.#connection.send('follow', { user });
  }

  /** Takes the camera back at once, without waiting for the server's answer. */
  stopFollowing() {
    if (this.leader.value === null) return;
    this.#connection.send('follow', { user: null });
    this.leader.value = null;
  }

  /** @param {Incoming['welcome']} welcome */
  #enter({ user, name, color, scene, can_edit: canEdit, notes }) {
    this.self = user;
    this.scene.value = scene;
    this.model.value = JSON.stringify([scene.start, scene.focus]);
    this.canEdit.value = canEdit;
    this.users.value = [{ user, name, color }];
    this.notes.value = notes;
    this.leader.value = null;
  }
}
