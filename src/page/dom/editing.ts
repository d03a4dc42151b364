export function isEditable(element: Element | null): boolean {
  if (!(element instanceof HTMLElement)) return false;
  // In ESR 140, design mode does not show in isContentEditable.
  return element.isContentEditable || (document.designMode === 'on' && !element.closest('[contenteditable=false]'));
}
