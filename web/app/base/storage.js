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

/**
 * A random number for this tab, which outlasts a reload. It is stored only between two pages, because a duplicated tab
 * starts with a copy of the storage.
 */
export function tabNumber() {
  const key = keyOf('tab');
  const [fresh] = crypto.getRandomValues(new Uint32Array(1));
  try {
    const number = Number(sessionStorage.getItem(key)) >>> 0 || fresh || 1;
    sessionStorage.removeItem(key);
    addEventListener('pagehide', () => sessionStorage.setItem(key, String(number)));
    addEventListener('pageshow', () => sessionStorage.removeItem(key));
    return number;
  } catch {
    return fresh || 1;
  }
}
