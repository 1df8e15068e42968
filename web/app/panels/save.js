// The Save panel, whose files the server renders.

import { clamp } from '../base/vectors.js';
import { standardView } from '../camera/projections.js';
import { byId, inputById, onSubmit, selectById } from '../chrome/dom.js';
import { saveFrom } from '../chrome/notices.js';
import { annotated } from '../tools/annotations.js';

/** @import { Viewer } from '../viewer.js' */

const LONGEST_SIDE = 65500;
const DRAWING_SIZE = { width: 2100, height: 1485 };

/**
 * Has the server make a file of the view, and hands it to the browser to save.
 * @param {Viewer} viewer
 * @param {string} suffix What follows the scene's name in the file's name, the extension included.
 * @param {Record<string, unknown>} changes Where the file's view differs from the one on show.
 */
async function download(viewer, suffix, changes, isAnnotated = false) {
  const { api, room, rig, viewport, settings } = viewer;
  const [name, pose] = [room.name + suffix, rig.pose.value];
  const view = { ...pose, ...viewport.size.value, ...settings.value, quality: 'auto', ...changes };
  await saveFrom(name, async (watcher) => {
    const file = await api.image(room.name, suffix.slice(-3), view, watcher);
    return isAnnotated ? annotated(viewer, file, pose) : file;
  });
}

/**
 * The panel that saves pictures, posters and drawings.
 * @param {Viewer} viewer
 */
export function setUpSave(viewer) {
  const { viewport } = viewer;
  const format = selectById('save-format');
  byId('save-picture').onclick = () => download(viewer, `.${format.value}`, {}, inputById('save-annotated').checked);

  const [width, height] = [inputById('poster-width'), inputById('poster-height')];
  const matchHeight = () => {
    height.valueAsNumber = clamp(Math.round(width.valueAsNumber / viewport.aspect), 1, LONGEST_SIDE);
  };
  width.oninput = matchHeight;
  viewport.size.watch(matchHeight);
  onSubmit('save-poster', () => {
    download(viewer, `-poster.${format.value}`, { width: width.valueAsNumber, height: height.valueAsNumber });
  });

  byId('save-drawing').onclick = () => {
    const [subject, drawing] = [selectById('drawing-subject').value, selectById('drawing-kind').value];
    if (subject === 'view') return download(viewer, '.svg', { drawing });
    const { pose, section } = standardView(viewer, subject, DRAWING_SIZE.width / DRAWING_SIZE.height);
    return download(viewer, `-${subject}.svg`, { ...pose, ...DRAWING_SIZE, section, drawing });
  };
}
