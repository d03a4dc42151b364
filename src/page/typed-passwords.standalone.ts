/** Runs in a sandbox of each document, and reports a password field's value at each key and when it is finished. */
export function reportPasswords(report: (json: string) => void): void {
  const sandbox = globalThis as { stopReporting?: () => void };
  sandbox.stopReporting?.();

  // A "show password" button turns the field into a text one.
  const revealed = new WeakSet<Node>();
  const observer = new MutationObserver((records) => {
    for (const { target, oldValue } of records) if (oldValue?.toLowerCase() === 'password') revealed.add(target);
  });
  observer.observe(document, { subtree: true, attributeFilter: ['type'], attributeOldValue: true });

  const documentId = Math.random();
  const numbers = new Map<Node, number>();
  const listener = (event: Event): void => {
    const field = event.composedPath()[0] as HTMLInputElement;
    if (!event.isTrusted || field.localName !== 'input' || !/^(password|text|tel|number)$/.test(field.type)) return;
    const purpose = `${field.type} ${field.name} ${field.getAttribute('autocomplete') ?? ''}`;
    if (!numbers.has(field) && !revealed.has(field) && !/passw|one-time-code|cc-number/i.test(purpose)) return;
    if (!numbers.has(field)) numbers.set(field, numbers.size);
    const finished = event.type === 'focusout' || (event as KeyboardEvent).key === 'Enter';
    if (finished || event.type === 'input')
      report(JSON.stringify({ field: `${documentId} ${numbers.get(field)}`, value: field.value, finished }));
  };
  const types = ['input', 'keydown', 'focusout'];
  for (const type of types) window.addEventListener(type, listener, true);
  sandbox.stopReporting = () => {
    observer.disconnect();
    for (const type of types) window.removeEventListener(type, listener, true);
  };
}
