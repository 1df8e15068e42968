// What the model's file says about the selected object: what holds it, its class and its properties.

import { byId, element, textButton } from '../../chrome/dom.js';

/** @import { SceneObject } from '../../net/messages.js' */
/** @import { Viewer } from '../../viewer.js' */

const SEVEN_DIGITS = new Intl.NumberFormat('en', { maximumSignificantDigits: 7, useGrouping: false });

/** @param {unknown} value */
function valueText(value) {
  if (typeof value === 'boolean') return value ? 'Yes' : 'No';
  if (typeof value === 'number' && !Number.isInteger(value)) return SEVEN_DIGITS.format(value);
  return value !== null && typeof value === 'object' ? JSON.stringify(value) : String(value ?? '');
}

/** @type {(rows: [string, Node | string][]) => HTMLElement} */
const table = (rows) =>
  element('dl', {}, ...rows.flatMap(([name, value]) => [element('dt', {}, name), element('dd', {}, value)]));

/**
 * @param {Viewer} viewer
 * @param {SceneObject} object
 */
function describe({ selection }, { path = [], groups = [], properties = {}, ...object }) {
  const groupButton = (/** @type {string} */ name, /** @type {string | null} */ id) =>
    id
      ? Object.assign(
          textButton(name, () => selection.select(id)),
          { title: 'Select all of it' },
        )
      : name;
  /** @type {[string, Node | string][]} */
  const facts = [];
  if (object.class) facts.push(['Class', groupButton(object.class, object.class_group)]);
  const holders = path.map((name, level) => groupButton(name || '(unnamed)', groups[level]));
  if (holders.length > 0) facts.push(['In', element('div', { className: 'holders' }, ...holders)]);
  if (object.source_id) facts.push(['Id', object.source_id]);
  const sets = Object.entries(properties).flatMap(([name, values]) => [
    element('h3', {}, name),
    table(Object.entries(values).map(([property, value]) => [property, valueText(value)])),
  ]);
  return facts.length > 0 ? [table(facts), ...sets] : sets;
}

/** @param {Viewer} viewer */
export function setUpProperties(viewer) {
  viewer.selection.current.watch((object) => {
    const parts = object ? describe(viewer, object) : [];
    byId('selected-about').hidden = parts.length === 0;
    byId('selected-properties').replaceChildren(...parts);
  });
}
