// Helpers that find and make the page's elements.

/**
 * @template {Element} Type
 * @param {new () => Type} type
 * @returns {(id: string) => Type} Finds an element that the page is known to have.
 */
const finder = (type) => (id) => {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`The page has no ${type.name} #${id}.`);
  return found;
};

export const byId = finder(HTMLElement);
export const canvasById = finder(HTMLCanvasElement);
export const dialogById = finder(HTMLDialogElement);
export const inputById = finder(HTMLInputElement);
export const selectById = finder(HTMLSelectElement);
export const textAreaById = finder(HTMLTextAreaElement);

/** @type {(selector: string) => HTMLElement[]} */
export const all = (selector) =>
  [...document.querySelectorAll(selector)].filter((found) => found instanceof HTMLElement);

/**
 * Strings among the children become text nodes, so users' words can never be markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** @param {string} tag */
export const svgElement = (tag) => document.createElementNS('http://www.w3.org/2000/svg', tag);

/** @param {string} name A symbol in icons.svg. */
export function icon(name) {
  const use = svgElement('use');
  use.setAttribute('href', `icons.svg#${name}`);
  const svg = svgElement('svg');
  svg.append(use);
  return svg;
}

/**
 * @param {string} name
 * @param {string} label
 * @param {() => void} action
 */
export function iconButton(name, label, action) {
  return element('button', { type: 'button', className: 'icon', title: label, onclick: action }, icon(name));
}

/** @type {(label: string, action: () => void) => HTMLButtonElement} */
export const textButton = (label, action) =>
  element('button', { type: 'button', className: 'plain', onclick: action }, label);

/**
 * A row of a list, whose main part is a button.
 * @param {(Node | string)[]} content
 * @param {() => void} action
 * @param {Node[]} extras Buttons at its end.
 */
export function listRow(content, action, ...extras) {
  return element(
    'li',
    {},
    element('button', { type: 'button', className: 'row', onclick: action }, ...content),
    ...extras,
  );
}

/**
 * @template {HTMLElement} Type
 * @param {Type} target
 * @param {string} color RRGGBB.
 */
export function tinted(target, color) {
  target.style.setProperty('--tint', `#${color}`);
  return target;
}

/** A disc with a user's initial. @type {(user: {name: string, color: string}) => HTMLElement} */
export const badge = ({ name, color }) =>
  tinted(element('span', { className: 'badge' }, ([...name][0] ?? '?').toUpperCase()), color);

/**
 * @param {HTMLElement} target
 * @param {boolean} isPressed
 */
export const setPressed = (target, isPressed) => target.setAttribute('aria-pressed', String(isPressed));

/**
 * @param {string} id A form's.
 * @param {() => void} action
 */
export function onSubmit(id, action) {
  byId(id).onsubmit = (event) => {
    event.preventDefault();
    action();
  };
}

/**
 * Shows a dialog until it is closed.
 * @param {string} id
 * @returns {Promise<boolean>} Whether the user chose its button of value "yes".
 */
export function confirmed(id) {
  const dialog = dialogById(id);
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue === 'yes')));
}

/**
 * Asks before something that cannot be undone.
 * @param {string} question
 * @param {string} consequence
 * @param {string} verb The label of the button that agrees.
 */
export function agreed(question, consequence, verb) {
  byId('confirm-title').textContent = question;
  byId('confirm-text').textContent = consequence;
  byId('confirm-yes').textContent = verb;
  return confirmed('confirm-dialog');
}
