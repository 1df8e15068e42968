// The card that names the selection, and holds all that can be done with it.

import { formatCount, rounded } from '../../base/text.js';
import { diagonal, subtract } from '../../base/vectors.js';
import { byId, element, icon, inputById, setPressed } from '../../chrome/dom.js';
import { complain } from '../../chrome/notices.js';
import { writeNoteAbout } from '../../tools/note.js';
import { isGroup } from '../../tools/selection.js';
import { setUpProperties } from './properties.js';

/** @import { SceneObject } from '../../net/messages.js' */
/** @import { Viewer } from '../../viewer.js' */
/** @typedef {(objects: SceneObject[]) => void} Action */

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
          selection.edit({ op: 'move', [field]: values.with(axis, input.valueAsNumber) }, 'Placed');
      };
      return input;
    });
    byId('selected-numbers').append(label, ...inputs);
    selection.current.onChange((object) => {
      if (!object || isGroup(object)) return;
      const scale = field === 'position' ? (object.bounds && diagonal(object.bounds)) || rig.sceneSize : 10;
      inputs.forEach((input, axis) => {
        if (input !== document.activeElement) input.value = String(rounded(object[field][axis], scale));
      });
    });
  }
}

/**
 * The card's title, and the line under it.
 * @param {Viewer} viewer
 */
function heading({ selection, units }) {
  const [object, { bounds }] = [selection.current.value, selection];
  const sides = bounds ? units.format(...subtract(bounds[1], bounds[0])) : [];
  // A metric unit is written once, at the end.
  const size = sides.join(' × ').replace(/ [a-z]?m ×/g, ' ×');
  if (!object) return [`${selection.ids.value.length} selected`, size];
  const kind = object.count ? formatCount(object.count, 'object') : object.class;
  const facts = object.hidden ? ['Hidden for everyone'] : [kind, size];
  return [object.name || object.class || object.object, facts.filter(Boolean).join(' · ')];
}

/** The part of the card that changes the model for everyone. @param {Viewer} viewer */
function setUpEditing(viewer) {
  const { selection } = viewer;
  const color = inputById('selected-color');
  const areHidden = () => selection.objects.value.every(({ hidden }) => hidden);
  selection.objects.watch((objects) => {
    byId('selected-edit').hidden = objects.some(isGroup);
    byId('selected-place').hidden = objects.length !== 1;
    byId('selected-withdraw').title = areHidden() ? 'Show for everyone' : 'Hide for everyone';
    byId('selected-withdraw').replaceChildren(icon(areHidden() ? 'eye' : 'eye-shut'));
    byId('selected-unpaint').hidden = !objects.some((object) => object.color);
    color.value = `#${objects[0]?.color ?? 'cccccc'}`;
  });
  selection.isEditing.watch((isEditing) => {
    byId('selected-editing').hidden = !isEditing;
    setPressed(byId('selected-edit'), isEditing);
  });
  byId('selected-edit').onclick = () => (selection.isEditing.value = !selection.isEditing.value);
  color.onchange = () => selection.edit({ op: 'paint', color: color.value.slice(1) }, 'Painted');
  byId('selected-unpaint').onclick = () => selection.edit({ op: 'paint', color: null }, 'Took the paint off');
  byId('selected-withdraw').onclick = () =>
    areHidden() ? selection.edit({ op: 'show' }, 'Showed') : selection.edit({ op: 'hide' }, 'Hid');
  byId('selected-remove').onclick = () => selection.remove();
  setUpNumbers(viewer);
}

/** @param {Viewer} viewer */
export function setUpInspector(viewer) {
  const { selection, visibility, units } = viewer;
  const render = () => {
    const objects = selection.objects.value;
    byId('inspector').hidden = objects.length === 0;
    [byId('selected-name').textContent, byId('selected-size').textContent] = objects.length > 0 ? heading(viewer) : [];
    byId('selected-note').hidden = !selection.current.value || objects.some(isGroup);
  };
  selection.objects.watch(render);
  units.onChange(render);
  selection.isAdding.watch((isAdding) => setPressed(byId('selected-more'), isAdding));

  byId('selected-close').onclick = () => selection.clear();
  byId('selected-frame').onclick = () => selection.flyTo().catch(complain);
  byId('selected-more').onclick = () => (selection.isAdding.value = !selection.isAdding.value);
  byId('selected-note').onclick = () => selection.current.value && writeNoteAbout(viewer, selection.current.value);
  /** The selection's outline would only be in the way afterwards. @type {(id: string, action: Action) => void} */
  const onFinal = (id, action) => {
    byId(id).onclick = async () => {
      action(await selection.described());
      selection.clear();
    };
  };
  onFinal('selected-hide', (objects) => visibility.hide(objects));
  onFinal('selected-isolate', (objects) => visibility.isolate(objects, false));
  onFinal('selected-ghost', (objects) => visibility.isolate(objects, true));
  setUpEditing(viewer);
  setUpProperties(viewer);
}
