// The outgoing half of the picture: sends views and picks.

import { Signal } from '../base/signal.js';
import { Predictor } from './predictor.js';
import { Presenter } from './presenter.js';
import { DEFAULT_SETTINGS } from './settings.js';

/** @import { Spot } from '../camera/pose.js' */
/** @import { Pick as Hit, Refusal } from '../net/messages.js' */
/** @import { Viewer } from '../viewer.js' */
/** @import { Settings } from './settings.js' */
/** @import { Resolution } from './viewport.js' */
/** @typedef {{settings: Settings, resolution: Resolution, sentAt: number}} SentView */

const RETRY_MS = 250;
const MOST_REMEMBERED = 600;

/** A long list of ids is mostly the very same one. @type {(one: unknown, other: unknown) => boolean} */
const isSame = (one, other) => one === other || JSON.stringify(one) === JSON.stringify(other);

/** Keeps the server's idea of the view equal to the user's, and tells it where the camera is going. */
export class Feed {
  /** The objects to highlight. */
  selected = new Signal(/** @type {string | string[] | null} */ (null));
  /** The pose of the picture on show. Whatever is drawn over the picture must go by this one. */
  shownPose;
  /** Told the milliseconds from sending a view to showing it. @type {(lag: number) => void} */
  onLag = () => {};

  #viewer;
  #seq = 0;
  #predictor;
  /** Whether the server holds a prediction, which the next view takes back unless it brings another. */
  #hasPredicted = false;
  #sentAt = -Infinity;
  #timer = { id: 0, due: Infinity };
  /** What the server holds of each field. @type {Map<string, unknown>} */
  #held = new Map();
  /** Views that have not been shown yet, by `seq`. @type {Map<number, SentView>} */
  #underWay = new Map();
  /** @type {Pick<SentView, 'settings' | 'resolution'>} */
  #lastGood = { settings: DEFAULT_SETTINGS, resolution: 1 };

  /** @param {Pick<Viewer, 'connection' | 'room' | 'rig' | 'viewport' | 'canvas' | 'settings'>} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
    const { connection, room, rig, viewport, canvas, settings } = viewer;
    this.shownPose = new Presenter(viewer).shownPose;
    this.#predictor = new Predictor(rig, canvas.frames);
    rig.pose.onChange(() => this.#sendIn(this.#predictor.notePose(performance.now())));
    for (const signal of [viewport.size, settings, this.selected]) signal.onChange(() => this.#sendIn(0));
    room.leader.onChange(() => this.#sendAll());
    connection.on('welcome', () => {
      this.#predictor.isServerBusy = false;
      this.#sendAll();
    });
    connection.on('limit', ({ by }) => (this.#predictor.isServerBusy = by === 'server'));
    connection.on('error', (refusal) => this.#takeBack(refusal));
    canvas.shown.onChange((shown) => shown && this.#shown(shown.seq));
    this.#sendIn(0);
  }

  /**
   * @param {Spot} spot
   * @param {number} [snap] Within this radius, in picture heights, the point goes to a corner or an edge.
   * @returns {Promise<Hit | null>}
   */
  async pick(spot, snap = 0) {
    this.#send();
    const { width, height } = this.#viewer.viewport.size.value;
    const [x, y] = [width / 2 + spot.x * height, height / 2 + spot.y * height];
    if (x < 0 || y < 0 || x >= width || y >= height) return null;
    const answer = await this.#viewer.connection.ask('pick', {
      x: Math.floor(x),
      y: Math.floor(y),
      ...(snap ? { snap: snap * height } : {}),
    });
    return answer && answer.object !== null ? answer : null;
  }

  #sendAll() {
    this.#held.clear();
    this.#underWay.clear();
    this.#sendIn(0);
  }

  /** Calls in between are merged into one view. @param {number} delay In milliseconds. */
  #sendIn(delay) {
    const now = performance.now();
    const due = Math.max(now + delay, this.#sentAt + this.#predictor.viewInterval);
    if (this.#timer.due <= due) return;
    clearTimeout(this.#timer.id);
    this.#timer = { id: due > now ? setTimeout(() => this.#send(), due - now) : 0, due };
    if (due <= now) queueMicrotask(() => this.#send());
  }

  /** Sends the fields that have changed. */
  #send() {
    const { connection, room, rig, viewport, settings } = this.#viewer;
    clearTimeout(this.#timer.id);
    this.#timer = { id: 0, due: Infinity };
    if (!connection.isOpen) return;
    if (connection.isBackedUp) return this.#sendIn(RETRY_MS / 10);
    const now = performance.now();
    const predicted = room.leader.value ? null : this.#predictor.predict(now);
    if (predicted) this.#sendIn(this.#predictor.timeToRest(now));
    const view = {
      ...(room.leader.value ? {} : rig.pose.value),
      ...viewport.size.value,
      ...settings.value,
      selected: this.selected.value,
      reproject: true,
    };
    const changes = Object.entries(view).filter(([name, value]) => !isSame(this.#held.get(name), value));
    if (changes.length === 0 && (predicted || !this.#hasPredicted)) return;
    for (const [name, value] of changes) this.#held.set(name, value);
    connection.send('view', { seq: ++this.#seq, ...Object.fromEntries(changes), predicted: predicted ?? undefined });
    [this.#sentAt, this.#hasPredicted] = [now, predicted !== null];
    this.#underWay.set(this.#seq, { settings: settings.value, resolution: viewport.resolution.value, sentAt: now });
    this.#underWay.delete(this.#seq - MOST_REMEMBERED);
  }

  /** @param {number} seq */
  #shown(seq) {
    const view = this.#underWay.get(seq);
    if (!view) return;
    this.#lastGood = view;
    const now = performance.now();
    this.#predictor.noteFrame(now - view.sentAt, now);
    // The next view takes a place in a busy server's queue, so it should not wait.
    if (this.#predictor.isServerBusy) this.#sentAt = -Infinity;
    this.onLag(now - view.sentAt);
    for (const older of this.#underWay.keys()) if (older <= seq) this.#underWay.delete(older);
  }

  /**
   * When the server refuses a view, the controls return to the last settings that gave a picture.
   * @param {Refusal} refusal
   */
  #takeBack({ seq, code }) {
    const refused = this.#underWay.get(seq ?? -1);
    if (!refused) return;
    if (code === 'too_fast' || code === 'busy') return void setTimeout(() => this.#sendAll(), RETRY_MS);
    const { settings, resolution } = this.#lastGood;
    this.#held.clear();
    if (refused.settings === settings && refused.resolution === resolution) return;
    this.#viewer.settings.value = settings;
    this.#viewer.viewport.resolution.value = resolution;
    this.#sendAll();
  }
}
