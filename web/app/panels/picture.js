// The Picture panel: style, sun, lens and resolution.

import { rounded } from '../base/text.js';
import { along, compass, DEGREE, dot, times, unit } from '../base/vectors.js';
import { withProjection } from '../camera/moves.js';
import { byId, inputById, selectById } from '../chrome/dom.js';
import { choiceOf, CHOICES, DEFAULT_SETTINGS, RANGES } from '../picture/settings.js';

/** @import { Viewer } from '../viewer.js' */

/** @param {Viewer} viewer */
function setUpChoices(viewer) {
  for (const [name, choices] of Object.entries(CHOICES)) {
    const select = selectById(`set-${name}`);
    select.append(...choices.map(([value, label]) => new Option(label, String(value))));
    select.onchange = () => viewer.change({ [name]: choiceOf(name, select.value) });
    viewer.settings.watch((settings) => (select.value = String(Reflect.get(settings, name))));
  }
}

/** @param {Viewer} viewer */
function setUpSliders(viewer) {
  for (const [name, range] of Object.entries(RANGES)) {
    const slider = Object.assign(inputById(`set-${name}`), range);
    const [reset, usual] = [byId(`reset-${name}`), Reflect.get(DEFAULT_SETTINGS, name)];
    slider.oninput = () => viewer.change({ [name]: slider.valueAsNumber });
    reset.onclick = () => viewer.change({ [name]: usual });
    viewer.settings.watch((settings) => {
      slider.valueAsNumber = Reflect.get(settings, name);
      reset.style.visibility = slider.valueAsNumber === usual ? 'hidden' : '';
    });
  }
  viewer.room.scene.watch(({ points }) => (byId('point-settings').hidden = !points));
}

/** @param {Viewer} viewer */
function setUpResolution({ viewport }) {
  const [select, width, height] = [selectById('resolution'), inputById('width'), inputById('height')];
  const show = () => {
    const resolution = viewport.resolution.value;
    select.value = typeof resolution === 'number' ? String(resolution) : `${resolution.width}x${resolution.height}`;
    if (select.selectedIndex < 0) select.value = 'custom';
    if (document.activeElement !== width) width.valueAsNumber = viewport.size.value.width;
    if (document.activeElement !== height) height.valueAsNumber = viewport.size.value.height;
  };
  viewport.size.watch(show);
  viewport.resolution.onChange(show);

  select.onchange = () => {
    if (select.value === 'custom') return width.select();
    const [first, second] = select.value.split('x').map(Number);
    viewport.resolution.value = second ? { width: first, height: second } : first;
  };
  width.onchange = height.onchange = () => {
    if (!width.reportValidity() || !height.reportValidity()) return;
    viewport.resolution.value = { width: width.valueAsNumber, height: height.valueAsNumber };
  };
}

/** @param {Viewer} viewer */
function setUpSun(viewer) {
  const [isSet, bearing, height] = ['sun-set', 'sun-bearing', 'sun-height'].map(inputById);
  const { rig, settings } = viewer;
  isSet.onchange =
    bearing.oninput =
    height.oninput =
      () => {
        const { east, north } = compass(rig.up);
        const [around, above] = [bearing.valueAsNumber * DEGREE, height.valueAsNumber * DEGREE];
        const level = along(times(north, Math.cos(around)), east, Math.sin(around));
        const sun = along(times(level, Math.cos(above)), rig.up, Math.sin(above)).map((value) => rounded(value, 1));
        viewer.change({ sun: isSet.checked ? sun : 'auto' });
      };
  settings.watch(({ sun }) => {
    isSet.checked = sun !== 'auto';
    byId('sun-sliders').hidden = sun === 'auto';
    if (sun === 'auto' || byId('sun-sliders').contains(document.activeElement)) return;
    const { east, north } = compass(rig.up);
    bearing.valueAsNumber = (Math.atan2(dot(sun, east), dot(sun, north)) / DEGREE + 360) % 360;
    height.valueAsNumber = Math.asin(dot(unit(sun), rig.up)) / DEGREE;
  });
}

/** @param {Viewer} viewer */
function setUpLens({ rig }) {
  const [ortho, fov, eyeHeight] = ['ortho', 'fov', 'eye-height'].map(inputById);
  ortho.onchange = () => rig.set(withProjection(rig.pose.value, ortho.checked));
  fov.oninput = () => rig.set({ ...rig.pose.value, fov: fov.valueAsNumber });
  eyeHeight.onchange = () => {
    if (eyeHeight.valueAsNumber > 0) rig.eyeHeight.value = eyeHeight.valueAsNumber;
  };
  rig.pose.watch((pose) => {
    ortho.checked = fov.disabled = pose.ortho > 0;
    fov.valueAsNumber = pose.fov;
  });
  rig.eyeHeight.watch((height) => (eyeHeight.valueAsNumber = Number(height.toPrecision(3))));
}

/**
 * The panel that sets how the picture is made.
 * @param {Viewer} viewer
 */
export function setUpPicture(viewer) {
  setUpChoices(viewer);
  setUpSliders(viewer);
  setUpResolution(viewer);
  setUpSun(viewer);
  setUpLens(viewer);
}
