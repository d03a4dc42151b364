export const TEXT = 'Our "addresses" -- <staff@one.example> & co:\n- http://one.example/\n\n  Grüße,  the staff';

export const escaped = (text: string) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
const lines = (message: string) => escaped(message).trimEnd().split('\n');
const spaced = (html: string) => html.replaceAll('  ', '&nbsp; ');

/** The ways in which sites turn a message into HTML. */
export const FORMATS: Record<string, (message: string) => string> = {
  'in pre': (message) => `<pre>\n${escaped(message)}</pre>`,
  'with CRLF and numeric entities': (message) =>
    `<pre>${escaped(message)
      .replaceAll('\n', '\r\n')
      .replace(/[-ü]/g, (each) => `&#${each.charCodeAt(0)};`)}</pre>`,
  'in a text area': (message) => `<textarea readonly>${escaped(message)}</textarea>`,
  'in a closed section': (message) => `<details><summary>Show</summary><pre>${escaped(message)}</pre></details>`,
  'indented by a template': (message) => `<pre>\n    ${lines(message).join('\n    ')}\n  </pre>`,
  'with br and no-break spaces': (message) => `<div>${spaced(lines(message).join('<br>'))}</div>`,
  'with br and spaces that the browser collapses': (message) => `<div>${lines(message).join('<br />\n')}</div>`,
  'with br in pre': (message) => `<pre>${lines(message).join('<br>\n')}</pre>`,
  'with no tags for its lines': (message) => `<div>${escaped(message)}</div>`,
  'with a div for each line': (message) =>
    lines(message)
      .map((line) => `<div>${spaced(line) || '<br>'}</div>`)
      .join('\n'),
  'with a p for each line': (message) =>
    lines(message)
      .map((line) => `<p>${spaced(line) || '&nbsp;'}</p>`)
      .join('\n'),
  'in paragraphs': (message) =>
    `<p>${spaced(escaped(message).trimEnd()).replaceAll('\n\n', '</p><p>').replaceAll('\n', '<br>')}</p>`,
  'with links and highlighting': (message) =>
    `<pre><code>${lines(message)
      .map((line) => `<span>${line.replace(/http\S+/, '<a href="$&">$&</a>').replace('PGP', '<b>P<wbr>GP</b>')}</span>`)
      .join('\n')}</code></pre>`,
  'without the blank line after its header': (message) => `<pre>${escaped(message).replace('\n\n', '\n')}</pre>`,
};
