// The messages by which an embedding page steers the viewer and hears of selections. docs/embedding.md lists them.

import { cross, length, subtract } from './base/vectors.js';

/** @import { Pose } from './camera/pose.js' */
/** @import { Viewer } from './viewer.js' */

const MOST_SELECTED = 256;

/** @type {(value: unknown) => boolean} */
const isPoint = (value) =>
  Array.isArray(value) && value.length === 3 && value.every((part) => Math.abs(part) < 1e15 && Number.isFinite(part));

/**
 * @param {Partial<Pose>} fields
 * @param {Pose} present Gives what the fields leave out.
 * @returns {Pose}
 */
function readPose(fields, present) {
  const { eye, target, up, fov, ortho } = { ...present, ...fields };
  if (![eye, target, up].every(isPoint)) throw new Error('eye, target and up must be three numbers each');
  if (!(length(cross(subtract(target, eye), up)) > 0)) throw new Error('eye, target and up make no camera');
  if (!(Number.isFinite(fov) && fov >= 1 && fov <= 170)) throw new Error('fov must be from 1 to 170');
  if (!(Number.isFinite(ortho) && ortho >= 0)) throw new Error('ortho must be 0 or more');
  return { eye, target, up, fov, ortho };
}

/**
 * Only the page itself and its parent are heard. The server's policy lets no other origin than those allowed be that
 * parent.
 * @param {Viewer} viewer
 */
export function serveEmbedder({ rig, selection, feed }) {
  /** Each returns its answer, if it has one. @type {Record<string, (message: any) => object | void>} */
  const commands = {
    look: (message) => rig.set(readPose(message, rig.pose.value)),
    'get-view': () => ({ scancast: 'view', ...rig.pose.value }),
    select({ objects }) {
      if (!Array.isArray(objects) || objects.length > MOST_SELECTED || objects.some((id) => typeof id !== 'string')) {
        throw new Error(`objects must be a list of at most ${MOST_SELECTED} ids`);
      }
      selection.selectAll([...new Set(objects)]);
    },
  };
  const tell = (/** @type {object} */ message) => parent.postMessage(message, '*');

  addEventListener('message', ({ source, data }) => {
    if ((source !== window && source !== parent) || !Object.hasOwn(commands, data?.scancast)) return;
    try {
      const answer = commands[data.scancast](data);
      if (answer) tell({ ...answer, id: data.id });
    } catch (error) {
      tell({ scancast: 'error', id: data.id, message: error instanceof Error ? error.message : String(error) });
    }
  });

  // A change that takes several steps is told once.
  const selected = () => [feed.selected.value ?? []].flat();
  let told = selected();
  feed.selected.onChange(() =>
    queueMicrotask(() => {
      if (JSON.stringify(told) === JSON.stringify(selected())) return;
      tell({ scancast: 'selected', objects: (told = selected()) });
    }),
  );
  tell({ scancast: 'ready' });
}
