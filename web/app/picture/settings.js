// The fields of a view that the user chooses, with their defaults and labels.

/** @import { Vec } from '../base/vectors.js' */

/**
 * @typedef {object} Settings The fields of a view, apart from its pose and size, as they go on the wire.
 * @property {string} style
 * @property {string} engine
 * @property {number | 'auto'} quality
 * @property {number | 'auto'} samples
 * @property {string} antialiasing
 * @property {boolean | 'auto'} shadows
 * @property {string} shadow_method
 * @property {string} background
 * @property {Vec | 'auto'} sun
 * @property {string} caps
 * @property {string[]} hide Objects and groups that this view leaves out.
 * @property {string[]} isolate If not empty, only these show.
 * @property {boolean} ghost Whether what is left out is drawn faintly.
 * @property {number} exposure In stops, added to the automatic exposure.
 * @property {number} point_size
 * @property {string} point_color
 * @property {number[] | null} section
 */

/** @type {Settings} */
export const DEFAULT_SETTINGS = {
  style: 'shaded',
  engine: 'auto',
  quality: 'auto',
  samples: 'auto',
  antialiasing: 'auto',
  shadows: 'auto',
  shadow_method: 'auto',
  background: 'auto',
  sun: 'auto',
  section: null,
  caps: 'color',
  hide: [],
  isolate: [],
  ghost: false,
  exposure: 0,
  point_size: 1,
  point_color: 'auto',
};

/** The settings that decide which parts of the model show. Followers and notes take them along with a pose. */
export const CUTAWAY = /** @type {const} */ (['section', 'caps', 'hide', 'isolate', 'ghost']);

/** The settings that are set with a slider. */
export const RANGES = {
  exposure: { min: -3, max: 3, step: 0.25 },
  point_size: { min: 0.25, max: 4, step: 0.25 },
};

const AUTO = /** @type {const} */ (['auto', 'Automatic']);

/**
 * The settings that are chosen from a list: each value, with its label.
 * @type {Record<string, (readonly [string | number | boolean, string])[]>}
 */
export const CHOICES = {
  style: [
    ['shaded', 'Shaded'],
    ['edges', 'Shaded with edges'],
    ['hidden-line', 'Hidden line'],
    ['x-ray', 'X-ray'],
    ['unlit', 'Unlit'],
  ],
  background: [AUTO, ['ffffff', 'White'], ['808080', 'Grey'], ['000000', 'Black']],
  shadows: [AUTO, [true, 'Always'], [false, 'Off']],
  caps: [
    ['color', "In the object's colour"],
    ['hatched', 'Hatched'],
    ['none', 'Left open'],
  ],
  point_color: [AUTO, ['rgb', 'As scanned'], ['intensity', 'By intensity'], ['height', 'By height']],
  quality: [AUTO, [50, 'Low (50)'], [80, 'Good (80)'], [90, 'High (90)'], [97, 'Best (97)']],
  samples: [AUTO, [1, '1'], [2, '2 × 2'], [3, '3 × 3'], [4, '4 × 4']],
  antialiasing: [AUTO, ['supersample', 'Supersampling'], ['a-buffer', 'A-buffer']],
  shadow_method: [AUTO, ['light-buffer', 'Light buffer'], ['polygons', 'Shadow polygons']],
  engine: [
    AUTO,
    ['sbuffer', 'S-buffer'],
    ['cp3', 'CP3'],
    ['bsp', 'BSP, front to back'],
    ['bsp-back', 'BSP, back to front'],
    ['stack', 'Stack'],
    ['cross', 'Cross'],
    ['scan', 'Scan'],
    ['triangles', 'Triangles'],
    ['depthsort', 'Depth sort'],
    ['zbuffer', 'Z-buffer'],
    ['raycast', 'Ray casting'],
  ],
};

/**
 * The value of a listed setting that is written as `text`, if there is one.
 * @param {string} name
 * @param {string | null} text
 */
export const choiceOf = (name, text) => CHOICES[name].find(([value]) => String(value) === text)?.[0];
