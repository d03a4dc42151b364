import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { HEAD, mbox, msg } from './mail/samples.js';
import { useReader } from './reader.js';
import { drawn, encode, pdf } from './samples.js';

const { read, refusal, save } = useReader();
/** Too short for the guess to be right. */
const HARBOUR = '港灣';
const chinese = (text: string) => encode(text, 'big5');
const letter = (declared = '') => `${HEAD}Content-Type: text/plain${declared}\n\n${HARBOUR}\n`;

describe('encoding', () => {
  it.each([
    ['notes.txt', chinese(`${HARBOUR}\n`)],
    ['dues.csv', chinese(`place,dues\n${HARBOUR},417\n`)],
    ['page.html', chinese(`<!doctype html><p>${HARBOUR}`)],
    ['news.rss', chinese(`<rss><channel><title>${HARBOUR}</title></channel></rss>`)],
    ['letter.eml', chinese(letter())],
    ['box.mbox', chinese(mbox(letter()).toString())],
    ['letter.msg', msg({ '1000001E': chinese(HARBOUR) })],
  ])('overrules the guess for %s, also as a member', async (name, bytes) => {
    const member = `${save(zipSync({ [name]: bytes }), 'leak.zip')}/${name}`;
    const guessed = await read(member);
    expect(guessed.$text).not.toContain(HARBOUR);
    expect(guessed.note).toMatch(/is a guess\..*pass encoding to browser_read_document/);

    const chosen = await read(member, { encoding: 'Big5' });
    expect(chosen.$text).toContain(HARBOUR);
    expect(chosen.note).toContain('was read as big5');
    expect(chosen.note).not.toMatch(/guess|not used/);
  });

  it.each([
    ['page.html', `<!doctype html><meta charset=iso-8859-1><p>${HARBOUR}`],
    ['letter.eml', letter('; charset=iso-8859-1')],
  ])('overrules a wrong declaration in %s', async (name, text) => {
    const filename = save(chinese(text), name);
    expect((await read(filename)).$text).not.toContain(HARBOUR);
    expect((await read(filename, { encoding: 'big5' })).$text).toContain(HARBOUR);
  });

  it('reads damaged UTF-8 as UTF-8, and says that bytes are lost', async () => {
    const filename = save(Buffer.concat([Buffer.from('café '), Buffer.of(0xff)]), 'notes.txt');
    const reply = await read(filename, { encoding: 'utf-8' });
    expect([reply.$text, reply.note]).toEqual(['café \ufffd', expect.stringContaining('not valid utf-8')]);
  });

  it.each([
    ['UTF-8', Buffer.from('café'), 'café'],
    ['UTF-16', Buffer.from('\ufeffcafé', 'utf16le'), 'café'],
    ['a PDF', pdf([drawn('Dues')]), 'Dues'],
  ])('leaves %s as it is, and says so', async (_, bytes, words) => {
    const reply = await read(bytes, { encoding: 'koi8-r' });
    expect(reply.$text).toContain(words);
    expect(reply.note).toContain('encoding was not used');
  });

  it.each([
    ['klingon', /not known/],
    ['base64', /not known/],
    ['utf-16', /told from the bytes/],
  ])('refuses %s', async (encoding, cause) => {
    expect(await refusal(chinese(HARBOUR), { encoding })).toEqual({
      code: 'invalid_argument',
      error: expect.stringMatching(cause),
    });
  });
});
