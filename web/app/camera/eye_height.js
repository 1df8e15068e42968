// The size of a person in model units. Many files do not say what their unit is, or say it wrongly.

import { along, clamp, compass, diagonal, dot, rotate, span, times, unit } from '../base/vectors.js';

/** @import { Connection } from '../net/connection.js' */
/** @import { Scene } from '../net/messages.js' */

const PERSON_EYE_METRES = 1.65;
const RAYS = 24;
const GOLDEN_ANGLE = 2.4;

/**
 * A model as tall as a building is taken to be in its file's unit, or else in metres or millimetres.
 * @param {Scene} scene
 */
export function guessEyeHeight(scene) {
  const [low, high] = span(scene.focus, unit(scene.up));
  const height = high - low;
  if (scene.unit && height * scene.unit >= 2 && height * scene.unit < 1500) return PERSON_EYE_METRES / scene.unit;
  if (height >= 2 && height < 1e6) return PERSON_EYE_METRES * (height < 1500 ? 1 : 1000);
  return diagonal(scene.focus) / 20 || 1;
}

/**
 * A start view in a room stands at about eye height. A cone of rays finds the floor past any furniture.
 * @param {Connection} connection
 * @param {Scene} scene
 * @returns {Promise<number | undefined>}
 */
export async function measureEyeHeight(connection, scene) {
  if (!scene.inside) return undefined;
  const up = unit(scene.up);
  const rays = Array.from({ length: RAYS }, (_, index) => ({
    origin: scene.start.eye,
    direction: unit(along(times(up, -1), rotate(compass(up).east, up, index * GOLDEN_ANGLE), index / RAYS)),
    length: diagonal(scene.bounds),
  }));
  const hits = (await connection.ask('probe', { rays }))?.hits ?? [];
  const drops = hits.flatMap((hit, index) => (hit ? -hit.distance * dot(rays[index].direction, up) : []));
  const height = drops.sort((a, b) => a - b).at(0.75 * drops.length);
  const guess = guessEyeHeight(scene);
  // No unit is longer than a metre. Near the guess, a height more likely tells of a low or high camera than of a unit.
  const lowest = guess === PERSON_EYE_METRES ? 0 : guess / 2.5;
  return height && height > lowest && height < guess * 2.5 ? clamp(height, 0.85 * guess, 1.1 * guess) : height;
}
