// Ties the connection, the camera and the picture together.

import { Signal } from './base/signal.js';
import { Pilot, startPose } from './camera/pilot.js';
import { Rig } from './camera/rig.js';
import { canvasById } from './chrome/dom.js';
import { History } from './chrome/history.js';
import { notify } from './chrome/notices.js';
import { readOutlook } from './link.js';
import { Api } from './net/api.js';
import { Editor } from './net/editor.js';
import { Room } from './net/room.js';
import { Feed } from './picture/feed.js';
import { Canvas } from './picture/canvas.js';
import { Viewport } from './picture/viewport.js';
import { CUTAWAY } from './picture/settings.js';
import { Measures } from './tools/measures.js';
import { Overlay } from './tools/overlay.js';
import { Selection } from './tools/selection.js';
import { Units } from './tools/units.js';
import { Visibility } from './tools/visibility.js';

/** @import { Outlook } from './link.js' */
/** @import { Connection } from './net/connection.js' */
/** @import { Incoming, Storey } from './net/messages.js' */
/** @import { Settings } from './picture/settings.js' */

/** The parts that the controls, tools and panels work with. It is made when the server first says welcome. */
export class Viewer {
  /** Lowest first. A model that is not a building has none. */
  storeys = new Signal(/** @type {Storey[]} */ ([]));
  /** The id of the note whose conversation is open. */
  openNote = new Signal(/** @type {string | null} */ (null));

  /**
   * @param {Connection} connection
   * @param {Incoming['welcome']} welcome
   * @param {string | undefined} token
   */
  constructor(connection, welcome, token) {
    const { scene } = welcome;
    const { pose, mode, settings } = readOutlook(location.hash, scene.start);
    this.token = token;
    this.connection = connection;
    this.api = new Api(token);
    this.room = new Room(connection, welcome);
    this.editor = new Editor(connection, notify);
    this.history = new History(this.editor);
    this.canvas = new Canvas(connection, canvasById('picture'));
    this.viewport = new Viewport();
    this.settings = new Signal(settings);
    const first = pose ?? startPose(scene, this.viewport.aspect);
    this.rig = new Rig(
      connection,
      this.room,
      first,
      first.ortho ? 'orbit' : (mode ?? (scene.inside ? 'walk' : 'orbit')),
    );
    this.feed = new Feed(this);
    this.pilot = new Pilot(this);
    this.overlay = new Overlay(this);
    this.selection = new Selection(this);
    this.visibility = new Visibility(this);
    this.units = new Units(this);
    this.measures = new Measures(this);
    this.room.model.watch(async () => (this.storeys.value = await this.api.storeys(this.room.name).catch(() => [])));
  }

  get isBuilding() {
    return this.storeys.value.length > 0 || this.room.scene.value.inside;
  }

  /** @returns {Outlook} */
  get outlook() {
    return { pose: this.rig.pose.value, mode: this.rig.mode.value, settings: this.settings.value };
  }

  /** @param {Partial<Outlook>} outlook */
  goTo({ pose, mode, settings }) {
    if (pose) this.room.stopFollowing();
    if (settings) this.settings.value = settings;
    if (mode) this.rig.mode.value = mode;
    if (pose) this.rig.flyTo(pose);
  }

  /**
   * A follower sees what the leader hides and cuts, so changing that ends following.
   * @param {Partial<Settings>} changes
   */
  change(changes) {
    if (CUTAWAY.some((name) => name in changes)) this.room.stopFollowing();
    this.settings.value = { ...this.settings.value, ...changes };
  }
}
