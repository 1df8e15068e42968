// The messages by which an embedding page steers the viewer and hears of selections. docs/embedding.md lists them.

import { faultOf, poseOf } from './camera/pose.js';

/** @import { Viewer } from './viewer.js' */

const MOST_SELECTED = 256;

/**
 * Only the page itself and its parent are heard. The server's policy lets no other origin than those allowed be that
 * parent.
 * @param {Viewer} viewer
 */
export function serveEmbedder({ rig, selection }) {
  /** Each returns its answer, if it has one. @type {Record<string, (message: any) => object | void>} */
  const commands = {
    look(message) {
      const pose = poseOf({ ...rig.pose.value, ...message });
      const fault = faultOf(pose);
      if (fault) throw new Error(fault);
      rig.set(pose);
    },
    'get-view': () => ({ scancast: 'view', ...rig.pose.value }),
    select({ objects }) {
      if (!Array.isArray(objects) || objects.length > MOST_SELECTED || objects.some((id) => typeof id !== 'string')) {
        throw new Error(`objects must be a list of at most ${MOST_SELECTED} ids`);
      }
      selection.selectAll(objects);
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
  let told = selection.ids.value;
  selection.ids.onChange(() =>
    queueMicrotask(() => {
      if (JSON.stringify(told) === JSON.stringify(selection.ids.value)) return;
      tell({ scancast: 'selected', objects: (told = selection.ids.value) });
    }),
  );
  tell({ scancast: 'ready' });
}
