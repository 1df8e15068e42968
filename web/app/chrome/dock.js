// The row of buttons for modes and tools, and the first hint on each mode.

import { recall, remember } from '../base/storage.js';
import { isSquareOn } from '../camera/projections.js';
import { MODES } from '../camera/rig.js';
import { all, byId, dialogById, setPressed } from './dom.js';
import { notify } from './notices.js';
import { setUpPanels } from './panels.js';

/** @import { Toolbox } from '../tools/toolbox.js' */
/** @import { Viewer } from '../viewer.js' */

const GREETINGS = {
  orbit: ['Drag to turn, scroll to zoom, double-click to fly closer.', 'Drag to turn, pinch to zoom.'],
  plan: ['Right-drag to pan, scroll to zoom, drag to turn.', 'Drag to pan, pinch to zoom.'],
  walk: ['Drag to look, W A S D to walk, double-click a floor to go there.', 'Drag to look, use the stick to walk.'],
  fly: ['Drag to look, W A S D to fly, Q and E for down and up.', 'Drag to look, use the stick to fly.'],
};

/** Explains each mode, and plans, the first time that it is used in this browser. @param {Viewer} viewer */
function greet({ rig }) {
  const known = new Set(recall('greeted', /** @type {string[]} */ ([])));
  /** @type {HTMLElement | undefined} */
  let greeting;
  let last = '';
  const explain = () => {
    const kind = isSquareOn(rig.pose.value, rig.up) ? 'plan' : rig.mode.value;
    if (kind === last) return;
    last = kind;
    greeting?.remove();
    if (known.has(kind)) return;
    remember('greeted', [...known.add(kind)]);
    greeting = notify(GREETINGS[kind][Number(matchMedia('(pointer: coarse)').matches)]);
  };
  rig.mode.watch(explain);
  rig.pose.onChange(explain);
  addEventListener('pointerup', () => greeting?.remove());
}

/**
 * The buttons that are always in sight.
 * @param {Viewer} viewer
 * @param {Toolbox} toolbox
 */
export function setUpDock(viewer, toolbox) {
  const { rig, pilot, room, history } = viewer;
  for (const mode of MODES) byId(`mode-${mode}`).onclick = () => pilot.setMode(mode);
  rig.mode.watch((current) => {
    document.body.dataset.mode = current;
    for (const mode of MODES) setPressed(byId(`mode-${mode}`), mode === current);
  });

  const tools = all('button[data-tool]');
  for (const button of tools) button.onclick = () => toolbox.toggle(button.dataset.tool ?? '');
  toolbox.current.watch((name) => tools.forEach((button) => setPressed(button, button.dataset.tool === name)));

  room.role.watch((role) => {
    document.body.dataset.role = role;
    byId('role').textContent = { view: 'view only', comment: 'can comment', edit: '' }[role];
  });
  room.canManage.watch((canManage) => document.body.classList.toggle('manager', canManage));
  byId('home').onclick = () => pilot.home();
  byId('undo').onclick = () => history.undo();
  byId('redo').onclick = () => history.redo();
  byId('show-help').onclick = () => dialogById('help').showModal();
  for (const closer of all('dialog .close')) closer.onclick = () => closer.closest('dialog')?.close();
  byId('help').onclick = ({ target }) => target === byId('help') && dialogById('help').close();
  setUpPanels();
  greet(viewer);
}
