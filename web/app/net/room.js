// The page's copy of what everyone in a scene shares: its description, its people and its notes.

import { Signal } from '../base/signal.js';
import { Following } from './following.js';

/** @import { Connection } from './connection.js' */
/** @import { Incoming, Note, PublishedView, Role, Scene, User } from './messages.js' */

/** What the server has said about the scene and the people in it. */
export class Room {
  scene;
  /** Changes when a reconnection finds another model under the scene's name. */
  model = new Signal('');
  /** This user's id. It changes with each connection. */
  self = '';
  /** This browser's id, which outlasts connections. */
  person = '';
  role = new Signal(/** @type {Role} */ ('view'));
  /** Whether this user may upload and delete scenes, and make links. */
  canManage = new Signal(false);
  users = new Signal(/** @type {User[]} */ ([]));
  notes = new Signal(/** @type {Note[]} */ ([]));
  views = new Signal(/** @type {PublishedView[]} */ ([]));
  /** Whose camera this user shares. */
  leader;
  following;

  /**
   * @param {Connection} connection
   * @param {Incoming['welcome']} welcome
   */
  constructor(connection, welcome) {
    this.scene = new Signal(/** @type {Scene} */ (welcome.scene));
    this.#enter(welcome);
    connection.on('welcome', (message) => this.#enter(message));
    connection.on('users', ({ users }) => (this.users.value = users));
    connection.on('notes', ({ notes }) => (this.notes.value = notes));
    connection.on('views', ({ views }) => (this.views.value = views));
    this.following = new Following(connection, this);
    this.leader = this.following.leader;
  }

  get name() {
    return this.scene.value.name;
  }

  /** @param {string | null | undefined} id */
  user(id) {
    return this.users.value.find(({ user }) => user === id);
  }

  /** Takes the camera back at once, without waiting for the server's answer. */
  stopFollowing() {
    this.following.stop();
  }

  /** @param {Incoming['welcome']} welcome */
  #enter({ user, person, name, color, scene, role, can_manage: canManage, notes, views }) {
    this.self = user;
    this.person = person;
    this.scene.value = scene;
    this.model.value = JSON.stringify([scene.start, scene.focus]);
    this.role.value = role;
    this.canManage.value = canManage;
    this.users.value = [{ user, person, name, color }];
    this.notes.value = notes;
    this.views.value = views;
  }
}
