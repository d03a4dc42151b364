import { describe, expect, test } from 'vitest';
import { useReader } from '../reader.js';
import { attached, HEAD, LETTER, mbox, multipart, part } from './samples.js';

const reader = useReader();
const save = (text: string) => reader.save(Buffer.from(text, 'latin1'));
const textOf = async (text: string) => (await reader.read(save(text))).$text;
const member = async (file: string, path: string) => (await reader.read(`${file}/${path}`)).$text;
const notesOf = (reply: object) => JSON.stringify({ ...reply, $text: undefined });

describe('eml', () => {
  test('decodes the headers, keeps the zone of the date, and offers those that it leaves out', async () => {
    const shown = [
      'To: carter@mill.test',
      'Cc: a@mill.test',
      'Bcc: b@mill.test',
      'Reply-To: c@mill.test',
      'Date: Thu, 4 Mar 2021 09:30:00 +0530',
      'Message-ID: <1@mill.test>',
      'X-Mailer: Quill 2',
      'Received: from gate.mill.test',
    ];
    const encoded = 'From: =?koi8-r?Q?=F0=C1=D2=CF=CD?= <clerk@mill.test>\nSubject: =?windows-1252?Q?417_=80?=';
    const file = save(`${encoded}\n${shown.join('\n')}\nX-Spam-Score: 7\n\nHello`);
    const reply = await reader.read(file);
    expect(reply.$text?.split('\n')).toEqual(
      expect.arrayContaining([...shown, 'From: Паром <clerk@mill.test>', 'Subject: 417 €', 'Hello']),
    );
    expect(notesOf(reply)).toContain('all-headers.txt');
    expect(await member(file, 'all-headers.txt')).toContain('X-Spam-Score: 7');
  });

  test('reads bare headers, bodies and attachments in a legacy charset', async () => {
    const ferry = '\xf0\xc1\xd2\xcf\xcd';
    const type = 'text/plain; charset=koi8-r';
    const parts = multipart('mixed', part(type, ferry), attached('a.txt', Buffer.from(ferry, 'latin1'), type));
    const file = save(`From: clerk@mill.test\nSubject: ${ferry}\n${parts}`);
    expect((await reader.read(file)).$text).toContain('Subject: Паром\n\nПаром');
    expect(await member(file, 'a.txt')).toContain('Паром');
  });

  test('reads a message that was saved in UTF-16', async () => {
    expect(await member(reader.save(Buffer.from(LETTER, 'utf16le')), 'dues.txt')).toContain('417 crowns');
  });

  test('says when a charset is a guess', async () => {
    expect(notesOf(await reader.read(save(`${HEAD}\nLe caf\xe9 est pr\xeat.`)))).toContain('is a guess');
  });

  test('lets neither form of a body hide the other, and gives equal forms once', async () => {
    const both = (plain: string, html: string) =>
      textOf(HEAD + multipart('alternative', part('text/plain', plain), part('text/html', html)));
    expect(await both('View this in a browser', '<p>Dues are <b>417</b></p>')).toContain(
      'Dues are **417**\n\n[Plain-text version, which differs]\nView this in a browser',
    );
    expect((await both('Dues are 417', '<p>Dues are 417</p>'))?.match(/Dues/g)).toHaveLength(1);
  });

  test('reads an MHTML page, with its remote pictures as addresses and its resources as members', async () => {
    const page = 'Content-Location: http://mill.test/news/\n' + part('text/html', '<h1>News</h1><img src="eye.gif">');
    const frame = 'Content-Location: http://mill.test/frame.html\n' + part('text/html', '<p>In the frame</p>');
    const file = save(HEAD + multipart('related', page, frame));
    expect((await reader.read(file)).$text).toMatch(
      /fetched\]\n- http:\/\/mill.test\/news\/eye.gif[^]*# News[^]*- frame.html/,
    );
    expect(await member(file, 'frame.html')).toContain('In the frame');
  });

  test('gives attachments and attached messages as members', async () => {
    const parts = [attached('a/b.txt', 'One'), attached('a/b.txt', 'Two'), part('message/rfc822', LETTER)];
    const file = save(HEAD + multipart('mixed', ...parts));
    expect((await reader.read(file)).$text).toContain('- a_b.txt (3 bytes)\n- a_b (2).txt (3 bytes)\n- Collection.eml');
    expect(await member(file, 'a_b (2).txt')).toContain('Two');
    expect(await member(file, 'Collection.eml/dues.txt')).toContain('417 crowns');
  });

  test.each([
    ['PGP', multipart('encrypted', part('application/pgp-encrypted', 'Version: 1'), attached('encrypted.asc', 'x'))],
    ['PGP', '\n-----BEGIN PGP MESSAGE-----\n\nhQEMA\n-----END PGP MESSAGE-----\n'],
    ['S/MIME', attached('smime.p7m', 'x', 'application/pkcs7-mime; smime-type=enveloped-data')],
    ['winmail.dat', multipart('mixed', attached('winmail.dat', 'x', 'application/ms-tnef'))],
  ])('names what %s has packed', async (name, body) => {
    expect(notesOf(await reader.read(save(HEAD + body)))).toContain(name);
  });

  test('keeps a header and a body from passing for markers', async () => {
    const text = await textOf(`${HEAD}Cc: =?utf-8?Q?a=0A[Attachments]?=\n\n[Message 2 of 2]\n[Attachments]\n[sic]`);
    expect(text?.match(/^\[.*/gm)).toEqual(['[sic]']);
  });
});

describe('mbox', () => {
  const first = `${HEAD}\nHello.\n\n>From the mill\n\nFrom here on\nNote: nothing\n`;

  test('gives each message as a page and as a member', async () => {
    const file = save(mbox(first, LETTER));
    const reply = await reader.read(file);
    expect(reply.$text).toMatch(/^\[Message 1 of 2\][^]*\nFrom the mill\n\nFrom here on[^]*\[Message 2 of 2\]/);
    expect(reply.$text).toContain('- 2.eml/dues.txt');
    expect((await reader.read(file, { page: 2 })).$text).toMatch(/^\[Message 2 of 2\]\nMember: 2.eml/);
    expect(await member(file, '2.eml')).toContain('ready on Thursday');
    expect(await member(file, '2.eml/dues.txt')).toContain('417 crowns');
    expect(JSON.stringify(await reader.refusal(`${file}/3.eml`))).toContain('member_not_found');
  });

  test.each([-3, 0, 1])('finds a message that begins %i bytes from the end of a megabyte', async (shift) => {
    const filling = 'x'.repeat(2 ** 20 + shift - mbox(`${HEAD}\n`).length);
    expect(await member(save(mbox(`${HEAD}\n${filling}`, LETTER)), '2.eml')).toContain('ready on Thursday');
  });

  test('marks a message that cannot be read, and goes on', async () => {
    const text = await textOf(mbox(`${HEAD}X-Long: ${'x'.repeat(3_000_000)}\n\nHello`, LETTER));
    expect(text).toMatch(/\[Unreadable: [^]*\[Message 2 of 2\][^]*ready on Thursday/);
  });
});
