import { elementAt, type Point } from './pointing.js';

export function isNativelyDraggable(element: Element): boolean {
  return element.closest('[draggable=true]') !== null;
}

/** Firefox starts no drag session from WebDriver's pointer actions, so HTML drag and drop gets its events by hand. */
export function dragAndDrop(element: Element, from: Point, to: Point): void {
  const source = element.closest('[draggable=true]') ?? element;
  const dataTransfer = new DataTransfer();
  const fire = (target: Element, type: string, { x, y }: Point): boolean =>
    target.dispatchEvent(
      new DragEvent(type, { bubbles: true, cancelable: true, composed: true, clientX: x, clientY: y, dataTransfer }),
    );
  if (!fire(source, 'dragstart', from)) return;
  const destination = elementAt(to);
  if (destination) {
    fire(destination, 'dragenter', to);
    // A page accepts a drop by cancelling dragover.
    fire(destination, fire(destination, 'dragover', to) ? 'dragleave' : 'drop', to);
  }
  fire(source, 'dragend', to);
}
