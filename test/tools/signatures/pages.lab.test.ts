import { describe, expect, test } from 'vitest';
import { sends, useBrowsing } from '../../harness/browsing.js';
import { useGnupg } from './gnupg.js';
import { escaped, FORMATS, TEXT } from './formats.js';

const { makeKey } = await useGnupg();
const signer = makeKey();
const { fingerprint } = signer;
const [message, key] = [signer.clearSign(TEXT), signer.armored()];
const { server, site, show } = useBrowsing({ '/canary.txt': sends(message, { 'Content-Type': 'text/plain' }) });
const verify = async (html: string, more: object = { key, fingerprint }) => {
  await show(`<meta charset=utf-8>${html}`);
  return server.call('browser_verify_signature', more);
};
const pre = (text: string) => `<pre>${escaped(text)}</pre>`;
const forged = message.replace('one.example', 'evil.example');

test('a message verifies in each of the forms in which pages show one', async () => {
  const forms = [
    ...Object.values(FORMATS).map((format) => format(message)),
    `<div style="white-space: pre-wrap">${escaped(message)}</div>`,
    `<div style="white-space: pre-line">${escaped(message)}</div>`,
    `<div><template shadowrootmode=open>${pre(message)}</template></div>`,
    `<iframe srcdoc="${pre(message).replaceAll('&', '&amp;').replaceAll('"', '&quot;')}"></iframe>`,
  ];
  const reply = await verify(forms.join('<hr>'));
  expect(reply.messages.map(({ result }) => result)).toEqual(forms.map(() => 'good'));
  expect(reply).toMatchObject({ result: 'good', fingerprint, outside_chars: 4 });
  expect(reply.$text).toBe(forms.map((_, index) => `⟦message ${index + 1}, good⟧\n${TEXT}`).join('\n'));
});

test('a text file in UTF-8 that names no charset verifies, and comes back as it was signed', async () => {
  await server.call('browser_navigate', { url: site.url('/canary.txt') });
  expect(await server.call('browser_verify_signature', { key })).toMatchObject({ result: 'good', $text: TEXT });
});

test("a message in a text area is found and verifies in a collection's copy of the page", async () => {
  const url = site.page(`<meta charset=utf-8><h1>Canary</h1>${FORMATS['in a text area'](message)}`);
  await server.call('browser_crawl', { collection: 'text-area', urls: [url], follow: 'none' });
  const { hits } = await server.call('browser_search', { in: 'text-area', query: '"signed message"' });
  const reply = await server.call('browser_verify_signature', { filename: hits[0].filename, key });
  expect(reply).toMatchObject({ result: 'good', $text: TEXT });
});

describe('the current host', () => {
  const list = () => signer.clearSign(`Our address is ${site.url('/')}.`);
  const host = () => new URL(site.url('/')).hostname;

  test("is listed by a good message, which the page's own key checks", async () => {
    const reply = await verify(`<h1>Mirrors</h1>${pre(list())}${pre(key)}`, {});
    expect(reply).toMatchObject({ result: 'good', fingerprint, current_host: { host: host(), listed: true } });
    expect(reply.note).toMatch(/Listed is not endorsed.*The key came with the message.*proves nothing/);
  });

  test('is held against the signed text of a file too', async () => {
    await show(pre(list()));
    await server.call('browser_page_source', { filename: 'signed-list.html' });
    const reply = await server.call('browser_verify_signature', { filename: 'signed-list.html', key });
    expect(reply.current_host).toEqual({ host: host(), listed: true });
  });

  test('is not listed by what stands beside a copied message', async () => {
    const reply = await verify(`${pre(message)}<p>New: ${site.url('/')} and ${'a'.repeat(56)}.onion`);
    expect(reply).toMatchObject({ result: 'good', current_host: { listed: false }, $text: TEXT });
    expect(reply.note).toMatch(/does not name this host.*only outside the signed text/);
  });

  test('is not mentioned when a forger has put it into the message', async () => {
    const reply = await verify(pre(message.replace('one.example', host())));
    expect([reply.result, reply.current_host, reply.$text]).toEqual(['bad', undefined, '']);
  });
});

describe('what a person sees is what is checked', () => {
  test('so a good message that is hidden does not cover a forged one', async () => {
    const styles = ['display:none', 'visibility:hidden', 'opacity:0', 'position:absolute;left:-9999px', 'font-size:0'];
    const reply = await verify(
      pre(forged) + styles.map((style) => `<pre style="${style}">${escaped(message)}</pre>`).join(''),
    );
    expect([reply.result, reply.$text]).toEqual(['bad', '']);
    expect(reply.messages.map(({ result, hidden }) => [result, hidden])).toEqual([
      ['bad', undefined],
      ...styles.map(() => ['good', true]),
    ]);
  });

  test('so a page whose only message is hidden is not good', async () => {
    const reply = await verify(
      `<p>Go to evil</p><iframe style="opacity:0" srcdoc="<pre>${signer.clearSign('Old')}</pre>"></iframe>`,
    );
    expect([reply.result, reply.$text]).toEqual(['bad', '']);
    expect(reply.note).toContain('only hides one');
  });

  test("so a page's saved text verifies only where the message was shown", async () => {
    for (const [style, result] of [
      ['', 'good'],
      ['opacity:0', 'bad'],
    ]) {
      await show(`<meta charset=utf-8><h1>Canary</h1><pre style="${style}">${escaped(message)}</pre>`);
      await server.call('browser_extract_text', { filename: 'canary.txt' });
      expect((await server.call('browser_verify_signature', { filename: 'canary.txt', key })).result).toBe(result);
    }
  });

  test('so letters that CSS hides or adds make a message bad', async () => {
    const changed = (html: string) => pre(message).replace('one.example', html);
    const reply = await verify(
      `<style>i::before { content: 'ph' }</style>${changed('<span style="font-size:0">o</span>ne.example')}${changed('<i></i>one.example')}`,
    );
    expect(reply.messages).toMatchObject([
      { result: 'bad', note: expect.stringContaining('hides text inside') },
      { result: 'bad', note: expect.stringContaining('CSS adds text') },
    ]);
  });

  test('and a link, a picture or a style that may mislead is told of, while a hidden copy is not', async () => {
    const link = '<a href="http://evil.example/">http://one.example/</a><img alt="">';
    const reply = await verify(
      `${pre(message).replace('http://one.example/', link)}<textarea hidden>${escaped(message)}</textarea>`,
    );
    expect([reply.result, reply.messages]).toEqual(['good', undefined]);
    expect(reply.note).toMatch(/Pictures, fields or styles.*leads to another host/);
  });
});

test('a page without a message is an error that says so', async () => {
  await show('<p>Copy everything from -----BEGIN PGP SIGNED MESSAGE----- on.');
  expect((await server.fail('browser_verify_signature', { key })).code).toBe('no_signed_message');
});
