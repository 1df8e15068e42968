// Ties the connection, the camera and the picture together.

import { Signal } from './base/signal.js';
import { Pilot, startPose } from './camera/pilot.js';
import { Rig } from './camera/rig.js';
import { canvasById } from './chrome/dom.js';
import { notify } from './chrome/notices.js';
import { readOutlook } from './link.js';
import { Api } from './net/api.js';
import { Editor } from './net/editor.js';
import { Room } from './net/room.js';
import { Feed } from './picture/feed.js';
import { Canvas } from './picture/canvas.js';
import { Viewport } from './picture/viewport.js';
import { Overlay } from './tools/overlay.js';
import { Selection } from './tools/selection.js';

/** @import { Outlook } from './link.js' */
/** @import { Connection } from './net/connection.js' */
/** @import { Incoming } from './net/messages.js' */
/** @import { Settings } from './picture/settings.js' */

/** The parts that the controls, tools and panels work with. It is made when the server first says welcome. */
export class Viewer {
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
    this.canvas = new Canvas(connection, canvasById('picture'));
    this.viewport = new Viewport(this.canvas);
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
  }

  /** @returns {Outlook} */
  get outlook() {
    return { pose: this.rig.pose.value, mode: this.rig.mode.value, settings: this.settings.value };
  }

  /** @param {Partial<Outlook>} outlook */
  goTo({ pose, mode, settings }) {
    if (settings) this.settings.value = settings;
    if (mode) this.rig.mode.value = mode;
    if (pose) this.rig.flyTo(pose);
  }

  /** @param {Partial<Settings>} changes */
  change(changes) {
    this.settings.value = { ...this.settings.value, ...changes };
  }
}
