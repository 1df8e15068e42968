// The measures that lie on the picture: this user's own, and those of the leader whom they follow.

import { Signal } from '../base/signal.js';
import { formatNumber } from '../base/text.js';
import {
  along,
  between,
  compass,
  cross,
  DEGREE,
  distance,
  dot,
  isVec,
  length,
  rotate,
  subtract,
  unit,
} from '../base/vectors.js';
import { byId, element } from '../chrome/dom.js';

/** @import { Vec } from '../base/vectors.js' */
/** @import { Viewer } from '../viewer.js' */

/**
 * @typedef {object} Measure
 * @property {'distance' | 'diameter' | 'angle'} kind
 * @property {Vec[]} points The two ends; for an angle, with its corner between them.
 * @property {Vec} [normal] The axis of a diameter's circle.
 */
/** @typedef {{text: string, anchor: Vec, dots: Vec[], segments: Vec[][]}} Figure How a measure is drawn. */

export const POINTS = { distance: 2, diameter: 2, angle: 3 };
const MOST_MEASURES = 50;
const ARC_SEGMENTS = 48;

/** Whether what a leader has sent can be drawn. @type {(measure: any) => boolean} */
export const isMeasure = (measure) =>
  Array.isArray(measure?.points) &&
  measure.points.length === Reflect.get(POINTS, measure.kind) &&
  measure.points.every(isVec) &&
  (measure.kind !== 'diameter' || isVec(measure.normal));

/** @type {(circle: {centre: Vec, normal: Vec, diameter: number}) => Measure} */
export function diameterOf({ centre, normal, diameter }) {
  const across = compass(unit(normal)).east;
  return { kind: 'diameter', normal, points: [-0.5, 0.5].map((side) => along(centre, across, side * diameter)) };
}

/** @type {(centre: Vec, start: Vec, axis: Vec, radians: number) => Vec[][]} */
function arc(centre, start, axis, radians) {
  const at = (/** @type {number} */ step) =>
    along(centre, rotate(subtract(start, centre), axis, (radians * step) / ARC_SEGMENTS), 1);
  return Array.from({ length: ARC_SEGMENTS }, (_, step) => [at(step), at(step + 1)]);
}

/**
 * @param {Measure} measure
 * @param {(length: number) => string} write
 * @returns {Figure}
 */
export function figureOf({ kind, points, normal = [] }, write) {
  const [from, to] = [points[0], points[points.length - 1]];
  if (kind === 'angle') {
    const corner = points[1];
    const arms = [from, to].map((end) => subtract(end, corner));
    const axis = cross(arms[0], arms[1]);
    const radians = Math.atan2(length(axis), dot(arms[0], arms[1]));
    const bow = arc(corner, along(corner, unit(arms[0]), Math.min(...arms.map(length)) / 2), unit(axis), radians);
    const segments = [[from, corner], [corner, to], ...bow];
    return { text: `${formatNumber(radians / DEGREE)}°`, anchor: bow[ARC_SEGMENTS / 2][0], dots: points, segments };
  }
  const [text, middle] = [write(distance(from, to)), between(from, to, 0.5)];
  if (kind === 'distance') return { text, anchor: middle, dots: points, segments: [points] };
  // On the rim, the labels of circles that share a centre stay apart.
  const rim = arc(middle, from, unit(normal), 2 * Math.PI);
  return { text: `Ø ${text}`, anchor: rim[ARC_SEGMENTS / 8][0], dots: [], segments: [points, ...rim] };
}

export class Measures {
  own = new Signal(/** @type {Measure[]} */ ([]));
  presented = new Signal(/** @type {Measure[]} */ ([]));

  #viewer;
  /** @type {HTMLElement[]} */
  #marks = [];

  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
    for (const source of [this.own, this.presented, viewer.units]) source.onChange(() => this.#render());
    byId('clear-measures').onclick = () => (this.own.value = []);
  }

  get figures() {
    const write = (/** @type {number} */ size) => this.#viewer.units.format(size)[0];
    return [...this.own.value, ...this.presented.value.slice(0, MOST_MEASURES)].map((one) => figureOf(one, write));
  }

  /** The oldest goes when there are too many. @param {Measure} measure */
  add(measure) {
    this.own.value = [...this.own.value, measure].slice(-MOST_MEASURES);
  }

  #render() {
    const { overlay } = this.#viewer;
    const { figures } = this;
    const pin = (/** @type {HTMLElement} */ mark, /** @type {Vec} */ point) => {
      this.#marks.push(mark);
      overlay.pin(mark, point);
    };
    this.#marks.splice(0).forEach((mark) => overlay.unpin(mark));
    figures.forEach(({ text, anchor, dots }, index) => {
      const measure = this.own.value.at(index);
      const label = element('div', { className: 'length' }, text);
      const remove = () => (this.own.value = this.own.value.filter((other) => other !== measure));
      if (measure) label.append(element('button', { type: 'button', title: 'Remove this measure', onclick: remove }));
      dots.forEach((point) => pin(element('div', { className: 'dot' }), point));
      pin(label, anchor);
    });
    overlay.draw(
      'measures',
      figures.flatMap(({ segments }) => segments),
    );
    byId('clear-measures').hidden = this.own.value.length === 0;
  }
}
