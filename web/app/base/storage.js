// What the browser remembers between visits. A framed or private page may have no storage; it then just forgets.

const keyOf = (/** @type {string} */ name) => `scancast.1:${location.pathname}:${name}`;

/**
 * @template T
 * @param {string} name
 * @param {T} fallback
 * @returns {T}
 */
export function recall(name, fallback) {
  try {
    return JSON.parse(localStorage.getItem(keyOf(name)) ?? 'null') ?? fallback;
  } catch {
    return fallback;
  }
}

/**
 * @param {string} name
 * @param {unknown} value
 * @returns {boolean} Whether it will be remembered.
 */
export function remember(name, value) {
  try {
    localStorage.setItem(keyOf(name), JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}
