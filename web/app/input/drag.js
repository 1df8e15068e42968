// Dragging on a control, such as a handle or the stick.

/**
 * @typedef {object} Drag
 * @property {(event: PointerEvent) => void} move
 * @property {(isDone: boolean) => void} end With false if the drag was cancelled.
 */

/**
 * Follows one pointer from its press on an element to its release. Escape cancels.
 * @param {HTMLElement} target
 * @param {(event: PointerEvent) => Drag | null} begin
 */
export function onDrag(target, begin) {
  target.onpointerdown = (press) => {
    const drag = press.button === 0 && !target.classList.contains('dragged') ? begin(press) : null;
    if (!drag) return;
    const listening = new AbortController();
    const options = { signal: listening.signal, capture: true };
    const end = (/** @type {boolean} */ isDone) => {
      listening.abort();
      target.classList.remove('dragged');
      drag.end(isDone);
    };
    const onKey = (/** @type {KeyboardEvent} */ event) => {
      if (event.key !== 'Escape') return;
      event.preventDefault();
      end(false);
    };
    target.setPointerCapture(press.pointerId);
    target.classList.add('dragged');
    addEventListener('pointermove', (event) => event.pointerId === press.pointerId && drag.move(event), options);
    addEventListener('pointerup', (event) => event.pointerId === press.pointerId && end(true), options);
    addEventListener('pointercancel', (event) => event.pointerId === press.pointerId && end(false), options);
    addEventListener('keydown', onKey, options);
  };
}
