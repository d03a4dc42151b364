const SPELLINGS: ReadonlyMap<string, string> = new Map([
  ['localstorage', 'local storage'],
  ['sessionstorage', 'session storage'],
  ['xy', 'by position'],
  ['unsafe', '(unsafe)'],
  ['node', 'Node.js'],
  ['urls', 'URLs'],
  ...['url', 'pdf', 'http', 'warc', 'har'].map((word) => [word, word.toUpperCase()] as const),
]);

/** What a client shows people in place of a tool's name: `tor_new_circuit` is "Tor: new circuit". */
export function titleOf(name: string): string {
  const text = name
    .split(/[_-]+/)
    .map((word) => SPELLINGS.get(word) ?? word)
    .join(' ')
    .trim()
    .replace(/^(browser|tor) /, '$1: ');
  return text.charAt(0).toUpperCase() + text.slice(1);
}
