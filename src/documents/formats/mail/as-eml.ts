import { type Header, headerLine, type Letter } from './letter.js';

/** A message in a pst is no file of its own, so as a member it is written out as MIME. */
export async function asEml({ headers, body, attachments }: Letter): Promise<Buffer> {
  const parts = body.map(({ plain = '', html = '' }) =>
    multipart('alternative', [
      leaf([['Content-Type', 'text/plain; charset=utf-8']], Buffer.from(plain)),
      leaf([['Content-Type', 'text/html; charset=utf-8']], Buffer.from(html)),
    ]),
  );
  for (const { name, contentType, bytes } of attachments) {
    const fields: Header[] = [
      ['Content-Type', contentType && !/^multipart/i.test(contentType) ? contentType : 'application/octet-stream'],
      ['Content-Disposition', `attachment; filename*=utf-8''${encodeURIComponent(name.toWellFormed() || 'unnamed')}`],
    ];
    parts.push(leaf(fields, (await bytes?.()) ?? Buffer.of()));
  }
  const kept = headers.filter(([name]) => /^(?!content-|mime-version)[!-9;-~]+$/i.test(name));
  // A file counts as mail if it begins with two of the usual headers, which a contact or a draft may lack.
  return Buffer.from(`MIME-Version: 1.0\nTo:\n${kept.map(headerLine).join('')}${multipart('mixed', parts)}`);
}

/** No line of base64 or of a header can be taken for one of these boundaries. */
function multipart(kind: string, parts: string[]): string {
  const content = parts.map((part) => `--${kind}\n${part}\n`).join('');
  return `Content-Type: multipart/${kind}; boundary=${kind}\n\n${content}--${kind}--\n`;
}

function leaf(fields: Header[], bytes: Uint8Array): string {
  return `${fields.map(headerLine).join('')}Content-Transfer-Encoding: base64\n\n${Buffer.from(bytes).toString('base64')}`;
}
