// The keys that move the camera, and the shortcuts.

import { MIDDLE } from '../camera/pose.js';
import { byId } from '../chrome/dom.js';
import { openPanel } from '../chrome/panels.js';

/** @import { Controls } from '../camera/motor.js' */
/** @import { Toolbox } from '../tools/toolbox.js' */
/** @import { Viewer } from '../viewer.js' */

/** By the key's place, so that they lie alike on every layout. @type {Record<string, Partial<Controls>>} */
const WALKING_KEYS = {
  KeyW: { forward: 1 },
  KeyS: { forward: -1 },
  KeyA: { right: -1 },
  KeyD: { right: 1 },
  KeyQ: { rise: -1 },
  KeyE: { rise: 1 },
  ArrowUp: { forward: 1 },
  ArrowDown: { forward: -1 },
  ArrowLeft: { turn: -1 },
  ArrowRight: { turn: 1 },
  PageUp: { tilt: -0.6 },
  PageDown: { tilt: 0.6 },
  ShiftLeft: { hurry: 1 },
  ShiftRight: { hurry: 1 },
};
/** @type {Record<string, Partial<Controls>>} */
const ORBITING_KEYS = {
  ...WALKING_KEYS,
  ArrowUp: { tilt: 1 },
  ArrowDown: { tilt: -1 },
  ArrowLeft: { turn: 1 },
  ArrowRight: { turn: -1 },
};

/** Keys that press a button, by the character that they type. @type {Record<string, string>} */
const BUTTON_KEYS = {
  1: 'mode-orbit',
  2: 'mode-walk',
  3: 'mode-fly',
  h: 'home',
  m: 'tool-measure',
  p: 'tool-point',
  n: 'tool-note',
  b: 'tool-add',
  c: 'selected-frame',
  v: 'selected-hide',
  i: 'selected-isolate',
  g: 'selected-ghost',
  t: 'selected-edit',
  u: 'show-all',
  k: 'open-storeys',
  '/': 'open-objects',
  x: 'open-section',
  '?': 'show-help',
};

/**
 * The character that a key stands for in a shortcut. A layout without Latin letters goes by the key's place.
 * @param {KeyboardEvent} event
 * @param {object} known Has a property for each shortcut.
 */
function shortcutOf({ key, code, shiftKey }, known) {
  const typed = key.toLowerCase();
  if (/^[a-z]$/.test(typed) || Object.hasOwn(known, typed)) return typed;
  if (code === 'Slash') return shiftKey ? '?' : '/';
  return /^(?:Key|Digit)(.)$/.exec(code)?.[1].toLowerCase() ?? typed;
}

/** Presses a button, if the user could. @param {string} id */
function press(id) {
  if (byId(id).offsetParent) byId(id).click();
}

/**
 * @param {Viewer} viewer
 * @param {Toolbox} toolbox
 * @returns {Record<string, () => void>}
 */
function commands({ rig, pilot, room, viewport, selection }, toolbox) {
  const remove = () => room.role.value === 'edit' && selection.remove();
  return {
    ...Object.fromEntries(Object.entries(BUTTON_KEYS).map(([key, id]) => [key, () => press(id)])),
    f: () => pilot.setMode(rig.mode.value === 'fly' ? 'walk' : 'fly'),
    l: () => viewport.element.requestPointerLock(),
    '+': () => pilot.zoom(0.8, MIDDLE),
    '=': () => pilot.zoom(0.8, MIDDLE),
    '-': () => pilot.zoom(1.25, MIDDLE),
    delete: remove,
    // The key that a Mac labels "delete".
    backspace: remove,
    escape() {
      if (toolbox.current.value !== 'select') toolbox.current.value = 'select';
      else if (openPanel.value) openPanel.value = null;
      else if (selection.ids.value.length > 0) selection.clear();
      else room.stopFollowing();
    },
  };
}

/**
 * @param {Viewer} viewer
 * @param {string} key Pressed with the control or command key.
 * @param {boolean} isShifted
 */
function historyAction({ history, room }, key, isShifted) {
  if (room.role.value === 'view' || (key !== 'z' && key !== 'y')) return undefined;
  return () => (key === 'y' || isShifted ? history.redo() : history.undo());
}

/** Whether the focused control has its own use for a key. @param {KeyboardEvent} event */
function isTaken({ target, key }) {
  if (!(target instanceof Element)) return false;
  if (target.closest('dialog')) return true;
  if (key === 'Escape') return false;
  if (target.matches('select, textarea, input:not([type=checkbox], [type=range], [type=color])')) return true;
  return /^(Arrow|Page)/.test(key) && target.closest('.panel, #handles') !== null;
}

/**
 * @param {Viewer} viewer
 * @param {Toolbox} toolbox
 */
export function listenToKeys(viewer, toolbox) {
  const { motor } = viewer.pilot;
  const actions = commands(viewer, toolbox);

  /** @param {KeyboardEvent} event @returns {(() => void) | undefined} */
  const actionFor = (event) => {
    const key = shortcutOf(event, actions);
    if (event.ctrlKey || event.metaKey || event.altKey) {
      // While the command key is down, macOS reports no other key's release.
      motor.release();
      return event.altKey ? undefined : historyAction(viewer, key, event.shiftKey);
    }
    if (key === 'enter' && (event.target === document.body || event.target === viewer.viewport.element)) {
      return () => (event.shiftKey ? toolbox.doubleClick(MIDDLE) : toolbox.click(MIDDLE));
    }
    const controls = (viewer.rig.mode.value === 'orbit' ? ORBITING_KEYS : WALKING_KEYS)[event.code];
    return controls ? () => motor.hold(event.code, controls) : actions[key];
  };

  addEventListener('keydown', (event) => {
    const action = isTaken(event) || event.defaultPrevented ? undefined : actionFor(event);
    if (!action) return;
    event.preventDefault();
    if (!event.repeat) action();
  });
  addEventListener('keyup', (event) => event.code && motor.release(event.code));
  addEventListener('blur', () => motor.release());
}
