// The outgoing half of the picture: sends views and picks.

import { Signal } from '../base/signal.js';
import { throttled } from '../base/timing.js';
import { DEGREE } from '../base/vectors.js';
import { heightAt } from '../camera/pose.js';
import { DEFAULT_SETTINGS } from './settings.js';

/** @import { Pose, Spot } from '../camera/pose.js' */
/** @import { Pick as Hit, Refusal } from '../net/messages.js' */
/** @import { Viewer } from '../viewer.js' */
/** @import { Settings } from './settings.js' */
/** @import { Resolution } from './viewport.js' */
/** @typedef {{pose: Pose, settings: Settings, resolution: Resolution, sentAt: number}} SentView */

const SHORTEST_INTERVAL_MS = 12;
const RETRY_MS = 250;
const MOST_REMEMBERED = 600;

/**
 * The pose that fills a picture as another does with bars above and below.
 * @param {Pose} pose
 * @param {number} factor The picture's height over the height between the bars.
 * @returns {Pose}
 */
function widened(pose, factor) {
  return {
    ...pose,
    fov: (2 * Math.atan((heightAt({ ...pose, ortho: 0 }, 1) * factor) / 2)) / DEGREE,
    ortho: pose.ortho * factor,
  };
}

/** Keeps the server's idea of the view equal to the user's, and knows which view is on show. */
export class Feed {
  /** The object to highlight. */
  selected = new Signal(/** @type {string | null} */ (null));
  /** The pose of the picture on show. Whatever is drawn over the picture must go by this one. */
  shownPose;
  /** Told the milliseconds from sending a view to showing it. @type {(lag: number) => void} */
  onLag = () => {};

  #viewer;
  #seq = 0;
  #leaderAspect = 0;
  /** What the server holds of each field, as JSON. @type {Map<string, string>} */
  #held = new Map();
  /** Views that have not been shown yet, by `seq`. @type {Map<number, SentView>} */
  #underWay = new Map();
  /** @type {Pick<SentView, 'settings' | 'resolution'>} */
  #lastGood = { settings: DEFAULT_SETTINGS, resolution: 1 };
  #sendSoon = throttled(SHORTEST_INTERVAL_MS, () => this.#send());

  /** @param {Pick<Viewer, 'connection' | 'room' | 'rig' | 'viewport' | 'canvas' | 'settings'>} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
    const { connection, room, rig, viewport, canvas, settings } = viewer;
    this.shownPose = new Signal(rig.pose.value);
    for (const signal of [rig.pose, viewport.size, settings, this.selected]) signal.onChange(this.#sendSoon);
    room.leader.onChange(() => this.#sendAll());
    connection.on('welcome', () => this.#sendAll());
    connection.on('camera', ({ aspect }) => (this.#leaderAspect = aspect));
    connection.on('error', (refusal) => this.#takeBack(refusal));
    canvas.shown.onChange((strip) => strip && this.#shown(strip.seq));
    this.#sendSoon();
  }

  /**
   * @param {Spot} spot
   * @returns {Promise<Hit | null>}
   */
  async pick(spot) {
    this.#send();
    const { width, height } = this.#viewer.viewport.size.value;
    const [x, y] = [width / 2 + spot.x * height, height / 2 + spot.y * height];
    if (x < 0 || y < 0 || x >= width || y >= height) return null;
    const answer = await this.#viewer.connection.ask('pick', { x: Math.floor(x), y: Math.floor(y) });
    return answer && answer.object !== null ? answer : null;
  }

  #sendAll() {
    this.#held.clear();
    this.#underWay.clear();
    this.#sendSoon();
  }

  /** Sends the fields that have changed. */
  #send() {
    const { connection, room, rig, viewport, settings } = this.#viewer;
    if (!connection.isOpen) return;
    if (connection.isBackedUp) return this.#sendSoon();
    const pose = rig.pose.value;
    const view = {
      ...(room.leader.value ? {} : pose),
      ...viewport.size.value,
      ...settings.value,
      selected: this.selected.value,
    };
    const changes = Object.entries(view).filter(([name, value]) => this.#held.get(name) !== JSON.stringify(value));
    if (changes.length === 0) return;
    for (const [name, value] of changes) this.#held.set(name, JSON.stringify(value));
    connection.send('view', { seq: ++this.#seq, ...Object.fromEntries(changes) });
    const sentAt = performance.now();
    this.#underWay.set(this.#seq, { pose, settings: settings.value, resolution: viewport.resolution.value, sentAt });
    this.#underWay.delete(this.#seq - MOST_REMEMBERED);
  }

  /** @param {number} seq */
  #shown(seq) {
    const { room, rig, viewport } = this.#viewer;
    const view = this.#underWay.get(seq);
    if (room.leader.value)
      this.shownPose.value = widened(rig.pose.value, Math.max(1, this.#leaderAspect / viewport.aspect));
    else if (view) this.shownPose.value = view.pose;
    if (!view) return;
    this.#lastGood = view;
    this.onLag(performance.now() - view.sentAt);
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
