// Small models whose pictures are known. Up is y unless a model says otherwise.

const COLOURS = {
  red: [1, 0, 0],
  green: [0, 1, 0],
  blue: [0, 0, 1],
  yellow: [1, 1, 0],
  cyan: [0, 1, 1],
  magenta: [1, 0, 1],
  white: [1, 1, 1],
  black: [0, 0, 0],
};

/** The name of the pure colour that a pixel has, or its values if it has none. */
export function colourName(pixel) {
  const isNear = (colour) => colour.every((value, channel) => Math.abs(pixel[channel] - 255 * value) < 70);
  return Object.keys(COLOURS).find((name) => isNear(COLOURS[name])) ?? String(pixel);
}

/** The files of a model made of boxes, each given as [name, colour, low corner, high corner]. */
export function boxModel(name, boxes, place = (point) => point) {
  const sides = [
    [0, 4, 6, 2],
    [1, 3, 7, 5],
    [0, 1, 5, 4],
    [2, 6, 7, 3],
    [0, 2, 3, 1],
    [4, 5, 7, 6],
  ];
  const lines = boxes.flatMap(([object, colour, ...ends]) => [
    `o ${object}`,
    `usemtl ${colour}`,
    ...Array.from(
      { length: 8 },
      (_, corner) => `v ${place([0, 1, 2].map((axis) => ends[(corner >> axis) & 1][axis])).join(' ')}`,
    ),
    ...sides.map((side) => `f ${side.map((corner) => corner - 8).join(' ')}`),
  ]);
  const materials = Object.entries(COLOURS).map(([colour, values]) => `newmtl ${colour}\nKd ${values.join(' ')}\n`);
  return { [`${name}.obj`]: `mtllib ${name}.mtl\n${lines.join('\n')}\n`, [`${name}.mtl`]: materials.join('') };
}

/** A hall, 10 m each way, with a colour for each wall and a 1 m crate against the north one. */
export const HALL = boxModel('hall', [
  ['floor', 'white', [-5, -0.1, -5], [5, 0, 5]],
  ['north wall', 'red', [-5, 0, -5.1], [5, 10, -5]],
  ['east wall', 'green', [5, 0, -5], [5.1, 10, 5]],
  ['south wall', 'blue', [-5, 0, 5], [5, 10, 5.1]],
  ['west wall', 'yellow', [-5.1, 0, -5], [-5, 10, 5]],
  ['crate', 'cyan', [-0.5, 0, -5], [0.5, 1, -4]],
]);

/** Link fields that look from high in the hall at nothing but one wall. */
export function facing(wall) {
  const [x, z] = { north: [0, -1], east: [1, 0], south: [0, 1], west: [-1, 0] }[wall];
  return { scene: 'hall', eye: [2 * x, 5, 2 * z], target: [3 * x, 5, 3 * z], mode: 'fly', style: 'unlit' };
}

/** Link fields that put the crate's front in the middle of the picture. */
export const AT_CRATE = { scene: 'hall', eye: [0, 2, 0], target: [0, 0.5, -4], mode: 'orbit', style: 'unlit' };
