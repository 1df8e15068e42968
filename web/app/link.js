// A link's fragment holds the token, the scene and the view. Browsers send no fragment to servers or proxies.

import { rounded } from './base/text.js';
import { length } from './base/vectors.js';
import { faultOf, reach } from './camera/pose.js';
import { MODES } from './camera/rig.js';
import { toQuery } from './net/api.js';
import { choiceOf, CHOICES, CUTAWAY, DEFAULT_SETTINGS, RANGES } from './picture/settings.js';

/** @import { Pose } from './camera/pose.js' */
/** @import { Mode } from './camera/rig.js' */
/** @import { StoredView } from './net/messages.js' */
/** @import { Settings } from './picture/settings.js' */
/** @typedef {{pose: Pose, mode: Mode, settings: Settings}} Outlook All that it takes to come back to a view. */

const SHARED = [...CUTAWAY, 'style', 'background', 'sun', 'exposure', 'point_size', 'point_color'];

/**
 * @param {string | null} text
 * @param {number} count
 */
function parseNumbers(text, count) {
  const numbers = text ? text.split(',').map(Number) : [];
  return numbers.length === count && numbers.every(Number.isFinite) ? numbers : null;
}

/** A list whose first three numbers are a direction. @type {(text: string | null, count: number) => number[] | null} */
function parseDirected(text, count) {
  const numbers = parseNumbers(text, count);
  return numbers && length(numbers.slice(0, 3)) > 0 ? numbers : null;
}

/**
 * @param {URLSearchParams} fields
 * @param {Pose} start Gives what the link leaves out.
 */
function parsePose(fields, start) {
  const [eye, target] = ['eye', 'target'].map((name) => parseNumbers(fields.get(name), 3));
  if (!eye || !target) return undefined;
  const up = parseNumbers(fields.get('up'), 3) ?? start.up;
  const [fov] = parseNumbers(fields.get('fov'), 1) ?? [start.fov];
  const [ortho] = parseNumbers(fields.get('ortho'), 1) ?? [0];
  const pose = { eye, target, up, fov, ortho };
  return faultOf(pose) ? undefined : pose;
}

/** @param {URLSearchParams} fields */
function parseRanges(fields) {
  return Object.entries(RANGES).flatMap(([name, { min, max }]) => {
    const [value] = parseNumbers(fields.get(name), 1) ?? [NaN];
    return value >= min && value <= max ? [[name, value]] : [];
  });
}

/** A plus sign stays one, as tokens may hold it. @param {string} fragment */
const fieldsOf = (fragment) => new URLSearchParams(fragment.replace(/^#/, '').replaceAll('+', '%2B'));

/** What is needed before connecting. @param {string} fragment */
export function readEntry(fragment) {
  const fields = fieldsOf(fragment);
  const ui = fields.get('ui') === 'none' ? 'none' : undefined;
  return { token: fields.get('token') || undefined, scene: fields.get('scene') || undefined, ui };
}

/**
 * Whatever is missing or makes no sense is left out, or takes its default.
 * @param {string} fragment
 * @param {Pose} start
 * @returns {Partial<Outlook> & {settings: Settings}}
 */
export function readOutlook(fragment, start) {
  const fields = fieldsOf(fragment);
  const chosen = Object.keys(CHOICES).map((name) => [name, choiceOf(name, fields.get(name))]);
  return {
    pose: parsePose(fields, start),
    mode: MODES.find((mode) => mode === fields.get('mode')),
    settings: {
      ...DEFAULT_SETTINGS,
      ...Object.fromEntries(chosen.filter(([, value]) => value !== undefined)),
      ...Object.fromEntries(parseRanges(fields)),
      hide: fields.get('hide')?.split(',').filter(Boolean) ?? [],
      isolate: fields.get('isolate')?.split(',').filter(Boolean) ?? [],
      ghost: fields.get('ghost') === 'true',
      sun: parseDirected(fields.get('sun'), 3) ?? 'auto',
      section: parseDirected(fields.get('section'), 4),
    },
  };
}

/**
 * @param {{token?: string, scene?: string, ui?: string}} entry
 * @param {Outlook} [outlook]
 */
export function writeFragment(entry, outlook) {
  if (!outlook) return `#${toQuery(entry)}`;
  const { pose, mode, settings } = outlook;
  const scale = Math.min(reach(pose), pose.ortho || Infinity) / 10;
  return `#${toQuery({
    ...entry,
    eye: pose.eye.map((value) => rounded(value, scale)),
    target: pose.target.map((value) => rounded(value, scale)),
    up: pose.up.map((value) => rounded(value, 0.1)),
    fov: rounded(pose.fov, 10),
    ortho: rounded(pose.ortho, scale) || null,
    mode,
    ...changedSettings(settings),
  })}`;
}

/**
 * A view as the server keeps it for others. How it is streamed stays each user's own.
 * @param {Outlook} outlook
 * @returns {StoredView}
 */
export function storeOutlook({ pose, mode, settings }) {
  const shared = Object.entries(changedSettings(settings)).filter(([name]) => SHARED.includes(name));
  return { ...pose, mode, ...Object.fromEntries(shared) };
}

/**
 * Reads a view that someone else has stored, with the care that a link gets.
 * @param {Partial<StoredView>} view
 * @param {Outlook} present Gives what is each user's own.
 * @returns {Partial<Outlook> & {settings: Settings}}
 */
export function restoreOutlook(view, present) {
  const read = readOutlook(toQuery(view), present.pose);
  const shared = Object.entries(read.settings).filter(([name]) => SHARED.includes(name));
  return { ...read, settings: { ...present.settings, ...Object.fromEntries(shared) } };
}

/**
 * Those that differ from their defaults.
 * @param {Settings} settings
 * @returns {Partial<Settings>}
 */
export function changedSettings(settings) {
  const isChanged = (/** @type {[string, unknown]} */ [name, value]) =>
    String(value) !== String(Reflect.get(DEFAULT_SETTINGS, name));
  return Object.fromEntries(Object.entries(settings).filter(isChanged));
}
