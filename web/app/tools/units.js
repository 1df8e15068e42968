// Lengths in real units: the file's own, or the one that the user names for a file that has none.

import { Signal } from '../base/signal.js';
import { recall, remember } from '../base/storage.js';
import { formatNumber, lengthFormat } from '../base/text.js';
import { byId, selectById } from '../chrome/dom.js';

/** @import { Viewer } from '../viewer.js' */

export class Units {
  /** Metres in a model unit, if that is known. */
  metres = new Signal(/** @type {number | null} */ (null));
  isImperial = new Signal(recall('imperial', false));

  /** @param {Pick<Viewer, 'room'>} viewer */
  constructor({ room }) {
    const [assumed, system] = [selectById('model-unit'), selectById('unit-system')];
    const storageName = `unit:${room.name}`;
    const update = () => {
      const { unit } = room.scene.value;
      assumed.hidden = Boolean(unit);
      this.metres.value = unit || Number(assumed.value) || null;
      byId('unit-system-row').hidden = this.metres.value === null;
    };
    assumed.value = recall(storageName, '');
    assumed.onchange = () => {
      remember(storageName, assumed.value);
      update();
    };
    room.scene.watch(update);
    system.value = this.isImperial.value ? 'imperial' : 'metric';
    system.onchange = () => remember('imperial', (this.isImperial.value = system.value === 'imperial'));
  }

  /** @param {() => void} listener Called when lengths must be written anew. */
  onChange(listener) {
    this.metres.onChange(listener);
    this.isImperial.onChange(listener);
  }

  /**
   * Writes lengths that belong together in the unit that suits the longest.
   * @param {number[]} lengths In model units.
   */
  format(...lengths) {
    const metres = this.metres.value;
    if (metres === null) return lengths.map(formatNumber);
    const write = lengthFormat(Math.max(...lengths) * metres, this.isImperial.value);
    return lengths.map((length) => write(length * metres));
  }
}
