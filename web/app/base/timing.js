// Limits how often an action runs.

/**
 * Returns a function that runs `action` before the browser's next task, but at most once in `interval` ms.
 * Calls in between are merged into one.
 * @param {number} interval
 * @param {() => void} action
 */
export function throttled(interval, action) {
  let last = -Infinity;
  let due = false;
  const run = () => {
    due = false;
    last = performance.now();
    action();
  };
  return () => {
    if (due) return;
    due = true;
    const wait = last + interval - performance.now();
    if (wait > 0) setTimeout(run, wait);
    else queueMicrotask(run);
  };
}
