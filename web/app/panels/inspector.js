// The card of the selected object.

import { formatLength, rounded } from '../base/text.js';
import { diagonal, subtract } from '../base/vectors.js';
import { byId, element, icon, inputById } from '../chrome/dom.js';

/** @import { Viewer } from '../viewer.js' */

const FIELDS = /** @type {const} */ ([
  ['position', 'Position'],
  ['rotation', 'Turn, °'],
  ['scale', 'Scale'],
]);

/** Rows of numbers that place the object exactly. @param {Viewer} viewer */
function setUpNumbers({ selection, rig }) {
  for (const [field, label] of FIELDS) {
    const inputs = ['x', 'y', 'z'].map((name, axis) => {
      const input = element('input', { type: 'number', step: 'any', required: true, ariaLabel: `${label} ${name}` });
      input.onchange = () => {
        const values = selection.current.value?.[field];
        if (values && input.reportValidity())
          selection.edit({ op: 'move', [field]: values.with(axis, input.valueAsNumber) });
      };
      return input;
    });
    byId('selected-numbers').append(label, ...inputs);
    selection.current.onChange((object) => {
      if (!object) return;
      const scale = field === 'position' ? (object.bounds && diagonal(object.bounds)) || rig.sceneSize : 10;
      inputs.forEach((input, axis) => {
        if (input !== document.activeElement) input.value = String(rounded(object[field][axis], scale));
      });
    });
  }
}

/**
 * The card that names the selected object and edits it.
 * @param {Viewer} viewer
 */
export function setUpInspector(viewer) {
  const { selection, pilot } = viewer;
  const color = inputById('selected-color');
  selection.current.watch((object) => {
    byId('inspector').hidden = !object;
    if (!object) return;
    const size = object.bounds ? subtract(object.bounds[1], object.bounds[0]).map(formatLength).join(' × ') : '';
    byId('selected-name').textContent = object.name || object.object;
    byId('selected-size').textContent = object.hidden ? 'Hidden' : size;
    byId('selected-hide').title = object.hidden ? 'Show' : 'Hide';
    byId('selected-hide').replaceChildren(icon(object.hidden ? 'eye' : 'eye-shut'));
    byId('selected-unpaint').hidden = !object.color;
    color.value = `#${object.color ?? 'cccccc'}`;
  });

  color.onchange = () => selection.edit({ op: 'paint', color: color.value.slice(1) });
  byId('selected-unpaint').onclick = () => selection.edit({ op: 'paint', color: null });
  byId('selected-hide').onclick = () => selection.edit({ op: selection.current.value?.hidden ? 'show' : 'hide' });
  byId('selected-remove').onclick = () => selection.edit({ op: 'remove' });
  byId('selected-close').onclick = () => selection.clear();
  byId('selected-frame').onclick = () => {
    const bounds = selection.current.value?.bounds;
    if (bounds) pilot.frame(bounds);
  };
  setUpNumbers(viewer);
}
